"""What stands beside an amount's digits: its side of the account, or its currency."""

import re

DEBIT, CREDIT = "debit", "credit"

_DEBIT = "debit|dr|db|dt|დებეტი|დებ|დ-?ტ|дебет|деб|д-?т"
_CREDIT = "credit|cr|ct|kt|კრედიტი|კრედ|კრ|კ-?ტ|кредит|кред|кр|к-?т"
_LETTER = r"[^\W\d_]"
# A single letter counts only at the end: at the start it is more likely part of a code.
_SIDE = re.compile(
    rf"(?<!{_LETTER})(?:(?P<debit>{_DEBIT}|(?-i:[Dდ])$)|(?P<credit>{_CREDIT}|(?-i:[Cკ])$))(?!{_LETTER})\.?",
    re.IGNORECASE,
)

CURRENCY_CODES = (
    "USD|EUR|GBP|RUB|RUR|TRY|AZN|AMD|UAH|CHF|JPY|CNY|KZT|BYN|PLN|CZK|SEK|NOK|DKK|CAD|AUD|AED|ILS|INR|IRR|KRW|HUF|RON"
    "|BGN|MDL|UZS|XDR"
)
_SIGNS = {
    "USD": r"\$|dollar|დოლარ|долл",
    "EUR": "€|euro|ევრო|евро",
    "GBP": "£|pounds? sterling|ფუნტ",
    "RUB": r"₽|ro?uble|რუბლ|руб|(?<![^\W\d])р\.",
    "TRY": "₺|ლირა",
    "AZN": "₼|manat|მანათ",
    "AMD": "֏",
    "UAH": "₴|грн",
    "JPY": "[¥￥]",
    "KZT": "₸",
    "INR": "₹",
    "ILS": "₪",
}
_CODE = re.compile(rf"(?<!{_LETTER})(?:{CURRENCY_CODES})(?!{_LETTER})", re.IGNORECASE)
_SIGN = re.compile("|".join(f"(?P<{code}>{signs})" for code, signs in _SIGNS.items()), re.IGNORECASE)


def split_side(text: str) -> tuple[str, str]:
    """The text without a Dr or Cr at its start or end, and the side that this names."""
    text = text.strip()
    match = _SIDE.search(text)
    if not match:
        return text, ""
    before, after = text[: match.start()], text[match.end() :]
    if before.endswith("(") and after.startswith(")"):
        before, after = before[:-1], after[1:]
    if before and after:
        return text, ""
    return (before + after).strip(), match.lastgroup or ""


def side_in(text: str) -> str:
    match = _SIDE.search(text.strip())
    return (match.lastgroup or "") if match else ""


def foreign_currency(text: str) -> str:
    """The code of a currency that the text names and that no tariff is set in."""
    if match := _CODE.search(text):
        return match[0].upper()
    match = _SIGN.search(text)
    return (match.lastgroup or "") if match else ""
