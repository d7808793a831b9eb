"""Triggers by which PostgreSQL itself guards the record."""

from typing import Any

import pgtrigger


def _refusal(name: str, operation: Any, **more: Any) -> pgtrigger.Trigger:
    func = "RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';"
    return pgtrigger.Trigger(name=name, when=pgtrigger.After, operation=operation, func=func, **more)


def never_truncated() -> pgtrigger.Trigger:
    return _refusal("no_truncate", pgtrigger.Truncate, level=pgtrigger.Statement)


def immutable(when: str = "TRUE", but: tuple[str, ...] = (), set_once: tuple[str, ...] = ()) -> list[pgtrigger.Trigger]:
    """No deletion and no change once `when` holds of the row, except to the columns in `but`, and to those in
    `set_once` while they are empty."""
    free = "".join(f" - '{column}'" for column in (*but, *set_once))
    changes = [f"to_jsonb(OLD.*){free} IS DISTINCT FROM to_jsonb(NEW.*){free}"]
    changes += [f"(OLD.{column} IS NOT NULL AND OLD.{column} IS DISTINCT FROM NEW.{column})" for column in set_once]
    return [
        _refusal(
            "no_change", pgtrigger.Update, condition=pgtrigger.Condition(f"(({when}) AND ({' OR '.join(changes)}))")
        ),
        _refusal("no_delete", pgtrigger.Delete, condition=pgtrigger.Condition(f"({when})")),
        never_truncated(),
    ]


def frozen_with_parent(frozen: str) -> list[pgtrigger.Trigger]:
    """No row is added, changed or deleted under a frozen parent. `frozen` selects such rows from `{rows}`.

    These run once for each statement, so that storing a large ledger costs one check.
    """
    triggers = [never_truncated()]
    for operation, sides in (
        (pgtrigger.Insert, ("new",)),
        (pgtrigger.Update, ("old", "new")),
        (pgtrigger.Delete, ("old",)),
    ):
        touched = " OR ".join(f"EXISTS ({frozen.format(rows=f'{side}_rows')})" for side in sides)
        triggers.append(
            pgtrigger.Trigger(
                name=f"frozen_{str(operation).lower()}",
                when=pgtrigger.After,
                level=pgtrigger.Statement,
                operation=operation,
                referencing=pgtrigger.Referencing(**{side: f"{side}_rows" for side in sides}),
                func=f"IF {touched} THEN RAISE EXCEPTION 'The record cannot be changed: % on %', TG_OP, TG_TABLE_NAME "
                "USING ERRCODE = 'restrict_violation'; END IF; RETURN NULL;",
            )
        )
    return triggers
