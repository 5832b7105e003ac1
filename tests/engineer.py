"""Checks a quoted system against a book of plain data, as an engineer would. It shares no code with the product."""

from collections import Counter, defaultdict


def faults(quoted, book, phases, faces=None):
    """`quoted` has the `design` and `system` of the command's output. `faces` are the panels that fit on each."""
    system, design = quoted["system"], quoted["design"]
    by_name = {each["name"]: each for shelf in ("panels", "inverters", "batteries") for each in book[shelf]}
    units = [by_name[row["name"]] for row in system["inverters"] for _ in range(row["count"])]
    battery = system["battery"] and by_name[system["battery"]["name"]]
    found = []
    if system["ac_kw"] != sum(unit["kw"] for unit in units):
        found.append("the rating is not the inverters'")
    if phases == 1 and any(part.get("phases") == 3 for part in [*units, battery or {}]):
        found.append("three phases on one")
    if sum(unit["kw"] for unit in units if unit["phases"] == 1) > 5:
        found.append("over 5 kW on one phase")
    if system["panels"]:
        found += _string_faults(system, by_name[system["panels"]["name"]], units, faces)
    if battery:
        found += _battery_faults(design, system, battery, units)
    return found


def _string_faults(system, panel, units, faces):
    coldest = panel["voc_v"] * (1 - 15 * panel["voc_per_degree"])
    hottest = panel["vmp_v"] * (1 + 45 * panel["vmp_per_degree"])
    trackers, on_unit, on_face = defaultdict(list), Counter(), Counter()
    for string in system["strings"]:
        trackers[string["inverter"], string["tracker"]].append((string["face"], string["panels"]))
        on_unit[string["inverter"]] += string["panels"]
        on_face[string["face"]] += string["panels"]
    if on_unit.total() != system["panels"]["count"]:
        yield "the strings are not the panels"
    if faces and any(count > faces[face] for face, count in on_face.items()):
        yield "a face holds too many"
    for number, unit in enumerate(units):
        if on_unit[number] * panel["kwp"] > unit["max_pv_kwp"] + 1e-6:
            yield "too many panels on an inverter"
        if not on_unit[number] and not unit.get("hybrid"):
            yield "an inverter has no panels"
    for (number, tracker), strings in trackers.items():
        unit, length = units[number], strings[0][1]
        if len(set(strings)) > 1:
            yield "the strings of a tracker differ"
        if length * coldest > unit["max_dc_v"] or length * hottest < unit["mppt_min_v"]:
            yield "a string's voltage is out of range"
        if tracker >= unit["trackers"] or len(strings) > unit["strings_per_tracker"]:
            yield "too few inputs"
        if len(strings) * panel["isc_a"] > unit["max_isc_a"]:
            yield "too much current"


def _battery_faults(design, system, battery, units):
    count = system["battery"]["count"]
    if battery.get("own_converter"):
        most_kw, standby_kw = count * battery["kw"], count * battery["standby_kw"]
    else:
        hosts = [unit for unit in units if unit.get("battery_family") == battery["family"]]
        most_kw = min(count * battery["kw"], sum(host["battery_kw"] for host in hosts))
        standby_kw = sum(host["standby_kw"] for host in hosts)
    if not 0 < design["battery_kw"] <= most_kw + 1e-6:
        yield "nothing runs the battery at that power"
    if not 0 < system["standby_kw"] <= standby_kw + 1e-6:
        yield "the standby draw is not the products'"
