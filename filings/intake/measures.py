"""What a title or a header says of the numbers under it: thousands, another currency, months, or a year."""

import re
from collections.abc import Collection, Iterable

from filings.intake.money_marks import CURRENCY_CODES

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
    rf"(?<![^\W\d_])(?:usd|eur|gbp|rub|chf|amd|azn|cny|jpy|uah|(?-i:[kK]?(?:{CURRENCY_CODES}))|dollars?|euros?|sterling|ro?ubles?"
    r"|liras?|manats?|დოლარ\w*|ევრო(?:ში)?|რუბლ\w*|ლირა(?:ში)?|მანათ\w*|доллар\w*|долл|евро|руб(?:л\w*)?|грн"
    r"|(?:foreign|transaction|document|original) currency|in currency|(?<!ეროვნულ )ვალუტაში|в валюте)(?![^\W\d_])|[$€£₽₺₼֏₴¥₸₹₪]",
    re.IGNORECASE,
)
LARI = re.compile(r"\b(?:gel|lari|ltl|981|ლარ\w*|ლ|лари)\b|₾", re.IGNORECASE)
_CONVERTED = re.compile(
    r"\b(?:(?:in|into|to) (?:\w+ ){0,2}(?:gel|lari)|ლარში|в лари)\b(?! (?:and|or|და|ან|и)\b)|equivalent|ეკვივალენტ",
    re.IGNORECASE,
)
MONTHS = re.compile(r"\b(?:months?|mths?|mos?|თვე\w*|мес\w*)\b\.?", re.IGNORECASE)
_OF_QUANTITY = re.compile(
    r"(?:pcs?|pieces?|ea|each|items?|units?|nos?|sets?|kits?|pairs?|packs?|box(?:es)?|rolls?|lots?|services?"
    r"|(?:sq|cu|lin|r)?\.? ?[kcm]?m[23²³]?|(?:kilo)?met(?:er|re)s?|k?g|t|ton(?:ne)?s?|l|ltr|lit(?:er|re)s?|ha"
    r"|h|hrs?|hours?|days?|months?|years?|[km]wh"
    r"|ც|ცალი?|ერთ|ერთეული|კომპლ?|კომპლექტი|კ-ტი|წყვილი|შეკვრა|კოლოფი|მომსახურება|(?:კვ|კუბ|გრძ)[./]? ?მ|[კს]?მ[23²³]?"
    r"|(?:კილო)?მეტრი|კ?გ|კილოგრამი|ტ|ტნ|ტონა|ლიტრი|ჰა|სთ|საათი|დღე|თვე|კვტ\.?სთ"
    r"|шт|штука?|ед|компл|комплект|пара|упак|усл|(?:кв|куб|пог)\.? ?м|к?м[23²³]?|кг|т|тн|л|га|ч|час)\.?",
    re.IGNORECASE,
)
_OF_VOLTAGE = re.compile(
    r"\b(?:[hml]v|high|medium|low|common|მაღალი|საშუალო|დაბალი|საერთო)\b|[0-9] ?(?:k?v|კ?ვ|кв)\b|^[0-9.,/-]*[1-9][0-9.,/-]*$",
    re.IGNORECASE,
)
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
    if LARI.search(text) and _CONVERTED.search(text):
        return ""
    return next((found[0] for found in FOREIGN.finditer(text) if not _is_a_name(found)), "")


def _is_a_name(found: re.Match[str]) -> bool:
    before, after = found.string[: found.start()], found.string[found.end() :]
    is_a_word = found[0].isalpha() and not found[0].isupper() and not found[0].endswith(("ში", "ах", "ях"))
    return bool(is_a_word and re.match(r"\s+[^\W\d]", after) and not re.search(r"(?i)\bin\s+(?:US\s+)?$", before))


def is_in_lari(title: str) -> bool:
    return bool(LARI.search(title)) and not currency_of(title)


def only_measures(texts: Iterable[str]) -> bool:
    """A row under the header that gives the columns' units."""
    said = [text for text in texts if text]
    return bool(said) and all(
        re.search(r"[^\W\d]|₾", text) and without_measure(f"x ({text.strip('()')})") == "x" for text in said
    )


def are_units_of_measure(texts: Collection[str]) -> bool:
    """Whether a column's texts are mostly pieces, metres and the like, and none is a voltage level."""
    count = sum(bool(_OF_QUANTITY.fullmatch(text)) for text in texts)
    return count * 2 > len(texts) and not any(map(_OF_VOLTAGE.search, set(texts)))


def without_measure(title: str) -> str:
    """“Cost” for “Cost (thousand GEL)”."""
    return _TRAILING_MEASURE.sub("", title[:200])


def years_in(text: str) -> list[int]:
    return [int(year) for year in YEAR.findall(text)]
