"""Reading a proposal as its customer would: only what is printed, and as it is printed."""

import re

from engine.proposal.blocks import Beside, Cards, Prices, Words
from engine.proposal.drawing import flow_shapes
from engine.proposal.outline import TITLES, proposal
from engine.report.quote.prices import price_totals
from engine.report.shapes.glance import Comparison, EnergyFlows
from engine.report.shapes.table import Table
from engine.store.settings import Settings

NUMBER = r"[-+]?\d(?:[\d,]*\d)?(?:\.\d+)?"
NO_TABLE = Table("", [], [])


def value(written):
    """None for a dash or a blank."""
    found = re.match(NUMBER, written)
    return float(found[0].replace(",", "")) if found else None


def _unnested(blocks):
    return [each for block in blocks for each in (block.blocks if isinstance(block, Beside) else [block])]


class Printed:
    def __init__(self, result):
        self.sections = {each.key: _unnested(each.blocks) for each in proposal(result, Settings()).sections}
        self.blocks = [block for blocks in self.sections.values() for block in blocks]

    @staticmethod
    def whole(project):
        """The project with every section ticked."""
        return project.changed(proposal={"sections": list(TITLES)})

    def first(self, kind):
        return next((block for block in self.blocks if isinstance(block, kind)), None)

    def table(self, title):
        return next((each for each in self.blocks if isinstance(each, Table) and re.match(title, each.title)), NO_TABLE)

    def column(self, title, heading):
        """Its figures from the top down; zeros, where the table has no such column."""
        headings, *rows = self.table(title).written("en")
        return [value(row[headings.index(heading)]) if heading in headings else 0.0 for row in rows]

    def row(self, title, label):
        """The figures of the first row with such a label; none, where there is no such table or row."""
        cells = next((row[1:] for row in self.table(title).written("en") if re.match(label, row[0])), [])
        return [value(cell) for cell in cells if value(cell) is not None]

    @property
    def totals(self):
        return {key: value(str(figure)) for key, (_, figure) in price_totals(self.first(Prices).quotation).items()}

    def lines(self, section):
        """Each sentence, card, bar and label of the energy picture."""
        lines = []
        for block in self.sections[section]:
            if isinstance(block, Words):
                lines.append(block.text)
            elif isinstance(block, Cards):
                lines += [f"{card.label}: {card.figure}; {card.note}" for card in block.cards]
            elif isinstance(block, Comparison):
                lines.append(f"{block.before.label}: {block.before.words}. {block.after.label}: {block.after.words}")
            elif isinstance(block, EnergyFlows):
                shapes = flow_shapes(block, str)
                lines += [f"Energy of {name}: {kwh}" for *_, name, kwh in shapes["sources"] + shapes["uses"]]
        return list(map(str, lines))

    def words(self, section):
        return "\n".join(self.lines(section))
