"""On every day the end-user tariff is the network tariff plus the purchase price (Annex 1, Art. 19(2)).

Different acts can set the two parts, so the sum that an act states holds only while both of its parts do.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rulebook.engine.values import value_of
from rulebook.figures import key_of
from rulebook.law.places import DISTRIBUTION_LEVELS
from rulebook.law.texts import NETWORKS
from rulebook.rules import general, supply
from tariffs.spans import Span


def summed(spans: Sequence[Span], adopted: Sequence[Span]) -> list[Span]:
    """`spans` are in force, in the order of their acts, which is kept. `adopted` are all that any act has set."""
    places = {(span.act, span.key): place for place, span in enumerate(spans)}
    found = [(places[span.act, span.key], span) for span in spans if span.node.rule != supply.end_user_tariff.name]
    for level in DISTRIBUTION_LEVELS:
        found += [
            (places.get((span.act, span.key), len(spans)), span) for span in _joined(_pieces(spans, adopted, level))
        ]
    return [span for _place, span in sorted(found, key=lambda pair: pair[0])]


def _joined(pieces: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for piece in pieces:
        if joined and joined[-1] == replace(piece, start=joined[-1].start, stop=piece.start):
            joined[-1] = replace(joined[-1], stop=piece.stop)
        else:
            joined.append(piece)
    return joined


def _pieces(spans: Sequence[Span], adopted: Sequence[Span], level: str) -> Iterator[Span]:
    rule = supply.end_user_tariff
    keys = key_of(general.tariff.key, level), supply.purchase_price.key, key_of(rule.key, level)
    own = [span for span in spans if span.key in keys]
    for start, stop in pairwise(sorted({day for span in own for day in (span.start, span.stop)})):
        current = {span.key: span for span in own if span.start <= start < span.stop}
        network, price, stated = map(current.get, keys)
        if network is None or price is None:
            # A part that no act here has set is in a determination that the site does not hold.
            lost = {span.key for span in adopted if span.key in keys and span.start <= start < span.stop} - set(current)
            if stated and not lost:
                yield replace(stated, start=start, stop=stop)
            continue
        assert network.node.value is not None and price.node.value is not None
        value = value_of(rule, P=price.node.value, T=network.node.value)
        if stated and stated.node.value == value:
            yield replace(stated, start=start, stop=stop)
            continue
        node = replace(
            network.node,
            key=keys[-1],
            label=rule.label,
            value=value,
            source=str(NETWORKS("19(2)")),
            rule=rule.name,
            tree=(),
            readings=(),
        )
        later = max(network, price, key=own.index)
        yield Span(later.act, later.activity, node.key, node, start, stop, (network, price))
