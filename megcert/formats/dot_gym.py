"""Game Graph Gym's dialect of DOT: players 0 and 1, weights on vertices, and the highest priority decides."""

from arena.above_zero import above_zero
from arena.claim import Question
from arena.errors import InputError, shown
from arena.game import Game, changed, noted
from megcert.formats.dot_attributes import at_edge, at_node, check_attributes, number, position
from megcert.formats.dot_syntax import DotGraph
from megcert.formats.pgsolver import mirrored

_UNREAD = {"discount": "discounts", "probability": "probabilities", "weight": "edge weights"}
_TIES = "player 0 wins a mean payoff of exactly 0; --dialect ggg-mse gives it to player 1, and ggg-msca confirms this"


def gym_game(graph: DotGraph, dialect: str, initial: str | None) -> Game:
    """Reads a game of Game Graph Gym. A vertex's weight goes on the edges that leave it.

    Game Graph Gym's Büchi games are parity games as they stand, so they need no conversion.
    """
    _refuse_unread(graph)
    given = {key for node in graph.nodes.values() for key in node}
    weighted = "weight" in given or "priority" not in given
    states, weight = [], {}
    for name, node in graph.nodes.items():
        check_attributes(at_node(name), node, ("player", "priority", "weight", "initial"))
        player = number(name, node, "player")
        if player not in (0, 1):
            raise InputError(f"there is no player {shown(player)}", "Game Graph Gym has players 0 and 1", at_node(name))
        states.append((name, player + 1, number(name, node, "priority"), position(node)))
        weight[name] = [number(name, node, "weight")] if weighted else []
    edges = [(edge.tail, edge.head, weight[edge.tail], edge.attributes.get("action")) for edge in graph.edges]
    game = Game(states, edges, 1 if weighted else 0, initial)
    game = changed(game, **mirrored(game.priority))
    if weighted and dialect == "ggg":
        return noted(game, assumed=[_TIES], ties_open=True)
    if weighted and dialect == "ggg-mse":
        return noted(game, asked=Question(threshold=(above_zero(game),)))
    return game


def _refuse_unread(graph: DotGraph) -> None:
    for edge in graph.edges:
        unread = [things for key, things in _UNREAD.items() if key in edge.attributes]
        if unread:
            cause = f"{' and '.join(unread)} are not read in Game Graph Gym's dialect"
            fix = "of its games, megcert reads parity, Büchi, and mean payoff with weights on vertices"
            raise InputError(cause, fix, at_edge(edge))
