"""What to draw for a game, a machine, a product or a tree, apart from how it is drawn."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from arena.errors import printable
from arena.game import Game
from arena.integers import Array
from arena.model import DONE, LOST
from arena.tree import Tree
from arena.units import spelled_amount
from certify.core.product import Product
from certify.search.paths import Digraph
from megcert.explain.moves import Arrow, Arrows, proper_state, weights_label
from megcert.formats.dot_syntax import quoted
from megcert.strategies.mealy import Mealy

MOST_NODES = 80  # of a picture in a report or a notebook
_LABEL_LINES = 4


@dataclass(frozen=True)
class Node:
    key: int
    label: str
    player: int  # 1 is a circle, 2 a square, 0 neither's
    note: str = ""
    initial: bool = False
    cut: bool = False  # some of its edges lead out of the picture


@dataclass(frozen=True)
class Link:
    tail: int
    head: int
    label: str = ""
    marked: bool = False
    dashed: bool = False
    edges: tuple[int, ...] = ()  # the game's edges that light it when a play takes them


@dataclass(frozen=True)
class Picture:
    nodes: Sequence[Node]
    links: Sequence[Link]
    caption: str = ""
    depths: Sequence[int] = ()  # the depth of each node, if the picture is drawn in levels


def _vector(values: Sequence[int]) -> str:
    return ",".join(map(spelled_amount, values))


def _neighbourhood(
    graph: Digraph, centre: Sequence[int], most: int | None, shown: Array | None = None
) -> tuple[Array, Array, Array]:
    """The nodes to draw, the edges among them, and which nodes have further edges."""
    inside = np.ones(graph.size, dtype=bool) if shown is None else shown.copy()
    if most is not None and inside.sum() > most:
        centre = list(dict.fromkeys(centre))[:most]
        inside[:] = False
        inside[graph.tree(centre).order[: min(most, max(3 * len(centre), most // 2))]] = True
    kept = inside[graph.tail] & inside[graph.head]
    cut = np.bincount(graph.tail[~kept], minlength=graph.size) > 0
    return np.flatnonzero(inside), np.flatnonzero(kept), cut


def state_notes(game: Game, states: Sequence[int]) -> list[str]:
    """The note under each state's name. A model's priorities are megcert's own, so they are not shown."""
    if game.model:
        return [{LOST: "avoid", DONE: "done"}.get(game.model.status_at(state), "") for state in states]
    if not game.priority.any():
        return [""] * len(states)
    return [f"prio {spelled_amount(game.origin.written_priority(game.priority[state]))}" for state in states]


def _label(game: Game, move: Arrow, *further: str) -> str:
    return "\n".join(filter(None, [printable(move.action), weights_label(game, move), *further]))


def _caption(drawn: int, size: int, noun: str, around: str) -> str:
    return f"{drawn} of {size:,} {noun}, around {around}; dashed ones have more edges" if drawn < size else ""


def game_picture(
    game: Game, marked: Collection[int] = (), play: Sequence[int] = (), most: int | None = MOST_NODES
) -> Picture:
    """The picture of a game with the `marked` edges highlighted. A large game is drawn around the states of `play`."""
    moves, starts = Arrows.of(game), dict.fromkeys(proper_state(game, state) for state in game.starts)
    centre = [proper_state(game, state) for state in play] or list(starts)
    states, kept, cut = _neighbourhood(moves.graph, centre, most, moves.shown)
    nodes = [
        Node(s, game.names[s], int(game.player[s]), note, s in starts, bool(cut[s]))
        for s, note in zip(states.tolist(), state_notes(game, states.tolist()), strict=True)
    ]
    chosen = set(marked)
    links = [
        Link(move.tail, move.head, _label(game, move), move.is_among(chosen), edges=move.edges)
        for move in moves.listed(kept.tolist())
    ]
    around = "the play" if play else "the initial one"
    return Picture(nodes, links, _caption(len(states), int(moves.shown.sum()), "states", around))


def _memory(product: Product, memory: int) -> str:
    return str(product.labels[memory] if product.labels else memory)


def product_picture(game: Game, product: Product, most: int | None) -> Picture:
    moves = Arrows(game, Digraph.of(product), product.state, product.edge)
    moves.shown[product.roots] = True
    kept, indices, cut = _neighbourhood(moves.graph, product.roots.tolist(), most, moves.shown)
    nodes = [
        Node(
            u,
            game.names[s],
            int(game.player[s]),
            (game.model and state_notes(game, [s])[0]) or f"m {_memory(product, product.memory[u])}",
            u in product.roots,
            bool(cut[u]),
        )
        for u, s in zip(kept.tolist(), product.state[kept].tolist(), strict=True)
    ]
    links = []
    for index in indices.tolist():
        (move,) = moves.listed([index])
        chance = 1 if product.chance is None else product.chance[moves.first[index]]
        own = game.player[product.state[move.tail]] == product.player
        links.append(Link(move.tail, move.head, _label(game, move, "" if chance == 1 else str(chance)), bool(own)))
    return Picture(nodes, links, _caption(len(kept), int(moves.shown.sum()), "nodes", "the initial one"))


def _machine(names: Sequence[str], labels: dict[tuple[int, int], dict[str, None]], most: int | None) -> Picture:
    pairs = np.array(list(labels), dtype=np.int64).reshape(-1, 2)
    kept, edges, cut = _neighbourhood(Digraph(len(names), pairs[:, 0].copy(), pairs[:, 1].copy()), [0], most)
    links = []
    for at in edges.tolist():
        tail, head = pairs[at].tolist()
        texts = list(map(printable, labels[tail, head]))
        if len(texts) > _LABEL_LINES:
            texts[_LABEL_LINES:] = [f"and {len(texts) - _LABEL_LINES} more"]
        links.append(Link(tail, head, "\n".join(texts)))
    nodes = [Node(m, names[m], 0, initial=m == 0, cut=bool(cut[m])) for m in kept.tolist()]
    return Picture(nodes, links, _caption(len(kept), len(names), "memory states", "the initial one"))


def machine_picture(game: Game, product: Product, most: int | None) -> Picture:
    """The picture of a machine's memory.

    A link lists the machine's own moves, and other edges that change its memory.
    """
    labels = defaultdict[tuple[int, int], dict[str, None]](dict)
    for now, then, edge in zip(
        product.memory[product.tail].tolist(), product.memory[product.head].tolist(), product.edge, strict=True
    ):
        if now != then or (game.player[game.source[edge]] == product.player and game.degree[game.source[edge]] > 1):
            labels[now, then][_spelled_edge(game, int(edge))] = None
    return _machine([_memory(product, m) for m in range(product.memory.max() + 1)], labels, most)


def _spelled_edge(game: Game, edge: int) -> str:
    source = game.names[proper_state(game, game.source[edge])]
    if game.actions and game.actions[edge]:
        return f"{source}: {game.actions[edge]}"
    return f"{source} → {game.names[proper_state(game, game.target[edge])]}"


def mealy_picture(mealy: Mealy, most: int | None) -> Picture:
    """The picture of a Mealy machine. For each answer, a link shows one value of the signals that are read."""
    signals, labels = mealy.signals, defaultdict[tuple[int, int], dict[str, None]](dict)
    for now, step in enumerate(mealy.steps):
        for (own, then), letter in mealy.diagrams.witnesses(step).items():
            read, answer = (
                signals.spelled(letter, signals.set_by(3 - mealy.player)),
                signals.spelled(own, signals.set_by(mealy.player)),
            )
            labels[now, then][f"{read} / {answer}"] = None
    return _machine(list(map(str, range(len(mealy.steps)))), labels, most)


def tree_picture(game: Game, tree: Tree, most: int | None) -> Picture:
    drawn = tree.nodes[:most]
    nodes, links = [], list[Link]()
    for at, node in enumerate(drawn):
        children = [child for _, child in node.children if child < len(drawn)]
        player = int(game.player[game.state(node.state)])
        nodes.append(Node(at, node.state, player, _vector(node.energy), at == 0, len(children) < len(node.children)))
        links += [Link(at, child) for child in children]
        if node.jump is not None:
            links.append(Link(at, node.jump, dashed=True))
    return Picture(nodes, links, _caption(len(drawn), len(tree.nodes), "nodes", "the root"), tree.depths[:most])


def dot(picture: Picture) -> str:
    def label(*lines: str) -> str:
        return '"' + "\\n".join(quoted(printable(line).replace("&", "&amp;"))[1:-1] for line in lines if line) + '"'

    lines = ["digraph picture {", f"  label={label(picture.caption)};", "  start [shape=point, style=invis];"]
    for node in picture.nodes:
        shape = ("ellipse", "circle", "box")[node.player]
        style = ", style=dashed" if node.cut else ""
        lines.append(f"  n{node.key} [label={label(node.label, node.note)}, shape={shape}{style}];")
        if node.initial:
            lines.append(f"  start -> n{node.key};")
    for link in picture.links:
        style = ', penwidth=2.5, color="#1a66c2"' if link.marked else ""
        style += ", style=dashed, constraint=false" if link.dashed else ""
        lines.append(f"  n{link.tail} -> n{link.head} [label={label(*link.label.split(chr(10)))}{style}];")
    return "\n".join([*lines, "}", ""])
