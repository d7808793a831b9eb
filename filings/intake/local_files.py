"""Reading tables from files on this machine, as the command line does."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from filings.intake import sources as table_sources
from filings.intake.opening import Json, check_length, open_file
from filings.intake.options import Options
from filings.intake.reader import for_tables, in_reading_order, read_sheets
from filings.intake.sheets import Book
from filings.intake.source_lists import Source, sources_of
from filings.intake.tables import Reading
from filings.intake.tally import Sum, Tally
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem, raise_errors
from rulebook.text import gettext as _
from rulebook.text import grouped

_FOR_EVERY_FILE = ("decimal_mark", "date_order", "code_page")


def content_of(path: Path) -> bytes:
    try:
        if path.is_file():
            check_length(path.stat().st_size)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        message = _("%(path)s cannot be read: %(cause)s.") % {"path": path, "cause": getattr(error, "strerror", error)}
        raise InvalidInput([Problem("no_file", message)]) from None
    except InvalidInput as error:
        raise InvalidInput(replace(problem, part=str(path)) for problem in error.problems) from None


def listed_in(path: Path, frame: Frame, answers: Options, given_apart: Collection[str]) -> list[Source]:
    """The sources of a JSON list. `answers` hold wherever a source gives none of its own."""
    try:
        opened = open_file(content_of(path))
    except InvalidInput as error:
        raise InvalidInput(replace(problem, part=path.name) for problem in error.problems) from None
    sources = sources_of(frame, opened.value if isinstance(opened, Json) else None)
    raise_errors(
        Problem(
            "table_twice",
            _("The table is in the list of sources, and is also given apart."),
            _("Keep one of the two."),
            table,
        )
        for table in {source.table for source in sources} & {*given_apart}
    )
    return [
        Source(
            source.table,
            str(path.parent / source.file),
            replace(
                source.options,
                **{name: getattr(source.options, name) or getattr(answers, name) for name in _FOR_EVERY_FILE},
            ),
        )
        for source in sources
    ]


def _reconciled(tally: Tally) -> list[str]:
    def shown(each: Sum) -> str:
        return _("%(amount)s (lines: %(lines)s)") % {"amount": grouped(each.amount, 2), "lines": grouped(each.lines)}

    sums = {"holds": shown(tally.holds), "read": shown(tally.read), "left_out": shown(tally.all_left_out)}
    return [
        _("The file holds %(holds)s = read %(read)s + left out %(left_out)s.") % sums,
        *(
            _("Left out, %(reason)s: %(sum)s.") % {"reason": cause.label, "sum": shown(each)}
            for cause, each in tally.left_out.items()
        ),
    ]


def read_tables(frame: Frame, sources: Sequence[Source]) -> dict[str, Reading]:
    tables = in_reading_order(dict.fromkeys(source.table for source in sources))
    is_one_workbook = len({source.file for source in sources}) == 1 and not any(
        s.options.chosen_sheets for s in sources
    )

    @lru_cache(maxsize=1)
    def opener(content: bytes, code_page: str) -> Book | Json:
        opened = open_file(content, code_page)
        return for_tables(opened, tables) if isinstance(opened, Book) and is_one_workbook else opened

    found = {}
    for table in tables:
        readings, may_number, names = [], [], []
        for source in (each for each in sources if each.table == table):
            path = Path(source.file)
            elsewhere = {name for each in sources if each.file == source.file for name in each.options.chosen_sheets}
            for reading in read_sheets(frame, table, content_of(path), source.options, opener, elsewhere):
                reading.problems = [replace(problem, part=f"{table} ({path.name})") for problem in reading.problems]
                reading.surveyed = []  # It would keep every cell of every file in memory.
                reading.notes += (
                    _reconciled(reading.tally) if len(sources) > len(tables) or reading.tally.left_out else []
                )
                readings.append(reading)
                may_number.append(source.options.number_rows)
                name = (
                    path.name
                    if len({each.file for each in sources if Path(each.file).name == path.name}) == 1
                    else source.file
                )
                names.append(f"{name} ({reading.sheet})" if len(reading.sheets) > 1 else name)
        for reading, name in zip(readings, names, strict=True) if len(readings) > 1 else ():
            reading.notes = [f"{name}: {note}" for note in reading.notes]
        found[table] = table_sources.combined(readings, may_number, names, frame.base_year)
    return found
