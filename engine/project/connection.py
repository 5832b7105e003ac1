"""The utilities' rules for connecting a system. All are second-hand, so they are dated, and the installer can edit them."""

from pathlib import Path
from typing import Annotated, Literal

from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import MAX_MONEY, MONEY, Date, Input, Model, read_model

MeterSize = Literal["5(15)", "15(45)", "30(100)", "50(150)"]


def _kw(label: str, blank: str = "") -> Input:
    return Input(label, unit="kW", low=0.1, high=1e6, blank=blank)


def _fee(label: str) -> Input:
    return Input(label, unit=MONEY, low=0, high=MAX_MONEY)


METER_LOAD = _kw("A meter's largest load, for each phase")


class ConnectionRules(Model):
    as_of: Annotated[Date, Input("As known on")]
    one_phase_inverter_kw: Annotated[float, _kw("Most inverter power on one phase")]
    three_phase_inverter_kw: Annotated[float | None, _kw("Most inverter power on three phases", "the meter's")]
    meter_kw_per_phase: dict[MeterSize, Annotated[float, METER_LOAD]]
    limiter_above_kw_one_phase: Annotated[float, _kw("A seller on one phase needs an export limiter above")]
    limiter_above_kw_three_phase: Annotated[float, _kw("A seller on three phases needs an export limiter above")]
    most_sold_kw: Annotated[float, _kw("A home may sell up to")]
    buy_back_until: Annotated[Date, Input("Requests to sell are taken until")]
    dede_licence_kva: Annotated[float, Input("A DEDE licence is needed from", unit="kVA", low=0, high=1e7)]
    erc_licence_kva: Annotated[float, Input("An ERC licence is needed from", unit="kVA", low=0, high=1e7)]
    permit_above_kg_per_m2: Annotated[float, Input("A building permit is needed above", unit="kg/m²", low=0, high=1e3)]
    fee_mea: Annotated[float, _fee("Connection fee at MEA")]
    fee_pea: Annotated[float, _fee("Connection fee at PEA")]
    fee_pea_seller: Annotated[float, _fee("Connection fee at PEA, for a seller")]
    sign_off_to_10_kwp: Annotated[float, _fee("Engineer's sign-off, up to 10 kWp")]
    sign_off_to_100_kwp: Annotated[float, _fee("Engineer's sign-off, up to 100 kWp")]
    sign_off_above: Annotated[float, _fee("Engineer's sign-off, above 100 kWp")]

    def sign_off_fee(self, kwp: float) -> float:
        if kwp <= 10:
            return self.sign_off_to_10_kwp
        return self.sign_off_to_100_kwp if kwp <= 100 else self.sign_off_above


def own_rules_path() -> Path:
    return user_folder() / "connection.json"


def shipped_rules() -> ConnectionRules:
    return read_model(ConnectionRules, RESOURCES / "connection.json")


def connection_rules() -> ConnectionRules:
    """The installer's own, once they have been edited."""
    return read_model(ConnectionRules, own_rules_path()) if own_rules_path().exists() else shipped_rules()
