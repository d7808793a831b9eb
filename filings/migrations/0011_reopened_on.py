from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("filings", "0010_takedowns")]

    operations = [migrations.AddField(model_name="docket", name="reopened_on", field=models.DateField(null=True))]
