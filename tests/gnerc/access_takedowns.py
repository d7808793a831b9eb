"""Who may take down what was published by mistake."""

from tests.gnerc.access_rows import DECIDERS, api, page
from tests.world import OF_LIVE_PARTIES, OF_PARTIES

WHY = {"reason": "A price."}

TAKEDOWNS = [
    page("applications/{live.version_id}/documents/{secret_document}/take-down/", DECIDERS, tells=OF_LIVE_PARTIES),
    page("applications/{live.version_id}/tables/costs/take-down/?line={secret_row}", DECIDERS, tells=OF_LIVE_PARTIES),
    page("claims/{claim}/copy/take-down/", DECIDERS),
    page("takedowns/{takedown.pk}/restore/", DECIDERS, tells=OF_PARTIES),
    page("dockets/{decided}/entries/{minutes.number}/take-down/", DECIDERS),
    page("dockets/{live}/entries/{closed_entry.number}/file/take-down/", DECIDERS, tells=OF_LIVE_PARTIES),
    page("dockets/{live}/comments/1/take-down/", DECIDERS),
    page("comments/attachments/{attachment.pk}/take-down/", DECIDERS),
    api("dockets/{decided}/takedowns/", DECIDERS, tells=OF_PARTIES),
    api("versions/{live.version_id}/documents/{open_document}/takedown/", post=DECIDERS, data=WHY),
    api("versions/{live.version_id}/tables/costs/takedown/", post=DECIDERS, data=WHY | {"ids": ["L175"]}),
    api("claims/{claim}/copy/takedown/", post=DECIDERS, data=WHY),
    api("dockets/{decided}/entries/{minutes.number}/takedown/", post=DECIDERS, data=WHY),
    api("dockets/{decided}/entries/{minutes.number}/file/takedown/", post=DECIDERS, data=WHY),
    api("dockets/{live}/comments/1/takedown/", post=DECIDERS, data=WHY),
    api("attachments/{attachment.pk}/takedown/", post=DECIDERS, data=WHY),
    api("takedowns/{takedown.pk}/restoration/", post=DECIDERS, data=WHY, tells=OF_PARTIES),
]
