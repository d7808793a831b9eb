"""The live workbook: inputs are values, and everything else is the graph's own formula."""

from collections.abc import Callable, Mapping
from typing import IO

from core import languages
from core.spreadsheets import Workbook, decimals
from rulebook.calculation import Inputs, unused_figures
from rulebook.engine.graph import FIGURE, STEP, TOTAL, Graph, Node
from rulebook.engine.notation import READER, SPREADSHEET
from rulebook.text import gettext as _
from tariffs.workbook.ledger_sheets import Ledger, LedgerSheet

__all__ = ["Ledger", "write"]


def write(
    target: IO[bytes],
    inputs: Inputs,
    graph: Graph,
    ledgers: Mapping[str, Ledger],
    subject: str,
    progress: Callable[[int], None] = lambda rows: None,
) -> None:
    book = Workbook(target)
    about = book.sheet("About", widths=[130])
    results = book.sheet("Results", (_("Key"), _("Value"), _("Unit"), _("Meaning")), (34, 22, 16, 80))
    figures = book.sheet("Figures", (_("Key"), _("Value"), _("Unit"), _("Meaning"), _("Source")), (38, 22, 16, 70, 60))
    steps = book.sheet(
        "Calculation",
        (_("Meaning"), _("Value"), _("Unit"), _("Formula"), _("Article"), _("Key"), _("Check")),
        (84, 22, 16, 70, 46, 40, 30),
    )
    totals = (
        book.sheet(
            "Totals",
            (_("Meaning"), _("Value"), _("Of which confidential lines"), _("Lines"), _("Check")),
            (100, 22, 22, 14, 44),
        )
        if ledgers
        else None
    )

    cells = _addresses(graph)
    _results(book, results, graph, cells)
    _figures(book, figures, inputs, graph)
    _steps(book, steps, graph, cells)
    sheets, done = {}, 0
    for table, ledger in ledgers.items():
        sheets[table] = LedgerSheet(book, inputs.frame, table, graph.columns[table])
        done = sheets[table].fill(ledger, progress, done)
    for row, node in enumerate(graph.of_kind(TOTAL), 1):
        sheets[node.table].write_total(totals, row, node)
    _about(book, about, inputs, subject, any(ledger.is_partial for ledger in ledgers.values()))
    book.close()


def _addresses(graph: Graph) -> dict[str, str]:
    sheets = {FIGURE: "Figures", TOTAL: "Totals", STEP: "Calculation"}
    return {
        node.key: f"{sheet}!$B${row}"
        for kind, sheet in sheets.items()
        for row, node in enumerate(graph.of_kind(kind), 2)
    }


def _results(book: Workbook, sheet: object, graph: Graph, cells: Mapping[str, str]) -> None:
    for row, key in enumerate(sorted(graph.result_keys, key=lambda key: not graph.nodes[key].published), 1):
        node = graph.nodes[key]
        style = "bold" if node.published else "plain"
        book.cell(sheet, row, 0, key)
        book.formula(
            sheet, row, 1, f"ROUND({cells[key]},{node.unit.places})", node.shown, style, decimals(node.unit.places)
        )
        book.row(sheet, row, (_(node.unit.label), node.title), style, first=2)


def _origin(node: Node) -> str:
    origins = {"filed": _("Filed"), "finding": _("Audit finding"), "parameter": _("Parameter"), "default": _("Default")}
    return ": ".join(filter(None, (origins.get(node.origin, _("Not given")), languages.citation(node.source))))


def _figures(book: Workbook, sheet: object, inputs: Inputs, graph: Graph) -> None:
    slots = (inputs.frame.slot(key) for key in unused_figures(graph, inputs.figures))
    unused = [slot.node(inputs.figures[slot.key].value) for slot in slots if slot]
    for row, node in enumerate([*graph.of_kind(FIGURE), *unused], 1):
        book.cell(sheet, row, 0, node.name)
        if node.value is None:
            book.formula(sheet, row, 1, "NA()", None, "input")
        else:
            book.cell(sheet, row, 1, node.value, "input", decimals(max(0, -int(node.value.as_tuple().exponent))))
        source = _origin(node) if node.key in graph.nodes else _("Filed, but no formula reads it")
        book.row(sheet, row, (_(node.unit.label), node.title, source), first=2)


def _steps(book: Workbook, sheet: object, graph: Graph, cells: Mapping[str, str]) -> None:
    for row, node in enumerate(graph.of_kind(STEP), 1):
        style = "bold" if node.key in graph.result_keys else "plain"
        formula = SPREADSHEET.write(node.tree, lambda key, symbol: cells[key].removeprefix("Calculation!"))
        book.cell(sheet, row, 0, node.title, style)
        book.formula(sheet, row, 1, formula, node.value, style, decimals(node.unit.places))
        book.row(
            sheet,
            row,
            (
                _(node.unit.label),
                READER.write(node.tree, lambda key, symbol: symbol),
                languages.citation(node.source),
                node.key,
            ),
            "note",
            2,
        )
        limits = zip(
            ("<", "<=", ">", ">="),
            (node.bounds.at_least, node.bounds.above, node.bounds.at_most, node.bounds.below),
            strict=True,
        )
        if broken := [f"B{row + 1}{sign}{bound}" for sign, bound in limits if bound is not None]:
            book.formula(
                sheet,
                row,
                6,
                f'IF(OR({",".join(broken)}),"{_("Impossible: the site would refuse this")}","")',
                "",
                "bold",
            )


def _about(book: Workbook, sheet: object, inputs: Inputs, subject: str, is_partial: bool) -> None:
    methodology = inputs.frame.methodology
    book.row(sheet, 0, [_(methodology.title)], "title")
    book.row(sheet, 1, [subject], "bold")
    book.row(
        sheet,
        2,
        [languages.citation(methodology.law) + (f" ({_('a draft, not law')})" if methodology.is_draft else "")],
        "note",
    )
    lines = [
        _("Yellow cells are inputs. Change one and everything that rests on it follows, as it would on the site."),
        _(
            "“Results” has the tariffs. “Figures” has the figures and parameters. “Calculation” has each step with its formula and article."
        ),
    ]
    if methodology.tables:
        lines += [
            _(
                "“Totals” adds up the ledger sheets, where each line is worked out. An amount set by a finding takes the place of the filed one."
            ),
            _(
                "The white columns that classify a line decide which totals exist. To reclassify or add lines, calculate again on the site; “Totals” warns if they change here."
            ),
        ]
    if is_partial:
        lines.append(_("Confidential lines are not listed. They are included in “Totals” as sums."))
    for row, line in enumerate(lines, 4):
        book.row(sheet, row, [line], "wrapped")
