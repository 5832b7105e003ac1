"""The load that a new system meets: the site's use, with what it plans, less what its own panels make."""

from collections.abc import Callable

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.base.text import InputError, text
from engine.profiles.calendar import Calendar
from engine.profiles.planned import planned_kw
from engine.project import Project
from engine.project.site import Site

DAWN, DUSK = 5.0, 19.5  # hours outside which no panel in Thailand makes anything
MOST_EXPORT_AT_NIGHT = 0.1  # of all export; with more, negative readings are not the sun's


def is_daylight(hour: Floats) -> Flags:
    return (hour >= DAWN) & (hour < DUSK)


def load_meaning(site: Site, given_kw: Floats) -> str | None:
    """'use', 'import' or 'net'; None at a site with no solar. Negative readings are net, whatever is said of them."""
    if (given_kw < 0).any():
        return "net"
    return site.existing_solar.load_is if site.existing_solar else None


def existing_kwp(site: Site) -> float:
    """0 where there are no panels, or their size is not known."""
    return (site.existing_solar and site.existing_solar.kwp) or 0.0


def net_load(
    project: Project,
    given_kw: Floats,
    pv_kw_per_kwp: Floats,
    calendar: Calendar,
    net_of_bought: Callable[[Project, Floats, Floats, Calendar], Floats],
) -> Floats:
    """[steps] of the study year. `net_of_bought` comes from the project's kind of load."""
    site = project.site
    meaning, panels = load_meaning(site, given_kw), existing_kwp(site) * pv_kw_per_kwp
    net = given_kw
    if meaning == "net":
        _check_signs(given_kw, calendar)
    elif meaning == "use":
        net = given_kw - panels
    elif meaning == "import":
        net = net_of_bought(project, given_kw, panels, calendar)
    if site.planned_loads:
        if site.planned_loads.use_change_fraction and meaning and not panels.any():
            raise InputError(
                text(
                    "Net readings do not show all that the site uses, so a share of it cannot be added. Enter the "
                    "existing panels' kWp, and choose the sunshine."
                ),
                "site.planned_loads.use_change_fraction",
            )
        net = net + planned_kw(site.planned_loads, np.maximum(net + panels, 0), calendar)
    if not (net > 0).any():
        raise InputError(text("The site buys nothing all year. Check the load and the existing panels."), "site.load")
    return net


def _check_signs(net_kw: Floats, calendar: Calendar) -> None:
    export = np.maximum(-net_kw, 0).reshape(len(calendar.days), -1).sum(axis=0)
    night = ~is_daylight(np.arange(calendar.steps_per_day) * calendar.step_hours)
    if export[night].sum() > MOST_EXPORT_AT_NIGHT * export.sum():
        raise InputError(
            text("The load is negative at night, when panels export nothing. Check its sign and its clock."),
            "site.load",
        )


def existing_solar_words(project: Project, given_kw: Floats, net_kw: Floats) -> list[str]:
    """What the customer is told of the panels that they have."""
    site = project.site
    meaning = load_meaning(site, given_kw)
    if meaning is None:
        return []
    words = [
        text(
            "The site already has solar. Those panels are not in the price, and what they save is not in the saving. "
            "They are taken to keep today's output."
        )
    ]
    surplus = bool((net_kw < 0).any())
    if meaning == "import":
        words.append(text("Their surplus is estimated from what was bought, not measured."))
    if surplus and project.metering.exports:
        words.append(text("The bills both before and after are less what export earns."))
    elif surplus:
        words.append(text("Their surplus is taken to earn nothing today."))
    if site.existing_solar and site.existing_solar.load_is != meaning:
        words.append(text("The load has negative readings, so it is taken as net of those panels."))
    return words
