from django.db import migrations

SQL = """
INSERT INTO filings_names (entry_id, licensee_name, licensee_name_ka, identifier, certified_by)
SELECT e.id, l.name, l.name_ka, l.identifier, COALESCE(u.name, '')
FROM filings_entry e
JOIN filings_docket d ON d.id = e.docket_id
JOIN filings_application a ON a.id = d.application_id
JOIN core_licensee l ON l.id = a.licensee_id
LEFT JOIN filings_version v ON v.application_id = a.id AND v.number::text = e.facts ->> 'version'
LEFT JOIN core_user u ON u.id = v.certified_by_id
WHERE e.kind IN ('submitted', 'amended', 'notice')
ON CONFLICT DO NOTHING
"""


class Migration(migrations.Migration):
    """Earlier notices and receipts keep the names that they show at the upgrade."""

    dependencies = [("filings", "0007_corrections")]

    operations = [migrations.RunSQL(SQL, migrations.RunSQL.noop)]
