"""The application: its check, its amendments, its secrets and its end."""

from decimal import Decimal

from core.models import LICENSEE_ROLES, Role
from filings import taken_down
from filings.applications import checks, drafts, ledgers, lines, submission, takedowns
from filings.models import Claim, Line
from filings.proceeding import notices, steps
from rulebook.methodology import OTHER_DOCUMENT
from tests.simulations.world import CLAIMED, EXPOSED, Turn, needed, planted, step
from tests.stages import fresh

OFFICER = Role.CASE_OFFICER


@step(OFFICER)
def accept(turn):
    turn.call(steps.accept, docket=turn.docket)
    turn.world.notes.accepted_version = turn.docket.version.number
    turn.world.notes.disclosed.add(planted("version", turn.docket.version.number))


@step(OFFICER)
def notify_flaw(turn):
    turn.call(steps.notify_flaw, docket=turn.docket, text=planted("flaw"), days=1)


@step(*LICENSEE_ROLES)
def ask_for_time(turn):
    turn.call(steps.request_extension, docket=turn.docket, reason=planted("flaw"))


@step(OFFICER)
def answer_on_time(turn):
    turn.call(steps.answer_extension, docket=turn.docket, days=turn.pick([0, 1]), reason=turn.reason)


@step(OFFICER, Role.COMMISSIONER)
def leave_unconsidered(turn):
    turn.call(steps.leave_unconsidered, docket=turn.docket, reason=turn.reason)


@step(Role.SIGNATORY)
def withdraw(turn):
    turn.call(steps.withdraw, docket=turn.docket, reason=turn.reason)


@step(OFFICER, Role.COMMISSIONER)
def revoke_acceptance(turn):
    turn.call(notices.revoke_acceptance, docket=turn.docket, reason=turn.reason)


@step(OFFICER, Role.COMMISSIONER)
def correct_notice(turn):
    entry = turn.pick(turn.docket.entries.filter(kind__in=notices.CORRECTABLE))
    turn.call(notices.correct, entry=entry, text="What it should have said.", reason=turn.reason)


@step(*LICENSEE_ROLES)
def begin_amendment(turn):
    draft = turn.call(drafts.amend, docket=turn.docket)
    turn.call(drafts.set_details, version=draft, summary=planted("version", draft.number))
    return draft


@step(Role.SIGNATORY)
def submit_amendment(turn):
    draft = needed(turn.docket.application.versions.filter(submitted_at=None).first())
    if warnings := checks.review(draft).unexplained:
        turn.call(checks.explain, version=draft, answers={each.id: "It is right." for each in warnings})
    turn.call(submission.submit, version=draft)
    if turn.docket.accepted_on:
        turn.world.notes.disclosed.add(planted("version", draft.number))


def _certify(turn):
    submit_amendment(Turn(turn.world, turn.world.someone(Role.SIGNATORY)))


def _amend_line(turn, change, among=Line.objects):
    """A line that has a finding is the likeliest."""
    draft = begin_amendment(turn)
    found = list(among.filter(ledger__version=draft, ledger__table="costs").order_by("number"))
    audited = set(turn.docket.audits.values_list("findings__subjects__reference", flat=True))
    line = turn.pick(found + 5 * [each for each in found if each.reference in audited])
    row = change(lines.row_of(line, "costs"))
    turn.call(ledgers.save_line, version=draft, table="costs", row=row, number=line.number)
    _certify(turn)


@step(*LICENSEE_ROLES)
def amend_words(turn):
    _amend_line(turn, lambda row: row | {"description": f"{row['description']}."})


@step(*LICENSEE_ROLES)
def amend_amount(turn):
    """By too little to be material."""
    _amend_line(turn, lambda row: row | {"amount": row["amount"] + turn.pick([-6000, 6000])})


@step(*LICENSEE_ROLES)
def remove_line(turn):
    _amend_line(turn, lambda row: None, Line.objects.exclude(reference__in=("L1", "L2", CLAIMED)))


@step(*LICENSEE_ROLES)
def add_large_line(turn):
    draft, number = begin_amendment(turn), turn.world.serial()
    row = {"id": f"N{number}", "description": f"Fee {number}", "item": "d.b", "unit": "lv"}
    turn.call(ledgers.save_line, version=draft, table="costs", row=row | {"amount": Decimal(2_000_000)})
    _certify(turn)


@step(*LICENSEE_ROLES)
def amend_figure(turn):
    draft = begin_amendment(turn)
    energy = fresh(draft).values["energy.lv.2021"] - turn.pick([100_000, 20_000_000])
    turn.call(drafts.set_figures, version=draft, values={"energy.lv.2021": energy})
    _certify(turn)


def _rule(turn, ruling):
    claim = turn.pick(turn.docket.version.claims.all())
    turn.call(steps.rule_on_claim, claim=claim, ruling=ruling, reason=turn.reason)


@step(OFFICER, Role.COMMISSIONER)
def uphold_claim(turn):
    _rule(turn, Claim.Ruling.UPHELD)


@step(OFFICER, Role.COMMISSIONER)
def reject_claim(turn):
    _rule(turn, Claim.Ruling.REJECTED)
    turn.world.notes.disclosed.add(planted("claimed"))


def _any_version(turn):
    return turn.pick(turn.docket.application.versions.exclude(submitted_at=None).order_by("number"))


@step(*takedowns.ROLES)
def take_down_line(turn):
    ledger = _any_version(turn).ledgers.get(table="costs")
    made = turn.call(takedowns.take_down_lines, ledger=ledger, references=[EXPOSED], reason=planted("reason"))
    turn.world.notes.taken_down[made.pk] = planted("exposed")


@step(*takedowns.ROLES)
def take_down_document(turn):
    document = _any_version(turn).documents.get(kind=OTHER_DOCUMENT.code)
    made = turn.call(takedowns.take_down_document, document=document, reason=planted("reason"))
    turn.world.notes.taken_down[made.pk] = planted("paper")


@step(*takedowns.ROLES)
def restore(turn):
    takedown = taken_down.standing().get(pk=turn.pick(turn.world.notes.taken_down))
    turn.call(takedowns.restore, takedown=takedown, reason=planted("reason"))
    del turn.world.notes.taken_down[takedown.pk]
