"""Showing what a step will do before it is taken, and asking about what is unusual in it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core import events
from core.access import Refused
from core.pages import form_page
from rulebook.engine.graph import Node
from rulebook.problems import Problem

LIVE = "live"
"""Sent by a page whose script shows the effect as its user types."""
EARLY = "early"
"""Sent by that page if the press follows a change at once, before the script has its effect."""


class Queried(Refused):
    """An action that is possible but probably a mistake. It goes through when its author confirms it."""


def sentence(problem: Problem) -> str:
    return f"{problem.message} {problem.remedy}".strip()


def confirmed(
    queries: Sequence[Problem], is_confirmed: bool | None, always: Collection[str] = ()
) -> dict[str, list[str]]:
    """What the log keeps of the queries: their codes, since their words can tell a secret. Raises if unconfirmed.

    None is a caller that cannot be asked. Only the codes in `always`, which mark a wrong result, stop that one.
    """
    stopping = [query for query in queries if is_confirmed is not None or query.code in always]
    if stopping and not is_confirmed:
        raise Queried(*map(sentence, stopping))
    codes = sorted({query.code for query in queries})
    return {"confirmed" if is_confirmed else "unasked": codes} if codes else {}


@dataclass(frozen=True)
class Change:
    node: Node
    before: Decimal | None
    after: Decimal | None

    @property
    def difference(self) -> Decimal | None:
        return None if self.before is None or self.after is None else self.after - self.before


@dataclass(frozen=True)
class Comparison:
    title: str
    changes: Sequence[Change]
    note: str = ""

    @classmethod
    def of(cls, title: str, before: Sequence[Node], after: Sequence[Node], note: str = "") -> "Comparison":
        old, new = ({node.key: node.shown for node in nodes} for nodes in (before, after))
        nodes = {node.key: node for node in (*before, *after)}
        return cls(title, [Change(node, old.get(key), new.get(key)) for key, node in nodes.items()], note)

    @property
    def moves(self) -> bool:
        return any(change.before != change.after for change in self.changes)


@dataclass(frozen=True)
class Preview:
    comparisons: Sequence[Comparison] = ()
    notes: Sequence[str] = ()
    queries: Sequence[Problem] = ()
    must_be_seen: bool = False
    """A press that outruns the script is held back until this is shown."""

    @property
    def token(self) -> str:
        return events.digest([[(c.node.key, c.before, c.after) for c in each.changes] for each in self.comparisons])

    @property
    def questions(self) -> list[str]:
        return [sentence(query) for query in self.queries]

    @property
    def questions_token(self) -> str:
        return events.digest(self.questions)


@dataclass
class _Outlook:
    """The preview of what a form holds, worked out only if it is needed."""

    form: forms.BaseForm
    foresee: Callable[[Mapping[str, Any]], Preview]
    reads: Collection[str]
    refusals: Sequence[str] = field(default=(), init=False)

    @cached_property
    def preview(self) -> Preview | None:
        if not self.form.is_bound or any(name in self.form.errors for name in self.reads):
            return None
        try:
            return self.foresee(self.form.cleaned_data)
        except Refused as refusal:
            self.refusals = refusal.messages
            return None

    def is_unseen(self, shown: str | None) -> bool:
        """A request that did not come from the page says nothing of what was shown, and is not held back."""
        if shown in (None, LIVE) or not self.form.is_valid() or not self.preview:
            return False
        return self.preview.must_be_seen if shown == EARLY else shown != self.preview.token


def preview_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[..., Any],
    *,
    foresee: Callable[[Mapping[str, Any]], Preview],
    reads: Collection[str],
    template: str = "core/previewed_form.html",
    context: dict[str, Any] | None = None,
    **page: Any,
) -> HttpResponse:
    """A `form_page` that shows the effect first: as the user types or, without a script, at the first press.

    `foresee` needs only the fields in `reads`. `act` also gets `is_confirmed`, which holds for the queries that were
    ticked and for no others.
    """
    outlook, asked = _Outlook(form, foresee, reads), request.POST.get("preview")
    context = (context or {}) | {"outlook": outlook, "lost_file": bool(request.FILES)}
    if asked == LIVE:
        return render(request, "parts/preview.html", {"outlook": outlook})
    if asked or outlook.is_unseen(request.POST.get("shown")):
        for name in set(form.errors) - set(reads):
            del form.errors[name]
        return render(request, template, {"form": form, "is_held": True} | page | context)

    def confirm_and_act(**given: Any) -> Any:
        ticked = request.POST.get("confirmed")
        is_confirmed = bool(ticked and outlook.preview and ticked == outlook.preview.questions_token)
        try:
            return act(is_confirmed=is_confirmed, **given)
        except Queried as query:
            raise Refused(*query.messages, _("If this is right, tick “I have read this and mean it”.")) from None

    return form_page(request, form, confirm_and_act, template=template, context=context, **page)
