"""Who wins the game of a certificate, by listing every level. It reads the JSON itself, and ignores the evidence."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from operator import mul
from typing import Any

Document = dict[str, Any]
Levels = tuple[int, ...]
Node = tuple[Any, ...]  # (spot, levels), or (spot, levels, edge) once the edge is picked, or `_LOST`

_LOST: Node = ()
_MOST_NODES = 1_500


class TooMany(Exception):
    """There are more levels than brute force lists."""


class LevelGame:
    """Every store has a cap. A *spot* is a state, or with `strategy`, one of the certificate's controllers, a place."""

    def __init__(self, document: Document, caps: Sequence[int], strategy: Document | None = None) -> None:
        game, claim = document["game"], document["claim"]
        self._states, self._edges, self._caps, self._strategy = game["states"], game["edges"], caps, strategy
        self._index = {state["name"]: at for at, state in enumerate(self._states)}
        self._refills = document.get("refills") or [[]] * len(caps)
        self._loses = [each == "lose" for each in claim.get("overflow", ["spill"] * len(caps))]
        self._errors = claim.get("sensor_error", [0] * len(caps))
        self._picks_low = strategy is not None and strategy["player"] == 2  # such an opponent takes every low end
        self.reached: dict[Node, set[Node]] = {}  # by the latest call of `wins`, with the nodes that follow each

    def wins(self, spots: Sequence[int], credit: Sequence[int | None], spread: Sequence[int]) -> list[set[int]]:
        """For each way to pick the credit where it is any, the spots from which the controller wins its whole range."""
        options = [
            [range(amount, amount + 1 + more * (not self._picks_low))]
            if amount is not None
            else [range(level, level + 1) for level in _listed(0 if loses else cap, cap)]
            for amount, more, cap, loses in zip(credit, spread, self._caps, self._loses, strict=True)
        ]
        if any(each.stop - each.start > _MOST_NODES for option in options for each in option):
            raise TooMany
        starts = [
            {spot: {self._node(spot, levels) for levels in product(*ranges)} for spot in spots}
            for ranges in product(*options)
        ]
        self.reached = self._explored({node for each in starts for nodes in each.values() for node in nodes})
        won = self._won(self.reached)
        return [{spot for spot, nodes in each.items() if nodes <= won} for each in starts]

    def _node(self, spot: int, levels: Sequence[int]) -> Node:
        stores = list(zip(levels, self._caps, self._loses, strict=True))
        if any(level < 0 or (loses and level > cap) for level, cap, loses in stores):
            return _LOST
        return spot, tuple(min(level, cap) for level, cap, _ in stores)

    def _state(self, spot: int) -> Document:
        return dict(self._states[self._strategy["state"][spot] if self._strategy else spot])

    def _explored(self, starts: set[Node]) -> dict[Node, set[Node]]:
        moves, pending = {_LOST: {_LOST}}, list(starts)
        while pending:
            if (node := pending.pop()) not in moves:
                if len(moves) > _MOST_NODES:
                    raise TooMany
                moves[node] = set(self._after(*node) if len(node) == 3 else self._edges_at(*node))
                pending += moves[node]
        return moves

    def _edges_at(self, spot: int, levels: Levels) -> Iterator[Node]:
        """The third entry is the edge, with the spots that it may lead to."""
        if self._strategy is None:
            own = (at for at, edge in enumerate(self._edges) if self._index[edge["from"]] == spot)
            yield from ((spot, levels, (at, (self._index[self._edges[at]["to"]],))) for at in own)
            return
        strategy = self._strategy
        moves = [move for move, place in enumerate(strategy["tail"]) if place == spot]
        cases = strategy.get("case", [0] * len(strategy["tail"]))
        for case in self._cases(strategy, spot, levels):
            if not (allowed := [move for move in moves if case in (None, cases[move])]):
                yield _LOST
            for edge in {strategy["edge"][move] for move in allowed}:
                yield spot, levels, (edge, tuple(strategy["head"][m] for m in allowed if strategy["edge"][m] == edge))

    def _cases(self, strategy: Document, place: int, levels: Levels) -> set[int | None]:
        if "tree" not in strategy or strategy["tree"][place] < 0:
            return {None}
        sides = zip(levels, self._errors, self._caps, strict=True)
        readings = product(*(_listed(max(0, level - error), min(cap, level + error)) for level, error, cap in sides))
        return {_leaf(iter(strategy["trees"][strategy["tree"][place]]), reading) for reading in readings}

    def _after(self, spot: int, levels: Levels, step: tuple[int, tuple[int, ...]]) -> Iterator[Node]:
        (edge, spots), sums = step, list[Sequence[int]]()
        for d, (level, weight) in enumerate(zip(levels, self._edges[edge].get("weight", []), strict=True)):
            low, high = weight if isinstance(weight, list) else (weight, weight)
            high = low if self._picks_low else high
            sums.append([self._caps[d]] if edge in self._refills[d] else _listed(level + low, level + high))
        return (self._node(spot, each) for spot in spots for each in product(*sums))

    def _mover(self, node: Node) -> int | None:
        """Who picks the next node. None is a fair coin. A strategy's free choices count against it."""
        state = self._state(node[0]) if len(node) == 2 else {"player": 2}
        if state.get("chance"):
            return None
        return 3 - self._strategy["player"] if self._strategy else int(state["player"])

    def _won(self, moves: Mapping[Node, set[Node]]) -> set[Node]:
        """The nested fixed point of a parity game, with a set for each priority.

        At a fair coin it is progress if every edge stays in an even priority's set and one enters the next set.
        """
        written = {node: self._state(node[0]).get("priority", 0) if node else 1 for node in moves}
        dense, top = {}, 0
        for each in sorted(set(written.values())):
            dense[each] = top = top + (each - top) % 2
        movers = {node: self._mover(node) for node in moves}

        def is_good(node: Node, sets: list[set[Node]]) -> bool:
            sets, ahead = sets[: dense[written[node]] + 1], moves[node]
            if movers[node] == 1:
                return bool(ahead & sets[-1])
            pairs = zip(sets[::2], sets[1::2], strict=False) if movers[node] is None else ()
            return ahead <= sets[-1] or any(ahead <= kept and ahead & nearer for kept, nearer in pairs)

        def fixed(sets: list[set[Node]]) -> set[Node]:
            if len(sets) > top:
                return {node for node in moves if is_good(node, sets)}
            guess = set() if len(sets) % 2 else set(moves)
            while (better := fixed([*sets, guess])) != guess:
                guess = better
            return guess

        return fixed([])


def _listed(low: int, high: int) -> range:
    if high - low > _MOST_NODES:
        raise TooMany
    return range(low, high + 1)


def _leaf(entries: Iterator[Any], reading: Levels) -> int:
    """Reads one whole tree from its entries in preorder."""
    if not isinstance(entry := next(entries), list):
        return int(entry)
    (what, bound), failing, holding = entry, _leaf(entries, reading), _leaf(entries, reading)
    measured = sum(map(mul, what, reading)) if isinstance(what, list) else reading[what]
    return holding if measured >= bound else failing
