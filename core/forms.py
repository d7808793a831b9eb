"""Fields and the form renderer that every page shares."""

import time
from contextlib import suppress
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from core import languages


class UncutField(forms.BoundField):
    """A browser cuts pasted text at `maxlength` without a word. Left whole, it is refused and shown again."""

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> dict[str, Any]:
        return {**super().build_widget_attrs(attrs, widget), "maxlength": False}


class Renderer(TemplatesSetting):
    bound_field_class = UncutField
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class Form(forms.Form):
    use_required_attribute = False

    @property
    def marks_optional(self) -> bool:
        """Only where some fields are required does it help to say which are not."""
        return any(field.required and not field.widget.is_hidden for field in self.fields.values())


class GuardedForm(Form):
    """Carries a token of what its user saw, so that a change made meanwhile is not overwritten unawares."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)


def paragraph(
    label: Any, *, required: bool = True, help_text: Any = "", longest: int = 10_000, rows: int = 4
) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": rows})
    return forms.CharField(label=label, required=required, help_text=help_text, max_length=longest, widget=widget)


class DateWidget(forms.DateInput):
    """A browser's picker follows the browser's language, which is seldom Georgian. So a Georgian page has a text box."""

    def __init__(self, picker: str, iso: str, georgian: str, pattern: Any) -> None:
        super().__init__({"type": picker, "class": "number"}, iso)
        self.iso, self.georgian, self.pattern = iso, georgian, pattern

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        if languages.is_georgian():
            widget = context["widget"]
            widget["type"], widget["attrs"]["placeholder"] = "text", self.pattern
            with suppress(ValueError):
                widget["value"] = time.strftime(self.georgian, time.strptime(widget["value"] or "", self.iso))
        return context


def day(label: Any, *, required: bool = True, help_text: Any = "") -> forms.DateField:
    widget = DateWidget("date", "%Y-%m-%d", "%d.%m.%Y", _("dd.mm.yyyy"))
    return _Day(
        label=label, required=required, help_text=help_text, widget=widget, input_formats=["%Y-%m-%d", "%d.%m.%Y"]
    )


def month(label: Any) -> forms.DateField:
    widget = DateWidget("month", "%Y-%m", "%m.%Y", _("mm.yyyy"))
    hint = _("Year and month, such as 2025-03.")
    return _Day(label=label, help_text=hint, widget=widget, input_formats=["%Y-%m", "%m.%Y"])


def moment(label: Any) -> forms.DateTimeField:
    widget = DateWidget("datetime-local", "%Y-%m-%dT%H:%M", "%d.%m.%Y %H:%M", _("dd.mm.yyyy hh:mm"))
    return _Moment(
        label=label, widget=widget, help_text=_("In the Commission's time zone."), input_formats=["%d.%m.%Y %H:%M"]
    )


def _check_year(value: Any) -> None:
    if value and not 1990 <= value.year <= 2200:
        raise forms.ValidationError(_("Check the year."))


class _Day(forms.DateField):
    default_validators = [_check_year]


class _Moment(forms.DateTimeField):
    default_validators = [_check_year]


def year(label: Any, **more: Any) -> forms.IntegerField:
    return forms.IntegerField(
        label=label,
        min_value=1990,
        max_value=2100,
        widget=forms.TextInput({"inputmode": "numeric", "class": "short"}),
        **more,
    )


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput
    MOST = 5

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        if len(data or ()) > self.MOST:
            raise forms.ValidationError(_("Attach at most %(most)s files.") % {"most": self.MOST})
        cleaned = [forms.FileField.clean(self, each, initial) for each in data or [None]]
        return [each for each in cleaned if each]
