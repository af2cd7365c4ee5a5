"""The attributes that mean the same in every dialect of DOT."""

from functools import lru_cache

from arena.errors import InputError, located, shown, suggestion
from arena.game import Game, noted
from arena.integers import integer
from arena.validation import position_of
from megcert.formats.dot_syntax import Attributes, DotGraph, Edge

_OURS = ("player", "priority", "weight", "initial", "dimensions")
_GRAPHVIZ_LOOKALIKES = ("height", "layer", "layers", "dimen")
_SYNONYMS = {"prio": "priority", "parity": "priority", "init": "initial", "owner": "player"}
_SYNONYMS |= dict.fromkeys(["cost", "energy", "reward", "payoff"], "weight")


def at_node(name: str) -> str:
    return f"node {shown(name)}"


def at_edge(edge: Edge) -> str:
    return f"edge {shown(edge.tail)} -> {shown(edge.head)}"


def number(name: str, node: Attributes, key: str) -> int:
    with located(place=at_node(name)):
        if key == "player" and key not in node:
            raise InputError("it has no player", "add the attribute, or check the spelling of the name")
        return integer(node.get(key, "0").strip())


def check_attributes(place: str, attributes: Attributes, allowed: tuple[str, ...]) -> None:
    """Refuses an attribute of ours that is misplaced or misspelt, since ignoring it would change the game in silence.

    Graphviz's own attributes pass.
    """
    for key in attributes:
        if key in _OURS and key not in allowed:
            raise InputError(f"the attribute {key} does not belong here", "see the formats page", place)
        if key not in (*_OURS, *_GRAPHVIZ_LOOKALIKES) and (fix := _near_miss(key, allowed)):
            raise InputError(f"unknown attribute {shown(key)}", fix, place)


@lru_cache(maxsize=256)
def _near_miss(key: str, allowed: tuple[str, ...]) -> str:
    return suggestion(_SYNONYMS.get(key, key).lower(), allowed, "", 0.8)


def position(node: Attributes) -> tuple[float, float] | None:
    """A node's point, from `position` or Graphviz's `pos`. Only pictures use it, so any other value is ignored."""
    for key in ("position", "pos"):
        if key in node:
            words = node[key].strip(" ()[]!").replace(",", " ").split()
            try:
                return position_of([float(word) for word in words])
            except ValueError:
                continue
    return None


def stated_start(graph: DotGraph) -> str | None:
    named = graph.attributes.get("initial")
    marked = set() if named is None else {named}
    for name, node in graph.nodes.items():
        mark = node.get("initial", "false").lower()
        if mark in ("true", "yes", "1"):
            marked.add(name)
        elif mark not in ("false", "no", "0"):
            raise InputError(f"initial is {shown(mark)}", "write true or false", at_node(name))
    if len(marked) > 1:
        raise InputError(f"{len(marked)} states are initial", "mark one")
    return min(marked, default=None)


def starting_first(game: Game) -> Game:
    """Notes the assumption that play starts at the first node, for a file that names no initial state.

    Graphviz's tools reorder nodes, so the first may not be the one that was meant.
    """
    if game.size == 1:
        return game
    words = f"play starts at {shown(game.names[0])}, the first node in the file; --initial STATE changes that"
    return noted(game, assumed=[words], assumed_start=words)
