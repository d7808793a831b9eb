"""The public record, one whole data set to a file."""

import json
import tempfile
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from io import TextIOWrapper
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponseBase
from rest_framework import serializers

from api import fields
from api.operations import Call, Shape, operation
from api.paging import Page, Paged, page_of
from api.v1 import dockets, tariffs, versions
from core import throttle
from core.access import Visitor
from core.models import Licensee
from core.spreadsheets import write_csv
from filings import visibility
from tariffs import register

JSON_LINES, CSV = "application/x-ndjson", "text/csv"


class FiledFigures(versions.Version):
    figures = serializers.DictField(child=fields.Amount())


DATA_SETS: dict[str, tuple[Shape, Callable[[Visitor], QuerySet[Any]]]] = {
    "licensees": (fields.Licensee, lambda public: Licensee.objects.all()),
    "dockets": (dockets.Docket, visibility.dockets),
    "versions": (FiledFigures, versions.visible),
    "entries": (dockets.Entry, dockets.entries_for),
    "comments": (dockets.Comment, dockets.comments_for),
    "hearings": (dockets.Hearing, visibility.hearings),
    "determinations": (tariffs.Determination, lambda public: tariffs.adopted()),
    "tariffs": (tariffs.Tariff, lambda public: register.entries()),
}


class DataSet(serializers.Serializer):
    name = serializers.ChoiceField(list(DATA_SETS))
    jsonl = serializers.URLField()
    csv = serializers.URLField()


@operation(page_of(DataSet), query=Paged)
def listing(call: Call) -> Page:
    """List the data sets."""
    return call.pager.by_position(
        [
            {"name": name} | {ending: fields.address("api-data-set", name, ending) for ending in ("jsonl", "csv")}
            for name in DATA_SETS
        ]
    )


def _table(shape: serializers.Serializer, records: Iterable[dict[str, Any]]) -> Iterator[list[Any]]:
    """Decimals stay numbers, so that only text is guarded against being read as a formula."""
    yield list(shape.fields)
    for record in records:
        yield [
            json.dumps(value, ensure_ascii=False)
            if isinstance(value, dict | list | bool)
            else Decimal(value)
            if value and isinstance(shape.fields[name], fields.Amount)
            else value
            for name, value in record.items()
        ]


@operation(downloads=[JSON_LINES, CSV], limit=throttle.API_BULK)
def download(call: Call, name: str, ending: str) -> HttpResponseBase:
    """Download a whole data set.

    The ending is `jsonl`, for one JSON object a line, or `csv`, in which a nested value is JSON. The rows have the
    shape of the matching list. It holds what the public sees, whoever asks. `tariffs` has every period of validity.
    """
    if name not in DATA_SETS or ending not in ("jsonl", "csv"):
        raise Http404
    shape, rows = DATA_SETS[name][0](), DATA_SETS[name][1](AnonymousUser())
    records = map(shape.to_representation, rows.order_by("id").iterator(1000))
    # Written out first, so that a slow reader holds no database cursor. The response closes the file.
    text = TextIOWrapper(tempfile.TemporaryFile(), encoding="utf-8", newline="")  # noqa: SIM115
    if ending == "csv":
        write_csv(text, _table(shape, records))
    else:
        text.writelines(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
    target = text.detach()
    target.seek(0)
    content_type = f"{CSV if ending == 'csv' else JSON_LINES}; charset=utf-8"
    return FileResponse(target, as_attachment=True, filename=f"{name}.{ending}", content_type=content_type)
