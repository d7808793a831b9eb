import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import django
from django.core.management.base import BaseCommand, CommandError

from core.memory import without_collection
from filings.intake import local_files, questions
from filings.intake.cells import listed
from filings.intake.dates import ORDERS
from filings.intake.findings import read_findings
from filings.intake.formats.encodings import CODE_PAGES
from filings.intake.options import Options
from filings.intake.reader import Document, no_such_table, read_application
from filings.intake.source_lists import Source
from rulebook import plausibility
from rulebook.application import Application, audited_rows
from rulebook.calculation import RULES_VERSION, Inputs, evaluate, inputs_of
from rulebook.engine.graph import Graph
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput, Problem, by_cause, raise_errors
from rulebook.text import grouped

MOST_OF_A_KIND = 5
MOST_LISTED = 200


class Command(BaseCommand):
    help = "Calculate an application's tariffs. No server is needed."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a JSON application, or the filled template")
        parser.add_argument("--as-filed", action="store_true", help="ignore the findings")
        parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
        for table in TABLES.values():
            parser.add_argument(
                f"--{table.name}", type=Path, metavar="F", help=f"take the {table.label.lower()} from this file"
            )
        parser.add_argument(
            "--sources",
            type=Path,
            metavar="F",
            help="take tables from the files that this JSON list names and explains",
        )
        parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write the live workbook")
        parser.add_argument("--decimal-mark", choices=(".", ","), default="", help="settles numbers such as 1,234")
        parser.add_argument("--date-order", choices=ORDERS, default="", help="settles dates such as 03/04/2019")
        parser.add_argument("--code-page", choices=CODE_PAGES, default="", help="for a file that is not in Unicode")

    @without_collection()
    def handle(self, *args: Any, **options: Any) -> None:
        document = None
        try:
            document = _read(options)
            application = _application(document, options["as_filed"])
            inputs = inputs_of(application, as_filed=options["as_filed"])
            graph = evaluate(inputs)
        except InvalidInput as error:
            # A warning can be the cause of an error: negative costs, say, or a sheet that was not read.
            self._say("Warning", [each for each in document.problems if each.is_warning] if document else [])
            raise CommandError("\n".join(["The application cannot be calculated.", *_listed(error.problems)])) from None
        if options["xlsx"]:
            _write_workbook(options["xlsx"], application, inputs, graph, options["as_filed"])
        warnings = [*document.problems, *_empty_tables(document), *plausibility.warnings(inputs, graph)]
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="replace")
        self.stdout.write(_as_json(document, inputs, graph, warnings) if options["json"] else _as_table(inputs, graph))
        self._say("Warning", warnings)
        self._say("Note", (f"{table}: {note}" for table, reading in document.tables.items() for note in reading.notes))

    def _say(self, kind: str, things: Iterable[object]) -> None:
        for each in things:
            code = f" [{each.code}]" if isinstance(each, Problem) and each.code in questions.CODES else ""
            self.stderr.write(f"{kind}: {each}{code}", style_func=str)


def _listed(problems: list[Problem]) -> list[str]:
    lines = []
    for first, *others in by_cause(problems):
        lines.append(str(first))
        if len(others) < MOST_OF_A_KIND:
            lines += map(str, others)
        else:
            lines[-1] += f" The same in {listed([each.cell or f'row {each.row}' for each in others], 10)}."
    more = len(lines) - MOST_LISTED
    return [*lines[:MOST_LISTED], *([f"… and {more} more."] if more > 0 else [])]


def _read(options: dict[str, Any]) -> Document:
    answers = Options(
        decimal_mark=options["decimal_mark"], date_order=options["date_order"], code_page=options["code_page"]
    )
    document = read_application(local_files.content_of(options["file"]), options=answers)
    sources = [Source(table, str(options[table]), answers) for table in TABLES if options[table]]
    for source in sources:
        if source.table not in document.frame.methodology.tables:
            raise InvalidInput([no_such_table(source.table)])
    if options.get("sources"):
        sources += local_files.listed_in(options["sources"], document.frame, answers, {each.table for each in sources})
    document.tables |= local_files.read_tables(document.frame, sources)
    return document


def _application(document: Document, as_filed: bool) -> Application:
    tables = {table: reading.rows for table, reading in document.tables.items()}
    findings, problems = ([], []) if as_filed else read_findings(document.frame, document.findings, tables)
    raise_errors([*document.problems, *problems])
    return Application(document.frame, document.figures.values, tables, findings)


def _empty_tables(document: Document) -> Iterator[Problem]:
    for name in (name for name in document.frame.methodology.tables if not TABLES[name].may_be_empty):
        if name not in document.tables:
            message = "The table is not given, so it counts as empty."
            yield Problem("no_table", message, f"Pass it with --{name}.", name, is_warning=True)
        elif not document.tables[name].rows:
            yield Problem(
                "no_rows", "The table has no lines.", "Check that it is the right file.", name, is_warning=True
            )


def _write_workbook(path: Path, application: Application, inputs: Inputs, graph: Graph, as_filed: bool) -> None:
    django.setup()
    from tariffs.workbook import live

    ledgers = {
        table: live.Ledger(audited_rows(table, application.tables.get(table, ()), application.findings))
        for table in inputs.frame.methodology.tables
    }
    try:
        with path.open("wb") as target:
            live.write(target, inputs, graph, ledgers, subject="As filed" if as_filed else "As allowed")
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}.") from None


def _as_json(read: Document, inputs: Inputs, graph: Graph, warnings: list[Problem]) -> str:
    document = {
        "methodology": inputs.frame.methodology.id,
        "rules_version": RULES_VERSION,
        "results": {key: f"{value:f}" for key, value in graph.results.items()},
        "units": {key: graph.nodes[key].unit.label for key in graph.result_keys},
        "warnings": [str(warning) for warning in warnings],
        "reconciliation": {table: reading.tally.to_json() for table, reading in read.tables.items()},
    }
    return json.dumps(document, indent=2)


def _as_table(inputs: Inputs, graph: Graph) -> str:
    methodology = inputs.frame.methodology
    rows = [
        (node.title, grouped(value), node.unit.label, key)
        for key, value in graph.results.items()
        if (node := graph.nodes[key])
    ]
    title, value, unit = (max(len(row[column]) for row in rows) for column in range(3))
    lines = [f"{row[0]:<{title}}  {row[1]:>{value}} {row[2]:<{unit}}  {row[3]}" for row in rows]
    return "\n".join(
        [methodology.title, methodology.law + (" (a draft, not law)" if methodology.is_draft else ""), "", *lines]
    )
