"""Suggestions for a company's own names. All are invented; the Georgian and Russian ones are model-translated."""

import time

import pytest

from filings.intake.suggestions import Suggestion, for_forecast, reasons, suggest
from filings.intake.suggestions.account_topics import TOPICS
from filings.intake.suggestions.account_words import ACCOUNT_WORDS
from filings.intake.suggestions.leaving_out import reason
from rulebook.law.asset_classes import TABLE_2014, TABLE_2019, LifeTable
from rulebook.law.cost_items import ITEMS
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame

NOT_A_COST = "Not a cost"
DEPRECIATION = "Depreciation comes from the asset register"
FINANCING = "Financing is paid by the return"
INDEXED = "Indexed from the base year"
CARRIED = "Carried forward from the base year"
UNRECOVERABLE = "Not recoverable under the audit rule"


def frame(methodology: str, *units: str) -> Frame:
    return Frame(METHODOLOGIES[methodology], 2026, 1, units)


NETWORK, PLANT = frame("ge2019-distribution"), frame("ge2019-generation")


def one(column: str, value: str, within: Frame = NETWORK) -> Suggestion | None:
    return suggest(within, column, {value: ""}).get(value)


def outcome(suggestion: Suggestion | None) -> str | dict[str, str] | None:
    return (suggestion.code or suggestion.leave_out) if suggestion else None


def outcomes(accounts: dict[str, str], *, is_forecast: bool = False) -> dict[str, object]:
    return {key: outcome(each) for key, each in suggest(NETWORK, "item", accounts, is_forecast=is_forecast).items()}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Wages of repair crews", "c.a"),
        ("BILLING SALARIES", "c.b"),
        ("Seasonal wages", "c.d"),
        ("Warehouse rent", "n.b"),
        ("Internet and postage", "h"),
        ("Substation repairs by contractors", "e.b"),
        ("Software maintenance", "u.e"),
        ("Tax advice", "k.c"),
        ("Health insurance of technical staff", "o.a"),
        ("Sundry expenses", "u.g"),
        ("ადმინისტრაციის ხელფასები", "c.c"),
        ("მიწის იჯარის ხარჯი", "n.d"),
        ("საწვავი".upper(), "d.a"),
        ("მივლინება საზღვარგარეთ", "j.b"),
        ("Налог на имущество", "r"),
        ("Аренда автомобилей", "n.a"),
        ("Depreciation of vehicles", DEPRECIATION),
        ("Amortisation of software", DEPRECIATION),
        ("Loan interest", FINANCING),
        ("Rental income", NOT_A_COST),
        ("შემოსავალი იჯარიდან", NOT_A_COST),
        ("Prepaid insurance", NOT_A_COST),
        ("მოგების გადასახადი", "Profit tax is paid by the return"),
        ("Tax penalties", UNRECOVERABLE),
        ("Liability insurance", UNRECOVERABLE),
    ],
)
def test_words_name_an_item_or_a_reason(name: str, expected: str) -> None:
    assert outcome(one("item", name)) == expected


@pytest.mark.parametrize(
    "name",
    [
        "",
        "Salaries",
        "Salaries of engineers and administration",
        "Repairs",
        "Electricity",
        "Current parent account",
        "Insurence",
        "Rent and insurance",
        "Rent and water",
        "Property and land tax",
        "Taxes other than property tax",
        "Training and software",
        "Rent received",
        "Lease interest",
        "Insurance proceeds",
        "Security deposit",
        "Social security",
        "Health insurance",
        "Publicity material",
        "Recruitment advertising",
        "Low income support",
        "Bank costs",
        "Other staff matters",
        "გარემოს დაცვა",
        "საშემოსავლო გადასახადი",
        "Охрана труда",
    ],
)
def test_a_doubtful_name_gets_nothing(name: str) -> None:
    assert one("item", name) is None


def test_a_suggestion_says_why() -> None:
    assert one("item", "Yard rent") == Suggestion("The name has the word “rent”.", "n")
    assert one("item", "Land rent") == Suggestion("The name has the words “land”, “rent”.", "n.d")
    why = "The name has the word “fines”. See Resolution 14 (2019), Annex 3¹, Art. 11(1)(b)."
    assert one("item", "Fines") == Suggestion(why, leave_out=UNRECOVERABLE)


def test_every_topic_has_words_and_a_known_meaning() -> None:
    for tag, topic in TOPICS.items():
        assert {tag, *topic.narrowed, *topic.gives_way_to} <= ACCOUNT_WORDS.tags
        for code in filter(None, (*topic.means, *topic.narrowed.values())):
            assert code in ITEMS or reason(code) in reasons()


def test_an_items_own_label_never_suggests_another_item() -> None:
    found = suggest(NETWORK, "item", {code: item.label for code, item in ITEMS.items()})
    assert len(found) > len(ITEMS) / 2
    assert {code: each for code, each in found.items() if each.code not in (code, code[0])} == {}


@pytest.mark.parametrize("methodology", ["ge2014-generation", "ge2019-market-operator"])
def test_interest_stays_where_no_return_is_sure_to_pay_it(methodology: str) -> None:
    assert one("item", "Loan interest", frame(methodology)) is None


def test_the_chart_reads_bare_numbers_but_does_not_choose_a_kind_of_pay_or_tax() -> None:
    accounts = dict.fromkeys(["1110", "7150", "7410", "7420.01", "7455", "7460", "7465", "7777"], "")
    assert outcomes(accounts) == {
        "1110": NOT_A_COST,
        "7410": "c.c",
        "7420.01": "n",
        "7455": DEPRECIATION,
        "7460": UNRECOVERABLE,
    }
    assert (
        suggest(NETWORK, "item", accounts)["7420.01"].why == "Account 7420 is rent in the standard chart of accounts."
    )


CHART = {"7410": "Salaries", "7420": "Land rent", "7440": "Repairs", "7450": "Consulting"}


def test_the_chart_and_the_name_complete_each_other() -> None:
    accounts = CHART | {"7120": "Billing wages", "7183": "Contractors", "7425": "Paper", "3130": "Wages payable"}
    assert outcomes(accounts) == {
        "7410": "c.c",
        "7420": "n.d",
        "7440": "f",
        "7450": "k",
        "7120": "c.b",
        "7183": "e.b",
        "7425": "i",
        "3130": NOT_A_COST,
    }


def test_a_name_that_contradicts_the_chart_wins_and_weakens_it() -> None:
    found = outcomes(CHART | {"7455": "Training", "7425": "Canteen", "1630": "Fuel"})
    assert found["7455"] == "u.a"
    assert found.keys().isdisjoint({"7425", "1630"})


def test_the_chart_does_not_overrule_a_word_of_many_senses() -> None:
    assert "7425" not in outcomes(CHART | {"7425": "Water for the canteen"})


@pytest.mark.parametrize(
    "accounts",
    [
        {"742000": "", "741000": "", "121000": ""},
        {"5000": "", "6100": "", "6200": ""},
        {"7420": "", "7410": "", "A-1": "", "B-2": ""},
        {"6100": "Salaries", "6200": "Repairs", "6300": "Canteen", "7420": "", "7410": ""},
    ],
)
def test_another_chart_is_not_read_as_the_standard_one(accounts: dict[str, str]) -> None:
    assert outcomes(accounts) == {}


@pytest.mark.parametrize(
    ("methodology", "item", "expected"),
    [
        ("ge2019-distribution", "c.a", INDEXED),
        ("ge2019-generation", "n", INDEXED),
        ("ge2019-distribution", "r", None),
        ("ge2019-distribution", "a", None),
        ("ge2019-distribution", "unknown", None),
        ("ge2014-distribution", "r", INDEXED),
        ("ge2014-generation", "r", CARRIED),
        ("ge2019-market-operator", "n", CARRIED),
        ("ge2019-guaranteed-capacity", "d.a", CARRIED),
        ("ge2019-import-cap", "n", None),
    ],
)
def test_a_forecast_must_not_count_twice(methodology: str, item: str, expected: str | None) -> None:
    assert outcome(for_forecast(frame(methodology), item)) == expected


def test_a_budget_keeps_only_what_is_not_indexed() -> None:
    budget = {"A": "Salaries", "B": "Land tax", "C": "Depreciation", "D": "Canteen", "E": "Taxes"}
    assert outcomes(budget, is_forecast=True) == {"A": INDEXED, "B": "s", "C": DEPRECIATION}


@pytest.mark.parametrize(
    ("within", "name", "expected"),
    [
        (NETWORK, "Lines 35 kV", {"2014": "21.1", "2019": "53"}),
        (NETWORK, "Overhead lines 220 kV", {"2014": "20.1", "2019": "50"}),
        (NETWORK, "Overhead lines 220/380 V", {"2014": "22.1", "2019": "57"}),
        (NETWORK, "საკაბელო ხაზები 6/10კვ", {"2014": "21.2", "2019": "56"}),
        (NETWORK, "ВЛ-0,4 кВ", {"2014": "22.1", "2019": "57"}),
        (NETWORK, "Lines 10-35 kV", {"2014": "21.1"}),
        (NETWORK, "ტრანსფორმატორები", {"2019": "61"}),
        (NETWORK, "Transformers 110/10 kV", {"2014": "20.2", "2019": "61"}),
        (NETWORK, "Current transformers", {"2019": "67"}),
        (NETWORK, "Meters", {"2014": "23"}),
        (NETWORK, "Smart meters", {"2014": "23", "2019": "79"}),
        (NETWORK, "Cars", {"2014": "9", "2019": "19"}),
        (NETWORK, "Buildings", {"2014": "3", "2019": "9"}),
        (NETWORK, "Substation buildings", {"2014": "4", "2019": "11"}),
        (PLANT, "Transformers", {"2014": "18", "2019": "61"}),
        (PLANT, "Concrete dams", {"2014": "13.2", "2019": "23"}),
        (PLANT, "Buildings", None),
        (NETWORK, "Concrete dams", None),
        (NETWORK, "Lines", None),
        (NETWORK, "Overhead and cable lines 10 kV", None),
        (NETWORK, "Land and buildings", None),
        (NETWORK, "Vehicles", None),
        (NETWORK, "Meter boxes", None),
        (NETWORK, "Car parks", None),
    ],
)
def test_asset_groups(within: Frame, name: str, expected: dict[str, str] | None) -> None:
    assert outcome(one("class", name, within)) == expected


@pytest.mark.parametrize(("edition", "table"), [("2014", TABLE_2014), ("2019", TABLE_2019)])
def test_a_class_label_never_suggests_another_class(edition: str, table: LifeTable) -> None:
    found = {code: outcome(one("class", each.label)) for code, each in table.classes.items()}
    suggested = {code: each[edition] for code, each in found.items() if isinstance(each, dict) and edition in each}
    assert len(suggested) > 10
    assert list(suggested) == list(suggested.values())


@pytest.mark.parametrize(
    ("within", "name", "expected"),
    [
        (NETWORK, "West grid, 35kV", "hv"),
        (NETWORK, "ქსელი 6-10 კვ", "mv"),
        (NETWORK, "Street network 220 V", "lv"),
        (NETWORK, "დაბალი ძაბვის ქსელი", "lv"),
        (NETWORK, "სათავო ოფისი", "common"),
        (NETWORK, "Grid 220 kV", None),
        (NETWORK, "Substation 110/10 kV", None),
        (NETWORK, "High and medium voltage", None),
        (NETWORK, "Kiosks 10 kVA", None),
        (NETWORK, "ფართი 35 კვ.მ", None),
        (NETWORK, "District 10", None),
        (frame("ge2014-transmission"), "Grid 110 kV", "kv220"),
        (frame("ge2014-transmission"), "High voltage", None),
        (PLANT, "Switchyard 110 kV", None),
        (frame("ge2019-generation", "Mtis-1", "Mtis-2"), "Mtis 2 workshop", "Mtis-2"),
        (frame("ge2019-generation", "Upper", "Lower"), "Upper and Lower", None),
        (frame("ge2019-generation", "A", "The"), "A store", None),
        (frame("ge2019-transmission", "transmission", "dispatch"), "სადისპეტჩერო ცენტრი", "dispatch"),
    ],
)
def test_cost_centres(within: Frame, name: str, expected: str | None) -> None:
    assert outcome(one("unit", name, within)) == expected


@pytest.mark.parametrize(
    ("column", "name", "expected"),
    [
        ("kind", "Reconnection charges", "reconnection"),
        ("kind", "Connection fees", None),
        ("kind", "Sale of not fully depreciated assets", None),
        ("status", "Construction in progress", "unfinished"),
        ("status", "In use", "in_service"),
        ("status", "No longer in use", None),
        ("activity", "Non-regulated", "other"),
        ("activity", "Regulated business", "own"),
        ("activity", "Regulated gas supply", None),
        ("description", "Rent", None),
    ],
)
def test_plain_choices(column: str, name: str, expected: str | None) -> None:
    assert outcome(one(column, name)) == expected


def test_five_thousand_accounts_take_under_a_second() -> None:
    accounts = {f"7420.{number}": f"Rent of the warehouse in district {number}" for number in range(5000)}
    started = time.process_time()
    assert len(suggest(NETWORK, "item", accounts)) == 5000
    assert time.process_time() - started < 1
