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
    "operating costs leave out fuel, and the past tariff is the part that recovered fixed costs, so that nothing is "
    "corrected twice."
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

_ONLY_IN_2014 = (KEYS_IN_2014, FUEL_FORMULA_2014, PURCHASE_GAP_2014)


def in_edition(readings: tuple[str, ...], edition: int) -> tuple[str, ...]:
    """A rule that both editions share carries some Readings for the earlier one alone."""
    return tuple(reading for reading in readings if edition == 2014 or reading not in _ONLY_IN_2014)
