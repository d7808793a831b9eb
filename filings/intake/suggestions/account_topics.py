"""What each tag of an account's words stands for: a cost item, a reason to leave out, or a ground of the audit rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from filings.intake.suggestions.leaving_out import DEPRECIATION, FINANCING, NOT_A_COST, PROFIT_TAX, WORKING_CAPITAL

PAY = ("c.a", "c.b", "c.c", "c.d")
REPAIRS = ("e", "f")
TAXES = ("r", "s", "t")


@dataclass(frozen=True)
class Topic:
    means: tuple[str, ...]
    """Several meanings are a choice that other words, or the chart, must make."""
    narrowed: Mapping[str, str] = field(default_factory=dict)
    """The meaning beside another tag. An empty one makes the name doubtful."""
    gives_way_to: tuple[str, ...] = ()
    """Topics that it only describes, as in “wages of repair crews”."""
    is_weak: bool = False
    """The word has many senses, so it counts only in a name that says little else."""


def _topic(means: str | tuple[str, ...], gives_way_to: str = "", *, is_weak: bool = False, **narrowed: str) -> Topic:
    return Topic((means,) if isinstance(means, str) else means, narrowed, tuple(gives_way_to.split()), is_weak)


TOPICS = {
    "pay": _topic(PAY, technical="c.a", billing="c.b", admin="c.c", temporary="c.d"),
    "purchase": _topic("a", own="", office="", building=""),
    "wheeling": _topic("b"),
    "fuel": _topic("d.a"),
    "materials": _topic("d.b"),
    "bare_materials": _topic("d.b", is_weak=True),
    "repairs": _topic(
        REPAIRS,
        "pay software",
        production="e",
        network="e",
        contractor="e.b",
        own="e.a",
        admin="f",
        office="f",
        computer="",
    ),
    "utilities": _topic("g"),
    "electricity": _topic(("g.a", "a"), is_weak=True, office="g.a", building="g.a", own="g.a", admin="g.a"),
    "gas": _topic(("g.b", "d.a"), is_weak=True, office="g.b", building="g.b", admin="g.b"),
    "water": _topic("g.c", is_weak=True, office="g.c", building="g.c", admin="g.c"),
    "cleaning": _topic("g.d", production="", network="", vehicle=""),
    "communications": _topic("h", "telephone internet"),
    "telephone": _topic("h.a"),
    "internet": _topic("h.b"),
    "telecoms": _topic("h.c"),
    "public_relations": _topic("h.d"),
    "post": _topic("h.e"),
    "stationery": _topic("i"),
    "trips": _topic("j", abroad="j.b", domestic="j.a"),
    "consulting": _topic("k", "audit", legal="k.e", technical="k.e", tax="k.c", tax_matters="k.c"),
    "audit": _topic("k.a"),
    "bare_audit": _topic("k.a", is_weak=True),
    "valuation": _topic("k.b"),
    "legal": _topic("k.e", is_weak=True),
    "representation": _topic("l", legal=""),
    "guards": _topic("m.a", computer="", network=""),
    "security": _topic("m", is_weak=True, office="m", building="m"),
    "alarms": _topic("m.b", computer="", network=""),
    "lease": _topic("n", vehicle="n.a", office="n.b", building="n.b", network="n.c", land="n.d", bare_interest=""),
    "insurance": _topic("o", property="o.b", building="o.b", production="o.b", liability="11.1.g"),
    "market_operator": _topic("p"),
    "regulatory_fee": _topic("q"),
    "tax": _topic(TAXES, "consulting fines", property="r", land="s", various="t"),
    "resources_fee": _topic("t.a"),
    "customs": _topic("t.b"),
    "training": _topic("u.a"),
    "registration": _topic("u.b"),
    "transport": _topic("u.c", gas="", electricity=""),
    "bank_fees": _topic("u.d"),
    "software": _topic("u.e", "depreciation"),
    "tenders": _topic("u.f"),
    "various": _topic("u.g", is_weak=True),
    "revenue": _topic(NOT_A_COST, "bad_debts", tax=""),
    "cash": _topic(NOT_A_COST, is_weak=True, filler=""),
    "depreciation": _topic(DEPRECIATION),
    "interest": _topic(FINANCING, working_capital=WORKING_CAPITAL),
    "bare_interest": _topic(FINANCING, is_weak=True, working_capital=WORKING_CAPITAL),
    "profit_tax": _topic(PROFIT_TAX),
    "bad_debts": _topic("11.1.a"),
    "fines": _topic("11.1.b"),
    "court": _topic("11.1.c"),
    "entertainment": _topic("11.1.e"),
    "bodyguards": _topic("11.1.f"),
    "charity": _topic("11.1.i"),
    "advertising": _topic("11.1.j", informing=""),
    "written_off": _topic("11.1.k"),
    "shortages": _topic("11.1.l"),
    "bond_issue": _topic("11.1.m"),
}
