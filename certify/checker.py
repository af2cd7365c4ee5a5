"""Checks a megcert certificate: `python3 -I -S checker.py FILE` exits with 0 if it is valid, and with 3 if not.

This file stands alone and searches for nothing. megcert's docs/certificates.md specifies what it reads.
Each *part* of a certificate proves facts: this player wins from this state with this credit. The *answer* must then
follow from those facts. Player 1 is the controller. Among amounts, None is "any": more than every number.
"""

# ruff: noqa: B905  (lengths are checked when lists are read)

from __future__ import annotations

import gc
import json
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil, gcd, inf, isqrt
from typing import Any, NamedTuple

DIGITS = 4000  # of a number
EXPANSION = 100  # of a compressed file, beyond its first 16 MiB
WORK = 50  # steps for each byte, beyond the first ten million
ZEROS = bytes.maketrans(b"123456789", b"000000000")
EVERYWHERE = "memoryless, from every state"  # the strategies of a solution to a parity game
UNCOVERED = {
    "coins": "a strategy that tosses coins",
    "memory-bound": "Z3's word on a bound on memory",
    "invariant": "an invariant that is not boxes",
}


class Invalid(Exception):
    """The message begins with the obligation that fails, or with `malformed` and the field."""


def need(holds: object, message: str) -> None:
    if not holds:
        raise Invalid(message)


# Reading. Each function returns its value only if that has the right form.


def record(value: Any, where: str, keys: str, optional: str = "") -> Any:
    return records([value], where, keys, optional)[0]


def records(value: Any, where: str, keys: str, optional: str = "") -> Any:
    least, most = set(keys.split()), {*keys.split(), *optional.split()}
    fits = all(type(each) is dict and least <= each.keys() <= most for each in items(value, where))
    need(fits, f"malformed {where}: expected objects with the keys {keys}")
    return value


def items(value: Any, where: str, length: int | None = None) -> Any:
    need(type(value) is list and length in (None, len(value)), f"malformed {where}: not a list of the right length")
    return value


def integer(value: Any, where: str, least: float = -inf, below: float = inf) -> int:
    return integers([value], where, 1, least, below)[0]


def integers(value: Any, where: str, length: int | None, least: float = -inf, below: float = inf) -> list[int]:
    if not all(type(each) is int and least <= each < below for each in items(value, where, length)):
        raise Invalid(f"malformed {where}: expected integers in [{least}, {below})")
    return list(value)


def amounts(value: Any, where: str, length: int) -> list[Any]:
    integers([each for each in items(value, where, length) if each != "any"], where, None, 0)
    return [None if each == "any" else each for each in value]


def fractions(value: Any, where: str, length: int) -> list[Any]:
    for each in items(value, where, length):
        fits = type(each) is str and re.fullmatch("any|-?[0-9]{1,500}(/[1-9][0-9]{0,499})?", each)
        need(fits, f'malformed {where}: expected fractions such as "-3/2"')
    return [None if each == "any" else Fraction(each) for each in value]


def word(value: Any) -> str:
    return value if type(value) is str else ""


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise Invalid("malformed file: an object repeats a key")
    return found


def parsed(data: bytes) -> tuple[Any, int]:
    """The JSON document, and the work that it may cause. Long numbers are slow, so they leave less."""
    try:
        if data.startswith(b"\x1f\x8b"):
            stream = zlib.decompressobj(wbits=31)
            data = stream.decompress(data, (16 << 20) + EXPANSION * len(data))
            need(stream.eof and not stream.unused_data, "malformed file: it is cut short, goes on, or expands too far")
        text = data.decode(json.detect_encoding(data))
        longest = max(map(len, re.findall(b"0" * 300 + b"+", text.encode().translate(ZEROS))), default=0)
        need(longest <= DIGITS, f"malformed file: a number has more than {DIGITS} digits")
        document = json.loads(text, object_pairs_hook=without_repeats, parse_constant=int)
    except (ValueError, RecursionError, zlib.error) as error:
        raise Invalid(f"malformed file: it is not JSON ({error})") from None
    return document, (10**7 + WORK * len(text)) // (1 + (longest // 300) ** 2)


class Game:
    def __init__(self, document: Any, clock: Any, refills: Any) -> None:
        game = record(document, "game", "format version dimensions initial states edges", "$schema")
        need(game["format"] == "megcert-game", "malformed game.format")
        integer(game["version"], "game.version", 1, 2)
        states = records(game["states"], "game.states", "name player", "priority position")
        edges = records(game["edges"], "game.edges", "from to", "weight action")
        self.names, self.dimensions = [state["name"] for state in states], game["dimensions"]
        if type(self.dimensions) is not list:
            self.dimensions = [f"e{d + 1}" for d in range(integer(self.dimensions, "game.dimensions", 0, 4097))]
        for names in (self.names, self.dimensions):
            distinct = all(type(name) is str for name in names) and len(set(names)) == len(names)
            need(distinct, "malformed game: names must be distinct strings")
        self.owner = integers([state["player"] for state in states], "game.states.player", None, 1, 3)
        self.priority = integers([state.get("priority", 0) for state in states], "game.states.priority", None, 0)

        index = {name: number for number, name in enumerate(self.names)}
        named = [game["initial"], *(edge[end] for edge in edges for end in ("from", "to"))]
        ends = [index.get(name, -1) if type(name) is str else -1 for name in named]
        need(-1 not in ends, "malformed game: a state is not declared")
        self.initial, self.source, self.target = ends[0], ends[1::2], ends[2::2]
        self.degree = Counter(self.source)
        need(len(self.degree) == len(self.names), "malformed game: a state has no edge")

        count = len(self.dimensions)
        rows = [items(edge.get("weight", []), "game.edges.weight", count) for edge in edges]
        self.weight = [integers([row[d] for row in rows], "game.edges.weight", None) for d in range(count)]
        listed = [[]] * count if refills is None else items(refills, "refills", count)
        self.refills = [set(integers(each, "refills", None, 0, len(edges))) for each in listed]
        self.clock = [([1] * len(edges), 1, 1)] * count
        for d, time in enumerate([] if clock is None else items(clock, "clock", count)):
            record(time, "clock", "ticks per_round unit")
            ticks, unit = integers(time["ticks"], "clock.ticks", len(edges), 0), integer(time["unit"], "clock.unit", 0)
            need(all(gcd(weight, unit) == unit for weight in self.weight[d]), "malformed clock.unit: it must divide")
            self.clock[d] = ticks, integer(time["per_round"], "clock.per_round", 1), unit

    def weights(self, edges: list[int], threshold: list[Any] | None, d: int, refill: int | None) -> list[Any]:
        """A refill weighs `refill`. None there is any finite amount that the controller likes."""
        need(not (self.refills[d] and threshold and threshold[d]), "refill: a store with one has no mean payoff")
        charged = self.charged(edges, threshold, d)
        return [refill if edge in self.refills[d] else weight for edge, weight in zip(edges, charged)]

    def charged(self, edges: list[int], threshold: list[Any] | None, d: int) -> list[int]:
        """With finite memory, a mean payoff of p/q a tick is the energy game with weights q·w − p·tick."""
        if threshold is None:
            return [self.weight[d][edge] for edge in edges]
        if threshold[d] is None:
            return [0] * len(edges)
        ticks, per_round, unit = self.clock[d]
        p, q = (threshold[d] / per_round).as_integer_ratio()
        divisor = gcd(unit * q, p) or 1
        charged = {edge: (q * self.weight[d][edge] - p * ticks[edge]) // divisor for edge in set(edges)}
        return [charged[edge] for edge in edges]


class Terms(NamedTuple):
    cap: list[Any]
    threshold: list[Any] | None


class Graph(NamedTuple):
    """A machine on the game. Node n is at state[n]. Step i takes game edge edge[i] from node tail[i] to head[i]."""

    player: int
    state: list[int]
    priority: list[int]
    tail: list[int]
    edge: list[int]
    head: list[Any]  # None where the controller runs out
    weight: list[list[Any]]  # for each dimension, of each step; None is a refill that no cap stops


def at_most(small: int | None, large: int | None) -> bool:
    return large is None or (small is not None and small <= large)


def after(level: int | None, weight: int | None, cap: int | None) -> Any:
    if level is None or weight is None:
        return cap
    return level + weight if cap is None else min(level + weight, cap)


def replaced(values: list[Any], at: int, value: Any) -> list[Any]:
    return [*values[:at], value, *values[at + 1 :]]


def spelled(values: list[Any]) -> str:
    return "(" + ", ".join("any" if value is None else str(value) for value in values) + ")"


class Certificate:
    """It can be made only from a valid file. `statement` says in words what that proves."""

    def __init__(self, data: bytes, refills: Any = None) -> None:
        """Version 1 writes a refill as a large weight. Whoever knows which edges those are may give `refills`."""
        file, self.allowance = parsed(data)
        record(
            file,
            "certificate",
            "format version game question claim verdict answer parts",
            "clock units refills $schema",
        )
        need(file["format"] == "megcert-certificate", "malformed format")
        is_first = integer(file["version"], "version", 1, 3) == 1
        need(not (is_first and "refills" in file), "malformed refills: version 1 has none")
        self.game = game = Game(file.pop("game"), file.get("clock"), refills if is_first else file.get("refills"))
        self.count = len(game.dimensions)
        self.claim = claim = record(file["claim"], "claim", "credit cap threshold semantics strategies")
        credit = ["any"] * self.count if claim["credit"] == "any" else claim["credit"]
        self.credit, self.terms = amounts(credit, "credit", self.count), self.terms_of(claim)
        self.units = integers(file.get("units", [1] * self.count), "units", self.count, 1)
        need(claim["semantics"] == "sure", f"not covered: {UNCOVERED['coins']}")
        kind = word(claim["strategies"])
        self.memory = {"finite-memory": inf, EVERYWHERE: 1}.get(kind, 0)
        if re.fullmatch("memory-at-most-[0-9]{1,99}", kind):
            self.memory = int(kind.rpartition("-")[2])
        need(self.memory, f"not covered: {UNCOVERED['coins']}, or else malformed claim.strategies")

        self.facts: dict[str, set[str]] = defaultdict(set)  # as text, since a file could make integers' hashes collide
        self.refuted: set[int] = set()
        self.machines: Counter[int] = Counter()  # how many each player has
        for number, part in enumerate(items(file["parts"], "parts")):
            kind = word(part.get("kind")) if type(part) is dict else ""
            need(kind in PARTS, f"not covered: {UNCOVERED[kind]}" if kind in UNCOVERED else "malformed parts.kind")
            try:
                PARTS[kind](self, part)
            except Invalid as error:
                raise Invalid(f"{error}, in parts[{number}]") from None

        self.question = word(file["question"])
        need(self.question in QUESTIONS, "malformed question")
        is_solution = self.question == "check" and max(self.machines.values(), default=0) <= 1
        need(claim["strategies"] != EVERYWHERE or is_solution, "memory: one strategy must win from every state")
        self.verdict, words = QUESTIONS[self.question](self, file["answer"])
        need(file["verdict"] == self.verdict, f"verdict: the evidence shows {self.verdict}")
        words += f". The game has {len(game.names)} states and {len(game.source)} edges, and starts at "
        words += f"{json.dumps(game.names[game.initial])}. Its dimensions are {json.dumps(game.dimensions)}. "
        words += f"Credit {self.told(self.credit)}, cap {self.told(self.terms.cap)}"
        if self.terms.threshold:
            words += f", mean payoff at least {spelled(self.terms.threshold)}"
        words += "".join(f"; {each}" for d in range(self.count) for each in self.meaning(d))
        self.statement = f"{words}; strategies: {claim['strategies']}."

    def meaning(self, d: int) -> Iterator[str]:
        """Whatever makes the numbers of a dimension mean something else than they say."""
        name, (ticks, per_round, unit) = json.dumps(self.game.dimensions[d]), self.game.clock[d]
        if self.units[d] != 1:
            yield f"the game's weights of {name} are in units of 1/{self.units[d]}"
        if self.game.refills[d]:
            yield f"{len(self.game.refills[d])} edges refill {name} to its cap, or without one by any finite amount"
        if self.terms.threshold and (set(ticks) != {1} or per_round != 1 or unit != 1):
            clock = f"{sum(map(bool, ticks))} edges have ticks, at most {max(ticks)}, and a round has {per_round}"
            yield f"the mean payoff of {name} is for each round of a clock on which {clock}"
        threshold = self.terms.threshold and self.terms.threshold[d]
        if threshold and (self.credit[d], self.terms.cap[d]) != (None, None):
            p, q = (threshold / per_round).as_integer_ratio()
            yield f"the credit and cap of {name} count each weight as ({q}*weight - {p}*ticks)/{gcd(unit * q, p)}"

    def told(self, levels: list[Any], axes: list[int] | None = None) -> str:
        """A credit or a cap in the units of the model that the game was built from."""
        units = self.units if axes is None else [self.units[d] for d in axes]
        return spelled([None if level is None else Fraction(level, unit) for level, unit in zip(levels, units)])

    def spend(self, steps: int) -> None:
        self.allowance -= steps
        need(self.allowance >= 0, "work: the evidence asks for more than the file's size allows")

    def terms_of(self, fields: dict[str, Any]) -> Terms:
        cap, threshold = fields["cap"], fields["threshold"]
        self.spend(10 * self.count)
        cap = amounts(["any"] * self.count if cap is None else cap, "cap", self.count)
        return Terms(cap, None if threshold is None else fractions(threshold, "threshold", self.count))

    def proves(self, player: int, terms: Terms, starts: list[tuple[int, list[Any]]]) -> None:
        self.facts[str((player, terms))].update(map(str, starts))

    def wins(self, player: int, terms: Terms, starts: list[tuple[int, list[Any]]]) -> None:
        """Some part must have proved that the player wins from each state with its credit."""
        self.spend(10 * (1 + len(starts)) * self.count)
        proved = self.facts[str((player, terms))]
        for state, credit in starts:
            if str((state, credit)) not in proved:
                raise Invalid(f"covering: no part shows that player {player} wins state {state} at {spelled(credit)}")

    def leaves(self, tree: Any, whole: Any, halves: Callable[[Any, int, int], Any]) -> Iterator[tuple[Any, Any]]:
        """Each leaf with its piece of the whole. The tree is in preorder, and a pair splits a piece into `halves`."""
        pieces = [whole]
        for entry in items(tree, "tree"):
            self.spend(10 * self.count)
            need(pieces, "malformed tree: it goes on after its last leaf")
            if type(entry) is list:
                pieces += reversed(halves(pieces.pop(), *integers(entry, "tree", 2, 0)))
            else:
                yield entry, pieces.pop()
        need(not pieces, "tree: a piece is left over")


def box_halves(box: tuple[list[int], list[Any]], d: int, level: int) -> list[Any]:
    low, high = box
    need(d < len(low), "malformed tree: there is no such dimension")
    return [(low, replaced(high, d, level - 1)), (replaced(low, d, level), high)]


# Machines.


def graph_of(file: Certificate, part: dict[str, Any], terms: Terms, player: Any) -> Graph:
    game = file.game
    state = integers(part["state"], "state", None, 0, len(game.names))
    tail = integers(part["tail"], "tail", None, 0, len(state))
    edge = integers(part["edge"], "edge", len(tail), 0, len(game.source))
    head = items(part["head"], "head", len(tail))
    integers([v for v in head if v is not None], "head", None, 0, len(state))
    for u, e, v in zip(tail, edge, head):
        if state[u] != game.source[e] or (v is not None and state[v] != game.target[e]):
            raise Invalid(f"legal: a step from node {u} does not follow edge {e}")
    file.spend(len(tail) * file.count)
    weight = [game.weights(edge, terms.threshold, d, cap) for d, cap in enumerate(terms.cap)]
    return Graph(integer(player, "player", 1, 3), state, [game.priority[s] for s in state], tail, edge, head, weight)


def closed(game: Game, graph: Graph) -> None:
    """The machine always has a move, and answers every move of its rival."""
    need(graph.player == 2 or None not in graph.head, "closed: a step of the controller's machine leads nowhere")
    edges = len(game.source)
    taken = Counter(key // edges for key in {u * edges + e for u, e in zip(graph.tail, graph.edge)})
    for node, state in enumerate(graph.state):
        if taken[node] < (1 if game.owner[state] == graph.player else game.degree[state]):
            raise Invalid(f"closed: node {node} lacks a step")


def machine(file: Certificate, part: dict[str, Any]) -> None:
    """The controller's energy stays above each node's bound, or the opponent keeps it below."""
    record(part, "part", "kind player cap threshold state tail edge head bound layers roots")
    terms = file.terms_of(part)
    graph = graph_of(file, part, terms, part["player"])
    closed(file.game, graph)
    need(all(nodes <= file.memory for nodes in Counter(graph.state).values()), "memory: a state has too many nodes")
    bound = [amounts(row, "bound", len(graph.state)) for row in items(part["bound"], "bound", file.count)]
    if graph.player == 1:
        levels(graph, bound, terms.cap)
    else:
        ceilings(graph, bound, terms.cap)
    peel(file, graph, part["layers"])
    starts = []
    for root in items(part["roots"], "roots"):
        node = integer(items(root, "roots", 2)[0], "roots", 0, len(graph.state))
        credit = amounts(root[1], "roots", file.count)
        for row, amount, cap in zip(bound, credit, terms.cap):
            level = after(amount, 0, cap)
            holds = at_most(row[node], level) if graph.player == 1 else at_most(level, row[node])
            need(holds, f"initial: the credit is on the wrong side of the bound of node {node}")
        starts.append((graph.state[node], credit))
    file.machines[graph.player] += 1
    file.proves(graph.player, terms, starts)


def levels(graph: Graph, bound: list[list[Any]], caps: list[Any]) -> None:
    for level, weight, cap in zip(bound, graph.weight, caps):
        need(None not in level, "malformed bound: a level must be a number")
        need(all(at_most(each, cap) for each in level), "capacity: a level is above the cap")
        for u, w, v in zip(graph.tail, weight, graph.head):
            if w is not None and level[u] + w < level[v]:
                raise Invalid(f"inductive: the step from node {u} may end below the level of node {v}")


def ceilings(graph: Graph, bound: list[list[Any]], caps: list[Any]) -> None:
    alive = {step for step, head in enumerate(graph.head) if head is None}  # not yet shown to run out
    for ceiling, weight, cap in zip(bound, graph.weight, caps):
        for step, (u, w, v) in enumerate(zip(graph.tail, weight, graph.head)):
            level = after(ceiling[u], w, cap)
            if v is not None and not at_most(level, ceiling[v]):
                raise Invalid(f"ceiling: the step from node {u} may end above the ceiling of node {v}")
            if v is None and not at_most(0, level):
                alive.discard(step)
    need(not alive, "runs-out: the controller may survive a step that leads nowhere")


def peel(file: Certificate, graph: Graph, layers: Any) -> None:
    """A play that the rival wins takes only live steps from some point on. In the end none is live."""
    tail, head, priority = graph.tail, graph.head, graph.priority
    live = [step for step in range(len(head)) if head[step] is not None]
    for layer in records(layers, "layers", "kind nodes values", "weightings choices"):
        file.spend(len(live) * (1 + len(graph.weight)))
        nodes = integers(layer["nodes"], "layers.nodes", None, 0, len(priority))
        value = dict(zip(nodes, integers(layer["values"], "layers.values", len(nodes))))
        need(all(tail[i] in value and head[i] in value for i in live), "malformed layers.nodes: one is missing")
        slack = [value[tail[i]] - value[head[i]] for i in live]
        if layer["kind"] == "floor":  # the rival has no priority below it, so it loses a play that keeps going there
            below = {i for i in live if priority[tail[i]] < value[tail[i]]}
            need(not any(slack), "parity: a step changes the floor")
            need(all(priority[tail[i]] % 2 == graph.player - 1 for i in below), "parity: the floor is too high")
            slack = [int(i in below) for i in live]
        elif layer["kind"] == "drain" and graph.player == 2:  # while the controller survives, λ·energy is bounded below
            rows = items(layer.get("weightings"), "layers.weightings")
            rows = [integers(row, "weightings", len(graph.weight), 0) for row in rows]
            choice = dict(zip(nodes, integers(layer.get("choices"), "layers.choices", len(nodes), 0, len(rows))))
            need(all(choice[tail[i]] == choice[head[i]] for i in live), "weighting: a step changes it")
            for d, weight in enumerate(graph.weight):
                shares = [rows[choice[tail[i]]][d] for i in live]
                need(not any(by and weight[i] is None for by, i in zip(shares, live)), "refill: a drain counts one")
                slack = [each - by * (weight[i] or 0) for each, by, i in zip(slack, shares, live)]
        else:
            need(layer["kind"] == "rank", "malformed layers.kind")
        need(all(each >= 0 for each in slack), f"{'order' if layer['kind'] == 'rank' else 'potential'}: a step climbs")
        live = [step for step, each in zip(live, slack) if each == 0]
    need(not live, "exhausted: steps remain after the last layer")


def boxes(file: Certificate, part: dict[str, Any]) -> None:
    """A controller that reads its levels, as it counts them from `start` under `limit`. Each node has a box of them."""
    record(part, "part", "kind cap threshold credit limit start root state tail edge head low high covers layers")
    terms, credit = file.terms_of(part), amounts(part["credit"], "credit", file.count)
    graph = graph_of(file, part, terms, 1)
    closed(file.game, graph)
    size, tail, head = len(graph.state), graph.tail, graph.head
    limit, start = (integers(part[key], key, file.count, 0) for key in ("limit", "start"))
    low, high = ([integers(row, key, file.count, 0) for row in items(part[key], key, size)] for key in ("low", "high"))
    need(all(all(map(at_most, row, limit)) for row in high), "capacity: a box is above the limit")
    need(all(map(at_most, limit, terms.cap)), "capacity: the limit is above the cap")

    def within(least: list[int], most: list[int], node: int) -> bool:
        return all(map(at_most, low[node], least)) and all(map(at_most, most, high[node]))

    root = integer(part["root"], "root", 0, size)
    need(within(start, start, root) and all(map(at_most, start, credit)), "initial: the levels start outside the box")
    moves = {(u, e): step for step, (u, e) in enumerate(zip(tail, graph.edge))}
    for (move, step), tree in zip(moves.items(), items(part["covers"], "covers", len(moves))):
        weight = [column[step] for column in graph.weight]
        image = [list(map(after, corner[tail[step]], weight, limit)) for corner in (low, high)]
        for leaf, piece in file.leaves(tree, image, box_halves):
            link = integer(leaf, "covers", 0, len(tail))
            holds = (tail[link], graph.edge[link]) == move and within(piece[0], piece[1], head[link])
            need(holds, f"inductive: a step from node {move[0]} may end outside the boxes")

    # A level and its distance from the limit both stay at 0 or more. These bound how much each of them rises.
    rises, falls = [], []
    for d, (column, top) in enumerate(zip(graph.weight, limit)):
        column = [top if w is None else w for w in column]
        rises.append([min(w, top - low[u][d]) for u, w in zip(tail, column)])
        falls.append([-w if high[v][d] < top else max(-w, high[u][d] - top) for u, w, v in zip(tail, column, head)])
    raised = [priority + 1 for priority in graph.priority]  # so that the layers defeat whoever wants an odd cycle
    peel(file, graph._replace(player=2, priority=raised, weight=rises + falls), part["layers"])
    need(file.memory == inf, "memory: levels are memory too")
    file.proves(1, terms, [(graph.state[root], credit)])


# Steering.


def steering(file: Certificate, part: dict[str, Any]) -> None:
    """A controller that plays for the weighting of its debts, and gains under each. See docs/steering.md."""
    record(part, "part", "kind cap threshold credit starts scale pace margin rank detour zones", "refill")
    game, terms, credit = file.game, file.terms_of(part), amounts(part["credit"], "credit", file.count)
    scale, (margin,) = fractions(part["scale"], "scale", file.count), fractions([part["margin"]], "margin", 1)
    need(margin is not None and margin > 0, "margin: it must be positive")
    need(all(by is not None and by >= 0 for by in scale), "margin: a scale must be 0 or more")
    file.spend(len(game.source) * (5 + 5 * file.count))
    written = [min((column[e] for e in edges), default=0) for column, edges in zip(game.weight, game.refills)]
    taken = integers(part.get("refill", written), "refill", file.count, 0)  # a win may take any amount
    weight = [game.weights(list(range(len(game.source))), terms.threshold, d, by) for d, by in enumerate(taken)]
    earnings = [[w * by.numerator // by.denominator for w in column] for column, by in zip(weight, scale) if by]
    rank = integers(part["rank"], "rank", len(game.names), -1)
    leaving = defaultdict(list)
    for edge, source in enumerate(game.source):
        leaving[source].append(edge)

    def allowed(states: list[int], moves: Any) -> list[int]:
        edges = []
        for state, move in zip(states, integers(moves, "moves", len(states), -1, len(game.source))):
            need(game.owner[state] == 2 or (move >= 0 and game.source[move] == state), "legal: a move is not an edge")
            edges += leaving[state] if game.owner[state] == 2 else [move]
        file.spend(len(edges) * (1 + file.count))
        for column, by in zip(weight, scale):
            need(by or all(column[edge] >= 0 for edge in edges), "unsteered: a dimension without a debt falls")
        return edges

    zones = records(part["zones"], "zones", "first last tree strategies")
    ranges = [integers([zone["first"], zone["last"]], "zones", 2, 0, max(rank) + 1) for zone in zones]
    file.spend(len(zones) * (len(zones) + 2 * len(rank) + len(earnings) ** 2))
    gated = {str(first) for first, _ in ranges}
    between = [state for state, each in enumerate(rank) if each >= 0 and str(each) not in gated]
    detours = allowed(between, part["detour"])
    need(all(0 <= rank[game.target[e]] < rank[game.source[e]] for e in detours), "detour: a step does not descend")
    span = 0
    for zone, (first, last) in zip(zones, ranges):
        states = [state for state, each in enumerate(rank) if first <= each <= last]
        gate = max((game.priority[state] for state in states if rank[state] == first), default=-1)
        odd = [game.priority[state] for state in states if game.priority[state] % 2]
        need(first <= last and all(b <= last for a, b in ranges if first <= a <= last), "nested: two zones overlap")
        need(all(gate < each for each in odd), "parity: a gate does not outweigh the odd priorities of its zone")
        strategies = records(zone["strategies"], "strategies", "moves corners potentials")
        place = {state: at for at, state in enumerate(states)}
        for strategy in strategies:
            edges = allowed(states, strategy["moves"])
            for edge in edges:
                least = first if game.owner[game.source[edge]] == 1 else 0
                need(least <= rank[game.target[edge]] <= last, "zone: a step leaves it")
            inner = [edge for edge in edges if game.target[edge] in place]
            ends = [(place[game.source[edge]], place[game.target[edge]]) for edge in inner]
            earned = [[column[edge] for edge in inner] for column in earnings]
            span = max([span, *gains(file, strategy, len(states), ends, earned, margin)])
        corners = [set(map(str, strategy["corners"])) for strategy in strategies]
        simplex = [replaced([0] * len(earnings), d, 1) for d in range(len(earnings))]
        for leaf, cell in file.leaves(zone["tree"], simplex, cell_halves):
            file.spend(len(cell) ** 2)
            need(corners[integer(leaf, "tree", 0, len(corners))] >= set(map(str, cell)), "tree: a corner is unproved")

    step = max((abs(each) for column in earnings for each in column), default=0)
    pace = integer(part["pace"], "pace", 1)
    drift = Fraction(span, margin.denominator) + Fraction(len(earnings) * step**2, pace)
    rise = (isqrt(len(earnings)) + 1) * (drift + (max(rank) + 1) * step)
    debt = pace * max(1, ceil(len(zones) * rise / margin)) ** 2 + (len(zones) + 1) * rise
    for by, amount, cap in zip(scale, credit, terms.cap):
        need(not by or at_most(ceil(debt / by), after(amount, 0, cap)), "initial: the credit or the cap is not enough")
    starts = integers(part["starts"], "starts", None, 0, len(rank))
    need(all(rank[state] >= 0 for state in starts), "closed: a start has no rank")
    need(file.memory == inf, "memory: debts are memory too")
    file.spend(10 * len(starts) * file.count)
    file.proves(1, terms, [(state, credit) for state in starts])


def gains(
    file: Certificate, strategy: Any, size: int, ends: list[Any], earned: list[Any], margin: Any
) -> Iterator[int]:
    """Under each corner, every step earns the margin or else lowers the potential. Yields the potentials' spans."""
    corners, (p, q) = items(strategy["corners"], "corners"), margin.as_integer_ratio()
    for corner, potential in zip(corners, items(strategy["potentials"], "potentials", len(corners))):
        total, height = sum(integers(corner, "corners", len(earned), 0)), integers(potential, "potentials", size)
        need(total and height, "malformed corners: one is 0, or its zone is empty")
        file.spend(len(ends) * len(earned))
        slack = [height[u] - height[v] for u, v in ends]
        for factor, column in zip([q * share for share in corner], earned):
            slack = [each + factor * amount for each, amount in zip(slack, column)] if factor else slack
        need(min(slack, default=p * total) >= p * total, "potential: a step earns less than the margin")
        yield (max(height) - min(height)) // total + 1


def cell_halves(cell: list[list[int]], i: int, j: int) -> list[Any]:
    """The middle of two corners, as weightings of sum 1, replaces the second and then the first."""
    need(i != j and max(i, j) < len(cell) and sum(cell[i] + cell[j]) < 10**100, "tree: a split is not of two corners")
    a, b = sum(cell[i]), sum(cell[j])
    middle = [x * b + y * a for x, y in zip(cell[i], cell[j])]
    divisor = gcd(*middle)
    return [replaced(cell, at, [share // divisor for share in middle]) for at in (j, i)]


# Plays.


def play(file: Certificate, part: dict[str, Any]) -> None:
    """A play that the machine allows, and that its player does not win."""
    record(part, "part", "kind player state tail edge head start prefix cycle", "guards")
    graph = graph_of(file, part, file.terms, part["player"])
    winner, start = winner_of(file, part, graph, file.credit, file.terms.cap)
    need(start == file.game.initial or file.claim["strategies"] == EVERYWHERE, "initial: the play starts elsewhere")
    need(winner == 3 - graph.player, "replay: the machine does not lose this play")
    file.refuted.add(graph.player)


def walk(file: Certificate, part: dict[str, Any]) -> None:
    """A play that the controller wins, and in which the opponent has no choice."""
    record(part, "part", "kind cap threshold credit state tail edge head start prefix cycle")
    game, terms, credit = file.game, file.terms_of(part), amounts(part["credit"], "credit", file.count)
    graph = graph_of(file, part, terms, 1)
    winner, start = winner_of(file, part, graph, credit, terms.cap)
    need(all(game.owner[s] == 1 or game.degree[s] == 1 for s in graph.state), "alone: the opponent has a choice")
    need(winner == 1, "replay: the controller does not win this play")
    need(file.memory == inf, "memory: counting laps is memory too")
    file.proves(1, terms, [(start, credit)])


def winner_of(file: Certificate, part: Any, graph: Graph, credit: list[Any], caps: list[Any]) -> tuple[int, int]:
    """Who wins the play, or 0 if it ends too soon to tell, and its first state. Without a step, a machine loses."""
    start = integer(part["start"], "start", 0, len(graph.state))
    prefix, last = stretches(graph, start, part["prefix"])
    cycle, end = stretches(graph, last, part["cycle"])
    need(end == last, "replay: the cycle does not close")
    file.spend(10 * sum(len(steps) for steps, _ in prefix + cycle) * file.count)
    survives = True
    guards = items(part.get("guards", [None] * file.count), "guards", file.count)
    for weight, amount, cap, guard in zip(graph.weight, credit, caps, guards):
        plenty = 3 * sum(abs(weight[step] or 0) * times for steps, times in prefix + cycle for step in steps) + 1
        weight = [plenty if each is None else each for each in weight]  # more than the prefix and two laps spend
        begun, level = levels_on(after(amount, 0, cap), prefix, weight, cap)
        laps, final = levels_on(level, cycle + cycle, weight, cap)
        seen = [*begun, *laps, (-1, final)]
        gain = sum(weight[step] * times for steps, times in cycle for step in steps)
        survives = survives and gain >= 0 and all(at_most(0, each) for _, each in seen)
        if guard is not None:  # the machine reads this level, and takes a step, or ends, only between these bounds
            low, high = (integers(row, "guards", len(graph.tail) + 1) for row in items(guard, "guards", 2))
            holds = cap is not None and final == level and all(low[step] <= each <= high[step] for step, each in seen)
            need(holds, "guard: the machine would not play so at these levels")
    if cycle:
        least = min(graph.priority[graph.tail[step]] for steps, _ in cycle for step in steps)
        return 1 if survives and least % 2 == 0 else 2, graph.state[start]
    if last not in graph.tail:
        return 3 - graph.player, graph.state[start]
    return 0 if survives else 2, graph.state[start]


def stretches(graph: Graph, node: int, listed: Any) -> tuple[list[tuple[list[int], int]], int]:
    """Lists of steps with their repeat counts, and the node at which they end."""
    found = []
    for each in items(listed, "play"):
        steps = integers(items(each, "play", 2)[0], "play", None, 0, len(graph.tail))
        times, first = integer(each[1], "play", 1), node
        for step in steps:
            need(graph.tail[step] == node and graph.head[step] is not None, "replay: the steps do not join")
            node = graph.head[step]
        need(steps and (times == 1 or node == first), "replay: a stretch is empty, or repeats without closing")
        found.append((steps, times))
    return found, node


def levels_on(level: Any, play: list[Any], weight: list[int], cap: Any) -> tuple[list[tuple[int, Any]], Any]:
    """The level before each step of each stretch's first lap and its last, which enclose the others, and at the end."""
    seen = []
    for steps, times in play:
        full = cap  # where a lap ends that starts at the cap
        for step in steps:
            seen.append((step, level))
            level, full = after(level, weight[step], cap), after(full, weight[step], cap)
        if times > 1:
            level = after(level, (times - 2) * sum(weight[step] for step in steps), full)
            for step in steps:
                seen.append((step, level))
                level = after(level, weight[step], cap)
    return seen, level


# The questions. Each returns the verdict that the facts show, and the answer in words.


def solve(file: Certificate, answer: Any) -> tuple[str, str]:
    winner = integer(record(answer, "answer", "winner")["winner"], "answer.winner", 1, 3)
    file.wins(winner, file.terms, [(file.game.initial, file.credit)])
    return ("win", "The controller wins") if winner == 1 else ("lose", "The controller loses")


def check(file: Certificate, answer: Any) -> tuple[str, str]:
    if type(answer) is dict and "winners" in answer:
        words = all_states(file, answer)[1]
        need(0 not in answer["winners"], "covering: a state has no winner")
        return "accepted", words
    player = integer(record(answer, "answer", "player")["player"], "answer.player", 1, 3)
    who, untied = "controller" if player == 1 else "opponent", "Nothing here says which machine was checked"
    if player in file.refuted:
        return "rejected", f"Some machine for the {who} allows a play that it does not win. {untied}"
    need(file.claim["strategies"] != EVERYWHERE, "covering: no play refutes the machine")
    file.wins(player, file.terms, [(file.game.initial, file.credit)])
    return "accepted", f"Some machine for the {who} wins every play. {untied}"


def all_states(file: Certificate, answer: Any) -> tuple[str, str]:
    winners = integers(record(answer, "answer", "winners")["winners"], "answer.winners", len(file.game.names), 0, 3)
    for player in (1, 2):
        file.wins(player, file.terms, [(s, file.credit) for s, winner in enumerate(winners) if winner == player])
    words = f"As the answer lists them, the controller wins {winners.count(1)} states and loses {winners.count(2)}"
    return ("unknown", "win", "lose")[winners[file.game.initial]], words


def front(file: Certificate, answer: Any, state: int) -> tuple[str, list[list[int]]]:
    """The credits win. With a cover they are the minimal ones: each box is above one of them, or its top loses."""
    record(answer, "front", "credits cover")
    need(file.claim["credit"] == "any", "malformed claim.credit: this question leaves it open")
    credits = [integers(each, "front.credits", file.count, 0) for each in items(answer["credits"], "front.credits")]
    file.wins(1, file.terms, [(state, credit) for credit in credits])
    if answer["cover"] is None:
        return "win" if credits else "unknown", credits
    file.spend(len(credits) * file.count**2)
    losing = [replaced(c, d, c[d] - 1) for c in credits for d in range(file.count) if c[d] > 0]
    for leaf, (low, high) in file.leaves(answer["cover"], ([0] * file.count, [None] * file.count), box_halves):
        if leaf is None:
            losing.append(high)
        else:
            credit = credits[integer(leaf, "front.cover", 0, len(credits))]
            need(all(map(at_most, credit, low)), "covering: a box is not above its credit")
    file.wins(2, file.terms, [(state, credit) for credit in losing])
    return "win" if credits else "lose", credits


def credits(file: Certificate, answer: Any) -> tuple[str, str]:
    verdict, found = front(file, answer, file.game.initial)
    need(verdict != "unknown", "covering: the answer says nothing")
    listed = ", ".join(map(file.told, found)) or "none"
    return verdict, f"{'Some' if answer['cover'] is None else 'The minimal'} winning credits are: {listed}"


def fronts(file: Certificate, answer: Any) -> tuple[str, str]:
    listed = items(record(answer, "answer", "fronts")["fronts"], "answer.fronts", len(file.game.names))
    verdicts = [front(file, each, state)[0] for state, each in enumerate(listed)]
    complete = sum(each["cover"] is not None for each in listed)
    words = f"Each state's credits in the answer win, and at {complete} states they are exactly the minimal ones"
    return verdicts[file.game.initial], words


def points(file: Certificate, answer: dict[str, Any], capped: bool) -> tuple[str, list[Any], list[Any], str]:
    """The verdict, the winning and losing points, and those in words. A point replaces some caps or thresholds."""
    axes = integers(answer["dimensions"], "answer.dimensions", None, 0, file.count)
    need(axes and len(set(axes)) == len(axes), "malformed answer.dimensions")
    (cap, threshold), read = file.terms, amounts if capped else fractions
    claimed = cap if capped else threshold or []
    need(claimed, "malformed claim.threshold: this question needs one")
    won, lost = ([read(each, key, len(axes)) for each in items(answer[key], key)] for key in ("winning", "losing"))
    for player, listed in ((1, won), (2, lost)):
        for point in listed:
            given = dict(zip(axes, point))
            varied = [given.get(d, each) for d, each in enumerate(claimed)]
            terms = Terms(varied, threshold) if capped else Terms(cap, varied)
            file.wins(player, terms, [(file.game.initial, file.credit)])
    need(won or lost, "covering: the answer says nothing")
    own = [claimed[d] for d in axes]
    need(own in won or own == [None] * len(axes), "covering: the claim's own point is not among the winning ones")
    verdict = "win" if won else "lose" if own in lost else "unknown"
    told = [[file.told(each, axes) if capped else spelled(each) for each in listed] for listed in (won, lost)]
    words = f"{'Caps' if capped else 'Mean payoffs'} of {json.dumps([file.game.dimensions[d] for d in axes])} that "
    return verdict, won, lost, f"{words}win: {', '.join(told[0]) or 'none'}; that lose: {', '.join(told[1]) or 'none'}"


def least_cap(file: Certificate, answer: Any) -> tuple[str, str]:
    verdict, won, lost, words = points(file, record(answer, "answer", "dimensions winning losing least"), True)
    if answer["least"] is None:
        return verdict, words
    least, size = integer(answer["least"], "answer.least", 0), len(answer["dimensions"])
    need([least] * size in won and (least == 0 or [least - 1] * size in lost), "least: it must win, and one less lose")
    cap = file.told([least] * size, answer["dimensions"])
    return verdict, f"The least {'common cap' if size > 1 else 'cap'} is {cap}. {words}"


def value(file: Certificate, answer: Any) -> tuple[str, str]:
    """An exact value is the mean of a simple cycle. Between Farey neighbours, denominators are larger than theirs."""
    verdict, won, lost, words = points(file, record(answer, "answer", "dimensions winning losing value"), False)
    if answer["value"] is None:
        return verdict, words
    free = file.credit == file.terms.cap == [None] and file.memory == inf
    need(free and len(won) == len(lost) == 1, "value: an exact one needs one dimension, any credit and no cap")
    (best,), (low,), (high,) = fractions([answer["value"]], "answer.value", 1), won[0], lost[0]
    need(None not in (low, high) and best in (low, high), "value: it is not one of its bounds")
    ticks = file.game.clock[0][0]
    longest = len({state for state, tick in zip(file.game.target, ticks) if tick}) * max(ticks)
    adjacent = (high - low) * low.denominator * high.denominator == 1
    need(adjacent and (low + high - best).denominator > longest, "value: its bounds leave room for another")
    return verdict, f"The best mean payoff is exactly {best}, and is {'' if best == low else 'not '}attained"


def pareto(file: Certificate, answer: Any) -> tuple[str, str]:
    record(answer, "answer", "dimensions winning losing capacities")
    need(type(answer["capacities"]) is bool, "malformed answer.capacities")
    verdict, _, _, words = points(file, answer, answer["capacities"])
    return verdict, words


PARTS = {"machine": machine, "boxes": boxes, "steering": steering, "play": play, "walk": walk}
QUESTIONS = {"solve": solve, "check": check, "all-states": all_states, "credits": credits, "fronts": fronts}
QUESTIONS |= {"least-cap": least_cap, "value": value, "pareto": pareto}


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python3 -I -S checker.py FILE", file=sys.stderr)
        return 2
    gc.disable()  # there are no cycles to collect
    try:
        with open(arguments[0], "rb") as file:
            print(f"valid: {Certificate(file.read()).statement}")
    except OSError as error:
        print(error, file=sys.stderr)
        return 2
    except Invalid as error:
        print(f"invalid: {error}")
        return 3
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
