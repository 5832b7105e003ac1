"""NEM12, Green Button and SolarEdge's JSON, each turned into rows of a time, a name and a number."""

import io
import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from engine.base.text import InputError, text
from engine.readers.packed import Row
from engine.readers.stamps import from_serial

HEADINGS = ["Start time", "Channel", "Value"]
MOST_JSON_LETTERS = 50 * 2**20
_NEM12_FLOWS = {"E": "Import", "B": "Export"}  # by a channel's first letter; the others are reactive
_ESPI_UNITS = {"72": "Wh", "38": "W"}
_ESPI_FLOWS = {"19": "Export", "4": "Net import"}


def is_nem12(rows: Sequence[Row]) -> bool:
    """By its header record, or by a meter's record with a day's under it."""
    top = [[cell.strip() for cell in row] for row in rows[:20] if any(row)]
    return any(row[:2] == ["100", "NEM12"] for row in top[:3]) or any(
        meter[0] == "200" and day[0] == "300" and len(meter) > 8 and meter[8].isdecimal() and len(day) > 25
        for meter, day in pairwise(top)
    )


def nem12_rows(rows: Sequence[Row], name: str) -> Iterator[Row]:
    yield HEADINGS
    channel, minutes = "", 30
    for row in rows:
        try:
            if row[:1] == ["200"]:
                flow, minutes = _NEM12_FLOWS.get(row[4][:1].upper()), int(row[8])
                channel = f"{flow} {row[1]} {row[4][1:]} ({row[7]})" if flow else ""
            elif row[:1] == ["300"] and channel:
                for index, value in enumerate(row[2 : 2 + 1440 // minutes]):
                    yield [f"{row[1]} {index * minutes // 60:02}:{index * minutes % 60:02}", channel, value]
        except (IndexError, ValueError, ZeroDivisionError):
            raise damaged(name) from None


def green_button_rows(content: str, name: str) -> Iterator[Row]:
    """Each block of readings is linked to its kind through its meter reading, unless the file has only one kind."""
    from lxml import etree

    kinds: dict[str, dict[str, str]] = {}
    related: dict[str, list[str]] = {}
    blocks: list[tuple[str, list[tuple[str, str]]]] = []
    readings: list[tuple[str, str]] = []
    offset = None
    source, tags = io.BytesIO(content.encode("utf-8")), ("{*}entry", "{*}IntervalReading")
    try:
        for _, element in etree.iterparse(source, tag=tags, encoding="utf-8", resolve_entities=False, no_network=True):
            if element.tag.endswith("IntervalReading"):
                readings.append((element.findtext(".//{*}start", ""), element.findtext("{*}value", "")))
            else:
                links = [(link.get("rel"), link.get("href", "")) for link in element.iterfind("{*}link")]
                own = next((href for relation, href in links if relation == "self"), str(len(kinds)))
                if (kind := element.find(".//{*}ReadingType")) is not None:
                    kinds[own] = {str(each.tag).rpartition("}")[2]: (each.text or "").strip() for each in kind}
                elif element.find(".//{*}MeterReading") is not None:
                    related[own] = [href for relation, href in links if relation == "related"]
                offset = element.findtext(".//{*}tzOffset", offset)
                blocks, readings = [*blocks, (own, readings)] if readings else blocks, []
            element.clear()
        rows = list(_espi_rows(blocks, kinds, related, offset, name))
    except (etree.LxmlError, ValueError) as error:
        raise error if isinstance(error, InputError) else damaged(name) from None
    if not rows:
        raise InputError(text("{file} holds no readings of electricity. Choose another file.", file=name))
    yield from (HEADINGS, *rows)


def _espi_rows(
    blocks: list[tuple[str, list[tuple[str, str]]]],
    kinds: dict[str, dict[str, str]],
    related: dict[str, list[str]],
    offset: str | None,
    name: str,
) -> Iterator[Row]:
    for address, readings in blocks:
        links = [link for meter, its in related.items() if address.startswith(f"{meter}/") for link in its]
        found = [kinds[link] for link in links if link in kinds] or list(kinds.values())
        if len(found) != 1:
            raise InputError(text("{file} does not say what its readings are. Download it as CSV instead.", file=name))
        unit, scale = _ESPI_UNITS.get(found[0].get("uom", "")), 10.0 ** int(found[0].get("powerOfTenMultiplier") or 0)
        flow = _ESPI_FLOWS.get(found[0].get("flowDirection", ""), "Import")
        for start, value in readings if unit else []:
            stamp = from_serial(int(start) + int(offset or 0))
            yield [stamp.removesuffix("Z") if offset else stamp, f"{flow} ({unit})", f"{float(value) * scale:.9e}"]


def solaredge_rows(content: str, name: str) -> list[Row]:
    """Its monitoring API writes null for the night."""
    try:
        data: Any = json.loads(content) if len(content) <= MOST_JSON_LETTERS else {}
        series = data.get("energy") or data["power"]
        rows = [["Start time", f"PV ({series['unit']})"]]
        for each in series["values"]:
            at_night = not "07" <= each["date"][11:13] < "18"
            value = 0 if each["value"] is None and at_night else each["value"]
            rows.append([each["date"], "" if value is None else f"{value:.9e}"])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            text(
                "{file} is JSON, and only SolarEdge's energy and power are read from that. Download it as CSV.",
                file=name,
            )
        ) from None
    return rows


def damaged(name: str) -> InputError:
    return InputError(
        text("{file} is damaged, cut off or locked with a password. Download or save it again.", file=name)
    )
