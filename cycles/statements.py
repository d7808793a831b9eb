"""Calculating outside a docket, on figures that each remember their source."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from core import events
from core.access import Refused
from core.models import Licensee, Visibility
from cycles.models import Statement
from rulebook.calculation import Inputs, evaluate, figure_problems
from rulebook.engine.graph import Graph
from rulebook.methodology import Frame
from rulebook.problems import InvalidInput
from rulebook.worksheet import Given


@dataclass(frozen=True)
class Sourced:
    value: Decimal
    text: str = ""
    url: str = ""


Figures = Mapping[str, Sourced]


def to_json(figures: Figures) -> dict[str, list[str]]:
    return {key: [f"{each.value:f}", each.text, each.url] for key, each in figures.items()}


def from_json(stored: Mapping[str, Any]) -> dict[str, Sourced]:
    return {key: Sourced(Decimal(value), text, url) for key, (value, text, url) in stored.items()}


def inputs_of(frame: Frame, figures: Figures) -> Inputs:
    return Inputs(frame, {key: Given(each.value, source=each.text) for key, each in figures.items()})


def check_each(frame: Frame, values: Mapping[str, Decimal]) -> None:
    for problem in figure_problems(frame, values):
        raise Refused(f"{problem.message} {problem.remedy}".strip(), field=problem.key)


def work_out(frame: Frame, figures: Figures) -> Graph:
    try:
        return evaluate(inputs_of(frame, figures))
    except InvalidInput as error:
        messages = (f"{problem.message} {problem.remedy}".strip() for problem in error.problems)
        raise Refused(*messages, field=error.problems[0].key if len(error.problems) == 1 else None) from None


def make(licensee: Licensee, frame: Frame, figures: Figures, visibility: str) -> Statement:
    return Statement.objects.create(
        licensee=licensee,
        calculation_id=frame.methodology.id,
        year=frame.year,
        period_years=frame.period_years,
        units=list(frame.units),
        figures=to_json(figures),
        nodes=work_out(frame, figures).to_json(),
        visibility=visibility,
    )


def publish(*statements: Statement | None) -> None:
    Statement.objects.filter(pk__in=[each.pk for each in statements if each]).update(visibility=Visibility.PUBLIC)


def digest_of(statement: Statement) -> str:
    return events.digest([statement.pk, statement.figures, statement.nodes])


def anchor(key: str) -> str:
    return quote(key, safe="")


def url_of(statement: Statement, key: str) -> str:
    return f"{statement.get_absolute_url()}#{anchor(key)}"
