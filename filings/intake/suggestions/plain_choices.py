"""Kinds of revenue, statuses and activities. The Georgian and Russian words are model-translated."""

from filings.intake.suggestions.lexicon import NEGATION, Found, Lexicon
from filings.intake.suggestions.suggestion import Suggestion, has_words
from rulebook.methodology import Frame

_UNREGULATED = "unregulated|non regulated|nonregulated|not regulated|არარეგულირებულ|არარეგულირებად|нерегулируем"

# Most kinds turn on facts that no name gives, such as whether the costs were identified.
_KINDS = Lexicon(
    doubt=f"{NEGATION}|connection|მიერთებ|подключен|присоединен",
    operating="tariff revenue|regulated revenue|revenue from tariff|სატარიფო შემოსავალ|სატარიფო შემოსავლ|тарифн выручк",
    reconnection="reconnection|re connection|supply restoration|restoration supply|მიწოდებ აღდგენ|მომარაგებ აღდგენ|"
    "ელექტრომომარაგებ აღდგენ|ხელახალ ჩართვ|повторн подключен",
    associated="associated company|associated companies|affiliate|ასოცირებულ|ассоциированн|аффилированн",
    sale_depreciated="sale fully depreciated|sales fully depreciated",
    connection_first_stage="first stage connection|მიერთებ პირველ ეტაპ|перв этап присоединен",
    connection_regulated="regulated connection|connection at regulated|რეგულირებულ მიერთებ",
    connection_agreed="connection works by agreement|connection by agreement|negotiated connection",
    various="miscellaneous income|miscellaneous revenue|sundry income|sundry revenue|სხვადასხვ შემოსავალ|"
    "სხვადასხვ შემოსავლ",
)
_STATUSES = Lexicon(
    filler="asset|construction|work|აქტივ|მშენებლობ|актив|строительств",
    in_service="in service|in use|in operation|operating|operational|active|ექსპლუატაციაში|მოქმედ|в эксплуатац|действующ",
    unfinished="unfinished|under construction|in progress|cip|cwip|დაუმთავრებელ|მშენებარე|незавершенн",
    unregulated=_UNREGULATED,
)
_ACTIVITIES = Lexicon(
    filler="activity|activities|business|cost|საქმიანობ|ხარჯ|деятельност",
    own="regulated|რეგულირებულ|რეგულირებად|регулируем",
    shared="shared|joint|mixed|საზიარო|გაზიარებულ|совместн",
    other=f"{_UNREGULATED}|other activity|other activities|other business|სხვა საქმიანობ|проч деятельност",
)


def kind(frame: Frame, text: str) -> Suggestion | None:
    return _only(_KINDS.find(text))


def status(frame: Frame, text: str) -> Suggestion | None:
    return _wholly(_STATUSES.find(text))


def activity(frame: Frame, text: str) -> Suggestion | None:
    return _wholly(_ACTIVITIES.find(text))


def _wholly(found: Found) -> Suggestion | None:
    """One more word can reverse a short answer, as in “no longer in use”."""
    return None if found.has_unknown_words else _only(found)


def _only(found: Found) -> Suggestion | None:
    said = {tag: words for tag, words in found.words.items() if tag != "filler"}
    if len(said) != 1 or "doubt" in said:
        return None
    [(code, words)] = said.items()
    return Suggestion(has_words([words]), code)
