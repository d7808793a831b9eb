"""The page on which a licensee says where its table is, and what its columns mean."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import languages
from core.access import Refused
from core.forms import Form
from core.pages import bound, form_page
from filings.applications import uploads
from filings.intake import measures, questions
from filings.intake.columns import BOTH_ACCOUNTS, CREDIT, DEBIT, as_exported
from filings.intake.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from filings.intake.formats.encodings import CODE_PAGES
from filings.intake.options import Options
from filings.intake.sheets import MOST_ROWS
from filings.intake.source_lists import options_of
from filings.intake.titles import Header, likely_column
from filings.models import Upload
from filings.views.uploads import answer_tabs, answering, current_upload, upload_trail
from rulebook.ledgers.tables import COSTS, Kind
from rulebook.problems import InvalidInput

_OF_YEAR = "year:"
_FROM_THE_FILE = ("", gettext_lazy("Work it out from the file"))


def _choice(label: Any, *choices: tuple[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[_FROM_THE_FILE, *choices])


@dataclass(frozen=True)
class FileColumn:
    field: forms.BoundField
    values: list[str]
    is_suggested: bool


class MappingForm(Form):
    sheets = forms.MultipleChoiceField(
        label=gettext_lazy("Which sheets hold this table's lines?"),
        help_text=gettext_lazy(
            "Sheets that are read together need the same columns. For another layout, upload the file again."
        ),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    multiplier = _choice(
        gettext_lazy("The amounts are in"),
        ("1", gettext_lazy("Lari")),
        ("1000", gettext_lazy("Thousands of lari")),
        ("1000000", gettext_lazy("Millions of lari")),
        ("-1", gettext_lazy("Lari, with every sign turned")),
        ("-1000", gettext_lazy("Thousands of lari, with every sign turned")),
    )
    life_in_months = forms.TypedChoiceField(
        label=gettext_lazy("Useful lives are in"),
        required=False,
        choices=[_FROM_THE_FILE, ("False", gettext_lazy("Years")), ("True", gettext_lazy("Months"))],
        coerce=lambda value: value == "True",
        empty_value=None,
    )
    number_rows = forms.BooleanField(
        label=gettext_lazy("Its line IDs may be missing or repeat: give the lines IDs of their own"), required=False
    )
    leave_out_totals = forms.BooleanField(label=gettext_lazy("Leave out rows that are called totals"), required=False)
    leave_out_headings = forms.BooleanField(
        label=gettext_lazy("Leave out rows with no amount, such as headings"), required=False
    )
    header_row = forms.IntegerField(
        label=gettext_lazy("Row with the headers"),
        required=False,
        min_value=0,
        max_value=MOST_ROWS,
        widget=forms.TextInput({"class": "short"}),
    )
    decimal_mark = _choice(
        gettext_lazy("Decimal mark"), (".", gettext_lazy("A point: 1,234.56")), (",", gettext_lazy("A comma: 1.234,56"))
    )
    date_order = _choice(
        gettext_lazy("Order in dates"),
        (DAY_FIRST, gettext_lazy("Day first: 31/12/2019")),
        (MONTH_FIRST, gettext_lazy("Month first: 12/31/2019")),
        (YEAR_FIRST, gettext_lazy("Year first: 19-12-31")),
    )
    code_page = _choice(
        gettext_lazy("Code page, if the text looks wrong"),
        *((name, gettext_lazy(label)) for name, label in CODE_PAGES.items()),
    )

    def __init__(self, data: Any, files: Any, upload: Upload) -> None:
        self.options, self.outcome, self.frame = uploads.options_of(upload), upload.outcome, upload.version.frame
        self.table = as_exported(upload.table) if upload.table else None
        self.header = Header(0, 0, self.outcome.get("titles", []), above=self.outcome.get("above", []))
        self.read_sheets = self.options.chosen_sheets or list(filter(None, [self.outcome.get("sheet")]))
        known = {"sheets": self.read_sheets, "header_row": self.outcome.get("header_row")}
        super().__init__(data, files, initial=self.options.to_json() | known)
        self._keep_what_applies()
        self.suggested: set[int] = set()
        if self.table:
            self._add_columns()
        self._add_earlier_answers()

    def _keep_what_applies(self) -> None:
        sheets, multiplier = self.outcome.get("sheets", ()), self.options.multiplier
        applies = {
            "sheets": len(sheets) > 1,
            "life_in_months": self.table and "useful_life" in self.table.by_name,
            "header_row": self.header.titles,
            "multiplier": self.table or multiplier,
            "number_rows": self.table,
        }
        self.fields = {name: field for name, field in self.fields.items() if applies.get(name, True)}
        if isinstance(field := self.fields.get("sheets"), forms.ChoiceField):
            field.choices = [(name, name) for name in sheets]
        if isinstance(field := self.fields.get("multiplier"), forms.ChoiceField) and not field.valid_value(multiplier):
            field.choices = [*field.widget.choices, (multiplier, f"× {languages.number(Decimal(multiplier))}")]

    def _shown_positions(self) -> list[int]:
        preview = self.outcome.get("preview", [])
        return [at for at, title in enumerate(self.header.titles) if title or any(row[at] for row in preview)]

    def _add_columns(self) -> None:
        assert self.table
        positions = self.outcome.get("positions", {})
        meaning = {position: name for name, position in reversed(positions.items())}
        meaning |= {positions[name]: name for name in BOTH_ACCOUNTS & positions.keys()}
        meaning |= {position: f"{_OF_YEAR}{year}" for year, position in self.outcome.get("years", {}).items()}
        self._suggest(meaning)
        choices = [("", _("Not read")), *((column.name, _(column.label)) for column in self.table.columns)]
        if self.table.name == COSTS:
            read = {int(year) for year in self.outcome.get("years", ())} | {
                *self.frame.methodology.cost_years(self.frame)
            }
            choices += [(f"{_OF_YEAR}{year}", _("Amounts of %(year)s") % {"year": year}) for year in sorted(read)]
        for position in self._shown_positions():
            self.fields[f"column-{position}"] = forms.ChoiceField(
                label=self.header.full_title(position), required=False, choices=choices, initial=meaning.get(position)
            )

    def _suggest(self, meaning: dict[int, str]) -> None:
        assert self.table
        ignored = {self.header.position_of(title) for title in self.options.ignored}
        ignored.update(self.outcome.get("of_measures", ()))
        spare = {at: title for at, title in enumerate(self.header.titles) if title and at not in {*meaning, *ignored}}
        if self.table.name == COSTS and not {*meaning.values()} & {"amount", DEBIT} and not self.outcome.get("years"):
            dated = {at: years[0] for at, title in spare.items() if len(years := measures.years_in(title)) == 1}
            wanted = {*self.frame.years} & {*dated.values()} or {self.frame.base_year}
            by_year = {year: at for at, year in dated.items() if year in wanted}
            meaning |= {at: f"{_OF_YEAR}{year}" for year, at in by_year.items()}
            self.suggested |= {*by_year.values()}
        has_money = any(
            name.startswith(_OF_YEAR) or name in (self.table.amount, DEBIT, CREDIT) for name in meaning.values()
        )
        for position, title in spare.items():
            absent = [
                column
                for column in self.table.columns
                if column.name not in meaning.values()
                and column.name not in BOTH_ACCOUNTS
                and (column.name not in ("item", "account") or BOTH_ACCOUNTS.isdisjoint(meaning.values()))
                and not (column.kind is Kind.MONEY and has_money and column.name in (self.table.amount, DEBIT, CREDIT))
                and (column.name != "account" or "item" in meaning.values())
                and (column.name != "unit" or len(self.frame.cost_places) > 1)
            ]
            if position not in meaning and (column := likely_column(title, absent)):
                meaning[position] = column.name
                self.suggested.add(position)

    def _add_earlier_answers(self) -> None:
        """What was asked on the result's page can be answered otherwise here."""
        messages = {each["code"]: each["message"] for each in self.outcome.get("answered", ())}
        for code, answer in self.options.answers.items():
            kept = [(each, _(questions.label_of(code, each))) for each in questions.kept_answers(code)]
            label = messages.get(code) or _("An answer that this file did not need")
            self.fields[f"answer-{code}"] = forms.ChoiceField(
                label=label, required=False, choices=[*kept, ("", _("Ask me again"))], initial=answer
            )

    def columns(self) -> list[FileColumn]:
        preview = self.outcome.get("preview", [])
        return [
            FileColumn(
                self[f"column-{at}"],
                list(dict.fromkeys(row[at] for row in preview if row[at]))[:4],
                at in self.suggested,
            )
            for at in (self._shown_positions() if self.table else ())
        ]

    def _bound(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    def of_numbers(self) -> list[forms.BoundField]:
        return self._bound("multiplier", "life_in_months", "number_rows", "leave_out_totals", "leave_out_headings")

    def of_text(self) -> list[forms.BoundField]:
        return self._bound("header_row", "decimal_mark", "date_order", "code_page")

    def earlier_answers(self) -> list[forms.BoundField]:
        return self._bound(*(f"answer-{code}" for code in self.options.answers))

    def answers(self) -> Options:
        given = self.cleaned_data
        said = {
            name: given[name] for name in self.declared_fields if name in given and name not in ("sheets", "header_row")
        }
        answers = {code: given[f"answer-{code}"] for code in self.options.answers if given[f"answer-{code}"]}
        options = replace(self.options, **said, answers=answers)
        if "sheets" in self.fields:
            if not given["sheets"]:
                raise Refused(_("Tick at least one sheet."), field="sheets")
            ignored = [name for name in self.outcome["sheets"] if name not in given["sheets"]]
            options = replace(options, sheet="", sheets=given["sheets"], ignored_sheets=ignored)
        # Answers about columns belong to the header that they were given for.
        if "header_row" in self.fields and given["header_row"] != self.outcome.get("header_row"):
            return replace(options, header_row=given["header_row"] or 0, columns={}, ignored=[], years={})
        if "sheets" in self.fields and self.outcome.get("sheet") not in given["sheets"]:
            return replace(options, header_row=0, columns={}, ignored=[], years={})
        return self._with_columns(options) if self.table and self.header.titles else options

    def _was_passed_over(self, position: int) -> bool:
        """Whether it was offered, or has a title that the reader takes. A journal's other account is asked about instead."""
        assert self.table
        is_known = self.fields[f"column-{position}"].initial or likely_column(
            self.header.titles[position], self.table.columns
        )
        has_amount = any(self.cleaned_data[f"column-{at}"] == self.table.amount for at in self._shown_positions())
        return bool(is_known) and not (has_amount and self.header.side_account(position))

    def _with_columns(self, options: Options) -> Options:
        assert self.table
        places = {at: self.header.titles[at] or at + 1 for at in self._shown_positions()}
        chosen = [(name, place) for at, place in places.items() if (name := self.cleaned_data[f"column-{at}"])]
        if len(dict(chosen)) < len(chosen):
            raise Refused(_("Two columns have been given the same meaning."))
        # A column that nobody was told about stays open to the reader's own doubts.
        noticed = {*self.options.ignored, *(problem["found"] for problem in self.outcome.get("problems", ()))}
        ignored = [
            place
            for at, place in places.items()
            if isinstance(place, str) and not self.cleaned_data[f"column-{at}"]
            if place in noticed or self._was_passed_over(at)
        ]
        columns = {name: place for name, place in chosen if not name.startswith(_OF_YEAR)}
        years = {name.removeprefix(_OF_YEAR): place for name, place in chosen if name.startswith(_OF_YEAR)}
        try:
            options_of(self.frame, self.table.name, {"columns": columns, "years": years})
        except InvalidInput as error:
            raise Refused(*(problem.message for problem in error.problems)) from None
        return replace(options, columns=columns, years=years, ignored=ignored)


def mapping(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, found = current_upload(request, pk)
    if found.pk != pk and request.method != "POST":
        return redirect("mapping", found.pk)
    form = MappingForm(*bound(request), upload=found)
    needed = [
        each["message"]
        for each in found.outcome.get("problems", ())
        if each["code"] in ("missing_column", "which_sheet")
    ]
    return form_page(
        request,
        form,
        lambda **given: answering(user, found, form.answers()).get_absolute_url(),
        title=found.file.name,
        trail=upload_trail(found),
        submit=_("Save for later files") if found.version.submitted_at else _("Read the file again"),
        template="filings/mapping.html",
        context={"upload": found, "tabs": answer_tabs(found), "needed": needed},
    )
