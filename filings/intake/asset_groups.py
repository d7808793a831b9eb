"""A company's own asset groups. Both tables of lives number their rows from 1, so a group needs a class in each."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from filings.intake import choices
from filings.intake.meanings import Lookup
from filings.intake.numbers import Unreadable
from filings.intake.options import Code, Options
from filings.intake.vocabulary import normal
from rulebook.law.asset_classes import LAND, TABLE_2014, TABLE_2019, LifeTable
from rulebook.ledgers.tables import Column
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import gettext as _

LIFE_TABLES = {"2014": TABLE_2014, "2019": TABLE_2019}
EDITIONS = {table: edition for edition, table in LIFE_TABLES.items()}
BOTH_SIDES = "class_for_both_tables"


def described(code: str, edition: str) -> str:
    """With the name and the life that the number stands for in that table."""
    found = LIFE_TABLES[edition].classes.get(code)
    if found is None:
        return _("no class")
    if found.life is None:
        return _(found.label)
    return _("%(name)s, %(life)s years") % {"name": f"{code} {_(found.label)}", "life": found.life}


@dataclass
class Groups:
    """Finds each group's class, and notes where one number had to stand for a group."""

    frame: Frame
    column: Column
    options: Options
    by_one_number: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    """By group and number, the tables in which it was looked up."""

    def __post_init__(self) -> None:
        self.resolvers = choices.class_resolvers(self.frame, self.column)
        self.mapped: Lookup[Code] = Lookup(self.options.values.get(self.column.name, {}))

    def class_of(self, text: str, table: LifeTable) -> str:
        given, resolver = self.mapped.get(text), self.resolvers[table]
        if isinstance(given, dict):
            return given.get(EDITIONS[table]) or self._by_name_alone(text, table)
        if not given:
            return resolver(text)
        named = [each.by_name(text) for each in self.resolvers.values()]
        if (own := resolver.by_name(text)) and (all(named) or given not in table.classes):
            return own
        if given != LAND:
            self.by_one_number.setdefault((text, given), set()).add(EDITIONS[table])
        return given if given in table.classes else self._by_name_alone(text, table)

    def _by_name_alone(self, text: str, table: LifeTable) -> str:
        """A group that is mapped is the company's own, so its number is no row of the law's table."""
        if own := self.resolvers[table].by_name(text):
            return own
        if table is TABLE_2014:
            message = _("The group “%(group)s” has assets from before 2018, but no class for them.")
        else:
            message = _("The group “%(group)s” has assets from 2018 on, but no class for them.")
        raise Unreadable(choices.UNKNOWN, message % {"group": text}, _("Give it a class in each table of lives."))


def one_number_problems(used: Mapping[tuple[str, str], Iterable[str]]) -> Iterator[Problem]:
    for (group, code), editions in used.items():
        values = {"group": group, "code": code, "before": described(code, "2014"), "after": described(code, "2019")}
        remedy = _("Give it a class in each table of lives.")
        if set(editions) == LIFE_TABLES.keys():
            message = _(
                "The group “%(group)s” has assets on both sides of 2018, and class %(code)s is not the same thing in the two tables. Before 2018: %(before)s. From 2018: %(after)s."
            )
            yield Problem(BOTH_SIDES, message % values, remedy, key="class", found=group)
        elif [each for each in LIFE_TABLES if _is_named_alike(group, code, each)] == [
            *LIFE_TABLES.keys() - set(editions)
        ]:
            message = _(
                "Class %(code)s seems to be meant for the other table than the dates of the group “%(group)s” need. Before 2018: %(before)s. From 2018: %(after)s."
            )
            yield Problem("class_of_other_table", message % values, remedy, key="class", found=group, is_warning=True)


def _is_named_alike(group: str, code: str, edition: str) -> bool:
    found = LIFE_TABLES[edition].classes.get(code)
    words = (normal(word).removesuffix("s") for word in group.split())
    return found is not None and any(len(word) > 3 and word in normal(found.label + _(found.label)) for word in words)
