"""The states that histories start from. A walk from the filing alone would seldom see a vote."""

from dataclasses import dataclass

from audit import signers
from audit.models import Audit, Finding
from core.models import Role
from filings.models import Stage
from tariffs import determinations
from tests.simulations import driver
from tests.simulations.steps import auditing, deciding
from tests.simulations.world import CLAIMED, EXPOSED, Turn


@dataclass
class Start:
    name: str
    favoured: list[list[str]]
    """The steps that it is there for. Those of an earlier group go first, since later ones would rule them out."""


def _start(name, *groups):
    return Start(name, [group.split() for group in groups])


def starts(world):
    """Moves the world on from each to the next."""

    def take(step, role, *arguments, **details):
        step(Turn(world, world.someone(role)), *arguments, **details)
        world.calculate()

    def drive(until):
        while not until():
            driver.advance(world)

    yield _start(
        "filed",
        "notify_flaw open_unplanned_audit",
        "ask_for_time begin_amendment declare_no_conflict",
        "answer_on_time",
        "wait_a_month",
        "leave_unconsidered",
    )
    drive(lambda: world.docket.accepted_on)
    yield _start(
        "accepted",
        "comment comment_with_contact_details enter_letter announce_hearing correct_notice",
        "moderate change_agenda register_to_speak open_audit",
        "publish_plan answer_comments cancel_hearing declare_conflict",
        "change_team extend_comments revoke_acceptance",
        "begin_amendment",
        "submit_amendment",
        "accept",
        "withdraw",
    )
    take(auditing.open_audit, Role.CASE_OFFICER)
    audit = Audit.objects.all()
    drive(lambda: audit.get().parts)
    take(auditing.find, Role.AUDITOR, Finding.Verdict.UNREASONABLE, CLAIMED)
    take(auditing.find, Role.AUDITOR, Finding.Verdict.REDUCED, EXPOSED, percent=50)
    drive(lambda: audit.get().issued_on)
    yield _start(
        "report sent",
        "answer_finding request_information strike_line reclassify_line replace_figure amend_amount",
        "finish_answering give_information take_position look_at_changes find_reasonable reduce_line",
        "approve_findings withdraw_finding write_report",
        "send_report",
        "close_audit",
    )
    take(auditing.finish_answering, Role.SIGNATORY)
    yield _start("report answered", "finalise_report", "schedule_session", "sign_report block_signer")
    drive(lambda: audit.get().session_at)
    yield _start("report final", "release_signer change_role block_person", "unblock_person")
    drive(lambda: not signers.awaited())
    yield _start(
        "report signed",
        "publish_report",
        "reject_claim",
        "amend_words add_large_line amend_figure take_down_line take_down_document uphold_claim rename_licensee",
        "restore correct_parameters remove_line",
        "accept_changes",
    )
    drive(lambda: world.docket.stage == Stage.HEARD and determinations.draft_of(world.docket))
    yield _start(
        "heard",
        "vote_against abstain enter_late_letter",
        "save_draft_unchanged",
        "record_loss correct_minutes",
        "call_meeting stand_aside",
        "take_part_again write_refusal announce_further_sitting",
        "wait_a_month",
        "record_minutes",
    )
    take(deciding.vote_for, Role.COMMISSIONER)
    yield _start(
        "vote carried",
        "adopt",
        "enter_vat rename_everyone suspend_act write_draft",
        "vote_for lift_suspension withdraw_vat",
        "drop_erratum correct_order",
        "annul_act",
    )
    drive(lambda: world.docket.is_closed)
    yield _start("decided", "wait_some_days")
    take(deciding.annul_act, Role.CASE_OFFICER)
    yield _start("annulled", "write_draft")
