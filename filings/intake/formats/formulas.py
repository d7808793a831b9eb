"""Formulas that were saved as 0 because nothing ever calculated them."""

import ast
import operator
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from filings.intake.sheets import Broken, Sheet

_MOST_TRIED, _MOST_SUMMED, _LONGEST = 200, 2000, 200
_ROUNDING = 0.5
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")
_RANGE = re.compile(r"SUM\(([A-Z]{1,2}[0-9]+):([A-Z]{1,2}[0-9]+)\)|\b([A-Z]{1,2}[0-9]+)\b")
_ROUND = re.compile(r"ROUND\((.*)[,;] *[0-9]\)")
_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if not match:
        raise ValueError(reference)
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - 64
    return column - 1, int(match[2])


@dataclass
class Formulas:
    """A sheet's formulas, by what was saved as their value."""

    zeros: list[tuple[int, int]] = field(default_factory=list)
    """The column and row of each that was saved as 0."""
    samples: list[str] = field(default_factory=list)
    has_values: bool = False

    def add(self, column: int, row: int, saved: object, text: str = "") -> None:
        """`text` is in the style of =A1+B1."""
        if type(saved) is float and not saved:
            self.zeros.append((column, row))
            if 0 < len(text) <= _LONGEST and len(self.samples) < _MOST_TRIED:
                self.samples.append(text)
        elif saved != "" and not isinstance(saved, Broken):
            self.has_values = True

    def break_uncalculated(self, sheet: Sheet, from_library: Callable[[], bool], can_add_up: bool = True) -> None:
        """The zeros are not believed if a library saved nothing else, or if plain arithmetic belies one of them."""
        if not self.zeros:
            return
        belied = can_add_up and any(_is_not_zero(text, sheet) for text in self.samples)
        if belied or (not self.has_values and from_library()):
            rows = dict(zip(sheet.numbers, sheet.rows, strict=True))
            for column, number in self.zeros:
                if column < len(rows.get(number, ())):
                    rows[number][column] = Broken()


def _is_not_zero(formula: str, sheet: Sheet) -> bool:
    """False for a formula that is more than arithmetic and sums over the sheet's own numbers."""
    formula = formula.removeprefix("=").replace("$", "")
    if rounded := _ROUND.fullmatch(formula):
        formula = rounded[1]
    try:
        sums = _RANGE.sub(lambda match: f"({_sum(sheet, match[1] or match[3], match[2] or match[3])!r})", formula)
        is_arithmetic = re.fullmatch(r"[-+*/(). 0-9e]+", sums)
        return bool(is_arithmetic) and abs(_value(ast.parse(sums.strip(), mode="eval").body)) > _ROUNDING
    except (ValueError, SyntaxError, KeyError, ArithmeticError):
        return False


def _sum(sheet: Sheet, first: str, last: str) -> float:
    (left, top), (right, bottom) = position(first), position(last)
    if bottom - top > _MOST_SUMMED:
        raise ValueError(last)
    rows = sheet.rows[bisect_left(sheet.numbers, top) : bisect_right(sheet.numbers, bottom)]
    cells = [cell for row in rows for cell in row[left : right + 1] if cell != ""]
    if any(type(cell) is not float for cell in cells):
        raise ValueError(first)
    return float(sum(cells))


def _value(node: ast.expr) -> float:
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return float(node.value)
    if isinstance(node, ast.BinOp):
        return float(_OPERATIONS[type(node.op)](_value(node.left), _value(node.right)))
    if isinstance(node, ast.UnaryOp):
        return float(_OPERATIONS[type(node.op)](_value(node.operand)))
    raise ValueError(node)
