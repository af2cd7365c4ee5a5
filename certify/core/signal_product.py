"""The product of a game over signals and someone else's machine, with every choice that the machine leaves free."""

from collections.abc import Hashable

import numpy as np

from arena import limits
from arena.numbering import Numbering
from arena.prepared import Prepared
from arena.signals.diagrams import FALSE, TRUE
from arena.signals.rounds import Rounds
from arena.signals.transducers import Wiring
from certify.core.product import Product, legal
from certify.core.prover import require


def excuse(wiring: Wiring, memory: int) -> str:
    """Why the machine has no legal move with this memory, in words. It is empty if the machine has one."""
    diagrams, signals = wiring.diagrams, wiring.signals
    allowed = diagrams.exists(0)(wiring.step(memory))
    if allowed == FALSE:
        return "it has no transition"
    others = signals.set_by(3 - wiring.player)
    if (answered := diagrams.exists(wiring.own)(allowed)) != TRUE:
        return (
            f"it has no transition for {signals.spelled(diagrams.witnesses(diagrams.negation(answered))[True], others)}"
        )
    if wiring.player == signals.first and (chosen := diagrams.exists(wiring.others)(allowed)) != allowed:
        letter = diagrams.witnesses(diagrams.within(chosen, diagrams.negation(allowed)))[True]
        own, read = signals.spelled(letter, signals.set_by(wiring.player)), signals.spelled(letter, others)
        return f"it moves first, yet depends on the same round: it may set {own}, but not if {read}"
    return ""


def signal_product(game: Prepared, rounds: Rounds, wiring: Wiring) -> Product:
    """The product of the game and the wired machine. Each edge carries a letter that takes it.

    A node is a state, a memory, and in mid-round the opening edge.
    """
    require(rounds.translated, "formula")
    number = Numbering[tuple[int, int, Hashable]](most=limits.PRODUCT_NODES, whole="the product with the game")
    nodes = number.met
    edges: dict[tuple[int, int, int], int | None] = {}
    target = game.target.tolist()

    def node(state: int, memory: int, opening: Hashable = None) -> int:
        return number[state, memory, opening]

    roots = [node(game.initial, memory) for memory in wiring.transducer.initial]
    excuses: dict[int, str] = {}
    for tail, (state, memory, opening) in enumerate(nodes):  # `node` appends while this runs
        if opening is not None:
            continue
        if not rounds.starts_at(state):
            edges |= {(tail, edge, node(target[edge], memory)): None for edge in game.edges_from(state)}
            continue
        if memory not in excuses:
            excuses[memory] = excuse(wiring, memory)
        if excuses[memory]:
            continue
        for letters, then in wiring.transitions(memory):
            for (first, second), letter in wiring.diagrams.witnesses(rounds.edges(state, letters)).items():
                middle = node(target[first], memory, first)
                edges.setdefault((tail, first, middle), letter)
                edges.setdefault((middle, second, node(target[second], then)), letter)

    tails, taken, heads = np.array(list(edges), dtype=np.int64).reshape(-1, 3).T.copy()
    states = np.array([state for state, _, _ in nodes])
    memories = {memory: at for at, memory in enumerate(dict.fromkeys(memory for _, memory, _ in nodes))}
    return Product(
        *(game.priority[states], np.array(roots), tails, heads, game.weight[taken], wiring.player, states),
        memory=np.array([memories[memory] for _, memory, _ in nodes]),
        labels=list(map(wiring.transducer.label, memories)),
        edge=taken,
        wellformed=(legal(tails, len(nodes)),),
        letters=list(edges.values()),
        excuses=[excuses.get(memory, "") for _, memory, _ in nodes],
    )
