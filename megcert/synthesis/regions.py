"""The winner of every state."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from arena.errors import Fault
from arena.integers import Array
from arena.machine import Machine
from arena.prepared import Prepared
from arena.units import largest_text
from certify.parts import Proved
from megcert.strategies.regions import RegionKind, Regions, regions_of
from megcert.synthesis.certified import certify
from megcert.synthesis.many_starts import Refuter, prove_won
from megcert.synthesis.rewriting import users_states
from megcert.synthesis.verdicts import direct_regions, is_direct
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.engine import Effort
from solver.tracking import first_effort


@dataclass(frozen=True)
class Winners:
    winner: Array
    proved: Proved
    regions: Regions | None = None  # both players' strategies, if they were asked for


def all_winners(game: Prepared, memory: int) -> Winners:
    if not is_direct(game):
        return _by_search(game, memory)
    winner, machines = _direct(game)
    regions = [(machine, np.flatnonzero(winner[: users_states(game)] == machine.player)) for machine in machines]
    proofs = [certify(game, machine, region).proved for machine, region in regions if len(region)]
    return Winners(winner, sum(proofs, Proved()))


def parity_solution(game: Prepared) -> Winners:
    """Both players' regions and strategies in a parity game, certified in the form in which a .sol file holds them."""
    winner, machines = _direct(game)
    regions = regions_of(game, winner, machines)
    announce("certifying both players' strategies")
    judgement = RegionKind(regions).judged(game, 1).judgement
    if not judgement.accepted:
        raise Fault("the certifier rejects the solver's solution")
    return Winners(winner, Proved.by(judgement.proof, game), regions)


def _direct(game: Prepared) -> tuple[Array, list[Machine]]:
    announce("solving")
    won, *machines = direct_regions(game)
    return np.where(won, 1, 2), machines


def _by_search(game: Prepared, memory: int) -> Winners:
    """Raises the caps that are not given, until the opponent wins from all the states that the controller does not."""
    credit, caps = game.credit, game.caps
    scaled, effort = Scaled(game), Effort()
    rising = scaled.rising_caps(caps)
    refuter = Refuter(game, scaled, memory)
    won = np.zeros(game.size, dtype=bool)
    wins = Proved()
    doubt = [(state, credit) for state in range(users_states(game))]
    for turn in count(1):
        if cap := next(rising, None):
            announce(f"solving every state at cap {largest_text(game, cap)}")
            capped = Capped(scaled, cap, memory, everywhere=True, effort=effort)
            now = capped.winners(credit)
            if not np.array_equal(now, won):
                won = now
                wins = prove_won(
                    game, capped, [(s, credit) for s in np.flatnonzero(won[: users_states(game)]).tolist()]
                )
            del capped
        doubt = [start for start in doubt if not won[start[0]]]
        if None not in caps:
            if refuter.by_ceilings(refuter.by_ceilings(doubt, 0, first_effort(scaled)), 0, None):
                raise Fault("neither player wins")
            break
        if not game.claim.free_credit:
            doubt = refuter.by_ceilings(doubt, 1 << turn, turn * first_effort(scaled) + 2 * effort.used)
        doubt = refuter.by_search(doubt, turn)
        if not doubt:
            break
    return Winners(np.where(won, 1, 2), wins + refuter.proved)
