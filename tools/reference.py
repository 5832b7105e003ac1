"""Writes docs/project-file.md from the declared inputs: `python -m tools.reference`. A test keeps it current."""

import json
from typing import Any

from engine.base.folders import ROOT
from engine.base.schema import MONEY, PERCENT, Input, Model
from engine.project.backup import Backup
from engine.project.control import Control
from engine.project.equipment import Battery, Pv
from engine.project.estimates import FromBills, FromPlace, MonthlyBill, RoofFace
from engine.project.extras import WhatIf
from engine.project.parts import FixedInverter, Parts
from engine.project.pricing import Payment, Pricing
from engine.project.products import BatteryModule, Inverter, Item, Package, Panel
from engine.project.proposal import Proposal
from engine.project.reading import Channel, Reading
from engine.project.site import LoadFile, MonthByHour, Site, SolarFile, TypicalDays
from engine.project.site_changes import ExistingSolar, PlannedLoads
from engine.project.supply import Supply
from engine.project.terms import Finance, Ppa, Search
from engine.roof.plan import Face, Roof
from engine.tariffs.metering import Metering
from engine.tariffs.model import Block, Period, Tariff

PAGE = ROOT / "docs" / "project-file.md"
INTRODUCTION = """# The project file

One JSON file, `"format": 3`. The window saves it as `.sunquote`; `resources/examples/` has short ones to start from.
`python -m tools.reference` writes this page.

```json
{
  "format": 3,
  "name": "Shop",
  "site": {
    "load": {"kind": "file", "path": "meter.csv", "column": "Load", "unit": "kW"},
    "solar": {"kind": "place", "province": "Chiang Mai"}
  },
  "tariff": {"id": "th-2.2-lv"},
  "pv": {"kwp": {"min": 0, "max": 60}, "cost_per_kwp": 26000}
}
```

- Only `site.load` and `tariff` are required. No `battery` means no battery. An unknown key is an error.
- Shares are fractions. Prices are before VAT, in the tariff's currency.
- A size is a number (fixed) or `{"min": .., "max": ..}` (searched).
- `tariff` is spelled out, or `{"id": ..}` from the [library](tariffs.md); keys beside the id replace the library's.
  `switch_tariff`, in the same form, is the tariff once the system runs.
- `options` lists up to three other designs to compare. Each has a `name` and any of the sections `pv`, `battery`,
  `parts`, `control`, `metering`, `finance`, `ppa`, `search` and `pricing`, whose keys change the project's own.
  `"battery": {"kwh": 0}` leaves the battery out. An option with no `pricing`, as every pinned one is, takes the project's margin,
  or the one that its selling price implies.
- `proposal.items` are the quotation's [priced lines](prices.md), beside `pv.module`, `pv.inverters`, `pv.packages` and
  `battery.products` (or one `battery.module`). The search chooses among those, unless `parts` fixes them. A package covers
  each line that is `in_packages`, as those `from_book` are by default. With lines, `pv.cost_per_kwp` defaults to 0. An option may have `items` of its own.
- `pricing.total_with_vat` is the [agreed total](prices.md#your-price) of the system that is found. The window also writes
  `pricing.total_is_for`, the sizes and parts that it was agreed for; any other system then has its usual price.
- `pv.roof` is the [roof plan](roof.md#in-a-project-file), and `roof_picture` its picture.
- `proposal.sections` lists the [sections](proposal.md) to print after the first page: `quotation`, `roof`, `backup`,
  `options`, `bills`, `cash`, `week`, `battery`, `assumptions` and `settings`.
- `control.controller` is a [device's id](controllers.md), and `control.confirmed` lists its doubts that you have checked.
  If none is given, or with `control.from_products`, the quoted products bring their own.
- `finance.incentives` lists ids from `resources/incentives.json`: `th-home-deduction` and `th-home-grant`. Saving spells
  each out, with the day on which it was claimed.
- Saving from the window embeds the tariff and every data file. A file source becomes `"kind": "series"`: twelve
  repaired months of `kw` from `start` at `step_minutes`, and any second measured year as `other_year`.
- `result` keeps the chosen system and schedule. Opening prices them again without a search, and warns if the NPV has
  moved. `sunquote run` searches afresh, unless it is given `--saved`.
- Every key works in any format, and the defaults below are format 3's. Saving writes format 3 with every key spelled out.
  An earlier file is given what it implied, so its quote keeps its basis, its parts and its figures.
  - Format 2: `pv.mixes_inverters` is `false`, and a package covers only the book's lines that have no price.
    `site.as_a_home` is `false`, today's Ft holds in every year, and the roof is an ideal one at 15° south.
    `ppa.rounds_terms` is `false`. `finance.loan_is_net` is `true`: a loan in years is a share of the price after any grant,
    and before VAT that is reclaimed. `pricing.marks_up_examples` is `true`: every replacement in a package takes the margin.
  - Format 1, which a file with no `format` is too: also `search.basis` is `study_year`, `site.keep_class` is `false`,
    `control.monthly_levels` is `null` and [`pricing.marks_up_defaults`](proposal.md#your-secrets) is `true`.
- Every later version opens these formats. A file from a newer format is refused and left untouched.
"""
SECTIONS: dict[str, type[Model]] = {
    "`site`": Site, "`site.supply`": Supply, "`site.existing_solar`": ExistingSolar, "`site.planned_loads`": PlannedLoads,
    "Any load or solar source of kind `file`": Reading, "Each of `channels`": Channel,
    "`site.load`, kind `file`": LoadFile,
    "`site.load`, kind `typical_days`": TypicalDays, "`site.load`, kind `bills`": FromBills, "Each of `bills`": MonthlyBill,
    "`site.solar`, kind `place`": FromPlace, "`site.solar`, kind `file`": SolarFile, "Each of `faces`": RoofFace,
    "`site.solar`, kind `month_by_hour`": MonthByHour, "`tariff`": Tariff, "Each of `tariff.periods`": Period,
    "Each of `blocks`": Block, "`metering`": Metering, "`pv`": Pv, "`pv.module`": Panel,
    "Each of `pv.inverters`": Inverter, "Each of `pv.packages`": Package, "`pv.roof`": Roof, "Each of `pv.roof.faces`": Face, "`battery`": Battery,
    "`battery.module`, and each of `battery.products`": BatteryModule, "`parts`": Parts,
    "Each of `parts.inverters`": FixedInverter, "`backup`": Backup, "`control`": Control,
    "`finance`": Finance, "`ppa`": Ppa, "`search`": Search,
    "`pricing`": Pricing, "`proposal`": Proposal, "Each of `proposal.items`": Item,
    "Each of `proposal.payments`": Payment, "Each of `what_ifs`": WhatIf,
}  # fmt: skip


def _row(model: type[Model], name: str, spec: Input) -> str:
    info = model.model_fields[name]
    default: Any = (
        "required"
        if info.is_required()
        else spec.blank
        if info.default is None
        else f"`{json.dumps(info.default, default=Model.dump)}`"
    )
    allowed = ", ".join(f"`{json.dumps(choice).strip(chr(34))}`" for choice in spec.choices)
    if spec.low is not None:
        allowed = (
            f"{spec.low:,.12g} to {spec.high:,.12g}" if spec.high and spec.high < 1e7 else f"{spec.low:,.12g} or more"
        )
    unit = "" if spec.unit == PERCENT else spec.unit.replace(MONEY, "money")
    return (
        f"| `{info.alias or name}` | {spec.label}. {spec.help} | {f'{allowed} {unit}'.strip()} | {default} |".replace(
            "  |", " |"
        )
    )


def page() -> str:
    parts = [INTRODUCTION]
    for title, model in SECTIONS.items():
        inherited = Reading.inputs() if issubclass(model, Reading) and model is not Reading else {}
        rows = [_row(model, name, spec) for name, spec in model.inputs().items() if name not in inherited]
        parts.append(
            "\n".join([f"## {title}\n", "| Key | Meaning | Values | Default |", "|---|---|---|---|", *rows, ""])
        )
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
