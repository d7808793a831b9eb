import pytest

from filings.applications.browsing import Filter
from gnerc.demo.samples import Sample
from tests.cases import rows

CAPTIONS = ("Repairs, GORI", "repairs at 5% interest", "Ремонт сети", "РЕМОНТ", "შეკეთება, გორი", "ᲒᲝᲠᲘ", "Šiauliai")


@pytest.mark.parametrize(
    ("text", "found"),
    [("gori REPAIRS", [0]), ("%", [1]), ("_", []), ("ремонт", [2, 3]), ("გორი", [4, 5]), ("šiaul", [6])],
)
def test_words_are_found_in_any_usual_case(company, text, found):
    costs = rows(*({"description": caption, "item": "d.b", "amount": 1} for caption in CAPTIONS))
    draft = company.draft(Sample("ge2019-dispatch", 2024, {}, {"costs": costs}))
    lines = Filter(text).apply(draft.ledgers.get(table="costs").lines.order_by("number"))
    assert [line.caption for line in lines] == [CAPTIONS[index] for index in found]
