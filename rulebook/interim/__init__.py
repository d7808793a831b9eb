"""Calculations between determinations. They are declared like methodologies, but no application is filed under them."""

from rulebook.interim import annual_report, comparison, investment_report, loss_report, participant_fees, price_list
from rulebook.methodologies.short_filings import MONTHLY_GENERATION

CALCULATIONS = {
    each.id: each
    for each in (
        *annual_report.REPORTS.values(),
        investment_report.OF_NETWORKS,
        investment_report.OF_GENERATION,
        *loss_report.REPORTS,
        participant_fees.FEES,
        price_list.PRICE_LIST,
        comparison.COMPARISON,
        MONTHLY_GENERATION,
    )
}
