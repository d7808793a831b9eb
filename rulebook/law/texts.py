"""The legal texts, and how each is cited."""

import re
from dataclasses import dataclass

from rulebook.text import gettext as _


@dataclass(frozen=True, eq=False)
class Text:
    title: str
    division: str = "Art."

    def __call__(self, article: str) -> "Source":
        return Source(self, article)


@dataclass(frozen=True)
class Source:
    text: Text
    article: str

    def __str__(self) -> str:
        return f"{self.text.title}, {self.text.division} {self.article}"


NETWORKS = Text("Resolution 14 (2019), Annex 1")
GENERATION = Text("Resolution 14 (2019), Annex 2")
CAPACITY = Text("Resolution 14 (2019), Annex 3")
AUDIT_RULE = Text("Resolution 14 (2019), Annex 3¹")
DEPRECIATION = Text("Resolution 14 (2019), Annex 4", "para.")
DISTRIBUTION_2014 = Text("Resolution 14 (2014), Annex 1")
OTHERS_2014 = Text("Resolution 14 (2014), Annex 2")
DEPRECIATION_2014 = Text("Resolution 14 (2014), Annex 3", "para.")
LOSSES_RULE = Text("Normative Losses Rule")
DRAFT = Text("Draft Market Operator Methodology")
LITHUANIA = Text("Resolution 03-85", "para.")
ADMINISTRATIVE_CODE = Text("General Administrative Code")
ENERGY_LAW = Text("Law on Energy and Water Supply")


def in_each_tariff_text(article: str) -> tuple[Source, ...]:
    """Articles 5 to 9 carry the same subject in every annex of both editions of Resolution 14."""
    return tuple(text(article) for text in (NETWORKS, GENERATION, CAPACITY, DISTRIBUTION_2014, OTHERS_2014))


def translated(source: object) -> str:
    """A run keeps its citations in English, as the rulebook writes them. Any other source is left as it was typed."""
    cited = str(source)
    titles = {
        "Resolution 14": _("Resolution 14"),
        "Resolution 03-85": _("Resolution 03-85"),
        "Normative Losses Rule": _("Normative Losses Rule"),
        "Draft Market Operator Methodology": _("Draft Market Operator Methodology"),
        "General Administrative Code": _("General Administrative Code"),
        "Law on Energy and Water Supply": _("Law on Energy and Water Supply"),
    }
    is_english = _("Annex") == "Annex"
    if is_english or not re.match(rf"(?:{'|'.join(titles)})(?: \(\d{{4}}\))?(?:,|$)", cited):
        return cited
    words = titles | {
        "Annex": _("Annex"),
        "Chapter": _("Chapter"),
        "Art.": _("Art."),
        "para.": _("para."),
        "formulas": _("Formulas"),
        "formula": _("Formula"),
        "and its": _("and its"),
        "and": _("and"),
        " to ": "–",
    }
    return re.sub("|".join(map(re.escape, words)), lambda match: words[match[0]], cited)
