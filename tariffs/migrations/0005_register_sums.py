from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tariffs", "0004_vote_basis"),
    ]

    operations = [
        migrations.AddField(
            model_name="merger",
            name="first_month",
            field=models.PositiveSmallIntegerField(db_default=1, default=1),
        ),
        migrations.AddField(
            model_name="tariff",
            name="parts",
            field=models.JSONField(null=True),
        ),
    ]
