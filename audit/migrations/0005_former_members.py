from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0004_first_editions"),
    ]

    operations = [
        migrations.AddField(
            model_name="audit",
            name="former_members",
            field=models.JSONField(default=list),
        ),
    ]
