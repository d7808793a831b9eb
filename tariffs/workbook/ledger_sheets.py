"""A ledger's sheet in the live workbook, and the totals that add it up."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from core.spreadsheets import Workbook, decimals
from rulebook.application import Row
from rulebook.calculation import RULES_VERSION
from rulebook.engine.graph import Node
from rulebook.engine.notation import SPREADSHEET
from rulebook.law.cost_items import KEYS
from rulebook.law.grounds import citation
from rulebook.ledgers.layouts import PART_FUNDED, layout
from rulebook.ledgers.summary import ROWS, Summary, summarise
from rulebook.ledgers.tables import ACTIVITIES, TABLES
from rulebook.methodology import Frame
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_
from tariffs.workbook.checks import Check, breaches

FIRST_RULES = "1"
_FIXED_IN_FIRST_RULES = frozenset(("third_party_cost", "life"))
"""Their graphs add up funding only over the rows that had some, and have no life to fall back on."""

_BATCH = 2000
_FIELDS = {
    "unit": N_("Unit or level"),
    "activity": N_("Activity"),
    "key": N_("Allocation key"),
    "counts": N_("Counted"),
    "nature": N_("Nature"),
    "year": N_("Year"),
    "fuel": N_("Fuel"),
    "variable": N_("Variable cost"),
    "item": N_("Cost item"),
    "sale": N_("Sale of assets"),
    "kind": N_("Kind of revenue"),
    "intangible": N_("Intangible"),
    "added": N_("Year added"),
    "retired": N_("Year retired"),
    PART_FUNDED: N_("With third-party funding"),
}


@dataclass(frozen=True)
class Ledger:
    rows: Iterable[Row]
    """With the findings applied."""
    is_partial: bool = False
    """Whether some rows are withheld. What they add to each total is then written as a value."""


def _criterion(value: str) -> str | int:
    return int(value) if value.isdecimal() else value


class LedgerSheet:
    def __init__(
        self, book: Workbook, frame: Frame, table: str, formulas: Sequence[Node], rules_version: str = RULES_VERSION
    ) -> None:
        self.book, self.frame, self.table, self.formulas = book, frame, TABLES[table], formulas
        self.layout, self.name = layout(frame, table), table.title()
        is_old = rules_version == FIRST_RULES
        self.editable = {
            name: each.is_editable
            for name, each in self.layout.inputs.items()
            if each.is_editable and not (is_old and name in _FIXED_IN_FIRST_RULES)
        }
        self.shows = [is_old or name != PART_FUNDED for name in self.layout.fields]
        fields = list(compress(self.layout.fields, self.shows))
        self.described = [
            "id",
            self.table.caption,
            "row",
            *(["class"] if "class" in self.table.by_name else []),
            "ground",
        ]
        labels = {name: _(column.label) for name, column in self.table.by_name.items()} | {
            "row": _("Row filed"),
            "ground": _("Ground of the finding"),
        }
        headings = [
            *(labels[name] for name in self.described),
            *(_(each.label) for each in self.layout.inputs.values()),
            *(node.title for node in formulas),
            *(_(_FIELDS[name]) for name in fields),
        ]
        names = [*self.layout.inputs, *(node.key for node in formulas), *(f"is {name}" for name in fields)]
        self.letters = {name: xl_col_to_name(index) for index, name in enumerate(names, len(self.described))}
        self.sheet = book.sheet(self.name, headings, [14, 46, 14, *[20] * (len(headings) - 3)])
        self.count, self.listed, self.is_partial = 0, Summary(), False

    def fill(self, ledger: Ledger, progress: Callable[[int], None], done: int) -> int:
        templates = [
            SPREADSHEET.write(node.tree, lambda key, symbol: self.letters[key] + "{0}") for node in self.formulas
        ]
        rows, self.is_partial = iter(ledger.rows), ledger.is_partial
        while batch := list(islice(rows, _BATCH)):
            values = self.layout.columns(batch, self.formulas)
            for index, row in enumerate(batch):
                self.count += 1
                self._write_row(row, {name: column[index] for name, column in values.items()}, templates)
            self.listed += summarise(self.frame, self.table.name, batch)
            progress(done + self.count)
        self.sheet.autofilter(0, 0, self.count, len(self.described) + len(self.letters) - 1)
        return done + self.count

    def _write_row(self, row: Row, values: dict[str, Any], templates: Sequence[str]) -> None:
        book, sheet, at = self.book, self.sheet, self.count
        book.row(
            sheet,
            at,
            (citation(row[name]) if name == "ground" and name in row else row.get(name) for name in self.described),
        )
        column = len(self.described)
        for name, each in self.layout.inputs.items():
            is_editable = name in self.editable and self.editable[name](row)
            book.cell(
                sheet,
                at,
                column,
                values[name],
                "input" if is_editable else "plain",
                decimals(2) if each.unit.places == 2 else "",
            )
            column += 1
        for node, template in zip(self.formulas, templates, strict=True):
            book.formula(
                sheet, at, column, template.format(at + 1), values[node.key], "plain", decimals(node.unit.places)
            )
            column += 1
        book.row(sheet, at, map(_criterion, compress(self.layout.group_of(row), self.shows)), first=column)

    def _range(self, name: str) -> str:
        letter = self.letters[name]
        return f"{self.name}!${letter}$2:${letter}${max(self.count, 1) + 1}"

    def checks(self) -> Iterator[Check]:
        for name in self.editable if self.count else ():
            each, cells = self.layout.inputs[name], self._range(name)
            counts = [f"{'ROWS' if each.required else 'COUNTA'}({cells})-COUNT({cells})"]
            counts += [f'COUNTIF({cells},"{breach}")' for breach in breaches(each.bounds)]
            if each.part_of:
                counts.append(f"SUMPRODUCT(ISNUMBER({cells})*({cells}>{self._range(each.part_of)}))")
            label = _("“%(sheet)s”, “%(column)s”: missing, not a number, or impossible")
            yield Check(label % {"sheet": self.name, "column": _(each.label)}, "+".join(counts))

    def write_total(self, sheet: Any, row: int, node: Node) -> None:
        # A unit's name is letters, digits and hyphens, so it can be neither a pattern nor a break in the formula.
        quoted = {name: value if value.isdecimal() else f'"{value}"' for name, value in node.match.items()}
        conditions = ",".join(f"{self._range(f'is {name}')},{value}" for name, value in quoted.items())
        groups = list(self.listed.matching(self.layout.fields, node.match))
        listed = int(self.listed.total(ROWS, groups))
        remarks = [
            _(ACTIVITIES[node.match["activity"]]),
            *([_(KEYS[node.match["key"]])] if "key" in node.match else []),
        ]
        self.book.cell(sheet, row, 0, f"{node.title} ({'; '.join(remarks)})")
        self.book.formula(
            sheet,
            row,
            1,
            f"SUMIFS({self._range(node.column)},{conditions})+C{row + 1}",
            node.value,
            "plain",
            decimals(2),
        )
        if self.is_partial and listed < node.rows and node.value is not None:
            self.book.cell(sheet, row, 2, node.value - self.listed.total(node.column, groups), "plain", decimals(2))
        self.book.cell(sheet, row, 3, listed)
        warning = _("Lines have been reclassified; calculate again on the site")
        self.book.formula(sheet, row, 4, f'IF(COUNTIFS({conditions})=D{row + 1},"","{warning}")', "", "bold")
