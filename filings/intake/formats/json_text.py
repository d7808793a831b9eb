"""JSON: a whole application, or one table as a list of rows."""

import json
from decimal import Decimal
from typing import Any

from filings.intake.sheets import MOST_ROWS, Broken, Cell, Sheet, check_size, refuse
from rulebook.text import gettext as _


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        names = [name for name, _value in pairs]
        repeated = next(name for name in names if names.count(name) > 1)
        refuse("repeated_key", _("“%(key)s” is given twice.") % {"key": repeated}, _("Keep one of the two."))
    return members


def parse_json(text: str) -> Any:
    # An application has up to four tables. Counting first keeps an oversized one out of memory.
    if text.count("{") > MOST_ROWS:
        check_size(text.count("{") // (4 if text.lstrip().startswith("{") else 1), text.count('":'))
    try:
        return json.loads(
            text, parse_float=Decimal, parse_int=Decimal, parse_constant=Broken, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        values = {"line": error.lineno, "column": error.colno, "cause": error.msg}
        refuse("json", _("The JSON is not valid at line %(line)s, column %(column)s: %(cause)s.") % values, "")
    except RecursionError:
        refuse("json", _("The JSON is nested too deeply."), "")


def cell_of(value: Any) -> Cell:
    if isinstance(value, list | dict):
        return Broken("[…]")
    return "" if value is None else value


def sheet_of(name: str, records: Any) -> Sheet:
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        refuse("json", _("“%(name)s” must be a list of objects, one for each row.") % {"name": name}, "")
    check_size(len(records), 0)
    header = list(dict.fromkeys(key for record in records for key in record))
    check_size(0, len(records) * len(header))
    sheet = Sheet("", from_json=True)
    sheet.add(0, list(header))
    for number, record in enumerate(records, 1):
        sheet.add(number, [cell_of(record.get(key)) for key in header])
    return sheet
