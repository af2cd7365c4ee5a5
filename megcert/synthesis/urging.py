"""Overrules a safe table that never meets its goals, at as few states as the effort allows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from arena import efforts
from arena.game import changed, extended
from arena.integers import Array
from arena.pieces import Pieces, meet, union, union_of, without
from arena.prepared import Prepared
from arena.rules import Rules
from arena.units import question_of
from certify.core.prepare import prepare
from certify.judge import with_caps_as_credit
from certify.rules import glance
from megcert.synthesis.guarding import Move, Patch, patched_rules, tops_of
from megcert.synthesis.overflow import without_coins
from megcert.workers.supervision import announce
from solver.obliging import ObligingGame

Urged = dict[int, list[Patch]]  # by the position of a patch, those that take its place


def urged(game: Prepared, like: Rules, patches: Sequence[Patch]) -> Urged:
    """Patches that make progress, in place of some of these."""
    announce("looking where the goals need other actions")
    winning, found = _winning_moves(game, like.size, patches), Urged()
    for at, patch in enumerate(patches):
        others = ((meet(patch.readings, levels), move) for move, levels in winning[patch.node].items())
        own = [patch._replace(readings=part, made=move) for part, move in others if part and move != patch.made]
        if own:
            rest = without(patch.readings, union_of([each.readings for each in own]))
            found[at] = [*own, patch._replace(readings=rest)]
    return _fewest(with_caps_as_credit(game), like, patches, found)


def with_urged(patches: Sequence[Patch], found: Urged) -> list[Patch]:
    return [each for at, patch in enumerate(patches) for each in found.get(at, [patch])]


def _winning_moves(game: Prepared, size: int, patches: Sequence[Patch]) -> dict[int, dict[Move, Pieces]]:
    """For each node, where to make each move. It solves the game whose states also hold the table's memory."""
    thens: dict[int, set[int]] = defaultdict(set)
    for patch in patches:
        thens[patch.node].add(patch.made[1])
    moves = [
        (state * size + memory, edge, then)
        for memory in range(size)
        for edge, state in enumerate(game.source.tolist())
        for then in sorted({memory, *thens.get(state * size + memory, ())})
    ]
    number = {move: at for at, move in enumerate(moves)}
    asked: dict[int, Pieces] = {at: False for at, move in enumerate(moves) if move[0] in thens}
    for patch in patches:
        at = number[patch.node, *patch.made]
        asked[at] = union(asked[at], patch.readings)
    single = without_coins(_with_memory(game, size, np.array(moves)))
    ignored = [d for d, cap in enumerate(game.caps) if cap is None]
    winning: dict[int, dict[Move, Pieces]] = defaultdict(lambda: defaultdict(bool))
    for _, levels, at in ObligingGame(single, tops_of(game), ignored, asked).solved()[1]:
        if at in asked:
            node, edge, then = moves[at]
            winning[node][edge, then] = union(winning[node][edge, then], levels)
    return winning


def _with_memory(game: Prepared, size: int, moves: Array) -> Prepared:
    """The game with a copy of its states for each memory, and an edge for each row of node, edge and next memory."""
    (node, edge, then), plain = moves.T, game.plain
    source, target = node % size * game.size + game.source[edge], then * game.size + game.target[edge]
    copies = extended(plain, [plain.player] * (size - 1), [plain.priority] * (size - 1), source, target, edge)
    return prepare(
        changed(copies, coins=None if plain.coins is None else np.tile(plain.coins, size)), question_of(game)
    )


def _fewest(game: Prepared, like: Rules, patches: Sequence[Patch], found: Urged) -> Urged:
    """Gives back to the table whatever it still wins with: halves of the urged patches first, and in the end each."""
    effort, allowance = efforts.FEWER_OVERRULED, efforts.TABLE_PROOF + efforts.TABLE_PROOF_AN_EDGE * len(game.source)

    def wins(kept: Urged) -> bool:
        nonlocal effort
        rules = patched_rules(game, like, with_urged(patches, kept))
        seen = glance(game, rules, allowance)
        effort -= seen.work + efforts.OVERRULED_CASE * len(rules.node)
        return seen.cases is not None

    for given_back in _halves(list(found)):
        fewer = {at: own for at, own in found.items() if at not in given_back}
        if 0 < len(fewer) < len(found) and wins(fewer):
            found = fewer
        if effort < 0:
            break
    return found


def _halves(whole: list[int]) -> Iterator[set[int]]:
    parts = [whole]
    for part in parts:
        yield set(part)
        if len(part) > 1:
            parts += [part[: len(part) // 2], part[len(part) // 2 :]]
