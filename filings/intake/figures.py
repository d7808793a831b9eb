"""Reading figures: keys in one column and values in another, or a JSON object."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from filings.intake import suspicions
from filings.intake.cells import CellReader
from filings.intake.choices import read_flag
from filings.intake.header import find_header
from filings.intake.numbers import Unreadable, broken, decimal_mark, read_number, read_typed
from filings.intake.options import Options
from filings.intake.questions import AS_SHOWN
from filings.intake.sheets import Broken, Cell, Misshown, Sheet, text_of
from rulebook.application import FIGURES
from rulebook.calculation import figure_problems
from rulebook.engine.units import FLAG, PERCENT, RATIO
from rulebook.ledgers.tables import Column, Kind
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _
from rulebook.text import gettext_noop as N_

COLUMNS = (Column("key", N_("Key"), Kind.ID, True), Column("value", N_("Value"), Kind.NUMBER, True))


@dataclass
class Figures:
    values: dict[str, Decimal] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    origins: dict[str, str] = field(default_factory=dict)
    """The sheet and cell of each value."""


def read_figure(frame: Frame, key: str, cell: Cell, mark: str | None = None, typed_mark: str = ".") -> Decimal:
    """One figure in its own unit. Without a column's `mark` it is read as typed into a form."""
    slot = frame.slot(key)
    unit = slot.figure.unit if slot else PERCENT
    if isinstance(cell, Broken):
        raise broken(cell)
    if unit is FLAG:
        return Decimal(read_flag(text_of(cell)))
    percent_is = 100 if unit is PERCENT else 1 if unit is RATIO else None
    return read_typed(cell, percent_is, typed_mark) if mark is None else read_number(cell, mark, percent_is)


def from_sheet(frame: Frame, sheet: Sheet, options: Options) -> Figures:
    if not sheet.rows:
        return Figures()
    header = find_header(sheet, COLUMNS, Options())
    if header.problems:
        remedy = _("Head one column “key” and another “value”, as the template does.")
        return Figures(problems=[replace(p, part=FIGURES, remedy=remedy) for p in header.problems])
    keys, values = header.positions["key"], header.positions["value"]
    below = list(zip(sheet.rows, sheet.numbers, strict=True))[header.index + 1 :]
    lines, figures, cells = [], Figures(), CellReader(frame, sheet, header, options)
    suspicions.of_money(cells, [values])
    for row, number in below:
        if sheet.delimited and any(row[len(header.titles) :]):
            message = _("The row has more cells than the header.")
            remedy = _("Put quotation marks round text that contains the separator.")
            figures.problems.append(Problem("long_row", message, remedy, FIGURES, row=number))
        elif values < len(row) and text_of(row[values]):
            lines.append((text_of(row[keys]) if keys < len(row) else "", row[values], sheet.address(values, number)))
    misshown = [number for row, number in below if values < len(row) and isinstance(row[values], Misshown)]
    if misshown and suspicions.of_shown_signs(cells, "value", misshown) == AS_SHOWN:
        lines = [(key, -cell if isinstance(cell, Misshown) else cell, address) for key, cell, address in lines]
    figures.problems += [replace(warning, part=FIGURES, key="") for warning in cells.problems]
    mark = options.decimal_mark or decimal_mark(cell for _key, cell, _address in lines)
    return _read(frame, lines, sheet.name, mark, figures)


def from_mapping(frame: Frame, cells: dict[str, Cell]) -> Figures:
    return _read(frame, [(key.strip(), cell, "") for key, cell in cells.items()], "", None, Figures())


def _read(
    frame: Frame, lines: Iterable[tuple[str, Cell, str]], sheet: str, mark: str | None, figures: Figures
) -> Figures:
    spelling = {key.casefold(): key for key in frame.slots}
    addresses: dict[str, str] = {}
    for written, cell, address in lines:
        key = spelling.get(written.casefold(), written)
        try:
            if not key or text_of(cell) == "":
                raise Unreadable("blank", _("The cell is blank."), _("Fill it in; a blank is never read as zero."))
            if key in addresses:
                raise Unreadable(
                    "repeated_key", _("“%(key)s” is given twice.") % {"key": key}, _("Keep one of the two.")
                )
            addresses[key] = address
            figures.values[key] = read_figure(frame, key, cell, mark)
            figures.origins[key] = f"{sheet}!{address}" if sheet else address
        except Unreadable as error:
            figures.problems.append(
                Problem(error.code, error.message, error.remedy, FIGURES, key, sheet, address, text_of(cell))
            )
    # Bounds are left to the calculation, which knows whether the figure is used.
    named = (problem for problem in figure_problems(frame, figures.values) if problem.code != "out_of_bounds")
    figures.problems += [replace(p, sheet=sheet, cell=addresses[p.key]) for p in named]
    return figures
