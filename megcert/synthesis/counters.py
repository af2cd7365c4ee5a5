"""Controllers with counters: one that steers by its debts, and a walk with repeat counts.

Most games are decided without either, so their modules are imported when they are needed.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from arena import efforts
from arena.errors import Fault
from arena.integers import Vector
from arena.machine import Machine, memoryless
from arena.play import Walk
from arena.prepared import Prepared
from arena.steering import Steering
from certify.judge import told
from certify.parts import Proved
from certify.search.frequencies import OnePlayerGame
from certify.search.lassos import lead_in
from certify.search.paths import Digraph
from certify.search.reach import reachable_product
from megcert.strategies.kind import Kind
from megcert.strategies.machines import machine_kind
from megcert.synthesis.certified import Certified, certify
from megcert.workers.supervision import announce
from solver.opponents import Candidate

Found = Machine | Steering | Walk  # the winner's strategy, not yet proved
_STEP_EFFORT = 3  # the effort of one step of the search for cells


@dataclass(frozen=True)
class Counting:
    """A controller with counters that the certifier has accepted. A walk's credit is its least."""

    controller: Steering | Walk
    proved: Proved
    credit: Vector


Decision = Certified | Counting


def is_win(found: Found | Decision) -> bool:
    strategy = found.machine if isinstance(found, Certified) else found
    return not isinstance(strategy, Machine) or strategy.player == 1


def kind_for(game: Prepared, decision: Decision) -> Kind:
    if isinstance(decision, Certified):
        return machine_kind(game, decision.machine)
    from megcert.strategies.steering import steering_kind
    from megcert.strategies.walks import walk_kind

    if isinstance(decision.controller, Walk):
        return walk_kind(game, decision.controller)
    return steering_kind(game, decision.controller, game.claim.threshold)


def proved_decision(game: Prepared, found: Found, probing: bool = False) -> Decision:
    """The strategy with its proof. A short walk becomes a machine; with `probing`, only a very short one."""
    if isinstance(found, Machine):
        return certify(game, found)
    from certify.core.walks import walk_wins
    from certify.steering import Shortfall, prove_steering
    from megcert.strategies.walks import walk_machine

    longest = efforts.PROBED_WALK_AS_MACHINE if probing else efforts.WALK_AS_MACHINE
    if isinstance(found, Walk) and found.length <= longest:
        return certify(game, walk_machine(game, found))
    announce("certifying a controller with counters")
    outcome = walk_wins(game, found) if isinstance(found, Walk) else prove_steering(game, found)
    if isinstance(outcome, Shortfall):
        raise Fault(f"the certifier rejects the solver's steering controller: {outcome}")
    return Counting(found, Proved.by(outcome[0], game), outcome[1])


def steering(game: Prepared) -> Iterator[int | Found]:
    """The search for steering. It yields efforts and then the winner's strategy, or nothing if the margin is 0."""
    from megcert.workers.sharing import side_by_side
    from solver.steering import steering_search

    for step in steering_search(game, side_by_side):
        if isinstance(step, int):
            announce("looking for a controller that steers by its debts")
            yield step * _STEP_EFFORT
        elif not isinstance(step, Candidate):
            yield step
        elif game.endless() is None:  # with an endless refill, this opponent may beat only one amount of it
            yield memoryless(game, 2, step.choice, step.weightings)


def is_one_player(game: Prepared) -> bool:
    reached = Digraph(game.size, game.source, game.target).tree([game.initial]).reached
    return not reached[game.choices(2)].any()


def alone(game: Prepared) -> Walk | Machine:
    """Decides a game in which the opponent has no choice: a winning walk, or else the opponent's empty machine."""
    announce("looking for cycle frequencies")
    product = reachable_product(game, Machine(2))
    search = OnePlayerGame(product)
    if (cycle := next(search.good_walks(), None)) is None:
        return Machine(2, weightings=search.weightings)
    walk = lead_in(product, Digraph.of(product).tree(product.roots), cycle)
    return told(product, product.roots[0], walk, "").walk
