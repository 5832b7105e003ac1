"""What SunQuote remembers about its user: the firm, default prices, usual terms and the language."""

import base64
import io
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from engine.base.files import read_bytes, write_json
from engine.base.folders import user_folder
from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model, read_model
from engine.base.text import LANGUAGES, InputError, restored, stored, text
from engine.project.pricing import Conditions, Payment
from engine.project.proposal import Language

USUAL_COLOUR = "0B62A4"
USUAL_CONDITIONS = Conditions(
    payments=[
        Payment(when=stored(text("On signing")), share=0.3),
        Payment(when=stored(text("On delivery of the equipment")), share=0.6),
        Payment(when=stored(text("On completion")), share=0.1),
    ]
)
LOGO_PIXELS = (900, 300)
LOGO_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP")


@lru_cache(maxsize=2)
def _a_picture(encoded: str) -> str:
    if not encoded:
        return encoded
    from PIL import Image

    try:
        Image.open(io.BytesIO(base64.b64decode(encoded)), formats=LOGO_FORMATS).load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError(text("The logo is damaged. Choose it again under Company and default prices.")) from None
    return encoded


class Settings(Model):
    firm_name: Annotated[str, Input("Firm")] = ""
    firm_name_th: Annotated[
        str, Input("Firm in Thai", "For a proposal in Thai. Either name stands in for the other.")
    ] = ""
    firm_address: Annotated[str, Input("Address")] = ""
    firm_address_th: Annotated[
        str, Input("Address in Thai", "For a proposal in Thai. Either address stands in for the other.")
    ] = ""
    firm_contact: Annotated[str, Input("Phone and email")] = ""
    firm_tax_id: Annotated[str, Input("Tax ID")] = ""
    bank_account: Annotated[
        str, Input("Bank account", "The bank, the account's name and its number. It is printed under the payments.")
    ] = ""
    salesperson: Annotated[str, Input("Salesperson", "For a quote that names none.")] = ""
    proposal_language: Annotated[
        Language | None, Input("New proposals", blank="In the window's language", choices=LANGUAGES)
    ] = None
    home_cost_per_kwp: Annotated[float, Input("Solar for homes", "", f"{MONEY}/kWp", 0, MAX_MONEY)] = 30000.0
    business_cost_per_kwp: Annotated[float, Input("Solar for businesses", "", f"{MONEY}/kWp", 0, MAX_MONEY)] = 22000.0
    cost_per_kwh: Annotated[float, Input("Battery capacity", "", f"{MONEY}/kWh", 0, MAX_MONEY)] = 10000.0
    cost_per_kw: Annotated[float, Input("Battery power", "", f"{MONEY}/kW", 0, MAX_MONEY)] = 5000.0
    margin_fraction: Annotated[
        float, Input("Your margin", "With a margin, the prices above are your costs.", PERCENT, 0, 0.9)
    ] = 0.0
    logo_png: Annotated[str, Field(max_length=4_000_000), AfterValidator(_a_picture)] = ""  # base64
    colour: Annotated[str, Field(pattern="^[0-9A-Fa-f]{6}$")] = USUAL_COLOUR  # the firm's
    conditions: Conditions = USUAL_CONDITIONS
    template: str | None = None
    language: Language | None = None
    last_quote_number: str = ""
    province: str = "Bangkok"  # of the last quick quote
    told_of_book_gaps: bool = False  # what an older price book lacks is said once
    recent: list[str] = []  # as an earlier release left it

    @property
    def logo(self) -> bytes:
        return base64.b64decode(self.logo_png)

    @property
    def firm_title(self) -> str:
        """Its name, in the language of the proposal."""
        return _in_either(self.firm_name, self.firm_name_th)

    @property
    def firm_place(self) -> str:
        """Its address, likewise."""
        return _in_either(self.firm_address, self.firm_address_th)


def _in_either(english: str, thai: str) -> str:
    return restored({language: words for language, words in (("en", english), ("th", thai)) if words.strip()})


def settings_path() -> Path:
    return user_folder() / "settings.json"


def load_settings() -> Settings:
    return read_model(Settings, settings_path()) if settings_path().exists() else Settings()


def save_settings(settings: Settings) -> None:
    write_json(settings_path(), settings.dump(), make_folder=True)


def logo_from(path: Path) -> str:
    """Any common picture, as a small PNG in base64."""
    from PIL import Image, ImageOps

    data, small = read_bytes(path, 30 * 2**20), io.BytesIO()
    try:
        picture = ImageOps.exif_transpose(Image.open(io.BytesIO(data), formats=LOGO_FORMATS)).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError(
            text("{file} is not a picture that can be used. Choose a PNG or JPEG.", file=path.name)
        ) from None
    picture.thumbnail(LOGO_PIXELS)
    picture.save(small, "PNG")
    return base64.b64encode(small.getvalue()).decode()
