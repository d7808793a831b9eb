"""The cost items of the audit rule, with the nature and the allocation key of each."""

from dataclasses import dataclass
from datetime import date

from rulebook.law.texts import AUDIT_RULE
from rulebook.text import gettext_noop as N_

SOURCE = AUDIT_RULE("8(2)")
KEYS_SOURCE = AUDIT_RULE("13(4) and its Annex 1")
AS_AMENDED_ON = date(2019, 10, 22)

PURCHASE, SALARY, CONTROLLABLE, NON_CONTROLLABLE = "purchase", "salary", "controllable", "non_controllable"
NATURES = {
    PURCHASE: N_("Electricity for sale"),
    SALARY: N_("Salary fund"),
    CONTROLLABLE: N_("Other controllable"),
    NON_CONTROLLABLE: N_("Non-controllable"),
}
KEYS = {
    "consumers": N_("Consumers"),
    "meters": N_("Meters"),
    "staff": N_("Staff"),
    "distributed_energy": N_("Energy distributed"),
    "assets": N_("Asset cost"),
    "capacity": N_("Installed capacity"),
}
FUEL = "d.a"
VARIOUS = "u.g"


@dataclass(frozen=True)
class Item:
    code: str
    label: str
    nature: str = CONTROLLABLE
    key: str = "assets"
    """What splits a network's common lines."""


# Heading c is left out: its four parts have different keys, so a line must name one.
_ITEMS = (
    Item("a", N_("Electricity bought for sale"), PURCHASE),
    Item("b", N_("Wheeling"), NON_CONTROLLABLE, "consumers"),
    Item("b.a", N_("Wheeling in third parties' networks"), NON_CONTROLLABLE, "consumers"),
    Item("b.b", N_("Wheeling in other licensees' networks"), NON_CONTROLLABLE, "consumers"),
    Item("c.a", N_("Salaries: technical staff"), SALARY, "consumers"),
    Item("c.b", N_("Salaries: billing"), SALARY, "meters"),
    Item("c.c", N_("Salaries: administration"), SALARY, "staff"),
    Item("c.d", N_("Salaries: contracts of up to a year"), SALARY, "staff"),
    Item("d", N_("Main and auxiliary materials")),
    Item("d.a", N_("Fuel")),
    Item("d.b", N_("Materials")),
    Item("e", N_("Repairs of production assets")),
    Item("e.a", N_("Repairs by own crews")),
    Item("e.b", N_("Repairs by contractors")),
    Item("f", N_("Repairs of administrative assets")),
    Item("g", N_("Utilities"), key="staff"),
    Item("g.a", N_("Electricity for own premises"), key="staff"),
    Item("g.b", N_("Natural gas"), key="staff"),
    Item("g.c", N_("Water supply"), key="staff"),
    Item("g.d", N_("Cleaning"), key="staff"),
    Item("h", N_("Communications"), key="staff"),
    Item("h.a", N_("Telephone"), key="staff"),
    Item("h.b", N_("Internet"), key="staff"),
    Item("h.c", N_("Telecommunications"), key="staff"),
    Item("h.d", N_("Public relations"), key="staff"),
    Item("h.e", N_("Post"), key="staff"),
    Item("i", N_("Stationery"), key="staff"),
    Item("j", N_("Business trips"), key="staff"),
    Item("j.a", N_("Business trips within the country"), key="staff"),
    Item("j.b", N_("Business trips abroad"), key="staff"),
    Item("k", N_("Consultation")),
    Item("k.a", N_("Auditors' services")),
    Item("k.b", N_("Appraisal of assets")),
    Item("k.c", N_("Tax advice")),
    Item("k.d", N_("Expert review of investment projects")),
    Item("k.e", N_("Accounting, legal and engineering advice")),
    Item("l", N_("Representation")),
    Item("m", N_("Security")),
    Item("m.a", N_("Security guards")),
    Item("m.b", N_("Remote security systems")),
    Item("m.c", N_("Escort of shipments")),
    Item("n", N_("Leases")),
    Item("n.a", N_("Lease of vehicles")),
    Item("n.b", N_("Lease of buildings")),
    Item("n.c", N_("Lease of pipelines and networks")),
    Item("n.d", N_("Lease of land")),
    Item("o", N_("Insurance")),
    Item("o.a", N_("Health insurance of technical staff")),
    Item("o.b", N_("Insurance of assets")),
    Item("p", N_("Market operator's services"), NON_CONTROLLABLE, "distributed_energy"),
    Item("q", N_("Regulatory fee"), NON_CONTROLLABLE),
    Item("r", N_("Property tax"), NON_CONTROLLABLE),
    Item("s", N_("Land tax"), NON_CONTROLLABLE),
    Item("t", N_("Other taxes"), NON_CONTROLLABLE),
    Item("t.a", N_("Natural resources fee"), NON_CONTROLLABLE),
    Item("t.b", N_("Customs fee"), NON_CONTROLLABLE),
    Item("u", N_("Other operating costs")),
    Item("u.a", N_("Training")),
    Item("u.b", N_("Registration of assets")),
    Item("u.c", N_("Transport services")),
    Item("u.d", N_("Bank services")),
    Item("u.e", N_("Software and licences")),
    Item("u.f", N_("Forms, tenders and auctions")),
    Item("u.g", N_("Various")),
)
ITEMS = {item.code: item for item in _ITEMS}
