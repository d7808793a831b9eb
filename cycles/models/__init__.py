from cycles.models.account import AccountEntry
from cycles.models.common import Statement
from cycles.models.investments import InvestmentPlan, PlanChange, Project, RegisterCheck
from cycles.models.monthly import GasContract, GasSource, MonthlyDatum, MonthlyTariff
from cycles.models.price_lists import PriceList
from cycles.models.reports import LossReport, PastPlan, Report

__all__ = [
    "AccountEntry",
    "GasContract", "GasSource", "InvestmentPlan", "LossReport", "MonthlyDatum", "MonthlyTariff", "PastPlan", "PlanChange",
    "PriceList", "Project", "RegisterCheck", "Report", "Statement",
]  # fmt: skip
