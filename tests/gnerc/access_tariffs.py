"""Who may use the pages of calculations, determinations and the register."""

from tests.gnerc.access_rows import (
    ALL,
    COMMISSIONER,
    DECIDERS,
    LIVE_PARTIES,
    NOBODY,
    PARTIES,
    REVIEWERS,
    STAFF,
    button,
    page,
)
from tests.world import OF_DECIDERS, OF_PARTIES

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

CHECKERS = STAFF - COMMISSIONER
