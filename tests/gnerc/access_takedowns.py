"""Who may take down what was published by mistake."""

from tests.gnerc.access_rows import DECIDERS, page
from tests.world import OF_LIVE_PARTIES, OF_PARTIES

TAKEDOWNS = [
    page("applications/{live.version_id}/documents/{secret_document}/take-down/", DECIDERS, tells=OF_LIVE_PARTIES),
    page("applications/{live.version_id}/tables/costs/take-down/?line={secret_row}", DECIDERS, tells=OF_LIVE_PARTIES),
    page("claims/{claim}/copy/take-down/", DECIDERS),
    page("takedowns/{takedown.pk}/restore/", DECIDERS, tells=OF_PARTIES),
]
