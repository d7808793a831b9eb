"""Watching what a piece of work reads and writes."""

from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import connection, transaction

from core.access import Refused

REFUSALS = (Refused, PermissionDenied)


@contextmanager
def statements():
    seen = []

    def note(execute, sql, params, many, context):
        seen.append((sql, params))
        return execute(sql, params, many, context)

    with connection.execute_wrapper(note):
        yield seen


def _answer(sql, params=None):
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.fetchall()


def _rows():
    """Where each table's rows lie. An update moves a row, and a rollback puts it back."""
    tables = connection.introspection.table_names()
    return set(_answer(" UNION ALL ".join(f"SELECT '{table}', ctid::text FROM {table}" for table in tables)))


def all_or_nothing(service, **arguments):
    """Call a service. If it refuses, it must have undone its own writes."""
    savepoint = transaction.savepoint()
    try:
        with statements() as seen:
            return service(**arguments)
    except REFUSALS as refusal:
        if any(not sql.startswith(("SELECT", "SAVEPOINT", "RELEASE", "ROLLBACK")) for sql, _params in seen):
            left = _rows()
            transaction.savepoint_rollback(savepoint)
            changed = {table for table, _place in left ^ _rows()}
            assert not changed, f"{service.__name__} refused ({refusal}), but changed {changed}"
        raise
    finally:
        transaction.savepoint_commit(savepoint)


class Readings:
    """Reads a thing again only if the clock has moved, or if a query that it made now has another answer.

    Repeating the bare queries takes a fraction of the time that the page does.
    """

    def __init__(self):
        self.kept, self.answers, self.moment = {}, {}, None

    def begin(self, moment):
        self.answers, self.moment = {}, moment

    def of(self, key, read):
        moment, queries, result = self.kept.get(key, (None, (), None))
        if moment != self.moment or any(self._now(*query) != answer for query, answer in queries):
            with statements() as seen:
                result = read()
            queries = [(query, self._now(*query)) for query in seen if query[0].startswith(("SELECT", "(SELECT"))]
            self.kept[key] = (self.moment, queries, result)
        return result

    def _now(self, sql, params):
        key = (sql, repr(params))
        if key not in self.answers:
            self.answers[key] = _answer(sql, params)
        return self.answers[key]
