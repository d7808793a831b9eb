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
    year="fiscal year|financial year|reporting year|წელი|საანგარიშო წელი|год",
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
    retired="retirement year|retirement date|date retired|disposal date|date of disposal|date disposed|disposal year|"
    "write-off date|date written off|ჩამოწერის წელი|გასვლის წელი|ჩამოწერის თარიღი|გასვლის თარიღი|дата выбытия|"
    "дата списания",
    account="account code|account no|account number|account id|acct|acc no|gl account|gl code|g/l|ledger account|"
    "nominal code|ანგარიში|ანგარიშის ნომერი|ანგარიშის კოდი|საკუთარი ანგარიში|счет|счёт",
    account_name="account description|account title|gl account name|ანგარიშის დასახელება|ანგარიშის სახელი",
    date="transaction date|entry date|document date|doc date|gl date|თარიღი|გატარების თარიღი|ოპერაციის თარიღი|дата",
    document="doc|doc no|doc #|doc number|document no|document number|voucher|voucher no|invoice|invoice no|"
    "invoice number|journal no|დოკუმენტი|დოკუმენტის ნომერი|დოკუმენტის №|დოკ. №|საბუთი|საბუთის ნომერი|документ",
    counterparty="supplier|supplier name|vendor|vendor name|payee|contractor|კონტრაგენტი|კონტრაჰენტი|მომწოდებელი|"
    "контрагент|поставщик",
    debit="dr|debit amount|amount dr|debit turnover|turnover debit|დებეტი|დებეტური ბრუნვა|ბრუნვა დებეტი|дебет",
    credit="cr|credit amount|amount cr|credit turnover|turnover credit|კრედიტი|კრედიტული ბრუნვა|ბრუნვა კრედიტი|кредит",
    debit_account="dr account|dt account|account dr|account dt|account debit|debit acct|dr acct|debit account no|"
    "დებეტის ანგარიში|სადებეტო ანგარიში|დებეტი ანგარიში|ანგარიში დებეტი|счет дт|счёт дт|счет дебета|дебет счет|дт счет",
    credit_account="cr account|ct account|kt account|account cr|account ct|account kt|account credit|credit acct|cr acct|"
    "credit account no|კრედიტის ანგარიში|საკრედიტო ანგარიში|კრედიტი ანგარიში|ანგარიში კრედიტი|счет кт|счёт кт|"
    "счет кредита|кредит счет|кт счет",
    side="dr/cr|cr/dr|d/c|c/d|d/k|debit/credit|debit/credit indicator|dc indicator|s/h|დ/კ|დებეტი/კრედიტი|"
    "დებეტი ან კრედიტი|მხარე|д/к|дт/кт",
    currency="ccy|cur|curr|currency code|ვალუტა|валюта",
    useful_life="life|სასარგებლო მომსახურების ვადა|სასარგებლო ვადა",
    accumulated_depreciation="დაგროვილი ცვეთა|აკუმულირებული ცვეთა",
    justification="დასაბუთება",
    kind="type|სახე|სახეობა|ტიპი|შემოსავლის სახე",
    revenue="income|შემოსავალი",
    key="figure|name|გასაღები|მაჩვენებელი",
    value="amount|მნიშვნელობა|სიდიდე",
)

LOOSE_HEADERS = _words(
    item="expense account|cost account|cost type|expense type|cost category|category|ხარჯის სახე|ხარჯის ტიპი|კატეგორია",
    class_="asset group|group|asset category|category|asset type|აქტივის ჯგუფი|ძირითადი საშუალების ჯგუფი|კატეგორია|"
    "группа",
    debit_account="debit|dr|dt|დებეტი|დებ|დტ|дебет|дт",
    credit_account="credit|cr|ct|kt|კრედიტი|კრედ|კრ|კტ|кредит|кт",
    kind="account|account code|account no|ანგარიში",
    amount="net amount|total|total amount|actual|ჯამი|ფაქტი|сумма",
    revenue="amount|sum|value|თანხა",
    commissioned="date in service|put into service|acquisition date|date acquired|date of acquisition|purchase date|"
    "capitalisation date|capitalization date|year commissioned|completion date|შეძენის თარიღი|дата ввода",
    cost="original cost|acquisition cost|gross cost|gross value|gross book value|amount|თავდაპირველი ღირებულება|"
    "პირვანდელი ღირებულება|первоначальная стоимость",
    unit="cost centre|cost center|plant|ხარჯის ცენტრი|ხარჯების ცენტრი|ხარჯთა ცენტრი|სადგური",
    description="text|memo|comment|line description|particulars|შინაარსი|დანიშნულება|содержание",
    retired="deactivation on|date out of service|out of service|scrapped|end date|ლიკვიდაციის თარიღი",
    useful_life="depreciation period|service life|life span|ექსპლუატაციის ვადა|ვადა|срок службы",
    accumulated_depreciation="depreciation|depreciation to date|ცვეთა|ამორტიზაცია|износ",
    third_party_cost="customer contribution|contribution|donated|grant|გრანტი",
    id="inventory no|inv no|ინვ. №|ინვ. ნომერი|საინვენტარო №|инв. №|inventory code|asset number|asset code|tag|инвентарный номер",
)
"""Words that name a column only where the table cannot do without one. Otherwise they are suggestions."""

SIDE_WORDS = {
    word: side
    for side, words in _words(
        debit="debit|dr|db|dt|დებეტი|დებ|დბ|дебет|дт|d|s|დ|д",
        credit="credit|cr|ct|kt|კრედიტი|კრედ|კრ|кредит|кт|c|h|k|კ|к",
    ).items()
    for word in words
}
PLAIN_SIDES = frozenset(word for word in SIDE_WORDS if len(word) > 1)
"""A single letter means a side only under a header that says so."""
OF_A_PERIOD = re.compile(r"year|period|month|date|წელ|პერიოდ|თვე|თარიღ|год|период|дата", re.IGNORECASE)
OF_HANDLING = re.compile(r"paid|payment|due|creat|enter|print|export|approv|contract|გადახდ|ხელშეკრ", re.IGNORECASE)
"""Dates that say nothing of the year to which a cost belongs."""
TURNOVER = re.compile(r"turnover|movement|activity|period|ბრუნვ|оборот", re.IGNORECASE)

CHOICES = {
    "side": {side: [word for word in SIDE_WORDS if SIDE_WORDS[word] == side] for side in ("debit", "credit")},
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
COMPANY = re.compile(r"\b(?:llc|ltd|jsc|inc|gmbh|შპს|სს|ооо)\b", re.IGNORECASE)
ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W*(?:GEL|₾)?\W*", re.IGNORECASE)
MENTIONS_TOTAL = re.compile(rf"(?<![^\W_])(?:{_TOTAL})(?![^\W_])", re.IGNORECASE)
_TOTALLED = (
    r"for|of|by|on|per|all|[0-9]{3,}|cost|expen|amount|asset|account|group|section|operating|other|direct|overhead"
    r"|salar|wage|pay|staff|personnel|material|fuel|repair|maintenance|service|tax|rent|admin|revenue|income"
    r"|building|equipment|vehicle|line|substation|transformer"
)
CALLED_A_TOTAL = re.compile(
    rf"\b(?:grand|sub)[- ]?total|\b(?:სულ|ჯამი|ქვეჯამი|итого|всего)\b|^\W*sum (?:of|for)\b|\btotals?\s*[:=]"
    rf"|^\W*totals?\W+(?:{_TOTALLED})(?:s|es|ies|ses|ditures?|istrati\w+|roll)?\b"
    r"|(?<!\bfrom )(?<!\bby )(?<!\bto )(?<!\bat )\btotals?\W*$",
    re.IGNORECASE,
)
"""As in “Total for the branch” or “Fuel, total”, but not in the names “Total Energies” and “Total station”."""
TOTAL_STEMS = ("total", "sum", "სულ", "ჯამ", "итого", "всего")

_PART = r"of which|o/w|აქედან|thereof|including|incl\.|მათ შორის|მ\. ?შ\.?|მ/შ|в том числе|в т\. ?ч\.?|из них"
STARTS_AS_PART = re.compile(rf"\W*(?:{_PART})(?![^\W_])", re.IGNORECASE)
ANNOUNCES_PARTS = re.compile(rf"(?<![^\W_])(?:{_PART})\W*$", re.IGNORECASE)
BALANCE = re.compile(
    r"(?:opening|closing) (?:balance|entr)|balance [bc]/[fd]|balance (?:brought|carried)|year[- ]end clos|closing of (?:the )?account"
    r"|ანგარიშ\w* დახურვა|(?:საწყისი|საბოლოო) ნაშთი|закрытие сч|сальдо",
    re.IGNORECASE,
)
BALANCE_STEMS = ("balance", "clos", "opening", "დახურვა", "ნაშთი", "закрытие", "сальдо")
PART_STEMS = ("o/w", "აქედან", "which", "thereof", "incl", "მათ შორის", "მ.შ", "მ. შ", "მ/შ", "в том", "в т.", "из них")
