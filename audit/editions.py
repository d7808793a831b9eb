"""Fixing what a report says at the moment when it is sent or made final."""

from audit import effects
from audit.models import Audit, Edition, Names
from core.models import Visibility


def names_today(audit: Audit) -> Names:
    licensee = audit.licensee
    return {
        "licensee": licensee.name,
        "licensee_ka": licensee.name_ka,
        "identifier": licensee.identifier,
        "subject": audit.subject,
        "firm": audit.firm,
        "team": [{"name": each.user.name, "is_head": each.is_head} for each in audit.members.select_related("user")],
        "former": [each["name"] for each in audit.former_members],
    }


def latest(audit: Audit) -> Edition | None:
    return audit.editions.select_related("version__application").last()


def of_today(audit: Audit) -> Edition:
    """Unsaved: what the team's working copy of the report says."""
    return Edition(audit=audit, version=audit.version, names=names_today(audit))


def keep_as_sent(audit: Audit) -> Edition:
    if audit.docket and audit.version:
        effects.work_out(audit.docket)
    edition = of_today(audit)
    sent = audit.findings.exclude(visibility=Visibility.STAFF)
    edition.effects = {str(number): effect for number, effect in sent.values_list("number", "effect")}
    edition.save()
    return edition


def keep_as_final(audit: Audit) -> Edition:
    """The figures are those that the licensee could answer. The team is the one that signs."""
    sent = latest(audit)
    if sent is None:
        return keep_as_sent(audit)
    return audit.editions.create(version=sent.version, effects=sent.effects, names=names_today(audit))
