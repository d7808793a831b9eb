"""The graph of a calculation. It holds all that is needed to explain it, export it or evaluate it again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, asdict, dataclass, field, fields, replace
from decimal import Decimal, DecimalException, localcontext
from typing import Any

from rulebook.engine.arithmetic import WORKING, ZeroDivisor, evaluate
from rulebook.engine.expression import Tree, references
from rulebook.engine.units import ANY, Bounds, Unit
from rulebook.law.places import title_of
from rulebook.problems import InvalidInput, Problem
from rulebook.text import gettext as _
from rulebook.text import grouped, rounded

FORMAT = 1
FIGURE, TOTAL, STEP = "figure", "total", "step"
FIGURE_PREFIX = "input."
LARGEST = Decimal("1e30")


@dataclass(frozen=True)
class Node:
    key: str
    kind: str
    label: str
    unit: Unit
    value: Decimal | None = None
    topic: str = ""
    """What a general rule was applied to."""
    place: str = ""
    place_label: str = ""
    """Empty for a licensee's own unit, which keeps the name that it was given."""
    year: int | None = None
    source: str = ""
    bounds: Bounds = ANY

    # A step: a rule applied to other nodes.
    rule: str = ""
    tree: Tree = ()
    readings: tuple[str, ...] = ()
    published: bool = False

    # A figure: `filed`, `finding`, `parameter`, `default` or `scenario`.
    origin: str = ""

    # A total: the sum of one column over the rows that match.
    table: str = ""
    column: str = ""
    match: Mapping[str, str] = field(default_factory=dict)
    rows: int = 0

    @property
    def name(self) -> str:
        """The key as it is written in an application or among the results."""
        return self.key.removeprefix(FIGURE_PREFIX)

    @property
    def place_title(self) -> str:
        return title_of(self.place, self.place_label)

    @property
    def title(self) -> str:
        return f"{self.undated_title}, {self.year}" if self.year else self.undated_title

    @property
    def undated_title(self) -> str:
        head = f"{_(self.topic)}: {_lower_first(_(self.label))}" if self.topic else _(self.label)
        return ", ".join(filter(None, (head, self.place_title)))

    @property
    def shown(self) -> Decimal | None:
        """A figure as it was given; anything computed, to its unit's decimals."""
        return self.value if self.value is None or self.kind == FIGURE else rounded(self.value, self.unit.places)

    def inputs(self) -> list[tuple[str, str]]:
        """The key and symbol of each node that the formula reads."""
        return list(dict.fromkeys(references(self.tree))) if self.tree else []

    def to_json(self) -> dict[str, Any]:
        data = {f.name: getattr(self, f.name) for f in fields(self) if f.default is MISSING or getattr(self, f.name)}
        data["unit"] = [self.unit.label, self.unit.places]
        data["value"] = None if self.value is None else str(self.value)
        data["bounds"] = {name: bound for name, bound in asdict(self.bounds).items() if bound not in (None, "")}
        return data

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Node":
        typed: dict[str, Any] = {
            "unit": Unit(*data["unit"]),
            "value": None if data["value"] is None else Decimal(data["value"]),
            "bounds": Bounds(**data["bounds"]),
            "readings": tuple(data.get("readings", ())),
        }
        return cls(**{**data, **typed})


def _lower_first(text: str) -> str:
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def missing(node: Node) -> Problem:
    message = _("“%(title)s” is missing.") % {"title": node.title}
    return Problem("missing_figure", message, _("Enter it; a blank is never read as zero."), "figures", node.name)


def out_of_bounds(node: Node, value: Decimal) -> Problem | None:
    breach = node.bounds.breach(value)
    if not breach:
        return None
    found = grouped(value, None if node.kind == FIGURE else node.unit.places)
    message = _("“%(title)s” is %(value)s but %(breach)s.") % {"title": node.title, "value": found, "breach": breach}
    return Problem("out_of_bounds", message, _(node.bounds.why), "figures", node.name, found=found)


@dataclass(frozen=True)
class Graph:
    nodes: Mapping[str, Node]
    """Each after the nodes that it reads."""
    result_keys: tuple[str, ...]
    columns: Mapping[str, tuple[Node, ...]]
    """The per-row formulas of each table."""

    @property
    def results(self) -> dict[str, Decimal]:
        return {key: shown for key in self.result_keys if (shown := self.nodes[key].shown) is not None}

    @property
    def published(self) -> list[Node]:
        return [self.nodes[key] for key in self.result_keys if self.nodes[key].published]

    def of_kind(self, kind: str) -> list[Node]:
        return [node for node in self.nodes.values() if node.kind == kind]

    def behind(self, keys: Iterable[str]) -> Iterator[Node]:
        """These nodes and all that they rest on, in the graph's order."""
        wanted = set(keys)
        for node in reversed(list(self.nodes.values())):
            if node.key in wanted and node.tree:
                wanted.update(key for key, _symbol in references(node.tree))
        return (node for node in self.nodes.values() if node.key in wanted)

    def with_figures(self, changes: Mapping[str, Decimal]) -> "Graph":
        """The same graph evaluated on other figures."""
        nodes = dict(self.nodes)
        for name, value in changes.items():
            key = FIGURE_PREFIX + name
            nodes[key] = replace(nodes[key], value=value, origin="scenario", source="")
        return replace(self, nodes=nodes).evaluated()

    def evaluated(self) -> "Graph":
        """Compute every step. Raises InvalidInput with each problem that keeps a result from having a value."""
        nodes: dict[str, Node] = {}
        failures: dict[str, Problem] = {}

        def value_of(key: str) -> Decimal | None:
            if key in failures:
                raise InvalidInput([failures[key]])
            return nodes[key].value

        with localcontext(WORKING):
            for key, node in self.nodes.items():
                try:
                    value = _step_value(node, value_of, nodes) if node.kind == STEP else node.value
                    problem = missing(node) if value is None else out_of_bounds(node, value)
                except InvalidInput as error:
                    value, problem = None, error.problems[0]
                if problem:
                    failures[key] = problem
                nodes[key] = node if value is node.value else replace(node, value=value)
        if problems := [failures[key] for key in self.result_keys if key in failures]:
            raise InvalidInput(problems)
        return replace(self, nodes=nodes)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "nodes": [node.to_json() for node in self.nodes.values()],
            "results": list(self.result_keys),
            "columns": {table: [node.to_json() for node in nodes] for table, nodes in self.columns.items()},
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Graph":
        columns = {table: tuple(map(Node.from_json, nodes)) for table, nodes in data["columns"].items()}
        return cls({node["key"]: Node.from_json(node) for node in data["nodes"]}, tuple(data["results"]), columns)


def _step_value(node: Node, value_of: Any, nodes: Mapping[str, Node]) -> Decimal:
    try:
        value: Decimal = evaluate(node.tree, value_of)
        if abs(value) < LARGEST:
            return value
    except ZeroDivisor as error:
        divisors = [nodes[key] for key in dict.fromkeys(error.keys)]
        message = _("“%(title)s” cannot be worked out, because it divides by zero.") % {"title": node.title}
        names = "; ".join(f"“{d.title}” ({d.name})" if d.kind == FIGURE else f"“{d.title}”" for d in divisors)
        remedy = _("Check %(names)s.") % {"names": names} if names else _("Assign assets to the units or levels.")
        raise InvalidInput([Problem("zero_divisor", message, remedy, "figures", node.name)]) from None
    except DecimalException:
        pass
    message = _("“%(title)s” is too large to be worked out from these figures.") % {"title": node.title}
    raise InvalidInput([Problem("too_large", message, _("Check their units."), "figures", node.name)])


def household_index(outcomes: Sequence[Node]) -> int:
    """The figure that most readers care about: the household tariff, or else the first that is published."""
    published = [index for index, node in enumerate(outcomes) if node.published]
    return next(
        (index for index in published if outcomes[index].key == "end_user_tariff.lv"), published[0] if published else 0
    )
