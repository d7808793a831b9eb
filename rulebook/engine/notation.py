"""Writing a tree out: for a reader, or as a spreadsheet formula."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rulebook.engine.expression import Tree

Namer = Callable[[str, str], str]
"""Gives the text of a reference from its key and symbol."""

_RANK = {"and": 0, "lt": 1, "le": 1, "gt": 1, "ge": 1, "eq": 1, "add": 2, "sub": 2, "neg": 2, "mul": 3, "div": 3, "pow": 4}  # fmt: skip
_ATOM = 5


@dataclass(frozen=True)
class Notation:
    infix: Mapping[str, str]
    calls: Mapping[str, str]
    minus: str

    def write(self, tree: Tree, name: Namer) -> str:
        kind = tree[0]
        if kind == "num":
            return str(tree[1])
        if kind == "ref":
            return name(tree[1], tree[2])
        if kind in self.calls:
            return self.calls[kind].format(*(self.write(operand, name) for operand in tree[1:]))
        rank = _RANK[kind]
        if kind == "neg":
            return self.minus + self._operand(tree[1], _ATOM, name)
        left = self._operand(tree[1], rank + (kind == "pow"), name)
        regroups = kind in ("add", "mul", "and") and tree[2][0] != "neg"
        return left + self.infix[kind] + self._operand(tree[2], rank + (not regroups), name)

    def _operand(self, tree: Tree, rank: int, name: Namer) -> str:
        text = self.write(tree, name)
        return text if tree[0] in self.calls or _RANK.get(tree[0], _ATOM) >= rank else f"({text})"


READER = Notation(
    infix={
        "add": " + ", "sub": " − ", "mul": " × ", "div": " / ", "pow": " ^ ",
        "lt": " < ", "le": " ≤ ", "gt": " > ", "ge": " ≥ ", "eq": " = ", "and": " and ",
    },
    calls={
        "min": "min({}, {})", "max": "max({}, {})", "round": "round({}, {})",
        "if": "(if {} then {} else {})", "given": "given({})",
    },
    minus="−",
)  # fmt: skip

SPREADSHEET = Notation(
    infix={
        "add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "^",
        "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=",
    },
    calls={
        "min": "MIN({},{})", "max": "MAX({},{})", "round": "ROUND({},{})",
        "if": "IF({},{},{})", "given": "ISNUMBER({})", "and": "AND({},{})",
    },
    minus="-",
)  # fmt: skip
