"""The geometry of charts. Each is a table whose rows carry an SVG bar, so it reads, prints and reflows as a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _

from rulebook.engine.graph import Graph, Node, household_index
from rulebook.figures import key_of
from rulebook.methodology import Frame
from tariffs import bridges
from tariffs.explanations import url_of
from tariffs.models import Run

TOTAL, UP, DOWN = "#173a5e", "#b4530a", "#1b7a6b"
_THINNEST = 0.4


@dataclass
class Bar:
    label: str
    value: Decimal
    start: Decimal
    colour: str
    url: str = ""
    is_total: bool = False
    x: str = ""
    width: str = ""


@dataclass
class Chart:
    title: str
    unit: str
    places: int
    bars: list[Bar] = field(default_factory=list)
    floor: Decimal = Decimal(0)
    """Where the axis starts. Totals are cut there, so that small steps can be seen."""

    def total(self, label: str, value: Decimal, url: str = "") -> None:
        self.bars.append(Bar(label, value, Decimal(0), TOTAL, url, is_total=True))

    def step(self, label: str, value: Decimal, url: str = "") -> None:
        start = self.bars[-1].start + self.bars[-1].value if self.bars else Decimal(0)
        self.bars.append(Bar(label, value, start, UP if value > 0 else DOWN, url))

    @property
    def ends(self) -> list[Decimal]:
        return [bar.start + bar.value for bar in self.bars]

    def scaled(self, top: Decimal | None = None) -> "Chart":
        low, high = min(self.floor, *self.ends), max(top or 0, self.floor, *self.ends)
        span = float(high - low) or 1
        for bar in self.bars:
            left, right = sorted((max(bar.start, low), bar.start + bar.value))
            width = max(100 * float(right - left) / span, _THINNEST if bar.value else 0)
            bar.x, bar.width = f"{min(100 * float(left - low) / span, 100 - width):.2f}", f"{width:.2f}"
        return self

    def zoomed(self) -> "Chart":
        lowest, highest = min(self.ends), max(self.ends)
        self.floor = max(Decimal(0), lowest - (highest - lowest)) if highest > lowest else Decimal(0)
        return self.scaled()


def _on_one_scale(charts: list[Chart]) -> list[Chart]:
    top = max((end for chart in charts for end in chart.ends), default=Decimal(0))
    return [chart.scaled(top) for chart in charts]


def _value(node: Node) -> Decimal:
    return node.value or Decimal(0)


def _owners(frame: Frame) -> Sequence[str]:
    return frame.units or ("",)


def building_blocks(run: Run, graph: Graph) -> list[Chart]:
    charts, frame = [], run.version.frame
    for key in (key_of("rcb", unit, year) for unit in _owners(frame) for year in frame.years):
        if rcb := graph.nodes.get(key):
            chart = Chart(", ".join(filter(None, (rcb.place_title, str(rcb.year)))), _(rcb.unit.label), 0)
            for part in (graph.nodes[key] for key, _symbol in rcb.inputs()):
                if part.unit == rcb.unit:
                    chart.step(
                        _(part.label),
                        -_value(part) if part.key.startswith("deductions") else _value(part),
                        url_of(run, part.key),
                    )
            if abs(margin := _value(rcb) - chart.ends[-1]) >= 1:
                chart.step(_("Operator's margin on costs"), margin, url_of(run, key))
            chart.total(_(rcb.label), _value(rcb), url_of(run, key))
            charts.append(chart)
    return _on_one_scale(charts)


def roll_forward(run: Run, graph: Graph) -> list[Chart]:
    """The terms of formula 3, year by year."""
    signs = {"pINV": 1, "RA": -1, "D": -1, "pTP": -1, "pDTP": 1, "TA": 1, "IA": 1, "TP": -1}
    charts, frame = [], run.version.frame
    for unit in _owners(frame):
        chart = Chart(unit or _("The whole company"), _("GEL"), 0)
        for year in range(frame.base_year, frame.years[-1] + 1):
            if value := graph.nodes.get(key_of("asset_value", unit, year)):
                for key, symbol in value.inputs():
                    if symbol in signs:
                        chart.step(
                            _(graph.nodes[key].topic), signs[symbol] * _value(graph.nodes[key]), url_of(run, key)
                        )
                chart.total(_("Value at the end of %(year)s") % {"year": year}, _value(value), url_of(run, value.key))
        if chart.bars:
            charts.append(chart)
    return _on_one_scale(charts)


def cascade(run: Run, graph: Graph) -> list[Chart]:
    charts, frame = [], run.version.frame
    for year in frame.years:
        chart = Chart(str(year), _("GEL"), 0)
        for level in frame.methodology.levels:
            own, borne = (graph.nodes.get(key_of(name, level, year)) for name in ("level_cost", "rcb"))
            if borne and borne.rule == "level_rcb":
                if own:
                    chart.step(_("%(level)s: own cost") % {"level": own.place_title}, _value(own), url_of(run, own.key))
                chart.step(
                    _("%(level)s: borne by its consumers") % {"level": borne.place_title},
                    -_value(borne),
                    url_of(run, borne.key),
                )
        if chart.bars:
            charts.append(chart)
    return _on_one_scale(charts)


def waterfall(bridge: bridges.Shown, first: str, last: str) -> Chart | None:
    if not bridge.outcomes:
        return None
    index = household_index(bridge.outcomes)
    node = bridge.outcomes[index]
    chart = Chart(node.title, _(node.unit.label), node.unit.places)
    chart.total(first, bridge.start[index])
    for step in bridge.steps:
        chart.step(step.title, step.changes[index])
    chart.total(last, bridge.end[index])
    return chart.zoomed()
