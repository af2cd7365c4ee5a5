"""Picks, among the basic wins and losses that were proved, those on which an answer rests."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from arena.claim import Claim, Credit, Threshold
from arena.errors import Fault
from arena.game import Game
from arena.integers import Array, magnitude
from arena.machine import ANY
from arena.prepared import Prepared
from arena.units import question_of, user_vector
from certify.core.aims import Aimed
from certify.core.ceilings import Ceiled
from certify.core.chance import with_gadgets
from certify.core.complement import covers
from certify.core.prepare import prepare, under
from certify.core.rules import Boxed
from certify.core.steering import Steered
from certify.core.theorems import Peeled
from certify.core.walks import Walked
from certify.labelled import Labelled, credit_rows, in_game, with_ceilings, with_levels
from certify.parts import Part

OpenBox = tuple[Any, Any]  # the least and the greatest levels of a box; a greatest level of None is no bound


class Terms(NamedTuple):
    cap: Credit
    threshold: Threshold | None


@dataclass(frozen=True)
class Whole:
    """Evidence that a certificate holds unchanged: steering, a walk, or an invariant on exact sets.

    The player wins from `states`, with this credit and cap or with easier ones. Evidence on exact sets is about a
    strategy that reads the levels, so for that evidence no other credit or cap is easier.
    """

    evidence: Steered | Walked | Boxed | Aimed
    states: Array
    credit: Credit
    cap: Credit

    @property
    def player(self) -> int:
        return 2 if isinstance(self.evidence, Aimed) else 1

    @property
    def is_exact(self) -> bool:
        return isinstance(self.evidence, Boxed | Aimed)

    def holds_under(self, cap: Credit) -> bool:
        return cap == self.cap if self.is_exact else covers(cap, self.cap)

    def nodes_for(self, states: Array, credits: Array) -> Array:
        fits = np.isin(states, self.states)
        for column, amount in zip(credits.T, self.credit, strict=True) if not self.is_exact else ():
            fits &= (column == ANY) if amount is None else (column == ANY) | (column >= amount)
        return np.where(fits, states, -1)


Form = Labelled | Whole


@dataclass
class Used:
    """A part that the answer needs, with the cap and threshold under which it does, and the nodes and credits."""

    form: Form
    terms: Terms
    roots: list[tuple[int, Credit]] = field(default_factory=list)


class Covering:
    def __init__(self, game: Prepared, parts: Sequence[Part]) -> None:
        self.game, self.parts = game, parts
        self.credit = game.claim.credit or (None,) * len(game.dimensions)
        self.asked = Terms(game.caps, game.claim.threshold or None)
        self.used: dict[tuple[int, Terms], Used] = {}
        self._forms: dict[int, Form | None] = {}

    def need(self, player: int, terms: Terms, states: Sequence[int] | Array, credits: Sequence[Credit]) -> None:
        """Notes the parts which show that the player wins from each state with its credit."""
        if len(missing := self._missing(player, terms, states, credits)):
            where = f"state {states[missing[0]]} at {credits[missing[0]]}"
            raise Fault(f"no evidence was kept that player {player} wins {where}")

    def need_game(self, player: int, terms: Terms, credits: Sequence[Credit]) -> None:
        """Notes the parts which show that the player wins the game with each of these credits.

        The controller must win from every initial state, and the opponent from one.
        """
        *further, last = self.game.starts.tolist()
        for state in further:
            if player == 1:
                self.need(1, terms, [state] * len(credits), credits)
            else:
                credits = [credits[at] for at in self._missing(2, terms, [state] * len(credits), credits)]
        self.need(player, terms, [last] * len(credits), credits)

    def _missing(self, player: int, terms: Terms, states: Sequence[int] | Array, credits: Sequence[Credit]) -> Array:
        """Notes a part for each start that has one, and returns the positions of the starts that have none."""
        missing = np.arange(len(credits))
        where, rows = np.asarray(states), credit_rows(credits, terms.cap)
        for number in reversed(range(len(self.parts)) if credits else ()):  # a later part tends to show more
            form = self._form(number, player, terms)
            if form is None:
                continue
            nodes = form.nodes_for(where[missing], rows[missing])
            found = nodes >= 0
            if found.any():
                used = self.used.setdefault((number, terms), Used(form, terms))
                used.roots += zip(nodes[found].tolist(), map(credits.__getitem__, missing[found].tolist()), strict=True)
            missing = missing[~found]
            if not len(missing):
                break
        return missing

    @cached_property
    def losing_game(self) -> Game:
        """The game on which opponents play: under fair chance, the one with gadgets."""
        return with_gadgets(self.game.plain)[0] if self.game.claim.fair else self.game.plain

    def on_terms(self, player: int, terms: Terms, credit: Credit) -> Prepared:
        """The player's game under a part's own claim."""
        game, question = self.game, question_of(self.game)
        question = replace(
            question, cap=user_vector(game, terms.cap), threshold=terms.threshold, fair=question.fair and player == 1
        )
        return prepare(game if player == 1 else self.losing_game, replace(question, credit=user_vector(game, credit)))

    def _form(self, number: int, player: int, terms: Terms) -> Form | None:
        """The part, if it shows wins of the player on these terms."""
        part, game = self.parts[number], self.game
        columns = [game.dimensions.index(name) for name in part.dimensions]
        if _on(terms.threshold, columns) != (part.claim.threshold or ()):
            return None
        deleted = sorted(set(range(len(game.dimensions))) - set(columns))
        if player == 1 and deleted and _on(terms.threshold, deleted) != (None,) * len(deleted):
            return None
        if player == 2 and part.claim.cap and not covers(part.claim.cap, tuple(terms.cap[d] for d in columns)):
            return None
        if number not in self._forms:
            self._forms[number] = form_of(part.evidence, game, part.claim, part.dimensions, self.losing_game.size)
        form = self._forms[number]
        if (
            form is None
            or form.player != player
            or ((player == 1 or isinstance(form, Whole)) and not form.holds_under(terms.cap))
        ):
            return None
        return form


def _on(values: tuple[Any, ...] | None, columns: Sequence[int]) -> tuple[Any, ...]:
    return () if values is None else tuple(values[d] for d in columns)


def form_of(evidence: object, game: Game, claim: Claim, dimensions: Sequence[str], losing_size: int = 0) -> Form | None:
    """The evidence in the form in which a certificate holds it, or None if it shows no win in this game.

    An opponent's evidence may be about a game with gadgets, which has `losing_size` states.
    """
    if isinstance(evidence, Peeled | Ceiled):
        graph = with_levels(evidence) if isinstance(evidence, Peeled) else with_ceilings(evidence)
        return in_game(graph, game, dimensions, game.size if graph.player == 1 else max(game.size, losing_size))
    count = len(dimensions)
    if not isinstance(evidence, Steered | Walked | Boxed | Aimed) or count < len(game.dimensions):
        return None
    states = np.array([evidence.state]) if isinstance(evidence, Aimed) else game.starts
    states = np.flatnonzero(evidence.controller.rank >= 0) if isinstance(evidence, Steered) else states
    return Whole(evidence, states, claim.starting_credit(count), claim.caps(count))


def refills_taken(game: Prepared, used: Used | None = None) -> dict[int, int]:
    """For each dimension that is refilled, an amount with which a controller's evidence holds."""
    form = used.form if used else None
    steers = isinstance(form, Whole) and isinstance(form.evidence, Steered)
    amounts = {d: magnitude(under(game, cap=None).weight[edges, d]) for d, edges in game.refills.items()}
    if steers or used is None:  # a steering controller's earnings were computed from exactly these amounts
        return amounts
    if isinstance(form, Labelled):
        most = magnitude(form.bound)
    elif isinstance(form, Whole) and isinstance(form.evidence, Walked):
        most = 3 * form.evidence.walk.length * magnitude(game.plain.weight)
    else:
        trees = form.evidence.invariant if isinstance(form, Whole) and isinstance(form.evidence, Boxed) else ()
        most = max((entry[1] for tree in trees for entry in tree if not isinstance(entry, int)), default=0)
    return {d: max(amount, most) if (cap := used.terms.cap[d]) is None else cap for d, amount in amounts.items()}


def cover(whole: OpenBox, boxes: Mapping[int, OpenBox]) -> tuple[list[Any], list[Credit]]:
    """Splits a box into pieces that lie within one of the others, or outside them all.

    The result is the tree in preorder, whose leaves are a key of `boxes` or None, and the tops of the pieces outside.
    """
    entries: list[Any] = []
    outside: list[Credit] = []
    pending = [(tuple(whole[0]), tuple(whole[1]), list(boxes))]
    while pending:
        low, high, keys = pending.pop()
        keys = [key for key in keys if covers(high, boxes[key][0]) and covers(boxes[key][1], low)]
        holder = next((key for key in keys if covers(low, boxes[key][0]) and covers(boxes[key][1], high)), None)
        if holder is not None or not keys:
            entries.append(holder)
            if holder is None:
                outside.append(high)
            continue
        cuts = [_cuts(low[d], high[d], [(boxes[key][0][d], boxes[key][1][d]) for key in keys]) for d in range(len(low))]
        d = max(range(len(low)), key=lambda d: len(cuts[d]))
        at = cuts[d][len(cuts[d]) // 2]
        entries.append([d, at])
        pending.append(((*low[:d], at, *low[d + 1 :]), high, keys))
        pending.append((low, (*high[:d], at - 1, *high[d + 1 :]), keys))
    return entries, outside


def _cuts(low: int, high: int | None, sides: Sequence[tuple[int, int | None]]) -> list[int]:
    """The levels above `low` and up to `high` at which one of the sides begins, or has just ended."""
    levels = [least for least, _ in sides] + [most + 1 for _, most in sides if most is not None]
    return sorted(level for level in levels if low < level and (high is None or level <= high))
