"""How this product reads a gap or a misprint in the law. Each is shown beside the figures that it affects."""

from rulebook.text import gettext_noop as N_

STAFF_KEY = N_(
    "Short-term contracts are split like administrative staff. Where the table of keys refers to rows 8 and 9, "
    "it is taken to mean rows 7 and 8: technical and billing staff."
)
UNLISTED_KEY = N_("The table of keys leaves out the regulatory fee and other revenues. They are split by asset cost.")
KEYS_IN_2014 = N_("The 2014 edition names no allocation keys, so it uses those of the 2019 audit rule.")
PURCHASES_NOT_OPEX = N_("Electricity bought for sale is never an operating cost: the purchase price carries it.")
WHEELING = N_("Wheeling paid to other networks is a non-controllable cost.")
MONTH_AFTER = N_("Depreciation runs evenly over the useful life, from the month after commissioning.")
TABLE_BY_COMMISSIONING = N_(
    "The date of commissioning stands for the date of creation or purchase: from 1 January 2018 the 2019 table of "
    "useful lives applies, and before it the 2014 table."
)
NET_DEPRECIATION = N_("Depreciation is net of third-party funding, or consumers would pay for the same asset twice.")
PROFIT_TAX = N_("The law does not state the profit tax rate. 15% reproduces its own WACC of 13.54%.")
WACC_ROUNDED = N_("WACC is rounded to two decimals before it is used, as the law does with 13.54%.")
DISPATCH_MISPRINT = N_("Formula 26 prints the cost of transmission twice. The second is read as dispatch.")
BILLING_DAYS = N_(
    "Days count from the start of a 30-day billing month, so the legal bounds are day 55 for receipts, "
    "day 10 for payments and day 45 for VAT."
)
FUEL_PRICE = N_("Fuel prices are per 1,000 m³, as the law defines them, so they are divided by 1,000.")
LEVEL_COST = N_("A level's own cost is the RCB split in proportion to the levels' CAPEX, OPEX and cost of losses.")
GENERATION_RAB = N_(
    "Generation earns its return on the value at the end of the year before: its formula 3 stops there, although "
    "the text speaks of the end of the tariff year."
)
X_FROM_CALCULATION_YEAR = N_("The period's efficiency factor applies to the calculation year too.")
DEDUCTIONS_RECUR = N_(
    "Other revenues recur as their costs do, so they are deducted in full each year. Sales of assets are spread "
    "equally over the period. Neither carries time value."
)
END_USER_ADDS_UP = N_("The end-user tariff is the sum of two rounded figures, so that the published table adds up.")
INFLATION_CORRECTION = N_(
    "The law gives cINFL no formula. It is the earlier period's controllable costs indexed by actual inflation, "
    "less the same indexed by forecast inflation."
)
OPERATOR_CORRECTION = N_("The operator's margin applies to its costs alone; corrections and deductions come after it.")
FIXED_BEARS_CORRECTIONS = N_(
    "Corrections and deductions fall on the fixed part, or they would never be recovered. Planned and actual "
    "operating costs leave out fuel, and the past tariff is the part that paid for costs other than fuel, so that "
    "nothing is corrected twice."
)
LAST_FUEL_CORRECTION = N_(
    "A unit that has moved to monthly tariffs has no yearly tariff to carry its last fuel correction, so the fee "
    "carries it. A year that was priced monthly has no fuel correction: those tariffs paid for the gas as it was bought."
)
NO_SEASONAL_INTEREST = N_(
    "Seasonal interest counts as zero in the actual price of 2018 to 2020 (Resolution 14 (2019), Annex 1, Art. 32(3¹)). "
    "The planned price stays as it was set."
)
FUEL_FORMULA_2014 = N_("Formula 10 of the 2014 edition is lost from the text, so the 2019 formula is used.")
EXPORT_LINE = N_("The 400 kV export line stands outside the cascade and keeps its own cost.")
PURCHASE_GAP_2014 = N_("The 2014 edition gives the purchase price correction no formula, so the 2019 one is used.")
IMPORT_FORMULA = N_("As printed, the formula multiplies a price by a fee. The fees are added per kWh instead.")
FUEL_ADJUSTMENT = N_("The fuel correction is recovered over the energy still to be generated in the tariff year.")
TRANSIT = N_("Transit is left out of both the losses and the energy received.")
TREND_INDICES = N_("The indices of formula 2 are misprinted. The trend is the mean of the two yearly falls.")
TREND_ABOVE_ZERO = N_("The trend method applies only when losses have been falling: a trend above zero.")
LOSS_RATE_SPLIT = N_("The normative rate is split over the levels by their losses plus own use.")
SERVICE_SHARE = N_(
    "Each service bears the revenue in proportion to its cost, correction and other revenue included; otherwise "
    "the tariffs would not collect it."
)
RETURNED_PROFIT = N_(
    "The two profit margins are the allowed return plus 2 and plus 6 points, each times the quality coefficient. "
    "Half of the profit between them is returned, and all of it above."
)

UNREASONABLE_EXCESS = N_(
    "Spending above the plan is left out up to the amount that the audit struck from the application for that year. "
    "The Commission can leave out more when it checks the report."
)
PART_OF_YEAR = N_("For part of a year, the plan is the year's plan in proportion to the months.")
TARIFF_REVENUE = N_(
    "The revenue to be received is the planned energy at the tariff in force, without the purchase price. The "
    "correction is measured before time value, and both are rounded to the tetri."
)
RECOVERED_ONCE = N_(
    "What earlier tariffs recovered of a year's correction is taken off before time value, because it carried its own."
)
BROUGHT_FORWARD = N_(
    "A correction that is taken early, or that missed its own tariff year, goes into the first tariff year, with "
    "time value from its own year on."
)
DEREGULATED_SHARE = N_("A deregulated unit's correction is split over the regulated units by their capacity.")
ADJUSTMENT_SPREAD = N_(
    "An adjustment applies from 1 January. The correction is spread equally over the period's remaining years, each "
    "part with its time value, and every level's tariff moves by the same percentage."
)
PRICE_CHANGE = N_(
    "The price in force is an average over the period, so it moves by the change in this year's forecast price. What "
    "the change collects counts against the year's purchase correction."
)
SAMPLE_SHORTFALL = N_(
    "A project that the expert values above its reported cost does not offset the shortfall of the others."
)
COMMERCIAL_LIMIT = N_(
    "Commercial losses are the actual losses above the technical ones. The limit is 5% of the technical losses, as "
    "in Art. 3(3)."
)
LOSS_DEVIATION = N_("The 10% is a share of the normative rate, not ten percentage points.")
TRUE_UP = N_(
    "The difference between the revenue reported for the year before last and the estimate then used is added to "
    "last year's excess revenue, and bears interest with it."
)
ENERGY_RECEIVED = N_(
    "The energy received into a network is what it delivers, exports and carries in transit, with its own use and "
    "losses."
)
COMPARISON = N_("The law sets no such indicator. It is the year's allowed cost base, as the determination has it.")

_ONLY_IN_2014 = (KEYS_IN_2014, FUEL_FORMULA_2014, PURCHASE_GAP_2014)


def in_edition(readings: tuple[str, ...], edition: int) -> tuple[str, ...]:
    """A rule that both editions share carries some Readings for the earlier one alone."""
    return tuple(reading for reading in readings if edition == 2014 or reading not in _ONLY_IN_2014)


MERGER_CONSERVES = N_(
    "A tariff spreads its period's costs evenly over the years. So a merger consolidates what the tariffs in force "
    "were still to collect, or a cost would be collected twice or not at all."
)
MERGER_SAME_ENERGY = N_(
    "Each merging licensee charged on the same energy, so it is counted once and the tariffs add up. Forecasts that "
    "differ are weighted by the tariffs."
)
MERGER_SOURCES_APART = N_("The law sets the fee and the tariff for each source, so each keeps its own after a merger.")
