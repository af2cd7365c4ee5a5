"""A play in words."""

from collections.abc import Container, Iterator

from arena.errors import counted, printable
from arena.model import LOST
from arena.play import each_step
from arena.units import user_vector
from megcert.explain import table
from megcert.explain.table import amounts
from megcert.explain.trace import Trace


def play_lines(trace: Trace) -> list[str]:
    return [*table.lines(trace), *observations(trace)]


def observations(trace: Trace) -> Iterator[str]:
    game, play = trace.game, trace.play
    if trace.is_trap:
        yield "the cycle takes every outcome of each coin on it, so a play stays on it whatever the coins do"
    elif trace.lap:
        yield f"each lap: {amounts(game, trace.lap, signed=True)}"
    if not all(trace.absolute):
        yield "energy is counted from the start, on top of any credit"
    if play.reason in ("energy", "parity") and not game.rounds and not game.model and play.walk.length <= 1000:
        choices: dict[int, set[int]] = {}
        for stretch, at in each_step(play.walk.prefix + play.walk.cycle):
            if game.player[state := game.source[stretch.edges[at]]] == 2 and game.degree[state] > 1:
                choices.setdefault(state, set()).add(stretch.edges[at])
        if 0 < len(choices) <= 4 and all(len(edges) == 1 for edges in choices.values()):
            picks = (
                f"at {game.names[s]} it always picks {game.names[game.target[edge]]}" for s, (edge,) in choices.items()
            )
            yield f"the opponent needs no memory: {printable(', '.join(picks))}"


def failure(trace: Trace) -> str:
    """Why the strategy loses this play."""
    game, play, last = trace.game, trace.play, trace.steps[-1]
    if play.reason == "move":
        memory = f" with memory {last.memory}" if last.memory not in (None, 0) else ""
        where = f"in round {last.number}" if game.rounds and game.rounds.watch else f"at {game.names[last.state]}"
        return printable(f"the strategy has no legal move {where}{memory}{play.detail and ': '}{play.detail}")
    if play.reason == "controller-wins":
        return "the controller wins a play" + (
            f", with credit {amounts(game, user_vector(game, play.credit))}" if play.credit else ""
        )
    if play.reason == "parity":
        if game.rounds and last.state in game.rounds.rejected:
            return f"the controller has violated the specification by round {_first_in(trace, game.rounds.rejected)}"
        if game.rounds:
            return "the controller violates the specification: the cycle can repeat for ever"
        if trace.status == LOST:
            where = printable(game.names[last.state])
            return f"at step {last.number} the play reaches {where}, which is to avoid or breaks a guarantee"
        if trace.is_trap:
            states = counted(len({step.state for step in trace.steps if step.in_cycle}), "state")
            return f"the controller misses its goals in a trap of {states} that no coin leaves"
        if game.model:
            return "the cycle can repeat for ever, and does not meet the goals"
        which = "least" if game.mirror is None else "highest"
        return f"the {which} priority on a cycle is {game.origin.written_priority(play.priority or 0)}, which is odd"
    d = play.dimension or 0
    name = printable(game.dimensions[d])
    if play.reason == "lowest":
        return f"{name} falls to {table.level_text(trace, last, d)} at step {last.number}"
    if play.reason == "overflow":
        return f"{name} overflows {'in the end' if play.walk.cycle else f'at step {last.number}'}"
    if not play.walk.cycle:
        unit = "step" if trace.steps[0].letter is None else "round"
        return f"the controller runs out of {name} at {unit} {last.number}"
    if (threshold := trace.question.threshold) and threshold[d] is not None:
        return f"the mean payoff of {name} falls below {threshold[d]}"
    return f"the controller runs out of {name}, whatever the credit" + " and the refills" * (d in game.refills)


def _first_in(trace: Trace, states: Container[int]) -> int:
    return next(step.number for step in trace.steps if step.state in states)
