"""The two aids above a draft's figures. Their fields are posted with the figures, so that nothing typed is lost."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from core import events
from core.access import Refused
from core.forms import Form
from filings.filling import growth, pasting
from filings.filling.outcome import Filling
from filings.filling.pasting import Layout
from filings.forms import NumberField
from rulebook.engine.units import FLAG, PERCENT
from rulebook.figures import Figure, Slot

BUTTON = "fill"
FROM_BOX = "box:"
LONGEST_BLOCK = 20_000
FASTEST_GROWTH = 1000


class Aid(Form):
    """It is bound only if it is the one asked for. Otherwise it shows again what was entered in it."""

    main_field: ClassVar[str]
    marks_optional = False

    def __init__(self, posted: QueryDict, slots: Mapping[str, Slot]) -> None:
        super().__init__()
        self.posted, self.slots = posted, slots
        self.initial = {name: posted.get(self.add_prefix(name), "") for name in self.fields}
        self.figures = {slot.figure.id: slot.figure for slot in slots.values() if self.takes(slot)}

    def takes(self, slot: Slot) -> bool:
        raise NotImplementedError

    def filling(self) -> Filling:
        raise NotImplementedError

    @property
    def is_offered(self) -> bool:
        return bool(self.figures)

    @property
    def is_open(self) -> bool:
        return self.is_bound or bool(self.initial[self.main_field].strip())

    @property
    def token(self) -> str:
        """Of what was entered. The page sends it back once that has been refused."""
        return events.digest([self.prefix, *(text.split() for text in self.initial.values())])

    @property
    def was_refused(self) -> bool:
        return bool(self.is_bound and self.errors) or self.token in self.posted.getlist("refused")

    @property
    def is_asked_for(self) -> bool:
        """Saving would drop what was entered here and never tried, so that is filled in first."""
        if BUTTON in self.posted:
            return self.posted[BUTTON] == self.prefix
        return self.is_open and not self.was_refused

    def fill(self) -> Filling | None:
        """Nothing if it is refused; the reasons are then among the form's errors."""
        self.data, self.is_bound = self.posted, True
        if not self.is_valid():
            return None
        try:
            return self.filling()
        except Refused as refusal:
            for message in refusal.messages:
                self.add_error(refusal.field or self.main_field, message)
            return None

    def offer(self, name: str, choices: list[tuple[Any, Any]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def figure_choices(self) -> list[tuple[Any, Any]]:
        return [(name, _(figure.label)) for name, figure in self.figures.items()]


class PasteForm(Aid):
    prefix = "paste"
    main_field = "text"

    text = forms.CharField(
        label=_("Copied cells"),
        help_text=_("A row, a column or a block. Copy the years and names with it, if it has them."),
        strip=False,
        max_length=LONGEST_BLOCK,
        widget=forms.Textarea({"rows": 4, "wrap": "off", "spellcheck": "false"}),
    )
    figure = forms.ChoiceField(label=_("Where they go"), required=False)
    layout = forms.TypedChoiceField(
        label=_("How the block is laid out"),
        required=False,
        coerce=Layout,
        empty_value=None,
        widget=forms.RadioSelect,
        choices=[
            (Layout.YEARS_ACROSS.value, _("Each column is a year, and each row a level or unit")),
            (Layout.YEARS_DOWN.value, _("Each row is a year, and each column a level or unit")),
        ],
    )

    def __init__(self, posted: QueryDict, slots: Mapping[str, Slot]) -> None:
        super().__init__(posted, slots)
        choices = [("", _("As their headings say")), *self.figure_choices()]
        chosen = self.initial["figure"]
        self.start = slots.get(chosen.removeprefix(FROM_BOX)) if chosen.startswith(FROM_BOX) else None
        if self.start:
            choices.append((chosen, _("Starting at “%(title)s”") % {"title": self.start.title}))
        self.offer("figure", choices)

    def takes(self, slot: Slot) -> bool:
        return len(self.slots) > 1

    @property
    def asks_layout(self) -> bool:
        return bool(self.initial["layout"]) or self.has_error("layout")

    def filling(self) -> Filling:
        given = self.cleaned_data
        figure = self.figures.get(given["figure"])
        return pasting.paste(given["text"], self.slots, figure=figure, start=self.start, layout=given["layout"])


class GrowthForm(Aid):
    prefix = "growth"
    main_field = "percent"

    figure = forms.ChoiceField(label=_("Which figure"))
    year = forms.TypedChoiceField(label=_("From the value of"), required=False, coerce=int, empty_value=None)
    percent = NumberField(
        label=_("Growth a year (%)"),
        help_text=_("Leave it blank to repeat the value. Use a minus sign for a fall."),
        required=False,
        unit=PERCENT,
    )

    def __init__(self, posted: QueryDict, slots: Mapping[str, Slot]) -> None:
        self.years: dict[Figure, set[int]] = {}
        for slot in slots.values():
            if slot.year and slot.figure.unit is not FLAG:
                self.years.setdefault(slot.figure, set()).add(slot.year)
        super().__init__(posted, slots)
        years = sorted({year for own in self.years.values() for year in own if year < max(own)})
        self.offer("figure", self.figure_choices())
        self.offer("year", [("", _("Its first year")), *((year, str(year)) for year in years)])

    def takes(self, slot: Slot) -> bool:
        return len(self.years.get(slot.figure, ())) > 1

    def clean_percent(self) -> Decimal | None:
        percent: Decimal | None = self.cleaned_data["percent"]
        if percent is not None and not -100 <= percent <= FASTEST_GROWTH:
            raise forms.ValidationError(_("Enter a rate from -100 to %(most)s.") % {"most": FASTEST_GROWTH})
        return percent

    def filling(self) -> Filling:
        given = self.cleaned_data
        return growth.fill_later_years(
            {key: self.posted.get(key, "") for key in self.slots},
            self.slots,
            figure=self.figures[given["figure"]],
            year=given["year"],
            percent=given["percent"],
        )
