"""What people wrote in a docket that the public can read now."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from django.contrib.auth.models import AnonymousUser
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from filings import visibility
from filings.models import Docket, Entry, Line
from filings.proceeding import comments

SIGNED_TEXTS = "tariffs.signed_texts.of_docket"
_OF_ACTS = (Entry.Kind.DETERMINATION, Entry.Kind.ERRATUM)


@dataclass(frozen=True)
class PublicText:
    title: str
    url: str
    parts: Sequence[str]


def of_docket(docket: Docket, without: Collection[Line]) -> Iterator[PublicText]:
    """Findings on the lines in `without` are left out."""
    yield from import_string(SIGNED_TEXTS)(docket, without)
    yield from _of_entries(docket)
    yield from _of_comments(docket)


def _attached_to(title: str) -> str:
    return _("%(subject)s (an attachment)") % {"subject": title}


def _of_entries(docket: Docket) -> Iterator[PublicText]:
    """An act's entry is left to the act, whose reasoning it copies."""
    found = visibility.readable_entries(AnonymousUser()).filter(docket=docket).exclude(kind__in=_OF_ACTS)
    for entry in found.select_related("file__words"):
        title = _("%(kind)s (entry %(number)s)") % {"kind": entry.get_kind_display(), "number": entry.number}
        yield PublicText(title, entry.get_absolute_url(), [entry.text, entry.text_ka, entry.facts.get("reason", "")])
        if entry.gives_file and hasattr(entry.file, "words"):
            yield PublicText(_attached_to(title), entry.get_absolute_url(), [entry.file.words.text])


def _of_comments(docket: Docket) -> Iterator[PublicText]:
    def of(number: int, *parts: str, is_attached: bool = False) -> PublicText:
        title = _("Comment %(number)s") % {"number": number}
        url = reverse("comment", args=[docket.number, number])
        return PublicText(_attached_to(title) if is_attached else title, url, parts)

    public = AnonymousUser()
    published = visibility.comments(public).filter(docket=docket).exclude(shown_text="")
    for number, *parts in published.values_list("number", "shown_text", "about", "reason").iterator():
        yield of(number, *parts)
    attached = visibility.attachments(public).filter(comment__docket=docket, file__words__isnull=False)
    for number, words in attached.values_list("comment__number", "file__words__text").iterator():
        yield of(number, words, is_attached=True)
    answers = [each[part] for each in comments.answer_table(docket) for part in ("title", "answer")]
    yield PublicText(_("Answers to the comments"), reverse("comments", args=[docket.number]), answers)
