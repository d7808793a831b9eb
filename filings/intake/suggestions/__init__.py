"""What a company's own account, asset group or cost centre probably means. No suggestion beats a bad one."""

from filings.intake.suggestions.columns import suggest
from filings.intake.suggestions.forecasts import for_forecast
from filings.intake.suggestions.leaving_out import reasons
from filings.intake.suggestions.suggestion import Suggestion

__all__ = ["Suggestion", "for_forecast", "reasons", "suggest"]
