from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("filings", "0011_takedowns_in_proceedings"),
    ]

    operations = [
        migrations.AddField(
            model_name="docket",
            name="reopened_on",
            field=models.DateField(null=True),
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
                    ("parameters", "Figures recalculated on new parameters"),
                    ("periodic_report", "Periodic tables submitted"),
                ],
                max_length=30,
            ),
        ),
    ]
