"""Games in DOT: which dialect a file is in, and reading and writing our own."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from arena.errors import InputError, located, printable, shown
from arena.game import Game, noted
from arena.integers import integer
from megcert.formats import dot_networkx
from megcert.formats.documents import parse_json
from megcert.formats.dot_attributes import (
    at_edge,
    at_node,
    check_attributes,
    number,
    position,
    starting_first,
    stated_start,
)
from megcert.formats.dot_gym import gym_game
from megcert.formats.dot_syntax import DotGraph, displayed, parse_dot, quoted, renamed
from megcert.formats.source import Reading, Source

DIALECTS = ("megcert", "ggg", "ggg-mse", "ggg-msca")
_TAKEN_FOR_GYM = (
    "the file is Game Graph Gym's, so player 0 is the controller and the highest priority decides;"
    " --dialect states the conventions"
)


def read_file(source: Source, reading: Reading) -> Game:
    return read_game(source.text, reading.dialect)


def read_game(text: str, dialect: str | None = None) -> Game:
    graph = parse_dot(text)
    graph = dot_networkx.restored(graph) if dot_networkx.STATES in graph.attributes else _as_displayed(graph)
    _drop_unset(graph)
    stated = dialect or graph.attributes.get("dialect")
    dialect = stated or _evident_dialect(graph)
    if dialect not in DIALECTS:
        raise InputError(f"unknown dialect {shown(dialect)}", f"choose among {', '.join(DIALECTS)}")
    initial = stated_start(graph)
    with _in_dot_terms(graph):
        game = _our_game(graph, initial) if dialect == "megcert" else gym_game(graph, dialect, initial)
    if not stated and dialect != "megcert":
        game = noted(game, assumed=[_TAKEN_FOR_GYM])
    return starting_first(game) if initial is None else game


def _as_displayed(graph: DotGraph) -> DotGraph:
    """Reads a doubled backslash as one, unless that would give two nodes one name."""
    names = {name: displayed(name) for name in graph.nodes}
    if len(set(names.values())) == len(names):
        graph = renamed(graph, names)
        if "initial" in graph.attributes:
            graph.attributes["initial"] = displayed(graph.attributes["initial"])
    if "dimensions" in graph.attributes:
        graph.attributes["dimensions"] = displayed(graph.attributes["dimensions"])
    for edge in graph.edges:
        if "action" in edge.attributes:
            edge.attributes["action"] = displayed(edge.attributes["action"])
    return graph


def _drop_unset(graph: DotGraph) -> None:
    """Drops empty attributes, which Graphviz counts as not set. An empty `initial` stays if a state has that name."""
    starts_at_empty_name = graph.attributes.get("initial") == "" and "" in graph.nodes
    for attributes in (graph.attributes, *graph.nodes.values(), *(edge.attributes for edge in graph.edges)):
        for key in [key for key, value in attributes.items() if not value]:
            del attributes[key]
    if starts_at_empty_name:
        graph.attributes["initial"] = ""


def _evident_dialect(graph: DotGraph) -> str:
    players = {node.get("player") for node in graph.nodes.values()}
    on_nodes = {key for node in graph.nodes.values() for key in node}
    on_edges = {key for edge in graph.edges for key in edge.attributes}
    if "0" in players and "2" not in players and on_edges & {"discount", "probability"}:
        return "ggg"
    if "0" in players and "weight" in on_edges:
        first = next(name for name, node in graph.nodes.items() if node.get("player") == "0")
        cause = "there is no player 0 except in Game Graph Gym's dialect, and edge weights are not read in that"
        raise InputError(cause, "write player 1 for the controller and 2 for the opponent", at_node(first))
    theirs = "0" in players or "weight" in on_nodes
    on_graph = graph.attributes.keys() & {"initial", "dimensions"}
    ours = "2" in players or bool(on_graph) or "initial" in on_nodes or "weight" in on_edges
    if theirs == ours and players and None not in players:
        fix = "pass --dialect megcert (the least priority decides) or --dialect ggg (the highest does)"
        raise InputError("the file does not show which conventions it follows", fix)
    return "ggg" if theirs else "megcert"


@contextmanager
def _in_dot_terms(graph: DotGraph) -> Iterator[None]:
    """Rewrites the place of an error, such as edges[3], to name the node or the edge as the DOT file does."""
    try:
        yield
    except InputError as error:
        match = re.match(r"(states|edges)\[([0-9]+)\]", error.place)
        if not match:
            raise
        at = int(match[2])
        place = at_node(list(graph.nodes)[at]) if match[1] == "states" else at_edge(graph.edges[at])
        raise InputError(error.cause, error.fix, place) from None


def _refuse_unread(graph: DotGraph) -> None:
    """Refuses Graphviz's own attributes `start` and `label` where they seem meant as the initial state or a weight."""
    if graph.attributes.get("start") in graph.nodes and "initial" not in graph.attributes:
        raise InputError("start is Graphviz's seed for a layout", 'did you mean "initial"?', "the graph")
    if "dimensions" in graph.attributes or any("weight" in edge.attributes for edge in graph.edges):
        return
    for edge in graph.edges:
        label = edge.attributes.get("label", "")
        if re.fullmatch(r"[-+0-9(), ]*+", label) and re.search("[-+,] ?[0-9]", label):
            cause = f"the label {shown(label)} looks like a weight, but no edge has one"
            raise InputError(cause, "write it as weight, or say dimensions=0", at_edge(edge))


def _our_game(graph: DotGraph, initial: str | None) -> Game:
    check_attributes("the graph", graph.attributes, ("initial", "dimensions"))
    _refuse_unread(graph)
    states, edges = [], []
    for name, node in graph.nodes.items():
        check_attributes(at_node(name), node, ("player", "priority", "initial"))
        states.append((name, number(name, node, "player"), number(name, node, "priority"), position(node)))
    for edge in graph.edges:
        with located(place=at_edge(edge)):
            check_attributes("", edge.attributes, ("weight",))
            words = edge.attributes.get("weight", "").strip(" ()[]").replace(",", " ").split()
            edges.append((edge.tail, edge.head, list(map(integer, words)) or None, edge.attributes.get("action")))
    game = Game(states, edges, _dimensions(graph), initial)
    unread = {key for edge in graph.edges for key in edge.attributes} & {"discount", "probability"}
    words = [f"the edges' {key} is only a note; no dialect reads it" for key in sorted(unread)]
    return noted(game, assumed=words)


def _dimensions(graph: DotGraph) -> int | list[str] | None:
    """The attribute `dimensions`: a count, names between commas, or a list for names that commas cannot separate."""
    text = graph.attributes.get("dimensions")
    if text is None:
        return None
    if dot_networkx.STATES in graph.attributes or text.startswith("['"):
        names = dot_networkx.python_strings(text)
        if names is not None:
            return names
    with located(place="dimensions"):
        if text.lstrip().startswith("["):
            return list(parse_json(text))
        return integer(text) if re.fullmatch("[0-9]+", text) else [name.strip() for name in text.split(",")]


def write_game(game: Game) -> str:
    if any("\0" in name or "\r" in name for name in (*game.names, *game.actions)):
        raise InputError("DOT cannot hold a name with a null or a carriage return", "write the game as .json")
    plain = bool(game.dimensions) and all(re.fullmatch(r"[^\W\d]\w*", name) for name in game.dimensions)
    dimensions = ",".join(game.dimensions) if plain else json.dumps(game.dimensions)
    header = [f"dimensions={quoted(dimensions)}", f"initial={quoted(game.names[game.initial])}"]
    statements = [*header, *_node_statements(game), *_edge_statements(game)]
    return "digraph game {\n" + "".join(f"  {statement};\n" for statement in statements) + "}\n"


def _node_statements(game: Game) -> Iterator[str]:
    players, priorities = game.player.tolist(), game.priority.tolist()
    for state, name in enumerate(game.names):
        shape = "circle" if players[state] == 1 else "box"
        attributes = [f"player={players[state]}", f"priority={_digits(priorities[state])}", f"shape={shape}"]
        if not name.isprintable() or "&" in name:
            attributes.append(f"label={_label(name)}")
        if game.positions is not None and not math.isnan(game.positions[state, 0]):
            x, y = game.positions[state].tolist()
            attributes.append(f'pos="{x},{y}!"')
        yield f"{quoted(name)} [{', '.join(attributes)}]"


def _edge_statements(game: Game) -> Iterator[str]:
    names, sources, targets = list(map(quoted, game.names)), game.source.tolist(), game.target.tolist()
    for edge, row in enumerate(game.weight.tolist()):
        ends = f"{names[sources[edge]]} -> {names[targets[edge]]}"
        given = {"action": game.actions[edge] if game.actions else "", "weight": ",".join(map(_digits, row))}
        attributes = [f"{key}={quoted(text)}" for key, text in given.items() if text]
        label = " ".join(text for text in given.values() if text)
        yield f"{ends} [{', '.join(attributes)}, label={_label(label)}]" if attributes else ends


def _label(text: str) -> str:
    return quoted(printable(text).replace("&", "&amp;"))


def _digits(amount: int) -> str:
    return str(Decimal(amount))  # str() alone has a digit limit
