"""Who may use each route with each method. The objects are those of `tests.world`; everyone else must be refused."""

from dataclasses import dataclass, field

from tests.world import OF_DECIDERS, OF_LICENSEE, OF_LIVE_PARTIES, OF_NOBODY, OF_PARTIES, OF_STAFF

NOBODY = frozenset()
PREPARER, SIGNATORY, RIVAL = {"preparer"}, {"signatory"}, {"rival"}
OFFICER, COMMISSIONER, ADMINISTRATOR = {"officer"}, {"commissioner"}, {"administrator"}
HEAD, MEMBER, OUTSIDE = {"head"}, {"member"}, {"outside"}

LICENSEE = PREPARER | SIGNATORY
ANY_LICENSEE = LICENSEE | RIVAL
DECIDERS = OFFICER | COMMISSIONER
STAFF = DECIDERS | HEAD | MEMBER | {"auditor"}
PARTIES = LICENSEE | STAFF
# The outside auditor is engaged on the live docket and on no other.
TEAM = HEAD | MEMBER | OUTSIDE
REVIEWERS = STAFF | OUTSIDE
LIVE_PARTIES = PARTIES | OUTSIDE
SIGNED_IN = LIVE_PARTIES | RIVAL | ADMINISTRATOR | {"unengaged"}
ALL = SIGNED_IN | {"public"}

KEEPERS = {
    OF_LICENSEE: LICENSEE,
    OF_PARTIES: PARTIES,
    OF_LIVE_PARTIES: LIVE_PARTIES,
    OF_STAFF: REVIEWERS,
    OF_DECIDERS: DECIDERS,
    OF_NOBODY: NOBODY,
}
"""Who may come across each planted secret, on whatever route."""


@dataclass(frozen=True)
class Row:
    path: str
    methods: dict
    """Any other method must be refused to everyone."""
    data: dict = field(default_factory=dict)
    """Sent where it is the service, behind the form, that refuses."""
    tells: str = ""
    """A secret that the answer has for those who may know it, which shows that the search for secrets can find it."""


def page(path, who, post=None, **more):
    return Row(f"/en/{path}", {"get": who, "head": who, "post": who if post is None else post}, **more)


def button(path, who, **more):
    return Row(f"/en/{path}", {"post": who}, **more)


def api(path, get=None, data=None, tells="", **methods):
    return Row(f"/api/v1/{path}", ({} if get is None else {"get": get, "head": get}) | methods, data or {}, tells)


ACCOUNTS = [
    Row("/healthz", {"get": ALL, "head": ALL, "post": ALL}),
    page("", ALL),
    page("desk/", SIGNED_IN),
    page("search/?q=secretoflivedocket", ALL),
    page("sign-in/", ALL),
    page("sign-in/second-step/", SIGNED_IN),
    page("sign-in/forgotten/", ALL),
    page("sign-in/password/MQ/wrong-token/", ALL),
    button("sign-out/", ALL),
    page("account/", SIGNED_IN),
    page("account/password/", SIGNED_IN),
    page("account/second-factor/", SIGNED_IN),
    page("account/tokens/", SIGNED_IN),
    button("account/tokens/{preparers_token}/revoke/", PREPARER),
    page("people/", ADMINISTRATOR | SIGNATORY | RIVAL),
    page("people/invite/", ADMINISTRATOR | SIGNATORY | RIVAL),
    page("people/{company.preparer.pk}/", ADMINISTRATOR | SIGNATORY),
    page("people/{commission.officer.pk}/", ADMINISTRATOR),
    page("people/erase/", ADMINISTRATOR),
    page("people/licensees/new/", ADMINISTRATOR),
    page("people/licensees/{company.licensee.pk}/", ADMINISTRATOR),
    page("jobs/", STAFF | ADMINISTRATOR),
    # A job's id cannot be guessed, and is the proof that one was shown the job.
    page("jobs/{job.pk}/", ALL),
    button("jobs/{job.pk}/retry/", ALL),
]

DRAFTS = [
    page("drafts/new/", ANY_LICENSEE),
    page("drafts/{draft.pk}/", LICENSEE, tells=OF_LICENSEE),
    page("drafts/{draft.pk}/details/", LICENSEE),
    page("drafts/{draft.pk}/figures/energy/", LICENSEE),
    page("drafts/{draft.pk}/delete/", LICENSEE),
    page("drafts/{draft.pk}/upload/", LICENSEE),
    page("drafts/{draft.pk}/tables/costs/", LICENSEE),
    page("drafts/{draft.pk}/tables/costs/empty/", LICENSEE),
    page("drafts/{draft.pk}/tables/costs/new/", LICENSEE),
    page("drafts/{draft.pk}/tables/costs/{secret_row}/", LICENSEE),
    page("drafts/{draft.pk}/documents/", LICENSEE),
    button("drafts/{draft.pk}/documents/{draft_document}/remove/", LICENSEE),
    page("drafts/{draft.pk}/claims/", LICENSEE),
    page("drafts/{draft.pk}/claims/lines-costs/", LICENSEE),
    page("drafts/{draft.pk}/warnings/", LICENSEE),
    page("drafts/{draft.pk}/check/", LICENSEE, post=SIGNATORY, data={"certified": "on"}),
    page("drafts/{draft.pk}/check/?csv", LICENSEE),
    page("uploads/{upload}/", LICENSEE),
    page("uploads/{upload}/?csv", LICENSEE),
    page("uploads/{upload}/mapping/", LICENSEE),
    page("methodologies/ge2019-import-cap/template/", ALL),
]

VERSIONS = [
    page("applications/{live.version_id}/", ALL, tells=OF_LIVE_PARTIES),
    page("applications/{flawed.version_id}/", PARTIES),
    page("applications/{draft.pk}/", NOBODY),
    page("applications/{live.version_id}/receipt/", LIVE_PARTIES),
    page("applications/{decided.version_id}/receipt/?pdf", PARTIES, tells=OF_PARTIES),
    page("applications/{live.version_id}/changes/", ALL),
    page("applications/{live.version_id}/workbook/", ALL, tells=OF_LIVE_PARTIES),
    page("applications/{flawed.version_id}/workbook/", PARTIES),
    page("applications/{draft.pk}/workbook/", LICENSEE),
    page("applications/{live.version_id}/tables/costs/", ALL, tells=OF_LIVE_PARTIES),
    page("applications/{flawed.version_id}/tables/costs/", PARTIES),
    page("applications/{live.version_id}/tables/costs/original/", LIVE_PARTIES, tells=OF_LIVE_PARTIES),
    page("applications/{decided.version_id}/tables/costs/original/", PARTIES),
    page("applications/{draft.pk}/tables/costs/original/", LICENSEE),
    page("applications/{live.version_id}/documents/{open_document}/", ALL),
    page("applications/{live.version_id}/documents/{secret_document}/", LIVE_PARTIES, tells=OF_LIVE_PARTIES),
    page("applications/{live.version_id}/documents/{draft_document}/", NOBODY),
    page("applications/{draft.pk}/documents/{draft_document}/", LICENSEE),
    page("claims/{claim}/copy/", ALL),
    page("claims/{draft_claim}/copy/", LICENSEE),
    page("claims/{claim}/ruling/", DECIDERS),
    page("claims/{draft_claim}/ruling/", NOBODY),
]

PROCEEDING = [
    page("dockets/", ALL, tells=OF_PARTIES),
    page("dockets/{live}/", ALL),
    page("dockets/{decided}/", ALL),
    page("dockets/{flawed}/", PARTIES, tells=OF_PARTIES),
    page("reviews/new/", DECIDERS),
    button("dockets/{live}/amend/", LICENSEE),
    page("dockets/{flawed}/accept/", OFFICER),
    page("dockets/{flawed}/flaw/", OFFICER),
    page("dockets/{live}/extension/", LICENSEE),
    page("dockets/{flawed}/extension/answer/", OFFICER),
    page("dockets/{flawed}/leave/", DECIDERS),
    page("dockets/{live}/withdraw/", SIGNATORY),
    page("dockets/{decided}/periodic-tables/", LICENSEE),
    page("dockets/{flawed}/entries/2/", PARTIES),
    page("dockets/{live}/entries/{closed_entry.number}/", ALL, tells=OF_LIVE_PARTIES),
    page("dockets/{live}/entries/{closed_entry.number}/?file", LIVE_PARTIES),
    page("dockets/{live}/comments/", ALL),
    page("dockets/{flawed}/comments/", PARTIES),
    page("dockets/{live}/comments/new/", ALL),
    page("dockets/{live}/comments/letter/", OFFICER),
    page("dockets/{live}/comments/1/", ALL),
    page("dockets/{live}/comments/{withheld_comment.number}/", ALL, tells=OF_DECIDERS),
    page("dockets/{live}/comments/{withheld_comment.number}/moderate/", OFFICER),
    page("dockets/{live}/topics/new/", OFFICER),
    page("dockets/{live}/topics/{topic.pk}/", OFFICER),
    page("dockets/{live}/hearing/", OFFICER),
    page("dockets/{live}/hearing/cancel/", OFFICER),
    page("dockets/{live}/hearing/minutes/", OFFICER),
    page("dockets/{live}/follow/", ALL),
    page("dockets/{flawed}/follow/", NOBODY),
    page("dockets/{live}/feed/", ALL),
    page("dockets/{flawed}/feed/", NOBODY),
    page("comments/attachments/{attachment.pk}/", ALL),
    page("comments/attachments/{withheld_attachment}/", DECIDERS, tells=OF_DECIDERS),
    # The token in each of these addresses was sent to one person, and is the proof.
    page("comments/receipts/{comment.receipt}/", ALL),
    page("following/{follower}/confirm/", ALL),
    page("following/{follower}/stop/", ALL),
    page("feed/", ALL),
    page("hearings/", ALL),
    page("hearings/calendar.ics", ALL),
    page("hearings/{hearing.pk}/", ALL, tells=OF_DECIDERS),
    page("hearings/{hearing.pk}/calendar.ics", ALL),
    page("hearings/{hearing.pk}/speak/", ALL),
    page("parameters/", ALL),
    page("parameters/new/ge2019-distribution/", DECIDERS),
    page("parameters/{rates.pk}/", DECIDERS),
    page("calendar/", ALL),
    page("calendar/holiday/", DECIDERS),
    page("calendar/filing-date/", DECIDERS),
]

AUDITS = [
    page("audits/", ALL),
    page("audits/new/", DECIDERS),
    page("audits/request/", SIGNATORY | RIVAL),
    page("audits/plans/2024/", ALL),
    page("audits/plans/2025/", STAFF, tells=OF_STAFF),
    page("audits/plans/2025/publish/", DECIDERS),
    page("audits/{audit.pk}/", LIVE_PARTIES),
    page("audits/{planned_audit.pk}/", STAFF),
    page("audits/{requested_audit.pk}/", PARTIES),
    page("audits/{audit.pk}/team/", DECIDERS),
    page("audits/{requested_audit.pk}/refuse/", DECIDERS),
    page("audits/{audit.pk}/declare/", TEAM),
    page("audits/{audit.pk}/requests/new/", TEAM),
    page("audits/{audit.pk}/requests/{request.pk}/", LIVE_PARTIES, tells=OF_LIVE_PARTIES),
    page("audits/{audit.pk}/requests/{request.pk}/answer/", LICENSEE),
    page("audits/{audit.pk}/requests/{request.pk}/time/", LICENSEE),
    page("audits/{audit.pk}/requests/{request.pk}/time/answer/", TEAM),
    page("audits/{audit.pk}/papers/new/", LICENSEE),
    page("audits/{audit.pk}/papers/{paper}/", LIVE_PARTIES, tells=OF_LIVE_PARTIES),
    page("audits/{published_audit.pk}/papers/{paper}/", NOBODY),
    page("audits/{audit.pk}/tables/costs/", REVIEWERS),
    page("audits/{published_audit.pk}/tables/costs/", STAFF),
    page("audits/{audit.pk}/tables/costs/finding/?line=2", TEAM),
    page("audits/{audit.pk}/tables/costs/2/{calculator}/", TEAM),
    page("audits/{audit.pk}/figures/", REVIEWERS),
    page("audits/{audit.pk}/figures/cpi.2025/", TEAM),
    page("audits/{audit.pk}/key/", TEAM),
    page("audits/{audit.pk}/suggestions/", REVIEWERS),
    page("audits/{audit.pk}/amended/", REVIEWERS, post=TEAM),
    page("audits/{audit.pk}/findings/", LIVE_PARTIES),
    page("audits/{published_audit.pk}/findings/", ALL),
    button("audits/{audit.pk}/findings/approve/", HEAD, data={"number": 3}),
    page("audits/{audit.pk}/findings/{sent_finding.number}/", LIVE_PARTIES),
    page("audits/{audit.pk}/findings/{sent_finding.number}/?file", LIVE_PARTIES),
    page("audits/{audit.pk}/findings/{unsent_finding.number}/", REVIEWERS, tells=OF_STAFF),
    page("audits/{audit.pk}/findings/{unsent_finding.number}/?file", REVIEWERS),
    page("audits/{published_audit.pk}/findings/1/", ALL, tells=OF_PARTIES),
    page("audits/{published_audit.pk}/findings/2/?file", PARTIES),
    page("audits/{audit.pk}/findings/{proposed_finding.number}/withdraw/", TEAM, post=HEAD | MEMBER, data={"reason": "No."}),
    page("audits/{audit.pk}/findings/{sent_finding.number}/answer/", LICENSEE),
    page("audits/{audit.pk}/findings/{unsent_finding.number}/answer/", NOBODY),
    page("audits/{audit.pk}/findings/{sent_finding.number}/position/", TEAM),
    page("audits/{audit.pk}/report/", LIVE_PARTIES, tells=OF_STAFF),
    page("audits/{audit.pk}/report/?xlsx", LIVE_PARTIES, tells=OF_STAFF),
    page("audits/{published_audit.pk}/report/", ALL),
    page("audits/{published_audit.pk}/report/?xlsx", ALL, tells=OF_PARTIES),
    page("audits/{published_audit.pk}/report/?pdf", ALL, tells=OF_PARTIES),
    page("audits/{audit.pk}/report/write/", TEAM),
    page("audits/{audit.pk}/report/issue/", HEAD),
    page("audits/{audit.pk}/report/answered/", LICENSEE, post=SIGNATORY),
    page("audits/{audit.pk}/report/final/", HEAD),
    page("audits/{published_audit.pk}/report/sign/", HEAD | MEMBER | OFFICER),
    page("audits/{audit.pk}/report/session/", DECIDERS),
    page("audits/{audit.pk}/report/publish/", DECIDERS),
]  # fmt: skip

TARIFFS = [
    page("runs/{act.run_id}/", ALL),
    page("runs/{sent_run.pk}/", LIVE_PARTIES),
    page("runs/{unsent_run.pk}/", REVIEWERS),
    page("runs/{flawed_run}/", PARTIES),
    page("runs/{act.run_id}/workbook/", ALL, tells=OF_PARTIES),
    page("runs/{unsent_run.pk}/workbook/", REVIEWERS),
    page("runs/{unsent_run.pk}/allocation/", REVIEWERS),
    page("runs/{act.run_id}/compare/", ALL),
    page("runs/{act.run_id}/compare/?from={unsent_run.pk}", REVIEWERS),
    page("runs/{unsent_run.pk}/what-if/", REVIEWERS),
    page("runs/{filed_run}/why/{secret_total}/", ALL, tells=OF_PARTIES),
    page("runs/{unsent_run.pk}/why/wacc/", REVIEWERS),
    page("runs/{act.run_id}/lines/costs/2/", ALL),
    page("runs/{act.run_id}/lines/costs/{secret_row}/", PARTIES),
    page("dockets/{flawed}/allocation/", PARTIES),
    page("dockets/{decided}/archive/", ALL),
    page("dockets/{flawed}/archive/", NOBODY),
    button("dockets/{live}/recalculate/", DECIDERS),
    page("dockets/{live}/draft/", DECIDERS, tells=OF_DECIDERS),
    page("dockets/{live}/draft/write/", DECIDERS),
    page("dockets/{live}/draft/vote/", COMMISSIONER),
    page("dockets/{live}/draft/adopt/", COMMISSIONER),
    page("determinations/", ALL),
    page("determinations/{act.number}/", ALL),
    page("determinations/{act.number}/?pdf", ALL),
    page("tariffs/?day=2025-06-01", ALL),
    page("tariffs/{company.licensee.pk}/", ALL),
    page("tariffs/{company.licensee.pk}/?csv", ALL),
    page("methodologies/", ALL),
    page("methodologies/lists/", ALL),
    page("methodologies/ge2019-import-cap/", ALL),
]

API = [
    Row("/api/schema/", {"get": ALL, "head": ALL}),
    Row("/en/api/", {"get": ALL, "head": ALL}),
    api("me/", SIGNED_IN),
    api("licensees/", ALL),
    api("methodologies/", ALL),
    api("methodologies/ge2019-import-cap/", ALL),
    api("dockets/", ALL, tells=OF_PARTIES),
    api("dockets/{live}/", ALL),
    api("dockets/{flawed}/", PARTIES),
    api("dockets/{live}/entries/", ALL, tells=OF_LIVE_PARTIES),
    api("dockets/{flawed}/entries/", PARTIES),
    api("dockets/{live}/entries/{closed_entry.number}/file/", LIVE_PARTIES),
    api("dockets/{live}/comments/", ALL),
    api("dockets/{flawed}/comments/", PARTIES),
    api("attachments/{attachment.pk}/", ALL),
    api("attachments/{withheld_attachment}/", DECIDERS),
    api("hearings/", ALL),
    api("hearings/{hearing.pk}/", ALL),
    api("versions/", ALL, tells=OF_PARTIES),
    api("versions/{live.version_id}/", ALL, tells=OF_LIVE_PARTIES),
    api("versions/{flawed.version_id}/", PARTIES),
    api("versions/{draft.pk}/", LICENSEE),
    api("versions/{live.version_id}/tables/costs/lines/", ALL, tells=OF_LIVE_PARTIES),
    api("versions/{draft.pk}/tables/costs/lines/", LICENSEE),
    api("versions/{live.version_id}/tables/costs/original/", LIVE_PARTIES),
    api("versions/{live.version_id}/documents/{open_document}/", ALL),
    api("versions/{live.version_id}/documents/{secret_document}/", LIVE_PARTIES),
    api("versions/{live.version_id}/documents/{draft_document}/", NOBODY),
    api("versions/{live.version_id}/workbook/", ALL, tells=OF_LIVE_PARTIES),
    api("versions/{draft.pk}/workbook/", LICENSEE),
    api("versions/{live.version_id}/receipt/", LIVE_PARTIES),
    api("versions/{decided.version_id}/receipt/pdf/", PARTIES),
    api("claims/{claim}/copy/", ALL),
    api("claims/{draft_claim}/copy/", LICENSEE),
    api("tariffs/?date=2025-06-01", ALL),
    api("determinations/", ALL),
    api("determinations/{act.number}/", ALL),
    api("determinations/{act.number}/pdf/", ALL),
    api("runs/", ALL),
    api("runs/{sent_run.pk}/", LIVE_PARTIES),
    api("runs/{unsent_run.pk}/", REVIEWERS),
    api("runs/{flawed_run}/", PARTIES),
    api("runs/{unsent_run.pk}/explanations/wacc/", REVIEWERS),
    api("runs/{filed_run}/explanations/{secret_total}/lines/", ALL, tells=OF_PARTIES),
    api("runs/{unsent_run.pk}/explanations/{secret_total}/lines/", REVIEWERS),
    api("runs/{act.run_id}/workbook/", ALL, tells=OF_PARTIES),
    api("runs/{unsent_run.pk}/workbook/", REVIEWERS),
    api("bulk/", ALL),
    api("bulk/entries.csv", ALL),
    api("validations/", post=ANY_LICENSEE),
    api("drafts/", ANY_LICENSEE, post=ANY_LICENSEE, tells=OF_LICENSEE),
    api("drafts/{draft.pk}/", LICENSEE, patch=LICENSEE, delete=LICENSEE),
    api("drafts/{draft.pk}/figures/", post=LICENSEE),
    api("drafts/{draft.pk}/validations/", post=LICENSEE),
    api("drafts/{draft.pk}/uploads/", post=LICENSEE),
    api("uploads/{upload}/", LICENSEE),
    api("uploads/{upload}/mapping/", post=LICENSEE),
    api("drafts/{draft.pk}/tables/costs/empty/", post=LICENSEE),
    api("drafts/{draft.pk}/documents/", post=LICENSEE),
    api("drafts/{draft.pk}/documents/{draft_document}/", delete=LICENSEE),
    api("drafts/{draft.pk}/claims/", post=LICENSEE),
    api("drafts/{draft.pk}/claims/{draft_claim}/", delete=LICENSEE),
    api("drafts/{draft.pk}/preview/", LICENSEE),
    api("drafts/{draft.pk}/explanations/", post=LICENSEE),
    api("drafts/{draft.pk}/submission/", post=SIGNATORY),
    api("dockets/{live}/amendment/", post=LICENSEE),
    api("dockets/{live}/extension/", post=LICENSEE),
    api("dockets/{live}/withdrawal/", post=SIGNATORY),
    api("dockets/{decided}/periodic-tables/", post=LICENSEE),
    api("audits/", ALL, tells=OF_STAFF),
    api("audits/{audit.pk}/findings/", LIVE_PARTIES, post=TEAM, tells=OF_STAFF),
    api("audits/{published_audit.pk}/findings/", ALL, post=HEAD | MEMBER, tells=OF_PARTIES),
    api("audits/{audit.pk}/findings/{sent_finding.number}/", LIVE_PARTIES),
    api("audits/{audit.pk}/findings/{unsent_finding.number}/", REVIEWERS),
    api("audits/{published_audit.pk}/findings/1/lines/", PARTIES),
    api("audits/{published_audit.pk}/findings/2/lines/", ALL),
    api("audits/{published_audit.pk}/findings/2/file/", PARTIES),
    api("audits/{audit.pk}/findings/{unsent_finding.number}/file/", REVIEWERS),
    api("audits/{audit.pk}/findings/{proposed_finding.number}/approval/", post=HEAD),
    api("audits/{audit.pk}/findings/{proposed_finding.number}/withdrawal/", post=HEAD | MEMBER, data={"reason": "No."}),
]

TABLE = [*ACCOUNTS, *DRAFTS, *VERSIONS, *PROCEEDING, *AUDITS, *TARIFFS, *API]
