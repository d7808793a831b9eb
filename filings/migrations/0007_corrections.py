import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("filings", "0006_entry_kinds"),
    ]

    operations = [
        migrations.CreateModel(
            name="Names",
            fields=[
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="names",
                        serialize=False,
                        to="filings.entry",
                    ),
                ),
                ("licensee_name", models.TextField()),
                ("licensee_name_ka", models.TextField(blank=True)),
                ("identifier", models.TextField()),
                ("certified_by", models.TextField(blank=True)),
            ],
        ),
        migrations.AddField(
            model_name="comment",
            name="is_late",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="docket",
            name="revoked_on",
            field=models.DateField(null=True),
        ),
        migrations.AlterField(
            model_name="comment",
            name="about",
            field=models.TextField(blank=True),
        ),
        migrations.AlterField(
            model_name="entry",
            name="kind",
            field=models.CharField(
                choices=[
                    ("initiated", "Review opened on the Commission's initiative"),
                    ("submitted", "Application submitted"),
                    ("amended", "Amended application submitted"),
                    ("flaw", "Notice of a flaw"),
                    ("extension_requested", "More time requested"),
                    ("extended", "Time for correction extended"),
                    ("extension_refused", "More time refused"),
                    ("not_considered", "Application left without consideration"),
                    ("notice", "Notice of the proceeding and of the comment period"),
                    ("comments_extended", "Comment period extended"),
                    ("comments_closed", "Comment period closed"),
                    ("ruling", "Ruling on a confidentiality claim"),
                    ("audit_report", "Final audit report published"),
                    ("hearing", "Notice of the hearing"),
                    ("hearing_moved", "Hearing moved"),
                    ("agenda_changed", "Agenda of the hearing changed"),
                    ("second_sitting", "Notice of a further sitting of the hearing"),
                    ("hearing_cancelled", "Hearing cancelled"),
                    ("minutes", "Minutes of the hearing"),
                    ("determination", "Determination adopted"),
                    ("erratum", "Erratum adopted"),
                    ("withdrawn", "Application withdrawn"),
                    ("amendment_notice", "Notice of a material amendment"),
                    ("amendment_ruled", "Ruling on an amendment made after the audit began"),
                    ("notice_corrected", "Notice corrected"),
                    ("acceptance_revoked", "Acceptance revoked"),
                    ("comments_reopened", "Comment period reopened"),
                    ("minutes_corrected", "Minutes corrected or added to"),
                    ("audit_closed", "Audit closed without a report"),
                    ("taken_down", "Material published by mistake taken down"),
                    ("restored", "Material that was taken down restored"),
                    ("vote_lost", "Draft not adopted by the vote"),
                    ("suspended", "Act suspended by a court"),
                    ("suspension_lifted", "Suspension of an act lifted"),
                    ("annulled", "Act annulled by a court"),
                    ("periodic_report", "Periodic tables submitted"),
                ],
                max_length=30,
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="names",
            trigger=pgtrigger.compiler.Trigger(
                name="no_change",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN ((TRUE) AND (to_jsonb(OLD.*) IS DISTINCT FROM to_jsonb(NEW.*)))",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="0f859257a94df1965b4482141131a7605a1ec0dd",
                    operation="UPDATE",
                    pgid="pgtrigger_no_change_cea30",
                    table="filings_names",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="names",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (TRUE)",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="49a781a1430d19bb6b37541739a9a92037ee4a8a",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_eb2ff",
                    table="filings_names",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="names",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="c18d23410fa4bbf0dc6b9e47b70056b5cc5f375a",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_c64f9",
                    table="filings_names",
                    when="AFTER",
                ),
            ),
        ),
    ]
