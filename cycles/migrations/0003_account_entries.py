import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
        ("cycles", "0002_register_check"),
        ("tariffs", "0005_register_sums"),
    ]

    operations = [
        migrations.CreateModel(
            name="AccountEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("methodology_id", models.CharField(max_length=60)),
                ("year", models.PositiveSmallIntegerField()),
                ("account", models.CharField(max_length=30)),
                ("unit", models.CharField(blank=True, max_length=100)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("found", "Found"),
                            ("unreasonable", "Waived by law: costs found unreasonable"),
                            ("own_fault", "Waived by law: the licensee's own fault"),
                            ("placed", "Put into a tariff"),
                            ("collected", "Collected"),
                            ("time_value", "Time value collected"),
                            ("carried", "Not collected, and carried forward"),
                        ],
                        max_length=15,
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=32)),
                ("tariff_year", models.PositiveSmallIntegerField(null=True)),
                ("article", models.CharField(max_length=200)),
                (
                    "occasion",
                    models.CharField(
                        choices=[
                            ("report", "A report was accepted"),
                            ("act", "An act was adopted"),
                            ("court", "A court's order was recorded"),
                            ("upgrade", "Posted from the earlier record"),
                        ],
                        max_length=10,
                    ),
                ),
                ("posted_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "act",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.determination",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.licensee"
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="cycles.report"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("report", None), ("act", None), _connector="XOR"),
                        name="account_entry_has_one_source",
                    )
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="accountentry",
            trigger=pgtrigger.compiler.Trigger(
                name="no_change",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN ((TRUE) AND (to_jsonb(OLD.*) IS DISTINCT FROM to_jsonb(NEW.*)))",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="a7816fab8b5943bb0b1652f6a9b087690b52a679",
                    operation="UPDATE",
                    pgid="pgtrigger_no_change_af0c0",
                    table="cycles_accountentry",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="accountentry",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (TRUE)",
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="c2237a938d6cc674f9b04832f420e4a145518274",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_2f599",
                    table="cycles_accountentry",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="accountentry",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';",
                    hash="2e2294b69fa9da630a5ba092877210228f6b60fc",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_f9c86",
                    table="cycles_accountentry",
                    when="AFTER",
                ),
            ),
        ),
    ]
