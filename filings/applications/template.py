"""The application workbook, generated from the methodology: blank, or filled from a version."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import IO, Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from core import exports, files, languages
from core.spreadsheets import Workbook, decimals
from filings import visibility
from filings.applications import lines
from filings.applications.inputs import parameter_sets, parameters_of
from filings.intake.reader import GEORGIAN_SHEETS, TEMPLATE_VERSION
from filings.intake.sheets import MOST_ROWS
from filings.models import Ledger, Version
from rulebook.application import Row
from rulebook.engine.units import CUBIC_METRES, FLAG, GEL, KWH, LTL
from rulebook.figures import Need, Section
from rulebook.ledgers.tables import TABLES, Kind, Table
from rulebook.methodology import Frame
from rulebook.rules import recovery

_FORMATS = {Kind.ID: "@", Kind.TEXT: "@", Kind.CHOICE: "@", Kind.MONEY: "#,##0.00", Kind.DATE: "yyyy-mm-dd"}
_GROUPED = {unit: decimals(unit.places) for unit in (GEL, LTL, KWH, CUBIC_METRES)}
_SPREADSHEET_DIGITS = 15


def order(version: Version, screen: visibility.Screen) -> exports.Order:
    name = f"{version.application.methodology_id}-{version.application.year}-v{version.number}.xlsx"
    arguments = {"version_id": version.pk, "is_party": screen.is_party}
    return exports.Order(
        write_version,
        name,
        files.XLSX,
        arguments,
        [version.revision, screen.state(), [each.pk for each in parameter_sets(version.application)]],
    )


def write_version(target: IO[bytes], progress: Callable[[float], None], version_id: int, is_party: bool) -> None:
    version = Version.objects.get(pk=version_id)
    screen, ledgers = visibility.screen_for(version, is_party), list(version.ledgers.all())
    tables = {
        each.table: lines.rows_of(screen.lines(each).order_by("number"), each.table, for_parties=is_party)
        for each in ledgers
    }
    everything = max(1, sum(each.count for each in ledgers))
    write(
        target,
        version.frame,
        parameters_of(version) | version.values,
        tables,
        _left_out(screen, ledgers),
        lambda done: progress(95 * done / everything),
    )


def _left_out(screen: visibility.Screen, ledgers: Iterable[Ledger]) -> str:
    claimed = sum(screen.claimed_count(each) for each in ledgers)
    taken_down = sum(map(len, screen.hidden_references.values()))
    notes = (
        (_("Confidential lines left out of this public copy: %(count)s."), claimed),
        (_("Lines taken down from the public record: %(count)s."), taken_down),
    )
    return " ".join(note % {"count": count} for note, count in notes if count)


def write(
    target: IO[bytes],
    frame: Frame,
    figures: Mapping[str, Decimal],
    tables: Mapping[str, Iterable[Row]],
    note: str = "",
    progress: Callable[[int], None] = lambda rows: None,
) -> None:
    book = Workbook(target)
    _application(book, frame, note)
    _figures(book, frame, figures)
    done, ranges = 0, _Lists(frame)
    for name in frame.methodology.tables:
        sheet = _table(book, TABLES[name], ranges)
        for number, row in enumerate(tables.get(name, ()), 1):
            for index, column in enumerate(TABLES[name].columns):
                book.cell(
                    sheet, number, index, _exact(row.get(column.name)), number_format=_FORMATS.get(column.kind, "")
                )
            done += 1
            if not done % 2000:
                progress(done)
    if frame.methodology.tables:
        ranges.write(book)
    book.close()


def _sheet_name(part: str) -> str:
    return languages.in_language(part.title(), GEORGIAN_SHEETS[part])


def _flag(value: bool) -> str:
    return (_("Yes") if value else _("No")).lower()


def _exact(value: Any) -> Any:
    """A number with more digits than a spreadsheet keeps is written as text, so that it comes back whole."""
    if isinstance(value, bool):
        return _flag(value)
    if isinstance(value, Decimal) and len(value.normalize().as_tuple().digits) > _SPREADSHEET_DIGITS:
        return f"{value:f}"
    return value


def _application(book: Workbook, frame: Frame, note: str) -> None:
    sheet, methodology = book.sheet(_sheet_name("application"), widths=(22, 34, 80)), frame.methodology
    book.row(sheet, 0, [_(methodology.title)], "title")
    book.row(sheet, 1, [languages.citation(methodology.law)], "note")
    fields: list[tuple[str, Any, str]] = [
        ("methodology", methodology.id, _("Do not change.")),
        ("calculation_year", frame.year, _("The base year is %(year)s.") % {"year": frame.base_year}),
        ("period_years", frame.period_years, _("The number of tariff years.")),
        ("template_version", TEMPLATE_VERSION, _("Do not change.")),
    ]
    if methodology.takes_units:
        hint = _("Names with commas between them. After a change, download the template again for the new keys.")
        fields += [
            ("units", ", ".join(frame.units), hint),
            ("deregulated_units", ", ".join(frame.deregulated_units), hint),
        ]
    for row, (name, value, remark) in enumerate(fields, 3):
        book.row(sheet, row, (name, value))
        book.cell(sheet, row, 2, remark, "note")
    instructions = [
        note,
        _(
            "Fill in the yellow cells of “Figures”, and one row for each line on the other sheets. Then upload this file."
        ),
        _(
            "Leave a figure blank if it does not apply. Enter rates in percent (5 for 5%), money in lari and energy in kWh."
        ),
        _("Keep the keys, the headers and the names of the sheets. Select a cell to see what its column takes."),
    ]
    for row, text in enumerate(filter(None, instructions), len(fields) + 4):
        book.row(sheet, row, [text])


def _figures(book: Workbook, frame: Frame, figures: Mapping[str, Decimal]) -> None:
    sheet = book.sheet(
        _sheet_name("figures"), (_("Key"), _("Value"), _("Unit"), _("Meaning"), _("Remarks")), (38, 20, 14, 64, 70)
    )
    row = 0
    asked = (*frame.slots.values(), *recovery.earlier_rates(frame, figures))
    for section in Section:
        slots = [slot for slot in asked if slot.figure.section is section]
        remark = (
            _("For calculating on your own machine. The site always uses its own.")
            if section is Section.PARAMETERS
            else ""
        )
        if slots:
            row += 1
            book.row(sheet, row, ("", "", "", _(section.value), remark), "section")
        for slot in slots:
            row, figure = row + 1, slot.figure
            optional = _("Optional.") if figure.need is Need.OPTIONAL or figure.default is not None else ""
            book.cell(sheet, row, 0, slot.key)
            book.cell(sheet, row, 1, _exact(figures.get(slot.key)), "input", _GROUPED.get(figure.unit, ""))
            book.row(
                sheet,
                row,
                (_(figure.unit.label), slot.title, f"{optional} {_(figure.help) if figure.help else ''}".strip()),
                first=2,
            )
            if figure.unit is FLAG:
                sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": [_flag(True), _flag(False)]})


def _table(book: Workbook, table: Table, lists: "_Lists") -> Any:
    widths = [44 if column.kind is Kind.TEXT else 20 for column in table.columns]
    sheet = book.sheet(_sheet_name(table.name), [_(column.label) for column in table.columns], widths)
    for index, column in enumerate(table.columns):
        number_format = _FORMATS.get(column.kind, "")
        sheet.set_column(index, index, widths[index], book.style("plain", number_format, number_format == "@"))
        hint = f"{_('Required.') if column.required else _('Optional.')} {_(column.help) if column.help else ''}"
        rule: dict[str, Any] = {"validate": "any", "input_title": _(column.label)[:32], "input_message": hint[:255]}
        if column.kind is Kind.CHOICE:
            # A warning, not a bar: the reader also takes names and the licensee's own mapped accounts.
            rule |= {"validate": "list", "source": lists.source(table, column.name), "error_type": "warning"}
        elif column.kind is Kind.FLAG:
            rule |= {"validate": "list", "source": [_flag(True), _flag(False)]}
        sheet.data_validation(1, index, MOST_ROWS - 1, index, rule)
    return sheet


class _Lists:
    """The sheet behind the drop-downs: each list's codes beside their names."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.lists: dict[str, tuple[str, list[tuple[str, str]]]] = {}

    def source(self, table: Table, name: str) -> str:
        column = table.by_name[name]
        choices = [
            (code, column.describe(self.frame, code).removeprefix(f"{code} ")) for code in column.choices(self.frame)
        ]
        self.lists.setdefault(name, (_(column.label), choices))
        position = 2 * list(self.lists).index(name)
        return f"={quote_sheetname(_sheet_name('lists'))}!{xl_range_abs(1, position, len(choices), position)}"

    def write(self, book: Workbook) -> None:
        headings = [heading for label, _choices in self.lists.values() for heading in (label, "")]
        sheet = book.sheet(_sheet_name("lists"), headings, [26, 70] * len(self.lists))
        for row in range(max(len(choices) for _label, choices in self.lists.values())):
            book.row(
                sheet,
                row + 1,
                [cell for _label, choices in self.lists.values() for cell in (choices[row : row + 1] or [("", "")])[0]],
            )
