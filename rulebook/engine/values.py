"""A rule's value on plain numbers, for a figure that is in no calculation's graph."""

from collections.abc import Sequence
from decimal import Decimal, localcontext

from rulebook.engine.arithmetic import WORKING, evaluate
from rulebook.engine.rule import Rule


def value_of(rule: Rule, **inputs: Decimal | Sequence[Decimal]) -> Decimal:
    # Each number stands as the key of a node whose value is that number.
    keys = {name: str(each) if isinstance(each, Decimal) else list(map(str, each)) for name, each in inputs.items()}
    tree = rule.tree(rule.in_order((), keys))
    assert tree
    with localcontext(WORKING):
        return evaluate(tree, Decimal)
