"""The program that calls Spot. It reads a method and formulas as JSON, and writes their automata likewise."""

import ctypes
import json
import signal
import sys
from typing import Any


def translated(formula: str, method: str) -> Any:
    if method == "parity":
        return spot.translate(formula, "parity min even", "deterministic", "complete", "colored")
    if method == "buchi":  # minimizing a weak automaton would determinize it first
        return spot.translate(formula, "buchi", "deterministic", xargs="tls-impl=1,wdba-minimize=0")
    # These are the steps of Spot's own ltl_to_game. Each keeps the language, so costs and other tools' controllers are
    # judged rightly.
    automaton = spot.translate(formula, "generic", "deterministic", xargs="simul=0,tls-impl=1,wdba-minimize=2")
    return automaton if automaton.acc().is_generalized_buchi() else spot.acd_transform(automaton, True)


def described(automaton: Any) -> dict[str, Any]:
    """The automaton as JSON. A label is 0 for false, 1 for true, or 2 plus a position in `nodes`."""
    signals = {automaton.get_dict().varnum(name): int(name.ap_name()[1:]) for name in automaton.ap()}
    nodes: list[tuple[int, int, int]] = []
    number = {buddy.bddfalse.id(): 0, buddy.bddtrue.id(): 1}

    def label(condition: Any) -> int:
        if (key := condition.id()) not in number:
            low, high = label(buddy.bdd_low(condition)), label(buddy.bdd_high(condition))
            number[key] = len(nodes) + 2
            nodes.append((signals[buddy.bdd_var(condition)], low, high))
        return number[key]

    return {
        "size": automaton.num_states(),
        "initial": automaton.get_init_state_number(),
        "colours": automaton.num_sets(),
        "acceptance": str(automaton.get_acceptance()),
        "edges": [(edge.src, label(edge.cond), edge.dst, edge.acc.as_string()) for edge in automaton.edges()],
        "nodes": nodes,
    }


if __name__ == "__main__":
    if sys.platform == "linux":
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
    import spot
    from spot import buddy

    method, formulas = json.load(sys.stdin)
    sys.stdout.write(json.dumps([described(translated(formula, method)) for formula in formulas]))
