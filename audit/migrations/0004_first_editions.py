"""Reports that were sent before editions were kept get one, on the version that they were sent on."""

from django.db import migrations


def _version_sent(apps, audit):
    if audit.docket is None:
        return None
    submitted = apps.get_model("filings", "Version").objects.filter(application=audit.docket.application_id)
    issues = apps.get_model("core", "Event").objects.filter(
        subject=f"audit.audit:{audit.pk}", action="audit.report_issued"
    )
    if issue := issues.order_by("pk").last():
        return submitted.filter(submitted_at__lte=issue.at).order_by("number").last()
    return submitted.filter(submitted_at__date__lte=audit.issued_on).order_by("number").last()


def keep(apps, schema_editor):
    for signature in apps.get_model("audit", "Signature").objects.filter(name="").select_related("user"):
        signature.name = signature.user.name
        signature.save(update_fields=["name"])
    for audit in apps.get_model("audit", "Audit").objects.exclude(issued_on=None).filter(editions=None):
        version = _version_sent(apps, audit)
        # The stored effects are those on the latest version, so they belong to no report on an earlier one.
        is_latest = version is not None and version.pk == audit.docket.version_id
        sent = audit.findings.exclude(visibility="staff").values_list("number", "effect") if is_latest else ()
        members = audit.members.order_by("-is_head", "id")
        audit.editions.create(
            version=version,
            effects={str(number): effect for number, effect in sent},
            names={
                "licensee": audit.licensee.name,
                "licensee_ka": audit.licensee.name_ka,
                "identifier": audit.licensee.identifier,
                "subject": audit.subject,
                "firm": audit.firm,
                "team": [{"name": member.user.name, "is_head": member.is_head} for member in members],
            },
        )


class Migration(migrations.Migration):
    dependencies = [("audit", "0003_editions_and_ways_out")]

    operations = [migrations.RunPython(keep, migrations.RunPython.noop)]
