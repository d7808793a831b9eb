import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cycles", "0001_initial"),
        ("filings", "0012_reopening_and_parameter_entries"),
    ]

    operations = [
        migrations.CreateModel(
            name="RegisterCheck",
            fields=[
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="filings.version",
                    ),
                ),
                ("fingerprint", models.CharField(max_length=64)),
                ("totals", models.JSONField()),
                ("differences", models.JSONField()),
            ],
        ),
    ]
