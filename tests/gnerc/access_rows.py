"""The kinds of reader and of row that the access table is written in."""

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
