"""Taking comments, publishing them, and answering them by topic."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any
from uuid import UUID, uuid4

from django.core.files import File
from django.db import transaction
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, files, jobs, languages, mail, throttle
from core.access import Refused, require
from core.models import Job, Role, User
from filings.applications import documents
from filings.models import Comment, Contact, Docket, Entry, Topic
from filings.proceeding import texts
from filings.proceeding.transitions import locked

MOST_ATTACHMENT_BYTES = 10 * 2**20
MOST_LINKS = 2
State = Comment.State
_CONTACT_DETAILS = re.compile(r"\S@\S+\.\S|\+\d[\d ()-]{9,}|\b5\d\d[ -]?\d\d[ -]?\d\d[ -]?\d\d\b")


def needs_a_look(author: str, text: str) -> bool:
    """Many links suggest spam, and an address or a telephone number may be someone's contact details."""
    return len(re.findall(r"https?://|www\.", text)) > MOST_LINKS or bool(_CONTACT_DETAILS.search(f"{author} {text}"))


def receive(
    *,
    docket: Docket,
    text: str,
    author: str = "",
    email: str = "",
    attachments: Sequence[File] = (),
    about: tuple[str, str] = ("", ""),
    receipt: UUID | None = None,
    suspect: bool = False,
) -> Comment:
    """Nothing is thrown away as spam: a doubtful comment is stored and waits for staff."""
    with transaction.atomic():
        docket = locked(docket)
        if receipt and (earlier := Comment.objects.filter(receipt=receipt).first()):
            if (earlier.docket_id, earlier.original) == (docket.pk, text):
                return earlier
            receipt = None  # The same form was used again for another comment.
        if not docket.takes_comments:
            raise Refused(_("The comment period is not open."))
        texts.check_lengths(Contact, email=email)
        comment = Comment(
            docket=docket, receipt=receipt or uuid4(), author=author, original=text, about=about[0], about_url=about[1]
        )
        _store(comment, attachments, hold=suspect or bool(attachments) or needs_a_look(author, text))
        if email:
            Contact.objects.create(comment=comment, email=email)
            if not throttle.MAIL_TO_ONE_PERSON.count(email):
                mail.queue(email, languages.current(), f"receipt {comment.pk}", lambda: _receipt_letter(comment))
        events.record(None, "comment.received", comment, docket=docket.number, number=comment.number)
    return comment


def _receipt_letter(comment: Comment) -> tuple[str, str]:
    values = {"docket": comment.docket, "number": comment.number, "when": languages.moment(comment.received_at)}
    body = _("Your comment on docket %(docket)s was received on %(when)s as number %(number)s. Your receipt:") % values
    return _(
        "Your comment on %(docket)s"
    ) % values, f"{body}\n\n{mail.absolute(reverse('comment-receipt', args=[comment.receipt]))}"


@transaction.atomic
def enter_letter(
    *,
    actor: User,
    docket: Docket,
    text: str,
    received_on: date,
    author: str = "",
    attachments: Sequence[File] = (),
    is_late: bool = False,
) -> Comment:
    """A letter may be typed in after the period. Its scan stays private until staff say.

    One that arrived after the period is taken only with `is_late`, so that a mistyped day marks no letter as late.
    """
    require(actor, Role.CASE_OFFICER)
    docket = _open_to_staff(docket)
    _check_arrival(docket, received_on, is_late)
    received_at = timezone.make_aware(datetime.combine(received_on, time()))
    comment = Comment(
        docket=docket, author=author, original=text, on_paper=True, received_at=received_at, is_late=is_late
    )
    _store(comment, attachments, hold=needs_a_look(author, text))
    events.record(actor, "comment.entered", comment, docket=docket.number, number=comment.number, late=is_late)
    return comment


def _check_arrival(docket: Docket, received_on: date, is_late: bool) -> None:
    first_notice = docket.entries.filter(kind=Entry.Kind.NOTICE).first()
    if not first_notice or not docket.comments_until:
        raise Refused(_("The comment period opens when the application is accepted."))
    if not timezone.localdate(first_notice.at) <= received_on <= timezone.localdate():
        raise Refused(
            _("The letter must have arrived within the comment period, and not after today."), field="received_on"
        )
    last_day = {"day": languages.day(docket.comments_until)}
    if received_on > docket.comments_until and not is_late:
        message = _(
            "The letter did not arrive within the comment period, which ended on %(day)s. Check the day, or record the letter as late."
        )
        raise Refused(message % last_day, field="received_on")
    if received_on <= docket.comments_until and is_late:
        raise Refused(_("The letter is not late: the last day for comments is %(day)s.") % last_day, field="is_late")


def _store(comment: Comment, attachments: Sequence[File], hold: bool) -> None:
    texts.check_lengths(Comment, author=comment.author, about_url=comment.about_url)
    stored = [files.store_upload(each, files.PAGES, MOST_ATTACHMENT_BYTES, "attachments") for each in attachments]
    comment.number = comment.docket.comment_count = comment.docket.comment_count + 1
    Docket.objects.filter(pk=comment.docket_id).update(comment_count=comment.number)
    _set_state(comment, State.HELD if hold else State.PUBLISHED, comment.author, comment.original)
    for file in stored:
        comment.attachments.create(file=documents.indexed(file))


def _set_state(comment: Comment, state: str, author: str, text: str) -> None:
    is_public = state in (State.PUBLISHED, State.REDACTED)
    comment.state, comment.public_author, comment.public_text = (
        state,
        author if is_public else "",
        text if is_public else "",
    )
    comment.save()
    if is_public:
        jobs.enqueue(copy_to_applicant, comment_id=comment.pk)


def copy_to_applicant(job: Job, comment_id: int) -> None:
    """The applicant gets what is published, and no more (Resolution 14 (2019), Annex 1, Art. 31(9))."""
    comment = Comment.objects.select_related("docket__application__licensee").get(pk=comment_id)

    def letter() -> tuple[str, str]:
        subject = _("Comment %(number)s on %(docket)s") % {"number": comment.number, "docket": comment.docket}
        return (
            subject,
            f"{comment.public_author or _('Anonymous')}:\n\n{comment.public_text}\n\n{mail.absolute(comment.get_absolute_url())}",
        )

    if comment.public_text:
        mail.tell(
            comment.docket.application.licensee.users.all(),
            f"comment {comment.pk} {events.digest(comment.public_text)}",
            letter,
        )


def _open_to_staff(docket: Docket) -> Docket:
    docket = locked(docket)
    if docket.is_closed:
        raise Refused(_("The docket is closed."))
    return docket


@transaction.atomic
def moderate(
    *,
    actor: User,
    comment: Comment,
    state: str,
    reason: str = "",
    text: str = "",
    author: str = "",
    public_attachments: Sequence[int] = (),
) -> None:
    """Possible after the decision too, since personal data may be noticed at any time."""
    require(actor, Role.CASE_OFFICER)
    locked(comment.docket)
    comment = Comment.objects.get(pk=comment.pk)
    texts.check_lengths(Comment, author=author)
    kept = [] if state == State.WITHHELD else list(public_attachments)
    if state == State.PUBLISHED and (text or comment.original, author) != (comment.original, comment.author) and text:
        raise Refused(
            _("You changed the text or the name. Choose to publish with parts removed, and say why."), field="state"
        )
    if state == State.REDACTED and not text:
        raise Refused(_("Enter the text to be published."), field="text")
    if not reason and (state != State.PUBLISHED or comment.attachments.exclude(pk__in=kept).exists()):
        raise Refused(_("Give a reason for what is left out. It will be public."), field="reason")
    comment.reason = reason
    _set_state(comment, state, *((author, text) if state == State.REDACTED else (comment.author, comment.original)))
    comment.attachments.update(is_public=False)
    comment.attachments.filter(pk__in=kept).update(is_public=True)
    events.record(actor, "comment.moderated", comment, state=state)


@transaction.atomic
def save_topic(
    *, actor: User, docket: Docket, title: str, answer: str, numbers: Sequence[int], topic: Topic | None = None
) -> Topic:
    """Group these comments under a topic. A comment belongs to one topic at most."""
    require(actor, Role.CASE_OFFICER)
    docket = _open_to_staff(docket)
    if beyond := [number for number in numbers if not 1 <= number <= docket.comment_count]:
        raise Refused(_("There is no comment %(number)s.") % {"number": beyond[0]}, field="numbers")
    texts.check_lengths(Topic, title=title)
    topic = topic or Topic(docket=docket)
    topic.title, topic.answer = title, answer
    topic.save()
    topic.comments.update(topic=None)
    docket.comments.filter(number__in=numbers).update(topic=topic)
    events.record(actor, "topic.saved", topic, comments=len(numbers))
    return topic


def answer_table(docket: Docket) -> list[dict[str, Any]]:
    """As the hearing and the determination show it."""
    numbers: dict[int | None, list[int]] = {}
    for topic_id, number in docket.comments.exclude(topic=None).values_list("topic", "number"):
        numbers.setdefault(topic_id, []).append(number)
    return [
        {"id": t.pk, "title": t.title, "answer": t.answer, "numbers": ranges(numbers[t.pk])}
        for t in docket.topics.all()
        if t.pk in numbers
    ]


def awaiting_answer() -> QuerySet[Comment]:
    """Comments that wait for a check, or are published and have no answer.

    A late letter needs none, unless the period was later reopened.
    """
    return (
        Comment.objects.exclude(state=State.WITHHELD)
        .exclude(state__in=(State.PUBLISHED, State.REDACTED), topic__answer__gt="")
        .exclude(is_late=True, received_at__date__gt=F("docket__comments_until"))
    )


def unanswered(docket: Docket) -> list[int]:
    return list(awaiting_answer().filter(docket=docket).values_list("number", flat=True))


def ranges(numbers: Sequence[int]) -> str:
    """“1-3, 7” for 1, 2, 3 and 7."""
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)
