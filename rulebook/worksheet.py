"""Where a methodology lays out its calculation: rules applied to figures, totals and each other.

Code that works on a `Scope` handles only keys. It can ask what an application has, but never sees a value, so all
arithmetic and every condition on a figure is inside a rule.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from rulebook.engine.expression import ZERO, references
from rulebook.engine.graph import FIGURE, FIGURE_PREFIX, STEP, TOTAL, Graph, Node, missing
from rulebook.engine.rule import Argument, Rule
from rulebook.engine.units import GEL, Unit
from rulebook.figures import Figure, Need, Slot, key_of
from rulebook.law import readings
from rulebook.law.parameters import Parameters, fixed_by, look_up
from rulebook.ledgers.layouts import Group, layout
from rulebook.ledgers.summary import ROWS, Summary
from rulebook.ledgers.tables import TABLES
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput, Problem
from rulebook.text import gettext as _

Key = str | None
"""A node of the graph, or None for a term that the application does not have."""

Input = Argument | Figure


@dataclass(frozen=True)
class Given:
    value: Decimal
    origin: str = "filed"
    source: str = ""


@dataclass(frozen=True)
class Topic:
    """What a general rule, such as allocation or time value, is applied to."""

    name: str
    label: str


@dataclass(eq=False)
class Worksheet:
    frame: Frame
    figures: Mapping[str, Given]
    summaries: Mapping[str, Summary]
    parameters: Sequence[Parameters]
    nodes: dict[str, Node] = field(default_factory=dict)
    slots: dict[str, Slot] = field(default_factory=dict)
    results: list[str] = field(default_factory=list)
    _indexes: dict[tuple[str, ...], dict[Group, list[Group]]] = field(default_factory=dict)

    def given(self, slot: Slot) -> Given | None:
        """What the application says, or else a dated parameter, or else the figure's default."""
        if slot.key in self.figures:
            return self.figures[slot.key]
        dated = [*self.parameters, *fixed_by(self.frame.methodology.texts[0])]
        found = look_up(dated, key_of(slot.figure.name, slot.place), slot.year or self.frame.years[0])
        if found:
            return Given(found[0], "parameter", found[1])
        return None if slot.figure.default is None else Given(Decimal(slot.figure.default), "default")

    def groups(self, table: str, match: Mapping[str, str]) -> list[Group]:
        names = (table, *match)
        if names not in self._indexes:
            positions = [layout(self.frame, table).fields.index(name) for name in match]
            index = self._indexes[names] = {}
            for group in self.summaries.get(table, Summary()).groups:
                index.setdefault(tuple(group[position] for position in positions), []).append(group)
        return self._indexes[names].get(tuple(match.values()), [])

    def graph(self) -> Graph:
        """The nodes that the results rest on, not yet evaluated. Raises InvalidInput with every missing figure."""
        columns = {table: layout(self.frame, table).formulas for table in self.frame.methodology.tables}
        graph = Graph(self.nodes, tuple(self.results), columns)
        nodes = {node.key: node for node in graph.behind(self.results)}
        absent = [node for node in nodes.values() if node.kind == FIGURE and node.value is None]
        if problems := [self._missing(n) for n in absent if self.slots[n.key].figure.need is not Need.IF_REACHED]:
            raise InvalidInput(problems)
        return replace(graph, nodes=nodes)

    def _missing(self, node: Node) -> Problem:
        if not self.slots[node.key].figure.set_by_commission:
            return missing(node)
        message = _("The Commission has set no “%(title)s” for %(year)s.")
        values = {"title": _(node.label), "year": node.year or self.frame.years[0]}
        remedy = _("Rates of another period are never reused; this one must be entered.")
        return Problem("missing_parameter", message % values, remedy, "parameters", node.name)


@dataclass(frozen=True)
class Scope:
    """The worksheet as seen from one place and year."""

    sheet: Worksheet
    place: str = ""
    year: int | None = None

    @property
    def frame(self) -> Frame:
        return self.sheet.frame

    def at(self, place: str) -> "Scope":
        return Scope(self.sheet, place, self.year)

    def during(self, year: int | None) -> "Scope":
        return Scope(self.sheet, self.place, year)

    @property
    def whole(self) -> "Scope":
        """The whole company and the whole period."""
        return Scope(self.sheet)

    def _slot(self, figure: Figure) -> Slot | None:
        declared = self.frame.methodology.figures_by_id.get(figure.id)
        if declared is None:
            return None
        place = self.place if declared.places(self.frame) else ""
        return Slot(declared, place, self.year if declared.years else None, self.frame.place_label(place))

    def has(self, *figures: Figure) -> bool:
        """Whether the application gives any of these figures."""
        return any((slot := self._slot(figure)) and slot.key in self.sheet.figures for figure in figures)

    def __getitem__(self, figure: Figure) -> Key:
        """A figure's node; None if this methodology has no such figure, or an optional one is not given."""
        slot = self._slot(figure)
        if slot is None:
            return None
        key = FIGURE_PREFIX + slot.key
        if key not in self.sheet.nodes:
            given = self.sheet.given(slot)
            if given is None and slot.figure.need is Need.OPTIONAL:
                return None
            self.sheet.slots[key] = slot
            self.sheet.nodes[key] = slot.node(given.value, given.origin, given.source) if given else slot.node(None)
        return key

    def total(self, table: str, column: str, topic: Topic, match: Mapping[str, str]) -> Key:
        """The sum of a column over the rows that match; None if no row does."""
        groups = self.sheet.groups(table, match)
        if not groups:
            return None
        key = key_of("sum", table, column, *(f"{name}-{value}" for name, value in match.items()))
        if key not in self.sheet.nodes:
            summary, place = self.sheet.summaries[table], match.get("unit", "")
            self.sheet.nodes[key] = Node(
                key,
                TOTAL,
                TABLES[table].label,
                GEL,
                summary.total(column, groups),
                topic=topic.label,
                place=place,
                place_label=self.frame.place_label(place),
                year=self.year,
                table=table,
                column=column,
                match=dict(match),
                rows=int(summary.total(ROWS, groups)),
            )
        return key

    def step(self, rule: Rule, *arguments: Input, topic: Topic | None = None, **named: Input) -> Key:
        """Apply a rule here, to inputs named as its parameters are. None if every term of it is absent."""
        return self._apply(rule, rule.in_order(arguments, named), topic, keep_zero=False)

    def result(self, rule: Rule, *arguments: Input, **named: Input) -> str:
        """Apply a rule and report it. A result whose every term is absent is zero."""
        key = self._apply(rule, rule.in_order(arguments, named), None, keep_zero=True)
        assert key
        return self.report(key)

    def applied(self, rule: Rule) -> Key:
        """The rule's step here, if it is already laid out."""
        key = key_of(rule.key, self.place, self.year)
        return key if key in self.sheet.nodes else None

    def report(self, key: str) -> str:
        if key not in self.sheet.results:
            self.sheet.results.append(key)
        return key

    def line(self, rule: Rule, *arguments: Input, **named: Input) -> Key:
        """A result for whoever gets a tariff, and a plain step for a voltage level within a company."""
        if self.place in self.frame.methodology.levels:
            return self._apply(rule, rule.in_order(arguments, named), None, keep_zero=False)
        return self.result(rule, *arguments, **named)

    def _apply(self, rule: Rule, arguments: Sequence[Input], topic: Topic | None, keep_zero: bool) -> Key:
        nodes, methodology = self.sheet.nodes, self.frame.methodology
        key = key_of(rule.key, topic.name if topic else None, self.place, self.year)
        if key in nodes:
            return key
        tree = rule.tree([self[each] if isinstance(each, Figure) else each for each in arguments])
        if tree is None and not keep_zero:
            return None
        source = rule.source_in(methodology.texts)
        assert source, f"{rule.name} has no article in {methodology.id}"
        unit: Unit = rule.unit or nodes[next(references(tree or ZERO))[0]].unit
        nodes[key] = Node(
            key,
            STEP,
            rule.label,
            unit,
            topic=topic.label if topic else "",
            place=self.place,
            place_label=self.frame.place_label(self.place),
            year=self.year,
            source=str(source),
            bounds=rule.bounds,
            rule=rule.name,
            tree=tree or ZERO,
            readings=readings.in_edition(rule.readings, methodology.edition),
            published=rule.published,
        )
        return key
