"""The least cap of one store with which a given controller wins.

A controller that does not read the store plays alike under every cap, so a larger cap never hurts it, and a bisection
finds the least. One that reads the store may fail under a cap above one that works, so lost plays must exclude every
smaller cap.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from arena import efforts
from arena.errors import InputError, LimitReached
from arena.integers import Vector, magnitude
from arena.play import Play
from arena.prepared import Prepared
from arena.units import spelled_amount, to_user
from certify.core.exclusion import Box, Cases, lost_throughout, lost_under_larger_caps
from certify.core.prepare import under
from certify.core.prover import Refused
from certify.judge import with_caps_as_credit
from certify.parts import Proved
from certify.search.rules.widening import farthest
from megcert.strategies.kind import Kind, Ruling
from megcert.strategies.rules.kind import RulesKind
from megcert.synthesis.candidates import Candidates, Narrowed, Narrowing
from megcert.synthesis.certified import certify
from megcert.synthesis.losses import opponents
from megcert.synthesis.rewriting import for_solver
from megcert.workers.budget import Budget
from megcert.workers.supervision import Outcome, announce, checkpoint, race

_LARGEST = 1 << 48  # units; no larger cap is tried
_NO_WIN = "no cap that was tried wins, and no loss is proved for every cap"
_NO_HOLES: Box = (), ()


@dataclass(frozen=True)
class Fitted:
    """The controller loses under every cap up to `lower`, and `ruling` accepts it under `upper`.

    `never` says why it loses under every cap, if that is proved. Caps count the game's units.
    """

    reads_store: bool
    lower: int | None = None
    upper: int | None = None
    ruling: Ruling | None = None
    never: str = ""
    loss: Proved = field(default_factory=Proved)
    reason: str = ""  # why the search gave up
    starts_full: bool = False  # whether the losses are from full stores, where the claim has no credit

    @property
    def least(self) -> int | None:
        return self.upper if self.upper == (0 if self.lower is None else self.lower + 1) else None


class ControllerSizing:
    """`game_at` poses the question with a cap for the store. `judged` is what `check` says of the controller."""

    def __init__(
        self, kind: Kind, store: int, game_at: Callable[[int], Prepared], judged: Callable[[Prepared], Ruling]
    ) -> None:
        self._kind, self._store, self._judged, self._game_at = kind, store, judged, game_at
        game = game_at(0)
        others = tuple(loses and d != store for d, loses in enumerate(game.claim.overflow or ()))
        self._uncapped = under(game, cap=(*game.caps[:store], None, *game.caps[store + 1 :]), overflow=others)
        credit = game.claim.credit_up_to or game.claim.credit
        # Under a smaller cap than this, the store overflows before the first step.
        self._first = credit[store] or 0 if credit and store in game.claim.overflows else 0

    def least_cap(self, budget: Budget) -> Outcome[Fitted]:
        """If no cap wins soon, the search starts again with more effort, beside one for a loss of every controller."""
        first = race(budget, lambda: self._searched(efforts.CAPS_BEFORE_ANY_CONTROLLER))
        if not (first.answer and first.answer.reads_store and first.answer.reason == _NO_WIN):
            return first
        last = race(budget, lambda: self._searched(efforts.CAPS_WITHOUT_A_WIN), lambda: self._every_loss(budget.memory))
        known = [replace(first.answer, reason=""), *filter(None, [last.partial])]
        return replace(last, partial=max(known, key=lambda found: (found.upper is not None, found.lower or 0)))

    def _searched(self, effort: int) -> Fitted:
        if not isinstance(self._kind, RulesKind):
            return self._by_bisection(Fitted(False))
        try:
            tested = self._kind.bound(self._uncapped).tested
        except InputError:  # it needs a cap for the store; any other error comes again under a cap
            return self._by_exclusion(self._kind, effort)
        return self._by_bisection(Fitted(False, starts_full=bool(tested)))

    def _by_bisection(self, found: Fitted) -> Fitted:
        announce("checking the controller without a cap")
        if not self._judged(self._uncapped).accepted:
            return replace(found, never="it loses even without a cap")
        found = replace(found, lower=self._first - 1 if self._first else None)
        while found.least is None:
            low = -1 if found.lower is None else found.lower
            if low > _LARGEST:
                return replace(found, reason=_NO_WIN)
            game = self._game_at(size := 8 * (low + 1) if found.upper is None else (low + found.upper) // 2)
            announce(f"trying cap {spelled_amount(to_user(game, self._store, size))}")
            ruling = self._judged(game)
            for play in ruling.judgement.counterexamples:
                if play.reason == "overflow" and play.dimension == self._store and play.walk.cycle:
                    return Fitted(False, never="the level rises for ever on some play", starts_full=found.starts_full)
            found = replace(found, upper=size, ruling=ruling) if ruling.accepted else replace(found, lower=size)
            checkpoint(found)
        return found

    def _by_exclusion(self, kind: RulesKind, effort: int) -> Fitted:
        caps = _Caps(kind, self._store, self._game_at, self._judged)
        caps.trial((self._first,))

        def fitted(found: Narrowed) -> Fitted:
            if found.least_open is None and caps.is_unbounded:
                return Fitted(True, never="lost plays exclude every cap", starts_full=True)
            lower = _LARGEST if found.least_open is None else found.least_open[0] - 1
            upper = found.best[0] if found.best else None
            return Fitted(True, None if lower < 0 else lower, upper, found.ruling, starts_full=True)

        search = Narrowing(caps, lambda found: checkpoint(fitted(found)))
        if self._first:
            search.exclude(((0,), (self._first - 1,)))
        try:
            found = fitted(search.run(effort))
        except LimitReached as limit:
            return replace(fitted(search.proved()), reason=str(limit))
        return replace(found, reason=_NO_WIN) if found.upper is None and not found.never else found

    def _every_loss(self, memory: int) -> Fitted | None:
        game = under(for_solver(self._uncapped), overflow=None)
        if (opponent := next(filter(None, opponents(game, memory)), None)) is None:
            return None
        return Fitted(True, never="every controller does", loss=certify(game, opponent).proved)


class _Caps(Candidates):
    """The caps as candidates, for a controller that reads the store.

    No controller is told the cap, so the cases that it has under one cap hold under all smaller ones too.
    """

    tops = (_LARGEST,)

    def __init__(
        self, kind: RulesKind, store: int, game_at: Callable[[int], Prepared], judged: Callable[[Prepared], Ruling]
    ) -> None:
        self._kind, self._store, self._judged = kind, store, judged
        self._game_at = lru_cache(maxsize=64)(lambda size: with_caps_as_credit(game_at(size)))
        self._cases: Cases | None = None
        self._bound_for = -1  # the cap of `_cases`
        self._refused = _LARGEST + 1  # the least cap under which the controller could not be read
        self._first_guess = 16 * magnitude(self._game_at(0).weight[:, store])
        self.is_unbounded = False  # whether some play is lost under all caps from some point on

    def words(self, point: Vector) -> str:
        return f"cap {spelled_amount(to_user(self._game_at(0), self._store, point[0]))}"

    def trial(self, point: Vector) -> tuple[Cases, Prepared, Vector]:
        (size,) = point
        if self._cases is None or size > self._bound_for:
            self._cases = self._bound(size)
        return self._cases, self._game_at(size), ()

    def _bound(self, size: int) -> Cases:
        """The cases under this cap or a larger one. A larger one may be refused, as for a C parameter of 8 bits."""
        roof = max(4 * size, self._first_guess)
        while True:
            game = self._game_at(roof := max(size, min(roof, (size + self._refused) // 2)))
            try:
                cases, self._bound_for = Cases(game, self._kind.bound(game), game.caps), roof
                return cases
            except InputError as error:
                self._refused = min(roof, self._refused)
                if roof > size:
                    continue
                if self._cases is None:
                    raise
                raise LimitReached(f"under {self.words((size,))} the controller is refused: {error}") from None

    def is_within_reach(self, point: Vector) -> bool:
        with suppress(LimitReached):
            return point[0] < self._refused and bool(self.trial(point))
        return False

    def guesses(self) -> Iterable[Vector]:
        return [(min(self._bound_for, self._first_guess),)]

    def excluded(self, point: Vector, play: Play, least: Vector) -> Box:
        cases = self.trial(point)[0]

        def confirm(low: int, high: int) -> None:
            lost_throughout(cases, [self._game_at(low), self._game_at(high)], _NO_HOLES, play)

        low = farthest(lambda size: confirm(size, point[0]), point[0], least[0])
        high = farthest(lambda size: confirm(low, size), point[0], self._bound_for)
        confirm(low, high)
        with suppress(Refused):
            lost_under_larger_caps(cases, self._game_at(high), self._store, play)
            self.is_unbounded, high = True, _LARGEST
        return (low,), (high,)

    def ruling(self, point: Vector) -> Ruling:
        return self._judged(self._game_at(point[0]))
