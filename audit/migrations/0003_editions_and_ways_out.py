import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0002_alter_audit_kind"),
        ("filings", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="audit",
            name="closed_because",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="audit",
            name="closed_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="audit",
            name="first_version",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="filings.version"
            ),
        ),
        migrations.AddField(
            model_name="signature",
            name="name",
            field=models.CharField(default="", max_length=200),
        ),
        migrations.AddField(
            model_name="signature",
            name="released_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="signature",
            name="released_because",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="signature",
            name="released_by",
            field=models.CharField(blank=True, default="", max_length=200),
        ),
        migrations.AddField(
            model_name="signature",
            name="successor",
            field=models.CharField(blank=True, default="", max_length=200),
        ),
        migrations.AddField(
            model_name="subject",
            name="ceiling",
            field=models.DecimalField(decimal_places=20, max_digits=36, null=True),
        ),
        migrations.AddField(
            model_name="subject",
            name="is_held",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="subject",
            name="is_replaced",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="subject",
            name="last_seen_in",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="filings.version",
            ),
        ),
        migrations.AlterField(
            model_name="audit",
            name="state",
            field=models.CharField(
                choices=[
                    ("requested", "Requested by the licensee"),
                    ("refused", "Request refused"),
                    ("open", "In progress"),
                    ("initial", "Initial report sent"),
                    ("final", "Report final"),
                    ("published", "Report published"),
                    ("closed", "Closed without a report"),
                ],
                default="open",
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "audit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="acceptances", to="audit.audit"
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="filings.version"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Edition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("names", models.JSONField()),
                ("effects", models.JSONField(default=dict)),
                (
                    "audit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="editions", to="audit.audit"
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="filings.version"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acceptance",
            trigger=pgtrigger.compiler.Trigger(
                name="no_change",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN ((TRUE) AND (to_jsonb(OLD.*) IS DISTINCT FROM to_jsonb(NEW.*)))",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="03b500b279f82fa6b875b499308a11ab81b009ee",
                    operation="UPDATE",
                    pgid="pgtrigger_no_change_3be35",
                    table="audit_acceptance",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acceptance",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (TRUE)",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="67b319fadc18fefbfb9794f9fbae24db99a2d1ec",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_1344e",
                    table="audit_acceptance",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acceptance",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="2c2b4a502262a7aff9496897c0be485e6c6b0257",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_dcb05",
                    table="audit_acceptance",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="edition",
            trigger=pgtrigger.compiler.Trigger(
                name="no_change",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN ((TRUE) AND (to_jsonb(OLD.*) IS DISTINCT FROM to_jsonb(NEW.*)))",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="fc9e3e01b0e32ddf57e9e10830adce48df14964c",
                    operation="UPDATE",
                    pgid="pgtrigger_no_change_77b3c",
                    table="audit_edition",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="edition",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (TRUE)",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="121474ef5f27a5a8afff91ed539fc7bd31f1c599",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_b0b61",
                    table="audit_edition",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="edition",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="fc173325418fe783c472a1302c3ab8a15c869c08",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_d4811",
                    table="audit_edition",
                    when="AFTER",
                ),
            ),
        ),
    ]
