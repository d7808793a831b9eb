"""`field__any=[…]`: like `in`, but with one array parameter, which stays quick for thousands of values."""

from typing import Any

from django.db import models


class AnyOf(models.Lookup):
    lookup_name = "any"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} = ANY(%s)", (*parameters, list(self.rhs))


def register() -> None:
    models.CharField.register_lookup(AnyOf)
    models.ForeignKey.register_lookup(AnyOf)
