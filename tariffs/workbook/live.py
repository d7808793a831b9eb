"""The live workbook: inputs are values, and everything else is the graph's own formula."""

from collections.abc import Callable, Iterator, Mapping
from typing import IO

from core import languages
from core.spreadsheets import Workbook, decimals
from rulebook.calculation import RULES_VERSION, Inputs
from rulebook.engine.graph import FIGURE, STEP, TOTAL, Graph
from rulebook.engine.notation import READER, SPREADSHEET
from rulebook.text import gettext as _
from tariffs.workbook import checks, figure_sheet
from tariffs.workbook.ledger_sheets import FIRST_RULES, Ledger, LedgerSheet

__all__ = ["Ledger", "write"]


def write(
    target: IO[bytes],
    inputs: Inputs,
    graph: Graph,
    ledgers: Mapping[str, Ledger],
    subject: str,
    progress: Callable[[int], None] = lambda rows: None,
    rules_version: str = RULES_VERSION,
) -> None:
    """`rules_version` is the one that the graph was made with."""
    book = Workbook(target)
    about = book.sheet("About", widths=[130])
    results = book.sheet("Results", (_("Key"), _("Value"), _("Unit"), _("Meaning"), _("Check")), (34, 22, 16, 80, 60))
    figures = figure_sheet.add(book)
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
    figure_sheet.fill(book, figures, inputs, graph)
    _steps(book, steps, graph, cells)
    sheets, done = {}, 0
    for table, ledger in ledgers.items():
        sheets[table] = LedgerSheet(book, inputs.frame, table, graph.columns[table], rules_version)
        done = sheets[table].fill(ledger, progress, done)
    for row, node in enumerate(graph.of_kind(TOTAL), 1):
        sheets[node.table].write_total(totals, row, node)
    checks.write(book, _checks(graph, sheets))
    _about(book, about, inputs, subject, ledgers, rules_version)
    book.protect()
    book.close()


def _addresses(graph: Graph) -> dict[str, str]:
    columns = {FIGURE: f"{figure_sheet.NAME}!${figure_sheet.USED}", TOTAL: "Totals!$B", STEP: "Calculation!$B"}
    return {
        node.key: f"{column}${row}"
        for kind, column in columns.items()
        for row, node in enumerate(graph.of_kind(kind), 2)
    }


def _checks(graph: Graph, sheets: Mapping[str, LedgerSheet]) -> Iterator[checks.Check]:
    yield checks.of_column(figure_sheet.NAME, figure_sheet.CHECK, len(graph.of_kind(FIGURE)))
    yield checks.of_column("Calculation", "G", len(graph.of_kind(STEP)))
    if sheets:
        yield checks.of_column("Totals", "E", len(graph.of_kind(TOTAL)))
    for sheet in sheets.values():
        yield from sheet.checks()


def _results(book: Workbook, sheet: object, graph: Graph, cells: Mapping[str, str]) -> None:
    for row, key in enumerate(sorted(graph.result_keys, key=lambda key: not graph.nodes[key].published), 1):
        node = graph.nodes[key]
        style = "bold" if node.published else "plain"
        book.cell(sheet, row, 0, key)
        book.formula(
            sheet, row, 1, f"ROUND({cells[key]},{node.unit.places})", node.shown, style, decimals(node.unit.places)
        )
        book.row(sheet, row, (_(node.unit.label), node.title), style, first=2)
        book.formula(sheet, row, 4, checks.verdict(), "", "bold")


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
        if faults := [f"B{row + 1}{breach}" for breach in checks.breaches(node.bounds)]:
            book.formula(sheet, row, 6, checks.impossible_if(faults), "", "bold")


def _about(
    book: Workbook, sheet: object, inputs: Inputs, subject: str, ledgers: Mapping[str, Ledger], rules_version: str
) -> None:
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
            "All other cells are locked, without a password. To change one of them, or to add a figure, calculate again on the site."
        ),
        _(
            "An emptied figure takes its default, or drops out if it is optional. Otherwise the results show #N/A. “Checks” counts the edits that the site would refuse."
        ),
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
            _(
                "A useful life is an input only for an asset commissioned before 2014, and accumulated depreciation only for one held at the end of the base year."
            ),
        ]
    if ledgers and rules_version == FIRST_RULES:
        lines.append(
            _("This calculation was made with earlier rules, in which third-party funding and useful lives are locked.")
        )
    if any(ledger.is_partial for ledger in ledgers.values()):
        lines.append(_("Confidential lines are not listed. They are included in “Totals” as sums."))
    for row, line in enumerate(lines, 4):
        book.row(sheet, row, [line], "wrapped")
