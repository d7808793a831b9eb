"""What a title or a header says of the numbers under it: thousands, another currency, months, or a year."""

import re
from collections.abc import Iterable

_MONEY = r"(?:gel|₾|lari|ltl|usd|eur|dollars?|euros?|ლარ\w*|ლ\b|лари|руб\w*)"
_SCALES = {
    1000: (r"thousands?|thous\.?|thsd\.?|ths\.?|ათას\w*|ათ\.|тыс\w*\.?", r"['’`]000s?|\(000s?\)|\b000s\b"),
    10**6: (r"millions?|mln\.?|mn\b|მილიონ\w*|მლნ\.?|млн\.?|миллион\w*", r"(?!)"),
}
_NOT_MONEY = r"(?!\s*(?:of\s+)?(?:[kmg]wh?|kva|km|m3|m³|customers|consumers|კვტ|მგვტ|კმ|მ3|квт))"


def _scale_pattern(words: str, zeros: str) -> re.Pattern[str]:
    """The word alone is not enough: “Thousand Springs LLC” names no scale."""
    forms = (
        rf"\b(?:{words})\s*(?:of\s+)?(?:georgian\s+)?{_MONEY}",
        rf"{_MONEY}[\s,]*(?:in\s+)?(?:{words})",
        rf"\bin\s+(?:{words}){_NOT_MONEY}(?!\w)",
        rf"(?:^|[(\[,:])\s*(?:{words})\s*(?:[)\]]|$)",
        rf"(?<![0-9])(?:{zeros}){_NOT_MONEY}",
    )
    return re.compile("|".join(forms), re.IGNORECASE)


_SCALE_PATTERNS = {scale: _scale_pattern(*forms) for scale, forms in _SCALES.items()}
_SHORT_SCALES = {
    1000: re.compile(
        r"[x×] ?1 ?000\b|\b[kt] ?gel\b|\bgel ?k\b|(?:\bgel|₾) ?000\b|(?<![0-9] )\b1?000 ?(?:gel\b|₾|ლარ)", re.IGNORECASE
    ),
    10**6: re.compile(r"\bm ?gel\b|\bgel ?m\b", re.IGNORECASE),
}
FOREIGN = re.compile(
    r"\b(?:USD|EUR|GBP|RUB|CHF|AMD|AZN|CNY|JPY|UAH|(?-i:TRY)|dollars?|euros?|დოლარ\w*|ევრო(?:ში)?|доллар\w*|евро)\b|[$€£]",
    re.IGNORECASE,
)
LARI = re.compile(r"\b(?:gel|lari|ltl|981|ლარ\w*|ლ|лари)\b|₾", re.IGNORECASE)
MONTHS = re.compile(r"\b(?:months?|mths?|mos?|თვე\w*|мес\w*)\b\.?", re.IGNORECASE)
YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")

_MEASURE_WORDS = "|".join(
    (
        *(form for forms in _SCALES.values() for form in forms),
        _MONEY,
        MONTHS.pattern,
        r"[ktm] ?gel|[x×]? ?1?000|დოლარ\w*|ევრო\w*|[km]\b|in\b|of\b|years|წელი|წლებში|kv|კვ|[$€£]|gbp",
    )
)
_TRAILING_MEASURE = re.compile(
    rf"(?:[\s,(\[]+|(?=['’₾$€]))(?:(?:{_MEASURE_WORDS})[\s,]*){{1,5}}[)\]]?\s*\*?$", re.IGNORECASE
)


def scale_of(text: str) -> int:
    """1 unless the text says that money is in thousands or millions."""
    for scale, pattern in _SCALE_PATTERNS.items():
        if pattern.search(text) or _SHORT_SCALES[scale].search(text):
            return scale
    return 1


def currency_of(text: str) -> str:
    """Another currency than lari, if the text names one as a unit: “Euro Power LLC” does not."""
    found = FOREIGN.search(text)
    if not found or LARI.search(text):
        return ""
    is_a_name = found[0].isalpha() and not found[0].isupper() and re.match(r"\s+[^\W\d]", text[found.end() :])
    return "" if is_a_name and not re.search(r"\bin\s+(?:US\s+)?$", text[: found.start()], re.IGNORECASE) else found[0]


def only_measures(texts: Iterable[str]) -> bool:
    """A row under the header that gives the columns' units."""
    said = [text for text in texts if text]
    return bool(said) and all(
        re.search(r"[^\W\d]|₾", text) and without_measure(f"x ({text.strip('()')})") == "x" for text in said
    )


def without_measure(title: str) -> str:
    """“Cost” for “Cost (thousand GEL)”."""
    return _TRAILING_MEASURE.sub("", title[:200])


def years_in(text: str) -> list[int]:
    return [int(year) for year in YEAR.findall(text)]
