"""What a project file leaves unsaid, where the default depends on something else in it."""

from typing import Any

from engine.base.schema import under_key, validated
from engine.project.extras import OPTION_SECTIONS
from engine.project.formats import FORMAT, in_todays_format
from engine.project.proposal import Proposal
from engine.tariffs.adjustments import mean_ft
from engine.tariffs.library import spelled_out
from engine.tariffs.model import Tariff


def with_defaults(data: dict[str, Any]) -> dict[str, Any]:
    data = _with_the_rates_of_its_date(data)
    data = in_todays_format(data)
    data = _priced_by_its_items(data)
    data = _with_the_mean_ft(data)
    return _options_inherit(data)


def _with_the_rates_of_its_date(data: dict[str, Any]) -> dict[str, Any]:
    """Formats 1 and 2 took the latest, as a quote with no date does."""
    proposal = data.get("proposal")
    if data.get("format") != FORMAT or not isinstance(proposal, dict) or not proposal.get("issued"):
        return data
    with under_key("proposal"):
        day = validated(Proposal, {"issued": proposal["issued"]}).issued
    for key in ("tariff", "switch_tariff"):
        with under_key(key):
            data = data | {key: spelled_out(data[key], day)} if key in data else data
    return data


def _priced_by_its_items(data: dict[str, Any]) -> dict[str, Any]:
    """The default price per kWp is for a study that has no lines, and is not added to them unasked."""
    proposal, pv = data.get("proposal"), data.get("pv")
    if isinstance(proposal, dict) and proposal.get("items") and isinstance(pv, dict):
        return data | {"pv": {"cost_per_kwp": 0} | pv}
    return data


def _with_the_mean_ft(data: dict[str, Any]) -> dict[str, Any]:
    finance, tariff = data.get("finance", {}), data.get("tariff")
    if not isinstance(finance, dict) or "mean_ft" in finance or not isinstance(tariff, dict | Tariff):
        return data
    tariff = dict(tariff)
    if tariff.get("currency", "THB") != "THB":
        return data
    return data | {"finance": finance | {"mean_ft": mean_ft(str(tariff.get("id") or tariff.get("library_id")))}}


def _options_inherit(data: dict[str, Any]) -> dict[str, Any]:
    """A key that an option leaves out is the project's own, and not the default."""
    if not isinstance(data.get("options"), list):
        return data

    def filled(option: Any) -> Any:
        if not isinstance(option, dict) or option.get("design"):  # one that was pinned stands alone
            return option
        return option | {
            key: data[key] | option[key]
            for key in OPTION_SECTIONS
            if key != "pricing" and isinstance(data.get(key), dict) and isinstance(option.get(key), dict)
            if option[key].get("kwh") != 0  # which means no battery, whatever the project's power
        }

    return data | {"options": [filled(option) for option in data["options"]]}
