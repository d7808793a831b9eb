from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("tariffs", "0003_ballots_orders_vat")]

    operations = [
        migrations.AddField(
            model_name="vote", name="basis", field=models.CharField(blank=True, default="", max_length=64)
        )
    ]
