"""Fields and the form renderer that every page shares."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _


class Renderer(TemplatesSetting):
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


def day(label: Any, *, required: bool = True, help_text: Any = "") -> forms.DateField:
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    return _Day(
        label=label, required=required, help_text=help_text, widget=widget, input_formats=["%Y-%m-%d", "%d.%m.%Y"]
    )


def moment(label: Any) -> forms.DateTimeField:
    widget = forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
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
