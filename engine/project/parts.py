"""The parts that the installer fixes. The search chooses the rest."""

from typing import Annotated

from pydantic import Field

from engine.base.schema import Input, Model


class FixedInverter(Model):
    name: Annotated[str, Input("Inverter", "Its model.")]
    count: Annotated[int | None, Input("How many", low=1, high=1000, blank="as needed")] = None


class Parts(Model):
    package: Annotated[str | None, Input("Package", "One by name. It sets the solar size.", blank="The best")] = None
    inverters: Annotated[
        list[FixedInverter],
        Field(max_length=4),
        Input("Inverters", "If they break a rule, the Summary says what would mend it.", blank="The best"),
    ] = []
    battery: Annotated[str | None, Input("Battery", "One of `battery.products`, by its model.", blank="The best")] = (
        None
    )
