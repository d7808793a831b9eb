"""One JSON object for each log line, with nothing in it that could be a secret."""

import json
import logging
import traceback
from datetime import UTC, datetime

_EXTRAS = ("job", "kind", "attempt", "cause", "status_code")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **{name: getattr(record, name) for name in _EXTRAS if hasattr(record, name)},
        }
        if request := getattr(record, "request", None):
            # A path can hold a token, so the route's pattern stands in for it.
            match = getattr(request, "resolver_match", None)
            line["message"] = f"{getattr(request, 'method', '')} {match.route if match else '(no route)'}"
        if record.exc_info and record.exc_info[0]:
            # An exception's text can quote data, so only its kind and place are kept.
            line["error"] = record.exc_info[0].__name__
            line["trace"] = [
                f"{frame.filename}:{frame.lineno} {frame.name}" for frame in traceback.extract_tb(record.exc_info[2])
            ]
        return json.dumps(line, ensure_ascii=False, default=str)
