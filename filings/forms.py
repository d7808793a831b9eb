"""Fields that are generated from the rulebook's declarations, and read as the file reader would."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from core import languages
from core.forms import Form, GuardedForm
from filings import parameters
from filings.applications.browsing import ORDERS, Filter, category_label
from filings.intake.dates import DAY_FIRST, read_date
from filings.intake.numbers import Unreadable, read_typed
from filings.intake.sheets import EXCEL_EPOCH
from filings.models import Ledger
from rulebook.engine.units import FLAG, PERCENT, Unit
from rulebook.figures import Need, Slot
from rulebook.ledgers.tables import ACTIVITIES, COSTS, Column, Kind
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame, Methodology
from rulebook.text import grouped

_THOUSANDS_OR_DECIMALS = re.compile(r"[^0-9.,]*(([1-9][0-9]{0,2})([.,])([0-9]{3}))[^0-9.,]*")


class NumberField(forms.Field):
    """Either decimal mark is understood. Only a number such as 250,000 could be read two ways.

    That is taken as decimals where the mark is the language's own and the unit has three decimals, as a tariff does.
    Anywhere else it is refused: people bring the habits of one language to the pages of the other.
    """

    def __init__(self, *, unit: Unit | None = None, **more: Any) -> None:
        super().__init__(widget=forms.TextInput({"class": "number", "autocomplete": "off"}), **more)
        self.percent_is = 100 if unit == PERCENT else None
        self.has_thousandths = unit is not None and (unit == PERCENT or unit.places >= 3)

    def _doubt(self, text: str) -> re.Match[str] | None:
        match = _THOUSANDS_OR_DECIMALS.fullmatch(text)
        return None if match and self.has_thousandths and match[3] == languages.decimal_mark() else match

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Decimal):
            return value
        if not self._doubt(text := grouped(value)):
            return text
        text = languages.editable(value)
        return f"{text}0" if self._doubt(text) else text

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or not str(value).strip():
            return None
        if doubt := self._doubt(str(value)):
            text, whole, _mark, rest = doubt.groups()
            small = whole + languages.decimal_mark() + (rest[:2] if rest.endswith("0") else f"{rest}0")
            raise forms.ValidationError(
                _("%(text)s could mean %(large)s or %(small)s. Write it in one of those two ways.")
                % {"text": text, "large": whole + rest, "small": small}
            )
        try:
            return read_typed(str(value).strip(), self.percent_is, languages.decimal_mark())
        except Unreadable as error:
            raise forms.ValidationError(f"{error.message} {error.remedy}") from None


class _DateOrYearField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return text and read_date(text, DAY_FIRST if languages.is_georgian() else "", EXCEL_EPOCH)
        except Unreadable as error:
            raise forms.ValidationError(f"{error.message} {error.remedy}") from None


def figure_field(slot: Slot) -> forms.Field:
    if slot.figure.unit is FLAG:
        choices = [("", "—"), ("1", _("Yes")), ("0", _("No"))]
        return forms.TypedChoiceField(
            label=slot.title, required=False, choices=choices, coerce=Decimal, empty_value=None
        )
    return NumberField(label=slot.title, required=False, unit=slot.figure.unit)


class FiguresForm(GuardedForm):
    """A form with figures among its fields. They are shown by figure, with a box for each place and year."""

    slots: Mapping[str, Slot]

    def add_figures(self, slots: Mapping[str, Slot]) -> None:
        self.slots = slots
        self.fields.update({key: figure_field(slot) for key, slot in slots.items()})

    def show(self, values: Mapping[str, Decimal]) -> None:
        """Put these in the boxes of an unbound form, with the cursor in the first."""
        self.initial = {**self.initial, **values}
        first = next(key for key in self.slots if key in values)
        self.fields[first].widget.attrs |= {"autofocus": True, "aria-describedby": "filled"}

    def differing_from(self, saved: Mapping[str, Decimal]) -> set[str]:
        """The keys of the boxes that hold something else."""

        def differs(key: str) -> bool:
            try:
                return bool(self.fields[key].clean(self[key].value()) != saved.get(key))
            except forms.ValidationError:
                return True

        return set(filter(differs, self.slots))

    def grid(self) -> list[dict[str, Any]]:
        groups = []
        for figure, members in groupby(self.slots.items(), key=lambda pair: pair[1].figure):
            boxes = [
                (self[key], ", ".join(filter(None, (slot.node(None).place_title, str(slot.year or "")))))
                for key, slot in members
            ]
            is_optional = figure.need is Need.OPTIONAL or figure.default is not None
            groups.append(
                {"figure": figure, "boxes": boxes, "is_optional": is_optional, "is_flag": figure.unit is FLAG}
            )
        return groups

    def other_fields(self) -> list[forms.BoundField]:
        return [
            self[name] for name, field in self.fields.items() if name not in self.slots and not field.widget.is_hidden
        ]


def column_field(frame: Frame, column: Column, required: bool, blank: str = "—") -> forms.Field:
    common: dict[str, Any] = {
        "label": _(column.label),
        "required": required,
        "help_text": _(column.help) if column.help else "",
    }
    if column.kind in (Kind.MONEY, Kind.NUMBER):
        return NumberField(**common)
    if column.kind is Kind.YEAR:
        return forms.IntegerField(min_value=1900, max_value=2200, widget=forms.TextInput({"class": "short"}), **common)
    if column.kind is Kind.DATE:
        return _DateOrYearField(widget=forms.TextInput({"class": "number"}), **common)
    if column.kind is Kind.FLAG:
        choices = [("", blank), ("True", _("Yes")), ("False", _("No"))]
        return forms.TypedChoiceField(choices=choices, coerce=lambda value: value == "True", empty_value=None, **common)
    if column.kind is Kind.CHOICE:
        return forms.ChoiceField(choices=[("", blank), *choices_of(frame, column)], **common)
    return forms.CharField(max_length=100 if column.kind is Kind.ID else 2000, **common)


def choices_of(frame: Frame, column: Column) -> list[tuple[str, str]]:
    return [(code, column.describe(frame, code)) for code in column.choices(frame)]


class MethodologyField(forms.TypedChoiceField):
    def __init__(self, methodologies: Iterable[Methodology] | None = None) -> None:
        listed = parameters.offered() if methodologies is None else methodologies
        super().__init__(
            label=_("Methodology"),
            choices=[(each.id, _(each.title)) for each in listed],
            coerce=METHODOLOGIES.__getitem__,
        )


class FilterForm(Form):
    """Offers only what the lines that this reader may see have."""

    def __init__(self, data: Any, ledger: Ledger, facets: list[dict[str, Any]]) -> None:
        super().__init__(data)
        frame = ledger.version.frame

        def choice(label: str, name: str, show: Any) -> forms.Field:
            found = sorted({facet[name] for facet in facets})
            return forms.ChoiceField(
                label=label, required=False, choices=[("", _("All")), *((value, show(value)) for value in found)]
            )

        of_costs = {"placeholder": _("or account, or date")} if ledger.table == COSTS else {}
        orders = (
            _("As in the file"),
            _("Largest first"),
            _("Smallest first"),
            _("By line ID"),
            _("By description"),
            _("By category"),
        )
        self.fields.update(
            text=forms.CharField(
                label=_("Description or line ID"), required=False, max_length=200, widget=forms.SearchInput(of_costs)
            ),
            category=choice(_("Category"), "category", lambda code: category_label(frame, ledger, code)),
            unit=choice(_("Unit or level"), "unit", frame.place_title),
            activity=choice(_("Activity"), "activity", lambda code: _(ACTIVITIES[code])),
            year=choice(_("Year"), "year", str),
            at_least=NumberField(label=_("At least (GEL)"), required=False),
            order=forms.ChoiceField(label=_("Order"), required=False, choices=list(zip(ORDERS, orders, strict=True))),
        )

    def filter(self) -> Filter:
        """A filter that cannot be read matches nothing, so that no action falls on more lines than were meant."""
        if not self.is_valid():
            return Filter(category="?")
        given = {name: self.cleaned_data[name] for name in ("text", "category", "unit", "activity", "at_least")}
        return Filter(**given, year=int(self.cleaned_data["year"]) if self.cleaned_data["year"] else None)

    def order(self) -> tuple[str, ...]:
        return ORDERS[(self.is_valid() and self.cleaned_data["order"]) or "row"]
