"""The sheet of figures: the cell that a reader edits, and beside it the value that the calculation uses."""

from decimal import Decimal

from xlsxwriter.worksheet import Worksheet

from core import languages
from core.spreadsheets import Workbook, decimals
from rulebook.calculation import Inputs, unused_figures
from rulebook.engine.graph import FIGURE, Graph, Node
from rulebook.engine.units import FLAG
from rulebook.figures import Need, Section, Slot
from rulebook.text import gettext as _
from rulebook.worksheet import Worksheet as Calculation
from tariffs.workbook import checks

NAME, USED, CHECK = "Figures", "F", "G"


def add(book: Workbook) -> Worksheet:
    headings = (_("Key"), _("Value"), _("Unit"), _("Meaning"), _("Source"), _("Value used"), _("Check"))
    return book.sheet(NAME, headings, (38, 22, 16, 70, 60, 22, 60))


def is_input(inputs: Inputs, node: Node) -> bool:
    """Giving a figure that chooses formulas would need formulas that this workbook does not have."""
    slot = inputs.frame.slot(node.name)
    return slot is not None and (node.name in inputs.figures or not slot.figure.chooses_formulas)


def if_blank(inputs: Inputs, slot: Slot) -> Decimal | None:
    """What the site would use without the figure; None if it would refuse, or if no one number stands for that."""
    given = inputs.figures.get(slot.key)
    is_from_record = slot.figure.section is Section.PLAN or (given and given.origin == "finding")
    if is_from_record or slot.figure.chooses_formulas:
        return None
    if fallback := Calculation(inputs.frame, {}, {}, inputs.parameters).given(slot):
        return fallback.value
    drops_out = slot.figure.need is Need.OPTIONAL and not slot.figure.bounds.breach(Decimal(0))
    return Decimal(0) if drops_out else None


def fill(book: Workbook, sheet: Worksheet, inputs: Inputs, graph: Graph) -> None:
    read = graph.of_kind(FIGURE)
    for row, node in enumerate(read, 1):
        slot = inputs.frame.slot(node.name)
        if slot and is_input(inputs, node):
            _describe(book, sheet, row, node, "input", _origin(node))
            _follow(book, sheet, row, node, if_blank(inputs, slot), slot.figure.need is Need.IF_REACHED)
        else:
            _describe(book, sheet, row, node, "plain", _("Locked: to give this figure, calculate again on the site"))
            _follow(book, sheet, row, node, None, False)
    unused = filter(None, map(inputs.frame.slot, unused_figures(graph, inputs.figures)))
    for row, slot in enumerate(unused, len(read) + 1):
        _describe(
            book, sheet, row, slot.node(inputs.figures[slot.key].value), "plain", _("Filed, but no formula reads it")
        )


def _origin(node: Node) -> str:
    origins = {"filed": _("Filed"), "finding": _("Audit finding"), "parameter": _("Parameter"), "default": _("Default")}
    return ": ".join(filter(None, (origins.get(node.origin, _("Not given")), languages.citation(node.source))))


def _format(node: Node) -> str:
    return "" if node.value is None else decimals(max(0, -int(node.value.as_tuple().exponent)))


def _describe(book: Workbook, sheet: Worksheet, row: int, node: Node, style: str, source: str) -> None:
    book.cell(sheet, row, 0, node.name)
    book.cell(sheet, row, 1, node.value, style, _format(node))
    book.row(sheet, row, (_(node.unit.label), node.title, source), first=2)


def _follow(book: Workbook, sheet: Worksheet, row: int, node: Node, blank: Decimal | None, may_lack: bool) -> None:
    """A spreadsheet reads a blank as zero, which the site never does."""
    cell, used = f"B{row + 1}", f"{USED}{row + 1}"
    otherwise = "NA()" if blank is None else f"IF(ISBLANK({cell}),{blank:f},NA())"
    book.formula(sheet, row, 5, f"IF(ISNUMBER({cell}),{cell},{otherwise})", node.value, "plain", _format(node))

    faults = [used + breach for breach in checks.breaches(node.bounds)]
    if node.unit == FLAG:
        faults.append(f"AND({used}<>0,{used}<>1)")
    lacking = f'"{_("Enter a number. To leave this figure out, calculate again on the site")}"'
    if may_lack:
        lacking = f'IF(ISBLANK({cell}),"",{lacking})'
    book.formula(sheet, row, 6, f"IF(ISNUMBER({used}),{checks.impossible_if(faults)},{lacking})", "", "bold")
