"""Every cell that the live workbook marks as an input is one: edited, it gives what the product gives.

The edits are made in whatever cells the workbook leaves unlocked, so a new input is tested without being listed.
"""

import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest

from rulebook.application import audited_rows
from rulebook.calculation import evaluate, inputs_of
from rulebook.engine.graph import FIGURE
from rulebook.engine.units import FLAG
from rulebook.problems import InvalidInput
from rulebook.worksheet import Given
from tariffs.workbook import figure_sheet, live
from tests import cases, spreadsheets
from tests.cases import rows
from tests.tariffs.test_workbook import agree

FINDING = "Amount set by a finding"
_OF_ASSETS = {
    "Cost filed": "cost",
    "Funded by third parties": "third_party_cost",
    "Accumulated depreciation": "accumulated_depreciation",
    FINDING: "allowed",
    "Useful life": "useful_life",
}
COLUMNS = {
    "costs": {"Amount filed": "amount", FINDING: "allowed"},
    "assets": _OF_ASSETS,
    "investments": _OF_ASSETS,
    "revenues": {"Revenue": "revenue", "Related cost": "cost"},
}
REQUIRED = {"Amount filed", "Cost filed", "Revenue"}
FILL, CHANGE, EMPTY = "fill", "change", "empty"
SWAP = "fill the empty, and empty the filled"

_ASSETS = rows(
    {"class": "1", "commissioned": 2010, "cost": 90_000, "unit": "hv"},
    {"class": "2", "commissioned": 2012, "cost": 80_000, "unit": "mv", "retired": 2020},
    {"class": "land", "commissioned": 2011, "cost": 70_000, "unit": "lv"},
    {"class": "2", "commissioned": "2019-03-05", "cost": 60_000},
    {"class": "2", "commissioned": "2020-03-05", "cost": 50_000, "unit": "lv"},
)
BARE = cases.DISTRIBUTION | {
    "assets": _ASSETS,
    "investments": [*map(dict, _ASSETS), {"id": "P", "class": "3", "commissioned": "2021-06-01", "cost": 40_000}],
    "revenues": rows({"kind": "identified", "revenue": 900}, {"kind": "sale_undepreciated", "revenue": 700}),
}
"""No optional cell is filled, so nothing in the workbook can be there only because one was."""


def calculated(document):
    application = cases.application(document)
    inputs = inputs_of(application)
    return application, inputs, evaluate(inputs)


def workbook_of(document, **more):
    (application, inputs, graph), content = calculated(document), BytesIO()
    ledgers = {
        table: live.Ledger(audited_rows(table, application.tables.get(table, ()), application.findings))
        for table in inputs.frame.methodology.tables
    }
    live.write(content, inputs, graph, ledgers, "", **more)
    return content.getvalue()


def is_open(cell):
    return not cell.protection.locked


def other_value(node):
    """A little lower, so that it stays within its bounds."""
    if node.unit == FLAG:
        return 1 - node.value
    return node.value * Decimal("0.99") if node.value else Decimal(1)


class Edit:
    """The same changes in a workbook and in its application."""

    def __init__(self, document, content=None):
        self.document = copy.deepcopy(document)
        self.book = openpyxl.load_workbook(BytesIO(content or workbook_of(document)))
        self.figure_cells = {key.value: cell for key, cell in self.book["Figures"].iter_rows(min_row=2, max_col=2)}

    def cells(self, table, heading):
        sheet = self.book[table.title()]
        column = [cell.value for cell in sheet[1]].index(heading)
        return [(row[0].value, row[column]) for row in sheet.iter_rows(min_row=2) if is_open(row[column])]

    def put(self, table, heading, line_id, cell, value):
        cell.value, field = None if value is None else float(value), COLUMNS[table][heading]
        findings = self.document.setdefault("findings", [])
        for finding in findings:
            if (finding["table"], finding["id"]) == (table, line_id):
                finding.pop(field, None)
        if heading == FINDING:
            findings += [{"table": table, "id": line_id, "ground": "9(1)", field: value}]
        else:
            next(line for line in self.document[table] if line["id"] == line_id)[field] = value

    def column(self, table, heading, how):
        for line_id, cell in self.cells(table, heading):
            line = next(line for line in self.document[table] if line["id"] == line_id)
            if how in (FILL, SWAP) and cell.value is None:
                whole = Decimal(line.get("amount") or line.get("revenue") or line["cost"])
                self.put(
                    table,
                    heading,
                    line_id,
                    cell,
                    round(abs(whole) * Decimal("0.9" if heading == FINDING else "0.25"), 2),
                )
            elif how == CHANGE and cell.value is not None:
                factor = Decimal("1.5" if heading in REQUIRED else "0.75")
                self.put(table, heading, line_id, cell, round(Decimal(str(cell.value)) * factor, 2))
            elif how in (EMPTY, SWAP):
                self.put(table, heading, line_id, cell, None)
        return self

    def columns(self, how):
        for table, columns in COLUMNS.items():
            for heading in columns if table.title() in self.book else ():
                if how == CHANGE or heading not in REQUIRED:
                    self.column(table, heading, how)
        return self

    def figure(self, key, value):
        cell = self.figure_cells[key]
        assert is_open(cell)
        cell.value = float(value) if isinstance(value, Decimal) else value
        findings = self.document.get("findings", [])
        kept = [each for each in findings if (each["table"], each["id"]) != ("figures", key)]
        self.document = cases.changed(self.document, {key: value}, findings=kept)
        return self

    def figures(self, how):
        _application, inputs, graph = calculated(self.document)
        for node in graph.of_kind(FIGURE):
            if node.value is None or not figure_sheet.is_input(inputs, node):
                continue
            if how == CHANGE:
                self.figure(node.name, other_value(node))
            elif node.name.startswith("line_km"):
                continue  # Each is optional, but a level needs one.
            elif figure_sheet.if_blank(inputs, inputs.frame.slot(node.name)) is not None:
                self.figure(node.name, None)
        return self


@dataclass
class Outcome:
    document: dict
    results: dict
    is_flagged: bool


BY_COLUMN = [
    (table, heading, how)
    for table, columns in COLUMNS.items()
    for heading in columns
    for how in ((CHANGE, EMPTY) if heading in REQUIRED else (FILL, CHANGE, EMPTY))
]
BY_CASE = [(name, how) for name in cases.CASES for how in (CHANGE, SWAP)]
REFUSED_FIGURES = [("energy.lv.2021", None), ("energy.lv.2021", -1), ("sector_share", "half"), ("debt_share", 101)]
REFUSED_CELLS = [
    ("assets", "Funded by third parties", 10**6),
    ("assets", "Accumulated depreciation", -1),
    ("assets", "Useful life", -5),
    ("revenues", "Related cost", -1),
]


def edits():
    bare = workbook_of(BARE)
    full = Edit(BARE, bare).columns(FILL).column("assets", "Useful life", CHANGE)
    full = full.column("investments", "Useful life", CHANGE).document
    filled = workbook_of(full)
    for table, heading, how in BY_COLUMN:
        edit = Edit(BARE, bare) if how == FILL or heading in REQUIRED else Edit(full, filled)
        # A life that the row does not state is shown as its class's, so filling one in is changing that.
        yield (
            (table, heading, how),
            edit.column(table, heading, CHANGE if (heading, how) == ("Useful life", FILL) else how),
        )
    for name in cases.CASES:
        document = cases.case(name)
        content = workbook_of(document)
        for how in (CHANGE, SWAP):
            yield (name, how), Edit(document, content).figures(how).columns(how)
    shared = cases.changed(BARE, costs=[*BARE["costs"], {"id": "S", "item": "d.b", "amount": 1, "activity": "shared"}])
    for key, value in REFUSED_FIGURES:
        yield (key, value), Edit(shared).figure(key, value)
    for table, heading, value in REFUSED_CELLS:
        edit = Edit(BARE, bare)
        edit.put(table, heading, *edit.cells(table, heading)[0], value)
        yield (table, heading, value), edit


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder, documents = tmp_path_factory.mktemp("inputs"), {}
    for name, edit in edits():
        edit.book.save(folder / f"{len(documents)}.xlsx")
        documents[name] = edit.document
    paths, found = [folder / f"{number}.xlsx" for number in range(len(documents))], {}
    for (name, document), lines in zip(documents.items(), spreadsheets.result_lines(paths, folder), strict=True):
        results = {line[0]: line[1] if line[1].startswith("#") else float(line[1]) for line in lines}
        found[name] = Outcome(document, results, all(line[4] for line in lines))
    return found


def is_refused(outcome):
    return outcome.is_flagged and cases.problems(outcome.document)


@pytest.mark.parametrize(("table", "heading", "how"), BY_COLUMN)
def test_each_column_filled_changed_and_emptied(outcomes, table, heading, how):
    outcome = outcomes[table, heading, how]
    if how == EMPTY and heading in REQUIRED:
        assert is_refused(outcome)
        return
    agree(outcome.results, cases.results(outcome.document))
    assert not outcome.is_flagged
    others = [each.results for name, each in outcomes.items() if name[:2] == (table, heading) and each is not outcome]
    assert outcome.results not in others


@pytest.mark.parametrize(("name", "how"), BY_CASE)
def test_every_input_of_every_methodology(outcomes, name, how):
    outcome = outcomes[name, how]
    agree(outcome.results, cases.results(outcome.document))
    assert not outcome.is_flagged


@pytest.mark.parametrize("edit", [*REFUSED_FIGURES, *REFUSED_CELLS], ids=str)
def test_an_edit_that_the_site_would_refuse_is_flagged_beside_every_result(outcomes, edit):
    assert is_refused(outcomes[edit])


def test_an_emptied_figure_is_never_read_as_zero(outcomes):
    assert outcomes["energy.lv.2021", None].results["tariff.lv"] == "#N/A"


def results_or_refusal(work):
    try:
        return work().results
    except InvalidInput:
        return None


@pytest.mark.parametrize("name", cases.CASES)
def test_each_figure_alone_changes_no_formula(name):
    """The workbook has the formulas of one graph, so the product must come to the same with a graph laid out anew."""
    _application, inputs, graph = calculated(cases.case(name))
    for node in graph.of_kind(FIGURE):
        if node.value is None or not figure_sheet.is_input(inputs, node):
            continue
        without = {key: given for key, given in inputs.figures.items() if key != node.name}
        trials = []
        if node.name not in inputs.figures:
            trials.append((other_value(node), without | {node.name: Given(other_value(node))}))
        elif (blank := figure_sheet.if_blank(inputs, inputs.frame.slot(node.name))) is not None:
            trials.append((blank, without))
        for value, figures in trials:
            got = results_or_refusal(lambda: graph.with_figures({node.name: value}))  # noqa: B023
            wanted = results_or_refusal(lambda: evaluate(replace(inputs, figures=figures)))  # noqa: B023
            assert got == wanted, node.name


def open_headings(book):
    return {
        (sheet.title, sheet.cell(1, cell.column).value)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if is_open(cell)
    }


def test_the_yellow_cells_and_no_others_are_unlocked():
    book = Edit(BARE).book
    assert all(sheet.protection.sheet and not sheet.protection.password for sheet in book)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(is_open(cell) == (cell.fill.fgColor.rgb == "FFFFFBE6") for cell in cells)
    tested = {(table.title(), heading) for table, columns in COLUMNS.items() for heading in columns}
    assert open_headings(book) == tested | {("Figures", "Value")}


def test_a_cell_that_the_site_would_not_read_is_locked():
    edit = Edit(BARE)
    assert [line for line, _cell in edit.cells("assets", "Useful life")] == ["L1", "L2"]
    assert [line for line, _cell in edit.cells("assets", "Accumulated depreciation")] == ["L1", "L2", "L3", "L4"]
    figures = Edit(cases.case("ge2019-guaranteed-capacity")).book["Figures"]
    locked = {row[0].value: row[4].value for row in figures.iter_rows(min_row=2) if not is_open(row[1])}
    assert locked["capacity_share.block3"].startswith("Locked")


def test_a_run_of_the_first_rules_locks_what_its_graph_cannot_follow():
    book = Edit(BARE, workbook_of(BARE, rules_version="1")).book
    assert {heading for sheet, heading in open_headings(book) if sheet == "Assets"} == {
        "Cost filed",
        "Accumulated depreciation",
        FINDING,
    }
    assert "With third-party funding" in [cell.value for cell in book["Assets"][1]]
