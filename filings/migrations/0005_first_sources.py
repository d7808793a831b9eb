"""Each table that has a file or lines gets its one source. No line's content changes, so every hash still holds."""

from django.db import migrations

SQL = """
SET CONSTRAINTS ALL IMMEDIATE;
ALTER TABLE filings_line DISABLE TRIGGER USER;
ALTER TABLE filings_source DISABLE TRIGGER USER;

-- A line that was edited and comes after all of the file's own was added by hand.
UPDATE filings_line line SET source = 0
FROM (
    SELECT ledger_id, coalesce(max(number) FILTER (WHERE NOT edited), 0) AS last FROM filings_line GROUP BY ledger_id
) own
WHERE line.ledger_id = own.ledger_id AND line.edited AND line.number > own.last;

INSERT INTO filings_source (
    ledger_id, number, file_id, sheet, sheets, upload_id, options, layout, counted, "values", footprint, warnings,
    answered, notes, by_hand
)
SELECT
    ledger.id, 1, ledger.file_id, ledger.sheet, '[]', upload.id, coalesce(upload.options, '{}'), '', '{}', '{}', '{}',
    ledger.warnings, '[]', ledger.notes,
    (
        SELECT coalesce(
            jsonb_agg(jsonb_build_object('place', number::text, 'id', reference, 'before', '{}'::jsonb, 'after', cells)),
            '[]'
        )
        FROM filings_line WHERE ledger_id = ledger.id AND source = 1 AND edited
    )
FROM filings_ledger ledger
LEFT JOIN LATERAL (
    SELECT id, options FROM filings_upload WHERE file_id = ledger.file_id AND state = 'stored'
    ORDER BY created_at DESC LIMIT 1
) upload ON TRUE
WHERE ledger.file_id IS NOT NULL OR EXISTS (SELECT FROM filings_line WHERE ledger_id = ledger.id AND source = 1);

-- An amendment's draft shares its files with the version before it, and needs uploads of its own to change their answers.
CREATE TEMPORARY TABLE copies ON COMMIT DROP AS
SELECT gen_random_uuid() AS id, upload_id, version_id FROM (
    SELECT DISTINCT source.upload_id, ledger.version_id
    FROM filings_source source
    JOIN filings_ledger ledger ON ledger.id = source.ledger_id
    JOIN filings_upload upload ON upload.id = source.upload_id AND upload.version_id <> ledger.version_id
) shared;

UPDATE filings_upload upload SET is_settled = TRUE WHERE state <> 'reading' AND EXISTS (
    SELECT FROM filings_upload later
    WHERE later.version_id = upload.version_id AND later."table" = upload."table" AND later.created_at > upload.created_at
    AND (upload.state = 'rejected' OR later.file_id = upload.file_id)
);

INSERT INTO filings_upload (id, version_id, "table", file_id, options, answers, seen, state, is_settled, outcome, job_id, created_at)
SELECT copies.id, copies.version_id, "table", file_id, options, answers, seen, state, FALSE, outcome, job_id, created_at
FROM copies JOIN filings_upload upload ON upload.id = copies.upload_id;

UPDATE filings_source source SET upload_id = copies.id
FROM copies JOIN filings_ledger ledger ON ledger.version_id = copies.version_id
WHERE source.ledger_id = ledger.id AND source.upload_id = copies.upload_id;

ALTER TABLE filings_line ENABLE TRIGGER USER;
ALTER TABLE filings_source ENABLE TRIGGER USER;
"""


class Migration(migrations.Migration):
    dependencies = [("filings", "0004_sources")]

    operations = [migrations.RunSQL([SQL], migrations.RunSQL.noop)]
