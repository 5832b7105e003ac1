"""How a battery is controlled."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import PERCENT, Input, Model, unknown
from engine.base.text import InputError
from engine.project.controllers import GENERIC, Abilities, Controller, library_controller
from engine.project.equipment import MAX_SIZE

GENERIC_ABILITIES = Abilities()
Strategy = Literal["optimised", "self_consumption", "peak_shaving", "peak_shaving_weekend_solar", "tou_arbitrage"]


class Control(Model):
    controller: Annotated[
        str,
        Input(
            "Controller",
            "The quote is for settings that this device can run. No real inverter is as able as the generic one.",
        ),
    ] = GENERIC
    from_products: bool = True  # the quoted products' own controller takes its place; by default, unless one is given
    device: Controller | None = None  # the project's own copy of its description
    confirmed: Annotated[list[str], Field(max_length=100)] = []  # its doubts that were checked on the hardware, by id
    strategy: Annotated[
        Strategy,
        Input(
            "Control",
            "The optimised schedule is never worse than the fixed rules.",
            choices={
                "optimised": "Optimised schedule",
                "self_consumption": "Store surplus solar",
                "peak_shaving": "Peak shaving",
                "peak_shaving_weekend_solar": "Peak shaving, solar at weekends",
                "tou_arbitrage": "Charge off-peak, use on-peak",
            },
        ),
    ] = "optimised"
    max_windows: Annotated[
        int | None,
        Input(
            "Time windows a day",
            "Fewer than the inverter accepts, if you want a shorter sheet.",
            "",
            1,
            48,
            blank="no limit",
        ),
    ] = None
    monthly_levels: Annotated[
        bool | None,
        Input(
            "Charge levels",
            "Levels of their own for each month save a little more, but must be re-set monthly.",
            rare=True,
            blank="By month, if the windows have no limit",
            choices={False: "The same all year", True: "By month"},
        ),
    ] = False
    peak_limit_kw: Annotated[
        float | None,
        Input(
            "Peak limit",
            "Peak shaving holds this, and other schedules stay within it.",
            "kW",
            0,
            MAX_SIZE,
            blank="best for each month",
        ),
    ] = None
    reserve: Annotated[
        float | None,
        Input(
            "Reserve kept from export",
            "The battery does not export below this charge.",
            PERCENT,
            0,
            1,
            True,
            "searched",
        ),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _described(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(name := data.get("controller", GENERIC), str):
            return data
        data = {"from_products": "controller" not in data} | data
        if name == GENERIC:
            return data | {"device": None}
        device = data.get("device")
        is_its_own = isinstance(device, dict | Controller) and dict(device).get("id") == name
        return data if is_its_own else data | {"device": library_controller(name)}

    @model_validator(mode="after")
    def _known_doubts(self) -> Self:
        doubts = [doubt.id for doubt in self.device.doubts] if self.device else []
        for name in [] if self.from_products else self.confirmed:
            if name not in doubts:
                raise InputError(unknown(name, doubts), "confirmed")
        return self

    def run_by(self, device: Controller) -> "Control":
        confirmed = [doubt.id for doubt in device.doubts if doubt.id in self.confirmed]
        return self.but(controller=device.id, device=device, confirmed=confirmed)

    @property
    def abilities(self) -> Abilities:
        return self.device.abilities(self.confirmed) if self.device else GENERIC_ABILITIES

    @property
    def levels_by_month(self) -> bool:
        """An inverter with a few windows is set by hand; a controller with no such limit can hold a plan for each month."""
        if self.abilities.days != "any":
            return False
        return self.max_windows is None if self.monthly_levels is None else self.monthly_levels
