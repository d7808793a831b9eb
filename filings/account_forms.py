"""The form over a chart of accounts: a choice for each account, and one for many at once."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.access import Refused
from core.forms import Form
from filings.applications.accounts import Account, Chart
from filings.forms import choices_of
from filings.intake.asset_groups import LIFE_TABLES, described
from filings.intake.meanings import Meaning, Range, in_account_order, with_meanings, with_range, with_range_for_the_rest
from filings.intake.options import Options
from filings.intake.source_lists import LONGEST_REASON

_ACCOUNT_NUMBER = re.compile(r"[0-9](?![0-9.,/\s–-]*(?:kv|კვ|кв))", re.IGNORECASE)
LEAVE_OUT = "out:"
OWN_REASON = LEAVE_OUT
TICKED, IN_RANGE, ALL_OPEN = "ticked", "range", "open"
KEEP, REPLACE = "keep", "replace"


class Picker:
    """The lists from which a meaning is chosen: one for most columns, and one for each table of lives for a class."""

    def __init__(self, chart: Chart) -> None:
        self.is_class = chart.column.name == "class"
        self.parts = list(LIFE_TABLES) if self.is_class else [""]
        self.reasons = [
            (f"{LEAVE_OUT}{reason}", _("Left out: %(reason)s") % {"reason": reason}) for reason in chart.reasons
        ]
        self.codes = {
            part: [(code, described(code, part)) for code in LIFE_TABLES[part].classes]
            if part
            else choices_of(chart.frame, chart.column)
            for part in self.parts
        }

    def labels(self) -> dict[str, str]:
        return {"2014": _("Class before 2018"), "2019": _("Class from 2018")} if self.is_class else {"": _("It means")}

    def choices(self, part: str, with_own_reason: bool = False) -> list[Any]:
        own = [(OWN_REASON, _("Left out for a reason of your own"))] if with_own_reason else []
        leaving = [(_("Leave out"), [*self.reasons, *own])] if part == self.parts[0] else []
        return [("", "—"), *leaving, (_("Read as"), self.codes[part])]

    def picked(self, meaning: Meaning) -> list[str]:
        if meaning.reason:
            return [f"{LEAVE_OUT}{meaning.reason}", *[""] * (len(self.parts) - 1)]
        code = meaning.code
        return (
            [code.get(part, "") for part in self.parts]
            if isinstance(code, dict)
            else [code, *[""] * (len(self.parts) - 1)]
        )

    def meaning(self, picked: Sequence[str]) -> Meaning:
        if picked[0].startswith(LEAVE_OUT):
            return Meaning(reason=picked[0].removeprefix(LEAVE_OUT)[:LONGEST_REASON])
        for part, code in zip(self.parts, picked, strict=True):
            if code and code not in dict(self.codes[part]):
                raise Refused(_("“%(code)s” is not a code of this column.") % {"code": code})
        codes = {part: code for part, code in zip(self.parts, picked, strict=True) if code}
        return Meaning(codes or "" if self.is_class else picked[0])


class AccountsForm(Form):
    """Its rows are no fields: each sends its account and what it showed, so only what was changed is saved."""

    which = forms.ChoiceField(label=gettext_lazy("Which"), required=False)
    first = forms.CharField(label=gettext_lazy("From account"), required=False, max_length=40)
    last = forms.CharField(label=gettext_lazy("To account (blank: no end)"), required=False, max_length=40)
    reason = forms.CharField(
        label=gettext_lazy("Your own reason to leave out"), required=False, max_length=LONGEST_REASON
    )
    settled = forms.ChoiceField(
        label=gettext_lazy("Those that already have a meaning"),
        required=False,
        choices=[("", "—"), (KEEP, gettext_lazy("Keep their meanings")), (REPLACE, gettext_lazy("Change them too"))],
    )

    def __init__(self, data: Any, files: Any, chart: Chart, matching: Sequence[Account]) -> None:
        super().__init__(data, files)
        self.chart, self.picker, self.matching = chart, Picker(chart), matching
        self.has_numbers = any(_ACCOUNT_NUMBER.match(account.value.text) for account in chart.accounts)
        of_range = [(IN_RANGE, _("A range of accounts"))] if self.has_numbers else []
        still_open = _("All that match and have no meaning yet (%(count)s)") % {
            "count": sum(each.is_open for each in matching)
        }
        self.fields["which"] = forms.ChoiceField(
            label=_("Which"),
            required=False,
            choices=[(TICKED, _("The ticked ones")), *of_range, (ALL_OPEN, still_open)],
        )
        for part, label in self.picker.labels().items():
            self.fields[f"many{part}"] = forms.ChoiceField(
                label=label, required=False, choices=self.picker.choices(part, True)
            )

    def for_many(self) -> list[forms.BoundField]:
        names = (
            "which",
            *(("first", "last") if self.has_numbers else ()),
            *(f"many{part}" for part in self.picker.parts),
            "reason",
            *(("settled",) if self.has_error("settled") or self["settled"].data else ()),
        )
        return [self[name] for name in names]

    def _sent_rows(self) -> dict[str, int]:
        known = {account.value.text for account in self.chart.accounts}
        numbers = (int(match[1]) for name in self.data if (match := re.fullmatch("text-([0-9]{1,6})", name)))
        by_text = {self.data[f"text-{number}"].replace("\r\n", "\n"): number for number in numbers}
        return {text: number for text, number in by_text.items() if text in known}

    def sent(self) -> dict[str, tuple[list[str], bool]]:
        """By account, what was picked and whether it was ticked, so that a refusal loses neither."""
        return {
            text: (
                [self.data.get(f"pick-{number}-{part}", "") for part in self.picker.parts],
                f"tick-{number}" in self.data,
            )
            for text, number in (self._sent_rows() if self.is_bound else {}).items()
        }

    def answers(self, with_suggestions: bool) -> Options:
        chart, sent, rows = self.chart, self.sent(), self._sent_rows()
        changed = {
            text: self.picker.meaning(picked)
            for text, (picked, _is_ticked) in sent.items()
            if picked != [self.data.get(f"was-{rows[text]}-{part}", "") for part in self.picker.parts]
        }
        ticked = [text for text, (_picked, is_ticked) in sent.items() if is_ticked]
        options = chart.options
        if with_suggestions:
            wanted = (each for each in self.matching if not ticked or each.value.text in ticked)
            changed = {
                each.value.text: chart.taken(each) for each in wanted if each.value.text in chart.suggested
            } | changed
        else:
            options = self._for_many(options, ticked)
        return with_meanings(options, chart.column.name, changed)

    def _for_many(self, options: Options, ticked: list[str]) -> Options:
        given, name = self.cleaned_data, self.chart.column.name
        picked = [given[f"many{part}"] for part in self.picker.parts]
        first_list = f"many{self.picker.parts[0]}"
        if given["reason"] and picked[0] in ("", OWN_REASON):
            picked[0] = f"{LEAVE_OUT}{given['reason']}"
        elif given["reason"]:
            raise Refused(
                _("You have both chosen from the list and given a reason of your own. Clear one of the two."),
                field="reason",
            )
        elif picked[0] == OWN_REASON:
            raise Refused(_("Say why they are left out. The auditor will read it."), field="reason")
        meaning, is_range = (
            self.picker.meaning(picked),
            bool(given["first"] or given["last"] or given["which"] == IN_RANGE),
        )
        if not meaning:
            if ticked or is_range or given["which"] == ALL_OPEN:
                raise Refused(_("Choose what they mean, or why they are left out."), field=first_list)
            return options
        if is_range:
            if ticked or given["which"] == ALL_OPEN:
                raise Refused(_("Give a range or choose the accounts in another way, but not both."), field="first")
            return self._with_range(options, self._range(), meaning)
        chosen = [each.value.text for each in self.matching if each.is_open] if given["which"] == ALL_OPEN else ticked
        if not chosen:
            raise Refused(_("Tick the ones that you mean, or choose them here."), field="which")
        now = self.chart.meanings
        return with_meanings(options, name, {text: meaning.over(now[text]) for text in chosen})

    def _with_range(self, options: Options, key: str, meaning: Meaning) -> Options:
        name, now, span, settled = (
            self.chart.column.name,
            self.chart.meanings,
            Range.of(key),
            self.cleaned_data["settled"],
        )
        assert span
        others = [text for text, each in now.items() if each and each != meaning and span.holds(text)]
        if others and not settled:
            message = _("The range takes in %(count)s that already have another meaning, such as %(accounts)s.")
            message %= {"count": len(others), "accounts": ", ".join(others[:3])}
            raise Refused(f"{message} {_('Say whether they keep it.')}", field="settled")
        if settled == KEEP:
            return with_range_for_the_rest(options, name, key, meaning, now)
        return with_range(options, name, key, meaning, now)

    def _range(self) -> str:
        first, last = (self.cleaned_data[name].replace(" ", "") for name in ("first", "last"))
        key = first if Range.of(first) and not last else f"{first or 0}-{last}"
        if not (first or last) or Range.of(key) is None:
            raise Refused(_("Give two account numbers, the lower one first."), field="first")
        return key


class FilledSheetForm(Form):
    file = forms.FileField(label=gettext_lazy("The filled table"))


class AccountFilter(Form):
    text = forms.CharField(
        label=gettext_lazy("Account or name"), required=False, max_length=200, widget=forms.SearchInput
    )
    show = forms.ChoiceField(
        label=gettext_lazy("Show"),
        required=False,
        choices=[
            ("", gettext_lazy("All")),
            ("open", gettext_lazy("Without a meaning")),
            ("out", gettext_lazy("Left out")),
        ],
    )
    order = forms.ChoiceField(
        label=gettext_lazy("Order"),
        required=False,
        choices=[("", gettext_lazy("Largest first")), ("text", gettext_lazy("By account"))],
    )

    def apply(self, accounts: Sequence[Account]) -> list[Account]:
        """A filter that cannot be read matches nothing, so that no action falls on more than was meant."""
        if not self.is_valid():
            return []
        given = self.cleaned_data
        found = [
            each
            for each in accounts
            if all(
                word in f"{each.value.text} {each.value.name}".casefold() for word in given["text"].casefold().split()
            )
            and {"": True, "open": each.is_open, "out": bool(each.said.reason)}[given["show"]]
        ]
        return sorted(found, key=lambda each: in_account_order(each.value.text)) if given["order"] else found
