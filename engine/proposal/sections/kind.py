"""What a section of the proposal declares, and what it is given to write from."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto

from engine.proposal.blocks import Block, Section, SheetLayout
from engine.store.settings import Settings
from engine.study.result import Result
from engine.tariffs.library import is_home


class Shown(Enum):
    """When a customer sees a section. The internal edition has them all."""

    ALWAYS = auto()
    BY_DEFAULT = auto()  # the salesperson may untick it
    BY_DEFAULT_TO_A_BUSINESS = auto()  # for a home, the salesperson may tick it
    NEVER = auto()


@dataclass(frozen=True)
class Edition:
    """The proposal that is being written."""

    result: Result
    settings: Settings
    internal: bool
    keys: Collection[str]  # of its sections

    @property
    def for_customer(self) -> bool:
        return not self.internal

    @property
    def is_brief(self) -> bool:
        """A home's proposal leaves detail out."""
        return self.for_customer and is_home(self.result.project.tariff)


@dataclass(frozen=True)
class SectionKind:
    key: str
    title: str
    shown: Shown
    blocks: Callable[[Edition], Iterable[Block | None]]  # None is left out, and so is a section with no block
    applies: Callable[[Result], bool] = lambda result: True  # False if this quote has nothing for it
    sheet: SheetLayout = field(default_factory=SheetLayout)

    @property
    def is_optional(self) -> bool:
        return self.shown in (Shown.BY_DEFAULT, Shown.BY_DEFAULT_TO_A_BUSINESS)

    def written_for(self, edition: Edition) -> Section:
        return Section(self.key, self.title, [block for block in self.blocks(edition) if block], self.sheet)
