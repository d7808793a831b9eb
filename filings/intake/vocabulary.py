"""Other words for columns and choices, in English and in model-translated Georgian.

The headers of the Georgian template are among them, so that it can be read whatever the reader's language.
"""

import re
import unicodedata

_FILLER = re.compile(r"\b(?:costs? of|costs?|expenses?|the|of)\b")


def normal(text: str) -> str:
    """Letters and digits alone, so that case, spacing, wrapping and punctuation make no difference."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def gist(text: str) -> str:
    """A name without the words that people add or drop, as in “Fuel costs”."""
    return normal(_FILLER.sub("", text.casefold()))


def _words(**entries: str) -> dict[str, list[str]]:
    return {code.removesuffix("_").replace("__", "."): words.split("|") for code, words in entries.items()}


HEADERS = _words(
    id="line id|line no|line number|ref|reference|asset id|asset no|inventory number|no|№|#|ნომერი|იდენტიფიკატორი|კოდი|"
    "საინვენტარო ნომერი|ჩანაწერის ID",
    description="name|details|narrative|აღწერა|აღწერილობა|დასახელება",
    name="description|asset|asset name|project|project name|დასახელება|სახელი|სახელწოდება|აღწერა",
    item="item code|cost item code|მუხლი|ხარჯის მუხლი|მუხლის კოდი",
    amount="sum|value|თანხა|ოდენობა|ღირებულება",
    year="წელი",
    unit="level|voltage|voltage level|ერთეული|ძაბვა|ძაბვის საფეხური|ძაბვის დონე|საფეხური|ერთეული ან საფეხური",
    activity="საქმიანობა",
    variable="ცვლადი|ცვლადი ხარჯი|ცვლადი დანახარჯი",
    confidential="კონფიდენციალური",
    class_="class code|კლასი|აქტივის კლასი|ჯგუფი",
    commissioned="commissioning date|date commissioned|in service date|ექსპლუატაციაში შესვლის თარიღი|"
    "ექსპლუატაციაში შესვლა|ექსპლუატაციაში მიღების თარიღი|ექსპლუატაციაში გაშვების თარიღი|თარიღი",
    cost="historical cost|initial cost|ღირებულება|საწყისი ღირებულება|ისტორიული ღირებულება|ხარჯი|"
    "დაკავშირებული დანახარჯი",
    third_party_cost="third party funding|third party|მესამე მხარის დაფინანსება|მესამე პირის დაფინანსება|"
    "მესამე მხარის მიერ დაფინანსებული",
    status="სტატუსი",
    retired="retirement year|ჩამოწერის წელი|გასვლის წელი",
    useful_life="life|სასარგებლო მომსახურების ვადა|სასარგებლო ვადა",
    accumulated_depreciation="დაგროვილი ცვეთა|აკუმულირებული ცვეთა",
    justification="დასაბუთება",
    kind="type|სახე|სახეობა|ტიპი|შემოსავლის სახე",
    revenue="income|შემოსავალი",
    key="figure|name|გასაღები|მაჩვენებელი",
    value="amount|მნიშვნელობა|სიდიდე",
)

CHOICES = {
    "unit": _words(
        common="all|საერთო",
        hv="high|high voltage|მაღალი|მაღალი ძაბვა",
        mv="medium|medium voltage|საშუალო|საშუალო ძაბვა",
        lv="low|low voltage|დაბალი|დაბალი ძაბვა",
        transmission="გადაცემა",
        dispatch="დისპეტჩერიზაცია",
    ),
    "activity": _words(own="regulated|საკუთარი|რეგულირებული", shared="საერთო|გაზიარებული", other="unregulated|სხვა"),
    "status": _words(
        in_service="active|ექსპლუატაციაში|მოქმედი",
        unfinished="unfinished construction|დაუმთავრებელი|დაუმთავრებელი მშენებლობა",
        unregulated="არარეგულირებული",
    ),
    "class": _words(land="მიწა"),
    "item": _words(
        a="electricity purchase|ელექტროენერგიის შესყიდვა",
        b="გატარება",
        c__a="salary fund (engineering-technical personnel, labourers, etc.)|ტექნიკური პერსონალის ხელფასი",
        c__b="salary fund (billing service)|ბილინგის სამსახურის ხელფასი",
        c__c="salary fund (administration)|ადმინისტრაციის ხელფასი",
        d__a="საწვავი",
        d__b="material|მასალები",
        g="utility payments|კომუნალური გადასახადები",
        h="communication|კავშირგაბმულობა",
        i="საკანცელარიო ხარჯები",
        j="business trip|მივლინება",
        k="კონსულტაცია",
        l="წარმომადგენლობითი ხარჯები",
        m="დაცვა",
        n="lease|იჯარა",
        o="დაზღვევა",
        p="market operator service",
        q="commission regulatory fee|რეგულირების საფასური",
        r="property tax (except for land)|ქონების გადასახადი",
        s="property tax on land|მიწის გადასახადი",
        t="other tax",
        u__g="სხვადასხვა",
    ),
}

YES = frozenset(("1", "true", "yes", "y", "x", "დიახ", "კი", "ჭეშმარიტი"))
NO = frozenset(("0", "false", "no", "n", "არა", "მცდარი"))

GEORGIAN_ITEM_LETTERS = str.maketrans("აბგდევზთიკლმნოპჟრსტუფ", "abcdefghijklmnopqrstu")
"""The Georgian original letters its items in the order of its own alphabet."""

LEVEL_KILOVOLTS = {
    "hv": (35, 110),
    "mv": (3, 10),
    "lv": (0.2, 0.4),
    "kv500": (500, 500),
    "kv400": (400, 400),
    "kv220": (35, 220),
    "kv10": (6, 10),
}

_TOTAL = r"(?:(?:grand|sub)[- ]?)?totals?|sum|სულ|ჯამი|ჯამური|სულ ჯამი|ქვეჯამი|итого|всего"
ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W*(?:GEL|₾)?\W*", re.IGNORECASE)
MENTIONS_TOTAL = re.compile(rf"(?<![^\W_])(?:{_TOTAL})(?![^\W_])", re.IGNORECASE)
TOTAL_STEMS = ("total", "sum", "სულ", "ჯამ", "итого", "всего")
