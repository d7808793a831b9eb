"""Pasted blocks, and later years filled from an earlier one."""

import re
from decimal import Decimal

import pytest
from django.utils import translation

from core.access import Refused
from filings.applications import drafts
from filings.filling.growth import fill_later_years
from filings.filling.pasting import Layout, paste
from rulebook.figures import Section
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame
from tests.stages import fresh, signed_in

DISTRIBUTION = METHODOLOGIES["ge2019-distribution"]
FRAME = Frame(DISTRIBUTION, 2024, 3)
NINE = {
    "energy.hv.2025": "1", "energy.hv.2026": "2", "energy.hv.2027": "3",
    "energy.mv.2025": "4", "energy.mv.2026": "5", "energy.mv.2027": "6",
    "energy.lv.2025": "7", "energy.lv.2026": "8", "energy.lv.2027": "9",
}  # fmt: skip
ENERGY, COST, CPI = "energy.hv.2025", "energy_cost.2025", "cpi.2024"


def page_of(key, frame=FRAME):
    section = frame.slots[key].figure.section
    return {name: slot for name, slot in frame.slots.items() if slot.figure.section is section}


def texts(filling):
    return {key: str(value) for key, value in filling.values.items()}


def cells(text):
    return text.replace("|", "\t")


def into_figure(key, text, **more):
    return texts(paste(cells(text), page_of(key), figure=FRAME.slots[key].figure, **more))


def into_box(key, text, **more):
    return texts(paste(cells(text), page_of(key), start=FRAME.slots[key], **more))


@pytest.mark.parametrize(
    "text",
    [
        "|2025|2026|2027\r\nhv|1|2|3\r\nmv|4|5|6\r\nlv|7|8|9\r\n",
        "2025|2026|2027\nhv|1|2|3\nmv|4|5|6\nlv|7|8|9",
        "Level|2027|2025|2026\nLow voltage|9|7|8\n35-110 kV|3|1|2\n\nMedium voltage (3.3-10 kV)|6|4|5\n\n",
        "Year|HV|MV|LV\n2025|1|4|7\n2026|2|5|8\n2027|3|6|9\n",
        "2025|2026|2027\n1|2|3\n4|5|6\n7|8|9\n",
        "hv|1|2|3\nmv|4|5|6\nlv|7|8|9\n",
        "2025|1|4|7\n2026|2|5|8\n2027|3|6|9\n",
        'Forecast energy, kWh||||\n|Unit|"2025\nplan"|FY2026|2027 წ.\nhv|kWh|1|2|3\nmv|kWh|4|5|6\nlv|kWh|7|8|9\n',
        "წელი;2025;2026;2027\nმაღალი ძაბვა;1;2;3\nსაშუალო ძაბვა;4;5;6\nდაბალი ძაბვა;7;8;9",
        "\n".join(f"{key}|{value}" for key, value in NINE.items()),
        "\n".join(f"{key}: {value}" for key, value in NINE.items()),
        "\n".join(f"{FRAME.slots[key].title}|{value}" for key, value in NINE.items()),
        "\n".join(f"{key.replace('.', '|')}|{value}" for key, value in NINE.items()),
    ],
)
def test_headings_place_a_block_wherever_it_is_pasted(text):
    assert into_figure(ENERGY, text) == NINE == into_box(ENERGY, text)


def test_a_bare_square_is_asked_about():
    with pytest.raises(Refused, match="either way round") as refusal:
        into_box(ENERGY, "1|2|3\n4|5|6\n7|8|9\n")
    assert refusal.value.field == "layout"
    assert into_figure(ENERGY, "1|2|3\n4|5|6\n7|8|9\n", layout=Layout.YEARS_ACROSS) == NINE
    assert into_figure(ENERGY, "1|4|7\n2|5|8\n3|6|9\n", layout=Layout.YEARS_DOWN) == NINE


@pytest.mark.parametrize("text", ["3.2%|3,5 %||4\n", "3.2\n3,5\n\n4\n", "3.2|3.5||4||\n\n"])
def test_a_blank_cell_holds_its_place(text):
    filling = paste(cells(text), page_of(CPI), figure=FRAME.slots[CPI].figure)
    assert texts(filling) == {"cpi.2024": "3.2", "cpi.2025": "3.5", "cpi.2027": "4"}
    assert filling.notes == ["Where a cell was blank, its box was left as it was."]


@pytest.mark.parametrize(
    ("box", "text", "expected"),
    [
        ("cpi.2026", "5|6\n", {"cpi.2026": "5", "cpi.2027": "6"}),
        ("cpi.2026", "2024|2025\n5|6\n", {"cpi.2024": "5", "cpi.2025": "6"}),
        ("energy.mv.2025", "4|5|6", {"energy.mv.2025": "4", "energy.mv.2026": "5", "energy.mv.2027": "6"}),
        ("energy.hv.2026", "2\n5\n8", {"energy.hv.2026": "2", "energy.mv.2026": "5", "energy.lv.2026": "8"}),
        ("energy.lv.2025", "2025|2026|2027\n7||", {"energy.lv.2025": "7"}),
        (ENERGY, "|2025|2026\nhv||\nmv|4|\nlv||8", {"energy.mv.2025": "4", "energy.lv.2026": "8"}),
        (ENERGY, "hv|||\nmv|4||\nlv||8|", {"energy.mv.2025": "4", "energy.lv.2026": "8"}),
        ("consumers.hv", "40\n2025\n2000", {"consumers.hv": "40", "consumers.mv": "2025", "consumers.lv": "2000"}),
        ("own_fault.2021", "Yes|no|1", {"own_fault.2021": "1", "own_fault.2022": "0", "own_fault.2023": "1"}),
    ],
)
def test_values_run_on_from_their_box(box, text, expected):
    assert into_box(box, text) == expected


def test_one_block_fills_several_figures():
    text = cells("|2025|2026\nCost of energy (GEL)|10|20\nCost of dispatch|(30)|40\n")
    assert texts(paste(text, page_of(COST))) == {
        "energy_cost.2025": "10",
        "energy_cost.2026": "20",
        "dispatch_cost.2025": "-30",
        "dispatch_cost.2026": "40",
    }
    with pytest.raises(Refused, match="Choose the figure"):
        paste("1\t2\t3", page_of(COST))


def test_units_are_known_by_their_names():
    frame = Frame(METHODOLOGIES["ge2019-generation"], 2024, 1, ("Vardnili-1", "Vardnili-2"))
    filling = paste("vardnili 2\t20\nVardnili-1\t10\n", page_of("energy.Vardnili-1.2025", frame))
    assert texts(filling) == {"energy.Vardnili-1.2025": "10", "energy.Vardnili-2.2025": "20"}


@pytest.mark.parametrize("language", ["en", "ka"])
@pytest.mark.parametrize(
    "text", ["1,250,000.5|250,000|900 GEL", "1.250.000,5|250.000|900", "1\u00a0250\u00a0000,5|250 000|900 ₾"]
)
def test_clear_numbers_settle_doubtful_ones(text, language):
    with translation.override(language):
        assert list(into_figure(COST, text).values()) == ["1250000.5", "250000", "900"]


def test_a_title_that_is_not_understood_is_named():
    filling = paste(cells("Bought from ESCO|1|2|3"), page_of(COST), start=FRAME.slots[COST])
    assert list(texts(filling).values()) == ["1", "2", "3"]
    assert filling.notes == ["“Bought from ESCO” was taken for a title and not read."]


@pytest.mark.parametrize(
    ("box", "text", "words"),
    [
        (COST, "1|2|3|4", "1 down and 4 across"),
        ("energy_cost.2026", "1|2|3", "from “Cost of energy, 2026” to “Cost of energy, 2027”"),
        (COST, "1|2|3\n4|5|6", "2 down and 3 across"),
        (COST, "2024|2025|2026\n1|2|3", "no box for 2024"),
        (COST, "2025|2025\n1|2", "one box"),
        (COST, "2025|2026|2025\n1|2|3", "two values for “Cost of energy, 2025”"),
        (COST, "2025|2026|2027", "no values"),
        (COST, "250,000|260,000|270,000", "could mean 250000 or 250.00"),
        (COST, "1|#REF!|3", "“#REF!”, for “Cost of energy, 2026”"),
        (COST, "1.2E+09|2|3", "scientific"),
        (COST, "1|5%|3", "A percentage"),
        (COST, "n/a|2|3", "1 down and 2 across"),
        (COST, '"100\n200\n300', "not a number"),
        (COST, "Thousand GEL|1|2|3", "thousands or millions"),
        (COST, "kWh|1|2|3", "no box for “kWh”"),
        (ENERGY, "MWh|2025|2026\nhv|1|2", "thousands or millions"),
        (ENERGY, "hv|1|2|3\nmv|4|5|6\nTotal|5|7|9", "“Total” is not a year"),
        (ENERGY, "hv|1|2|3\nmv|4|5|6\n|5|7|9", "with “5” has no heading"),
        (ENERGY, "mv|2025|4\n|2026|5\nlv|2027|9", "do not fit"),
        (ENERGY, "Middle level|4|5|6", "do not fit"),
    ],
)
def test_what_does_not_fit_is_refused(box, text, words):
    with pytest.raises(Refused) as refusal:
        into_box(box, text)
    assert words in str(refusal.value)


def test_too_few_values_are_not_guessed_at():
    with pytest.raises(Refused, match="do not fit"):
        into_figure(CPI, "3|4|5")


def later(key, typed, percent=None, year=None):
    rate = percent and Decimal(percent)
    return fill_later_years(typed, page_of(key), figure=FRAME.slots[key].figure, year=year, percent=rate)


def test_each_level_grows_from_its_own_value():
    filling = later(ENERGY, {ENERGY: "1 000 000", "energy.lv.2025": "10.10", "energy.mv.2026": "7"}, "5")
    assert texts(filling) == {
        "energy.hv.2026": "1050000.00",
        "energy.hv.2027": "1102500.00",
        "energy.lv.2026": "10.61",  # 10.605
        "energy.lv.2027": "11.14",  # 11.13525
    }
    assert "Medium voltage (3.3-10 kV), 2025” is blank" in filling.notes[0]


def test_a_fall_is_compounded_before_it_is_rounded():
    # 0.05 × 0.9 = 0.045 and 0.05 × 0.81 = 0.0405; year by year it would stay at 0.05.
    assert texts(later(COST, {COST: "0.05"}, "-10")) == {"energy_cost.2026": "0.05", "energy_cost.2027": "0.04"}


def test_a_repeated_value_leaves_earlier_years_alone():
    assert texts(later(CPI, {CPI: "9", "cpi.2025": "3.125"}, year=2025)) == {"cpi.2026": "3.125", "cpi.2027": "3.125"}


@pytest.mark.parametrize(
    ("typed", "year", "words"),
    [("", None, "for 2025 first"), ("250,000", None, "could mean"), ("1", 2027, "runs from 2025 to 2027")],
)
def test_later_years_need_a_value_to_start_from(typed, year, words):
    with pytest.raises(Refused, match=words):
        later(COST, {COST: typed}, year=year)


class Page:
    def __init__(self, company):
        self.draft = drafts.start(actor=company.preparer, methodology=DISTRIBUTION, year=2024)
        drafts.set_figures(actor=company.preparer, version=self.draft, values={"payable_days": Decimal(30)})
        self.client = signed_in(company.preparer)
        self.url = f"/en/drafts/{self.draft.pk}/figures/{Section.FINANCE.name.lower()}/"
        self.seen = self.client.get(self.url).context["form"]["seen"].value()

    def post(self, data):
        return self.client.post(self.url, {"seen": self.seen, "payable_days": "30"} | data)

    @property
    def saved(self):
        return fresh(self.draft).figures


@pytest.fixture
def page(company):
    return Page(company)


def test_filling_saves_nothing_and_keeps_what_was_typed(page):
    typed = {"receivable_days": "fifty", "growth-percent": "2"}
    shown = page.post(typed | {"fill": "paste", "paste-figure": "box:cpi.2026", "paste-text": "5\t6"}).context
    form = shown["form"]
    assert [form[key].value() for key in ("cpi.2026", "cpi.2027", "receivable_days")] == ["5", "6", "fifty"]
    assert shown["unsaved"] == {"cpi.2026", "cpi.2027", "receivable_days"}
    assert (shown["paste"]["text"].value(), shown["growth"]["percent"].value()) == ("", "2")
    assert form["seen"].value() == page.seen and page.saved == {"payable_days": "30"}


def test_saving_does_not_drop_a_block_that_was_never_tried(page):
    data = {"cpi.2024": "3", "paste-figure": "cpi", "paste-text": "\t5\t6"}
    response = page.post(data)
    assert "do not fit" in response.text and "\t5\t6</textarea>" in response.text
    assert page.saved == {"payable_days": "30"}
    assert page.post(data | {"refused": response.context["refused"].token}).status_code == 302
    assert page.saved == {"payable_days": "30", "cpi.2024": "3"}


def test_two_refused_aids_do_not_keep_the_page_from_being_saved(page):
    data = {"cpi.2024": "3", "paste-text": "nothing", "growth-figure": "cpi", "growth-percent": "much"}
    for _aid in range(2):
        data["refused"] = re.findall(r'name="refused" value="(\w+)"', page.post(data).text)
    assert page.post(data).status_code == 302 and page.saved["cpi.2024"] == "3"


def test_a_rate_out_of_all_reason_is_refused(page):
    data = {"cpi.2024": "3", "fill": "growth", "growth-figure": "cpi", "growth-percent": "-101"}
    assert "Enter a rate from -100 to 1000." in page.post(data).text


def test_a_block_that_fits_only_turned_says_so():
    filling = paste("1\t2\t3\n4\t5\t6", page_of(ENERGY), start=FRAME.slots["energy.hv.2026"])
    assert texts(filling)["energy.lv.2026"] == "3" and "turned" in filling.notes[0]


def test_levels_are_known_by_a_voltage_or_one_word():
    filling = paste("\t2025\n110 kV\t1\nსაშუალო\t2\n0,4 კვ\t3", page_of(ENERGY), start=FRAME.slots[ENERGY])
    assert texts(filling) == {"energy.hv.2025": "1", "energy.mv.2025": "2", "energy.lv.2025": "3"}
