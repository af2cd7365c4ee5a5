"""The minimal winning credits of one state or of all, with or without caps. All of it runs under supervision."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count, islice
from typing import cast

import numpy as np

from arena import efforts
from arena.claim import Claim, Credit
from arena.errors import Fault, counted
from arena.integers import Vector
from arena.machine import Machine, memoryless
from arena.prepared import Prepared
from arena.units import largest_text
from certify.core.complement import covers, outside
from certify.core.prepare import under
from certify.parts import Proved
from megcert.synthesis.certified import certify
from megcert.synthesis.hastening import hastened
from megcert.synthesis.many_starts import Refuter, Start, prove_won, rooted_at
from megcert.synthesis.rewriting import users_states, without_gadgets
from megcert.synthesis.verdicts import is_direct
from megcert.workers.budget import cores
from megcert.workers.supervision import announce, checkpoint
from solver.capped import Capped, Scaled
from solver.energy import least_credits
from solver.engine import Effort, TooMuchEffort
from solver.parity import solve_parity
from solver.reachable import reachable_part
from solver.tracking import first_effort

Fronts = Mapping[int, Sequence[Vector]]  # by state


@dataclass(frozen=True)
class FrontSoFar:
    fronts: Fronts = field(default_factory=dict)
    certified: bool = False
    complete: bool = False
    doubt: Sequence[Start] = ()  # the maximal credits that are proved neither to win nor to lose
    proved: Proved = field(default_factory=Proved)
    machines: Sequence[Machine] = ()  # one for each credit of the initial state

    @cached_property
    def so_far(self) -> str:
        return counted(sum(map(len, self.fronts.values())), "winning credit") if self.certified else ""


@dataclass(frozen=True)
class Wanted:
    all_states: bool = False
    machines: bool = False
    certifying: bool = True
    rates: Vector = ()  # dimensions without a cap in which only some amount, and not the least, needs to be found


def _scaled(game: Prepared, wanted: Wanted) -> Scaled:
    return Scaled(game if wanted.all_states else reachable_part(game))


def _asked_states(game: Prepared, wanted: Wanted) -> list[int]:
    """The states whose fronts are wanted.

    They include no state of a gadget, but do include a root of several starts.
    """
    return list(dict.fromkeys([*range(users_states(game) if wanted.all_states else 0), game.initial]))


def _fronts(game: Prepared, capped: Capped, wanted: Wanted) -> Fronts:
    if wanted.all_states:
        fronts = capped.fronts()
        return {state: sorted(fronts[state]) for state in _asked_states(game, wanted)}
    return {game.initial: capped.front}


def _corners(fronts: Fronts) -> list[Start]:
    return [(state, credit) for state, front in fronts.items() for credit in front]


def _outside(fronts: Fronts, caps: Credit) -> list[Start]:
    maximal = cache(outside)  # many states share a front
    return [(state, credit) for state, front in fronts.items() for credit in maximal(tuple(front), caps)]


def _without_rates(fronts: Fronts, rates: Vector) -> Fronts:
    def measured(credit: Vector) -> Vector:
        return tuple(0 if d in rates else amount for d, amount in enumerate(credit))

    return {state: list(map(measured, front)) for state, front in fronts.items()} if rates else fronts


def _winning(game: Prepared, capped: Capped, fronts: Fronts, memory: int, wanted: Wanted) -> FrontSoFar:
    proved = prove_won(game, capped, _corners(fronts))
    credits = capped.front if wanted.machines else []
    machines = []
    for credit in credits:
        found = certify(from_credit := under(game, credit=credit), capped.machine(credit))
        machines.append(hastened(from_credit, found, memory, len(credits)).machine)
    return FrontSoFar(fronts, True, proved=proved, machines=machines)


def _with_losses(front: FrontSoFar, refuter: Refuter, doubt: Sequence[Start]) -> FrontSoFar:
    return replace(front, complete=not doubt, doubt=doubt, proved=front.proved + refuter.proved)


def capped_front(
    game: Prepared,
    memory: int,
    wanted: Wanted,
    report: Callable[[FrontSoFar], None] = checkpoint,
    scaled: Scaled | None = None,
) -> FrontSoFar:
    """The front under a cap in every dimension, from one fixed point and one proof for each player."""
    cap = cast(Vector, game.caps)
    announce(f"solving at cap {largest_text(game, cap)}")
    scaled, effort = scaled or _scaled(game, wanted), Effort()
    capped = Capped(scaled, cap, memory, everywhere=wanted.all_states, threads=cores(), effort=effort)
    fronts = _fronts(game, capped, wanted)
    if not wanted.certifying:
        machines = [
            without_gadgets(game, capped.machine(credit), None)[1] for credit in capped.front if wanted.machines
        ]
        return FrontSoFar(fronts, machines=machines)
    report(FrontSoFar(fronts))
    patience = max(efforts.COMPLETENESS_EFFORT, efforts.COMPLETENESS_FACTOR * effort.used)
    front = _winning(game, capped, fronts, memory, wanted)
    del capped
    report(front)
    refuter = Refuter(game, scaled, memory)
    says_something = any(fronts.values())  # an empty front says nothing until it is complete
    doubt = refuter.by_ceilings(_outside(fronts, cap), 0, first_effort(scaled))
    doubt = refuter.by_ceilings(doubt, 0, patience if says_something and not wanted.all_states else None)
    return _with_losses(front, refuter, doubt)


def whole_front(game: Prepared, memory: int, wanted: Wanted) -> FrontSoFar:
    """The front where some dimension has no cap.

    It tries ever larger caps there, and in turns looks for opponents against the credits outside the front so far.
    """
    scaled, caps = _scaled(game, wanted), game.caps
    if is_direct(game):
        return _direct_front(game, scaled, memory, wanted)
    refuter = Refuter(game, scaled, memory)
    states = _asked_states(game, wanted)
    front = FrontSoFar({state: [] for state in states}, certified=True)
    lost: dict[int, list[Credit]] = {}
    effort = Effort()
    rising = _under_rising_caps(scaled, memory, wanted, effort)

    def in_doubt() -> list[Start]:
        starts = _outside(_without_rates(front.fronts, wanted.rates), caps)
        return [(s, credit) for s, credit in starts if not any(covers(other, credit) for other in lost.get(s, ()))]

    for turn in count(1):
        earlier = front
        for capped in islice(rising, min(caps.count(None), 3)):
            if capped is None:
                break
            fronts = _fronts(game, capped, wanted)
            if fronts != front.fronts:
                front = _winning(game, capped, fronts, memory, wanted)
                checkpoint(_with_losses(front, refuter, in_doubt()))
            del capped
        before = doubt = in_doubt()
        if not all(Claim(credit, caps).free_credit for _, credit in doubt):
            doubt = refuter.by_ceilings(doubt, 1 << turn, turn * first_effort(scaled) + 2 * effort.used)
        # While larger caps still find new credits, most of those in doubt win, and drains would be sought in vain.
        doubt = refuter.by_search(doubt, turn, draining=front is earlier)
        for state, credit in set(before) - set(doubt):
            lost.setdefault(state, []).append(credit)
        if not doubt:
            break
        checkpoint(_with_losses(front, refuter, doubt))
    return _with_losses(front, refuter, [])


def _under_rising_caps(scaled: Scaled, memory: int, wanted: Wanted, effort: Effort) -> Iterator[Capped | None]:
    """The fixed points under ever larger caps. It yields None where the search for an opponent should have a turn.

    A mission spends its stores over many steps, so the caps that cannot hold what one store alone needs are skipped.
    The first cap may then be large in a game that is lost, so it gets only a limited effort at a time.
    """

    def solved(caps: Vector, allowed: Effort) -> Capped:
        raised = [cap if held is None else None for cap, held in zip(caps, scaled.game.caps, strict=True)]
        announce(f"raising the cap to {largest_text(scaled.game, raised)}")
        capped = Capped(scaled, caps, memory, everywhere=wanted.all_states, threads=cores(), effort=allowed)
        allowed.lift()  # the proof of its credits runs the fixed point again
        return capped

    rising = scaled.hopeful_caps(scaled.game.caps)
    first = next(rising)
    for attempt in count():
        allowed = Effort(first_effort(scaled) * 4**attempt)
        with suppress(TooMuchEffort):
            yield solved(first, allowed)
            break
        yield None
    effort.spend(allowed.used)
    for caps in rising:
        yield solved(caps, effort)


def _direct_front(game: Prepared, scaled: Scaled, memory: int, wanted: Wanted) -> FrontSoFar:
    """The front for parity alone, or for one dimension alone, where both players win without memory."""
    announce("solving")
    board, states = scaled.board, _asked_states(game, wanted)
    if game.dimensions:
        energies = least_credits(board, board.weight[:, 0])
        lost, choice = energies.lost.tolist(), board.edge[energies.choice]
        credits: list[Vector] = [(level * scaled.unit[0],) for level in energies.level.tolist()]
    else:
        regions = solve_parity(board)
        lost, choice = (regions.winner == 2).tolist(), board.edge[regions.choice]
        credits = [()] * game.size
    fronts = {state: [] if lost[state] else [credits[state]] for state in states}
    anything: Credit = (None,) * len(game.dimensions)
    proved = Proved()
    if corners := _corners(fronts):
        rooted = rooted_at(game, 2, corners)
        proved += certify(rooted, memoryless(rooted, 1, choice)).proved
    if hopeless := [state for state in states if lost[state]]:
        proved += certify(game, memoryless(game, 2, choice), np.array(hopeless)).proved
    if below := [start for start in _outside(fronts, anything) if not lost[start[0]]]:
        refuter = Refuter(game, scaled, memory)
        if refuter.by_ceilings(below, 0, None):
            raise Fault("a credit below the least one is not lost")
        proved += refuter.proved
    is_wanted = wanted.machines and not lost[game.initial]
    machines = [without_gadgets(game, memoryless(game, 1, choice), None)[1]] if is_wanted else []
    return FrontSoFar(fronts, True, True, proved=proved, machines=machines)
