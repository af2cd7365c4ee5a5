"""Checks a megcert certificate: `python3 -I -S checker.py FILE` exits with 0 if it is valid, and with 3 if not.

This file stands alone and searches for nothing. megcert's docs/certificates.md specifies what it reads, in this order:

     1. Reading JSON
     2. The game
     3. The certificate, its claim and its facts. `Certificate.__init__` is the whole check, so begin there.
     4. Graphs and trees
     5. Controllers
     6. Layers, and the gadgets for fair coins
     7. The part `machine`
     8. The part `cells`
     9. The part `steering`
    10. The parts `play` and `walk`
    11. Answers
    12. Version 1
    13. The statement

Each *part* proves *facts*: this player wins from this state with this credit, perhaps by one of the certificate's
*controllers*. The *answer* must then follow from those facts. For each kind of part, a function or a class's `__init__`
reads the part, checks its *obligations*, and then notes its facts. An obligation has the same name in the docs, at the
start of a refusal's message and, unless it takes only a line, as the function that checks it.

Player 1 is the controller, and player 2 the opponent. Among amounts, None is "any": more than every number. `file` is
the certificate, `file.count` the number of dimensions, and `d` one of them. A step takes an edge `e` of weight `w` from
node `u` to node `v`. The calls of `spend` only bound the time that a hostile file can take, and no proof rests on them.
"""

# ruff: noqa: B905  (lengths are checked when lists are read)
from __future__ import annotations

import base64
import copy
import gc
import hashlib
import json
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from math import ceil, gcd, inf, isqrt
from typing import Any, NamedTuple

DIGITS = 4000  # of a number
LARGEST_UNIT = 10**100  # so that an amount in the user's units is not too long to print
EXPANSION = 100  # of a compressed file, beyond its first 16 MiB
WORK = 50  # steps for each byte, beyond the first ten million
DIGITS_TO_ZEROS = bytes.maketrans(b"123456789", b"000000000")
EVERYWHERE = "memoryless, from every state"  # the strategies of a solution to a parity game
FILE_KEYS = "format version game question claim verdict answer parts"  # that every version needs
CLAIM_KEYS = "credit cap threshold semantics strategies"
PLAYERS = {1: "controller", 2: "opponent"}
UNCOVERED = {
    "coins": "a strategy that tosses coins",
    "memory-bound": "Z3's word on a bound on memory",
    "invariant": "an invariant that is not boxes",
}

Amounts = list[Any]  # integers or None, one for each dimension
Columns = list[list[Any]]  # for each dimension, an amount for each step or node
Box = tuple[list[int], Amounts]  # its least levels and its greatest
Spend = Callable[[int], None]


class Invalid(Exception):
    """The message begins with the obligation that fails, or with `malformed` and the field."""


def need(holds: object, message: str) -> None:
    if not holds:
        raise Invalid(message)


def at_most(small: int | None, large: int | None) -> bool:
    return large is None or (small is not None and small <= large)


def all_at_most(small: Amounts, large: Amounts) -> bool:
    return all(map(at_most, small, large))


def after(level: int | None, weight: int | None, cap: int | None) -> Any:
    """The level after a step, when all above the cap is thrown away."""
    if level is None or weight is None:
        return cap
    return level + weight if cap is None else min(level + weight, cap)


def cut(level: int | None, cap: int | None) -> Any:
    return level if cap is None or (level is not None and level <= cap) else cap


def replaced(values: list[Any], at: int, value: Any) -> list[Any]:
    return [*values[:at], value, *values[at + 1 :]]


# 1. Reading JSON. Each function returns its value only if that has the right form. `where` names it in a refusal.


def parsed(data: bytes) -> tuple[Any, int]:
    """The JSON document, and the work that it may cause. Long numbers are slow, so they leave less."""
    try:
        if data.startswith(b"\x1f\x8b"):  # gzip
            stream = zlib.decompressobj(wbits=31)
            data = stream.decompress(data, (16 << 20) + EXPANSION * len(data))
            need(stream.eof and not stream.unused_data, "malformed file: it is cut short, goes on, or expands too far")
        text = data.decode(json.detect_encoding(data))
        long_numbers = re.findall(b"0" * 300 + b"+", text.encode().translate(DIGITS_TO_ZEROS))
        longest = max(map(len, long_numbers), default=0)
        need(longest <= DIGITS, f"malformed file: a number has more than {DIGITS} digits")
        document = json.loads(text, object_pairs_hook=without_repeats, parse_constant=int)  # `int` refuses NaN
    except (ValueError, RecursionError, zlib.error) as error:
        raise Invalid(f"malformed file: it is not JSON ({error})") from None
    return document, (10**7 + WORK * len(text)) // (1 + (longest // 300) ** 2)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    need(len(found) == len(pairs), "malformed file: an object repeats a key")
    return found


def items(value: Any, where: str, length: int | None = None) -> Any:
    need(type(value) is list and length in (None, len(value)), f"malformed {where}: not a list of the right length")
    return value


def records(value: Any, where: str, keys: str, optional: str = "") -> Any:
    least, most = set(keys.split()), {*keys.split(), *optional.split()}
    fits = all(type(each) is dict and least <= each.keys() <= most for each in items(value, where))
    need(fits, f"malformed {where}: expected objects with the keys {keys}")
    return value


def record(value: Any, where: str, keys: str, optional: str = "") -> Any:
    return records([value], where, keys, optional)[0]


def integers(value: Any, where: str, length: int | None, least: float = -inf, below: float = inf) -> list[int]:
    if not all(type(each) is int and least <= each < below for each in items(value, where, length)):
        raise Invalid(f"malformed {where}: expected integers in [{least}, {below})")
    return list(value)


def integer(value: Any, where: str, least: float = -inf, below: float = inf) -> int:
    return integers([value], where, 1, least, below)[0]


def amounts(value: Any, where: str, length: int) -> Amounts:
    integers([each for each in items(value, where, length) if each != "any"], where, None, 0)
    return [None if each == "any" else each for each in value]


def fractions(value: Any, where: str, length: int) -> list[Any]:
    for each in items(value, where, length):
        fits = type(each) is str and re.fullmatch("any|-?[0-9]{1,500}(/[1-9][0-9]{0,499})?", each)
        need(fits, f'malformed {where}: expected fractions such as "-3/2"')
    return [None if each == "any" else Fraction(each) for each in value]


def text_or_empty(value: Any) -> str:
    return value if type(value) is str else ""


# 2. The game.


class Clock(NamedTuple):
    """How time passes for the mean payoff of one dimension."""

    ticks: list[int]  # on each edge
    per_round: int
    unit: int  # divides every weight


class Game:
    """States and edges are numbers, and each of their properties is a list."""

    def __init__(self, document: Any, clock: Any, refills: Any) -> None:
        game = record(document, "game", "format version dimensions initial states edges", "also_from $schema")
        need(game["format"] == "megcert-game", "malformed game.format")
        integer(game["version"], "game.version", 1, 2)
        self.dimensions = game["dimensions"]
        if type(self.dimensions) is not list:
            self.dimensions = [f"e{d + 1}" for d in range(integer(self.dimensions, "game.dimensions", 0, 4097))]
        self.read_states(records(game["states"], "game.states", "name player", "priority position chance"))
        self.starts = self.states_named([game["initial"], *items(game.get("also_from", []), "game.also_from")])
        self.read_edges(records(game["edges"], "game.edges", "from to", "weight action"))
        count, edges = len(self.dimensions), len(self.source)
        refills = [[]] * count if refills is None else items(refills, "refills", count)
        self.refills = [set(integers(each, "refills", None, 0, edges)) for each in refills]
        self.clock = [Clock([1] * edges, 1, 1)] * count
        if clock is not None:
            self.clock = [self.read_clock(each, d) for d, each in enumerate(items(clock, "clock", count))]

    def read_states(self, states: list[dict[str, Any]]) -> None:
        self.names = [state["name"] for state in states]
        for names in (self.names, self.dimensions):
            distinct = all(type(name) is str for name in names) and len(set(names)) == len(names)
            need(distinct, "malformed game: names must be distinct strings")
        self.index = {name: number for number, name in enumerate(self.names)}
        self.owner = integers([state["player"] for state in states], "game.states.player", None, 1, 3)
        self.priority = integers([state.get("priority", 0) for state in states], "game.states.priority", None, 0)
        self.coin = [state.get("chance", False) for state in states]
        fits = all(coin is False or (coin is True and owner == 2) for coin, owner in zip(self.coin, self.owner))
        need(fits, "malformed game.states.chance: it is true or false, and only at a state of the opponent")

    def states_named(self, names: list[Any]) -> list[int]:
        found = [self.index.get(name, -1) if type(name) is str else -1 for name in names]
        need(-1 not in found, "malformed game: a state is not declared")
        return found

    def read_edges(self, edges: list[dict[str, Any]]) -> None:
        self.source = self.states_named([edge["from"] for edge in edges])
        self.target = self.states_named([edge["to"] for edge in edges])
        self.original: list[Any] = list(range(len(edges)))  # the file's edge that each copies, or None: it weighs 0
        self.leaving = grouped(self.source, len(self.owner))
        need(all(self.leaving), "malformed game: a state has no edge")
        rows = [items(edge.get("weight", []), "game.edges.weight", len(self.dimensions)) for edge in edges]
        ends = [ends_of_ranges([row[d] for row in rows]) for d in range(len(self.dimensions))]
        self.low, self.high = [low for low, _ in ends], [high for _, high in ends]

    def read_clock(self, clock: Any, d: int) -> Clock:
        record(clock, "clock", "ticks per_round unit")
        ticks = integers(clock["ticks"], "clock.ticks", len(self.source), 0)
        unit = integer(clock["unit"], "clock.unit", 0)
        divides = all(gcd(weight, unit) == unit for weight in {*self.low[d], *self.high[d]})
        need(divides and (unit == 1 or self.low[d] == self.high[d]), "malformed clock.unit: it must divide")
        return Clock(ticks, integer(clock["per_round"], "clock.per_round", 1, LARGEST_UNIT), unit)

    def weights(self, edges: list[int], threshold: list[Any] | None, d: int, refill: Any, high: bool = False) -> Any:
        """The low end of each edge's range, or the high end. A refill weighs `refill`, where None is any amount."""
        need(not (self.refills[d] and threshold and threshold[d]), "refill: a store with one has no mean payoff")
        written, ticks = self.high[d] if high else self.low[d], self.clock[d].ticks
        q, p, divisor = (1, 0, 1) if threshold is None else self.reweighting(d, threshold[d])
        originals = [self.original[edge] for edge in edges]
        weight = {e: 0 if e is None else (q * written[e] - p * ticks[e]) // divisor for e in set(originals)}
        return [refill if e in self.refills[d] else weight[e] for e in originals]

    def reweighting(self, d: int, threshold: Fraction | None) -> tuple[int, int, int]:
        """With finite memory, a mean payoff of p/q a tick is the energy game with weights q·w − p·tick.

        Returns q, p and a number that divides all those weights. A threshold of "any" makes every weight 0.
        """
        if threshold is None:
            return 0, 0, 1
        p, q = (threshold / self.clock[d].per_round).as_integer_ratio()
        return q, p, gcd(self.clock[d].unit * q, p) or 1


def grouped(sources: list[int], count: int) -> list[list[int]]:
    """For each state or node, the edges or steps that leave it."""
    leaving: list[list[int]] = [[] for _ in range(count)]
    for edge, source in enumerate(sources):
        leaving[source].append(edge)
    return leaving


def ends_of_ranges(weights: list[Any]) -> tuple[list[int], list[int]]:
    """The low ends and the high ends of weights, each of which is an integer or a list of both ends."""
    if all(type(weight) is int for weight in weights):
        return weights, weights
    pairs = [integers(each if type(each) is list else [each, each], "game.edges.weight", 2) for each in weights]
    need(all(low <= high for low, high in pairs), "malformed game.edges.weight: a range is empty")
    return [low for low, _ in pairs], [high for _, high in pairs]


# 3. The certificate, its claim and its facts.


class Terms(NamedTuple):
    """What a question may vary from part to part."""

    cap: Amounts
    threshold: list[Any] | None


class Certificate:
    """It can be made only from a valid file. `statement` says in words what that proves."""

    def __init__(self, data: bytes, refills: Any = None) -> None:
        """Version 1 writes a refill as a large weight. Whoever knows which edges those are may give `refills`."""
        self.fields, self.allowance = parsed(data)
        fields = record(self.fields, "certificate", FILE_KEYS, "clock units refills controllers assumed model $schema")
        need(fields["format"] == "megcert-certificate", "malformed format")
        self.version = integer(fields["version"], "version", 1, 3)
        self.game = Game(fields["game"], fields.get("clock"), refills if self.version == 1 else fields.get("refills"))
        self.count = len(self.game.dimensions)
        self.read_claim(fields["claim"])
        self.read_strategies()
        if self.version == 1:
            fits_version_1(self)
        self.read_wording()
        listed = items(fields.get("controllers", []), "controllers")
        self.controllers = [Controller(self, each) for each in listed]

        self.facts = Facts(self)
        for number, part in enumerate(items(fields["parts"], "parts")):
            self.check_part(number, part)

        self.question = text_or_empty(fields["question"])
        need(self.question in QUESTIONS, "malformed question")
        self.memory()
        self.subjects: list[Controller] = []  # those that the answer is about
        self.varied: list[int] = []  # the dimensions in which the answer tries thresholds of its own
        self.verdict, words = QUESTIONS[self.question](self, fields["answer"])
        need(fields["verdict"] == self.verdict, f"verdict: the evidence shows {self.verdict}")
        self.statement = "\n".join([f"{words}.", *(f"  {label:10} {text}" for label, text in question_lines(self))])

    def read_claim(self, claim: Any) -> None:
        self.claim = record(claim, "claim", CLAIM_KEYS, "credit_up_to sensor_error overflow chance")
        credit = ["any"] * self.count if claim["credit"] == "any" else claim["credit"]
        self.credit = amounts(credit, "credit", self.count)
        self.terms = self.terms_of(claim)
        ends = amounts(claim.get("credit_up_to", credit), "credit_up_to", self.count)
        fits = all((low is None) == (high is None) and at_most(low, high) for low, high in zip(self.credit, ends))
        need(fits, "malformed credit_up_to: it is below the credit, or only one of them is any")
        self.credit_spread = [0 if low is None else high - low for low, high in zip(self.credit, ends)]
        self.errors = integers(claim.get("sensor_error", [0] * self.count), "sensor_error", self.count, 0)
        overflow = items(claim.get("overflow", ["spill"] * self.count), "overflow", self.count)
        need(all(each in ("spill", "lose") for each in overflow), "malformed overflow: expected spill or lose")
        self.overflow = [each == "lose" for each in overflow]
        self.overflowing = [d for d, loses in enumerate(self.overflow) if loses]
        need(not any(self.game.refills[d] for d in self.overflowing), "overflow: such a store has no refill")
        self.fair = "chance" in claim
        need(claim.get("chance", "fair") == "fair", "malformed claim.chance")
        need(self.fair or not any(self.game.coin), "malformed claim.chance: the game marks fair coins")
        need(claim["semantics"] == ("almost-sure" if self.fair else "sure"), f"not covered: {UNCOVERED['coins']}")

    def read_strategies(self) -> None:
        kind = text_or_empty(self.claim["strategies"])
        self.is_everywhere = kind == EVERYWHERE
        self.most_memory = {"finite-memory": inf, EVERYWHERE: 1}.get(kind, 0)
        if bound := re.fullmatch("memory-at-most-([0-9]{1,99})", kind):
            self.most_memory = int(bound[1])
        need(self.most_memory, f"not covered: {UNCOVERED['coins']}, or else malformed claim.strategies")

    def read_wording(self) -> None:
        """The units and the assumptions, which change only the words of the statement."""
        units = items(self.fields.get("units", [1] * self.count), "units", self.count)
        self.units = fractions([str(unit) if type(unit) is int else unit for unit in units], "units", self.count)
        fits = all(unit and unit > 0 and max(unit.as_integer_ratio()) < LARGEST_UNIT for unit in self.units)
        need(fits, "malformed units: each must be above 0, and have at most 100 digits")
        self.assumed = items(self.fields.get("assumed", []), "assumed")
        need(all(type(words) is str for words in self.assumed), "malformed assumed: expected strings")

    def check_part(self, number: int, part: Any) -> None:
        kinds = PARTS_OF_VERSION_1 if self.version == 1 else PARTS
        kind = text_or_empty(part.get("kind")) if type(part) is dict else ""
        need(kind in kinds, f"not covered: {UNCOVERED[kind]}" if kind in UNCOVERED else "malformed parts.kind")
        self.part = number  # a walk or a steering controller is known by the number of its part
        try:
            kinds[kind](self, part)
        except Invalid as error:
            raise Invalid(f"{error}, in parts[{number}]") from None

    def memory(self) -> None:
        """Machines for different starts would together be a strategy with more memory than each of them has."""
        machines = self.facts.machines
        if self.is_everywhere:
            is_solution = self.question == "check" and machines[1] <= 1 and machines[2] <= 1
            need(is_solution, "memory: one strategy must win from every state")
        if self.most_memory < inf and len(set(self.game.starts)) > 1:
            need(machines[1] <= 1, "memory: one machine must win from every start")

    def spend(self, steps: int) -> None:
        self.allowance -= steps
        need(self.allowance >= 0, "work: the evidence asks for more than the file's size allows")

    def terms_of(self, fields: dict[str, Any]) -> Terms:
        cap, threshold = fields["cap"], fields["threshold"]
        self.spend(10 * self.count)
        cap = amounts(["any"] * self.count if cap is None else cap, "cap", self.count)
        threshold = None if threshold is None else fractions(threshold, "threshold", self.count)
        return Terms(cap, threshold or None)  # in a game without a dimension, [] asks the same as null

    def weights(self, game: Game, edges: list[int], terms: Terms, high: bool = False) -> Columns:
        """The weights of the edges on these terms. A refill weighs the cap, so None is one that no cap stops."""
        self.spend(len(edges) * self.count)
        if terms.threshold:
            need(all(terms.threshold[d] == 0 for d in self.overflowing), "overflow: such a store has no mean payoff")
        return [game.weights(edges, terms.threshold, d, cap, high) for d, cap in enumerate(terms.cap)]

    @cached_property
    def opponents_game(self) -> Game:
        return with_gadgets(self.game, self.spend) if self.fair else self.game

    def controller_of(self, part: dict[str, Any]) -> tuple[int, Controller]:
        number = integer(part["controller"], "controller", 0, len(self.controllers))
        need(self.controllers[number].part is None, "malformed controller: it has no moves")
        return number, self.controllers[number]

    def told(self, levels: Amounts, axes: list[int] | None = None) -> str:
        """The levels, of all dimensions or of these, in the user's units."""
        return spelled([in_units(self, level, d) for level, d in zip(levels, axes or range(self.count))])


class Facts:
    """What the parts have proved so far. Keys are texts, since a file could make the hashes of integers collide.

    A *start* is a state and a credit. `by` is the strategy that wins: None for some strategy, ("part", n) for the one
    that part n spells out, or the number of a controller. In the last case a start has a place instead of a state.
    """

    def __init__(self, file: Certificate) -> None:
        self.file, self.initial_states = file, set(file.game.starts)
        self.won: dict[str, set[str]] = defaultdict(set)  # the starts, by player, terms and strategy
        self.refuted: dict[tuple[int, Any], str] = {}  # how, by player and number of the controller or None
        self.machines: Counter[int] = Counter()  # how many each player has
        self.lowest: dict[int, Amounts] = {}  # by a controller's number, levels that none of its plays falls below
        self.regions: dict[str, list[Tree]] = defaultdict(list)  # by player and state, trees whose cells it wins
        self.common_credits: dict[str, tuple[int, int]] = {}  # by terms and dimension, those that serve every start

    def add(self, player: int, terms: Terms, starts: list[tuple[int, Amounts]], by: Any = None) -> None:
        self.won[str((player, terms, by))].update(map(str, starts))

    def add_spelled_out(self, terms: Terms, starts: list[tuple[int, Amounts]]) -> None:
        """The controller wins by the strategy that the present part spells out."""
        self.add(1, terms, starts)
        self.add(1, terms, starts, ("part", self.file.part))

    def add_regions(self, player: int, terms: Terms, states: list[int], trees: list[Tree]) -> None:
        if terms == self.file.terms:
            for state, tree in zip(states, trees):
                self.regions[f"{player} {state}"].append(tree)

    def narrow_credit(self, terms: Terms, state: int, d: int, low: int, high: int) -> None:
        """Notes that a win from this state with "any" credit was shown for the levels from `low` to `high`.

        Where overflow loses, more credit may be worse. So "any" is one level there, which must serve every start.
        """
        if self.file.overflow[d] and state in self.initial_states:
            self.file.spend(10 * self.file.count)
            least, most = self.common_credits.get(key := str((terms, d)), (low, high))
            least, most = self.common_credits[key] = max(least, low), min(most, high)
            need(least <= most, "initial: no one credit serves every start")

    def covering(self, player: int, terms: Terms, starts: list[tuple[int, Amounts]], by: Any = None) -> None:
        """Some part must have proved that the player wins from each of these starts."""
        self.file.spend(10 * (1 + len(starts)) * self.file.count)
        won = self.won[str((player, terms, by))]
        for state, credit in starts:
            if str((state, credit)) not in won:
                where = f"state {state}" if by is None else f"with its strategy from {state}"
                raise Invalid(f"covering: no part shows that player {player} wins {where} at {spelled(credit)}")

    def covering_game(self, player: int, terms: Terms, credit: Amounts, states: list[int]) -> None:
        """The controller must win from each of the states, and the opponent from one."""
        starts = [(state, credit) for state in states]
        if player == 2:
            self.file.spend(10 * len(starts) * self.file.count)
            won = self.won[str((player, terms, None))]
            starts = [start for start in starts if str(start) in won] or starts  # if none is won, all are refused
        self.covering(player, terms, starts)

    def covering_strategy(self, number: int, states: list[int]) -> None:
        """The strategy with this number must win from each of these states, as the claim asks."""
        file, controller = self.file, self.file.controllers[number]
        file.subjects.append(controller)
        by: Any = ("part", controller.part)
        if controller.part is None:
            rooted = {controller.graph.state[root] for root in controller.roots}
            need(rooted >= set(states), "initial: the strategy has no place at a start")
            states, by = controller.roots, number
        self.covering(controller.player, file.terms, [(each, file.credit) for each in states], by)


# 4. Graphs and trees.


class Graph(NamedTuple):
    """A strategy on the game. Node n is at state[n]. Step i takes game edge edge[i] from node tail[i] to head[i]."""

    player: int
    state: list[int]
    tail: list[int]
    edge: list[int]
    head: list[Any]  # None where the controller runs out


def read_graph(game: Game, fields: dict[str, Any], player: Any) -> Graph:
    state = integers(fields["state"], "state", None, 0, len(game.owner))
    tail = integers(fields["tail"], "tail", None, 0, len(state))
    edge = integers(fields["edge"], "edge", len(tail), 0, len(game.source))
    head = items(fields["head"], "head", len(tail))
    integers([v for v in head if v is not None], "head", None, 0, len(state))
    graph = Graph(integer(player, "player", 1, 3), state, tail, edge, head)
    legal(game, graph)
    return graph


def legal(game: Game, graph: Graph) -> None:
    state = graph.state
    for u, e, v in zip(graph.tail, graph.edge, graph.head):
        if state[u] != game.source[e] or (v is not None and state[v] != game.target[e]):
            raise Invalid(f"legal: a step from node {u} does not follow edge {e}")


def closed(game: Game, graph: Graph, own_moves: int = 1) -> None:
    """The strategy answers every edge of its rival, and has at least so many moves at its own states."""
    need(graph.player == 2 or None not in graph.head, "closed: a step of the controller's machine leads nowhere")
    edges = len(game.source)
    pairs = {u * edges + e for u, e in zip(graph.tail, graph.edge)}  # each node and edge as one number, to save memory
    distinct_edges = Counter(pair // edges for pair in pairs)
    for node, state in enumerate(graph.state):
        if distinct_edges[node] < (own_moves if game.owner[state] == graph.player else len(game.leaving[state])):
            raise Invalid(f"closed: node {node} lacks a step")


class Tree:
    """A decision tree over the levels, whose entries are in preorder.

    A test [dimension, bound] or [factors, bound] is followed by the tree for where that level or sum is below the
    bound, and then by the tree for the rest. Any other entry is a leaf.
    """

    def __init__(self, entries: Any, dimensions: int) -> None:
        self.entries = items(entries, "tree")
        self.tests = [each for each in entries if type(each) is list]
        self.leaves = [each for each in entries if type(each) is not list]
        self.tested: set[int] = set()  # the dimensions that some test reads
        self.rest: dict[int, int] = {}  # for the position of each test, where its tree for the rest begins
        waiting: list[int] = []  # the tests whose tree for the rest has not begun
        for at, entry in enumerate(entries):
            if at and type(entries[at - 1]) is not list:
                need(waiting, "malformed tree: it goes on after its last leaf")
                self.rest[waiting.pop()] = at
            if type(entry) is list:
                waiting.append(at)
                integer(items(entry, "tree", 2)[1], "tree")
                if type(entry[0]) is list:
                    self.tested |= {d for d, factor in enumerate(integers(entry[0], "tree", dimensions)) if factor}
                else:
                    self.tested.add(integer(entry[0], "tree", 0, dimensions))
        need(entries and not waiting and type(entries[-1]) is not list, "tree: a piece is left over")

    def met(self, box: Box, spend: Spend) -> Iterator[tuple[int, Box]]:
        """The position of each leaf that some levels in the box may lead to, with the box as far as tests narrow it.

        A test of a sum narrows nothing, so behind one this may yield too much, but never too little.
        """
        pending = [(0, box)]
        while pending:
            at, (low, high) = pending.pop()
            steps = 1
            while type(test := self.entries[at]) is list:
                steps += 1
                what, bound = test
                if is_sum := type(what) is list:  # only a controller has one, and only of dimensions with a cap
                    ends = [(factor * low[d], factor * high[d]) for d, factor in enumerate(what) if factor]
                    some_below, some_rest = sum(map(min, ends)) < bound, sum(map(max, ends)) >= bound
                else:
                    some_below, some_rest = low[what] < bound, at_most(bound, high[what])
                if some_below and some_rest:
                    pending.append((self.rest[at], (low if is_sum else replaced(low, what, bound), high)))
                    high = high if is_sum else replaced(high, what, bound - 1)
                at = at + 1 if some_below else self.rest[at]
            spend(steps + len(low))
            yield at, (low, high)


def pieces(file: Certificate, tree: Any, whole: Any, halves: Callable[[Any, int, int], Any]) -> Iterator[Any]:
    """Each leaf with its piece of the whole. The tree is in preorder, and a pair splits a piece into its `halves`."""
    pending = [whole]
    for entry in items(tree, "tree"):
        file.spend(10 * file.count)
        need(pending, "malformed tree: it goes on after its last leaf")
        if type(entry) is list:
            pending += reversed(halves(pending.pop(), *integers(entry, "tree", 2, 0)))
        else:
            yield entry, pending.pop()
    need(not pending, "tree: a piece is left over")


def box_halves(box: Box, d: int, bound: int) -> list[Box]:
    """A bound outside the box makes one half larger than the box, which only asks more of the evidence."""
    low, high = box
    need(d < len(low), "malformed tree: there is no such dimension")
    return [(low, replaced(high, d, bound - 1)), (replaced(low, d, bound), high)]


# 5. Controllers.


class Controller:
    """A strategy of either player that the certificate is about. Its nodes are called places, and its steps moves.

    At a place with a tree, only the moves are allowed whose case is the leaf that the reading of the levels leads to.
    """

    def __init__(self, file: Certificate, fields: Any) -> None:
        need(type(fields) is dict, "malformed controllers: expected objects")
        self.files = [source(each) for each in items(fields.get("sources", []), "controllers.sources")]
        self.digests = [each["sha256"] for each in fields.get("sources", [])]
        need(type(fields.get("function", "")) is str, "malformed controllers.function")
        self.function = fields.get("function")
        self.player = integer(fields.get("player"), "controllers.player", 1, 3)
        self.part = None
        if "part" in fields:  # that part spells it out: a walk, or a controller that steers
            record(fields, "controllers", "player part", "sources function")
            self.part = integer(fields["part"], "controllers.part", 0)
            return
        record(fields, "controllers", "player state roots tail edge head", "sources function trees tree case")
        self.graph = read_graph(file.game, fields, self.player)
        need(None not in self.graph.head, "malformed controllers.head")
        self.roots = integers(fields["roots"], "controllers.roots", None, 0, len(self.graph.state))
        self.moves = grouped(self.graph.tail, len(self.graph.state))
        self.read_cases(file, fields)

    def read_cases(self, file: Certificate, fields: dict[str, Any]) -> None:
        places, moves = len(self.graph.state), len(self.graph.tail)
        trees = [Tree(each, file.count) for each in items(fields.get("trees", []), "controllers.trees")]
        for tree in trees:
            integers(tree.leaves, "controllers.trees", None, -1)
        numbers = integers(fields.get("tree", [-1] * places), "tree", places, -1, len(trees))
        self.tree = [trees[number] if number >= 0 else None for number in numbers]
        self.case = integers(fields.get("case", [0] * moves), "controllers.case", moves, 0)
        self.moves_of_case: dict[str, list[int]] = defaultdict(list)
        if trees:
            for move, (place, case) in enumerate(zip(self.graph.tail, self.case)):
                self.moves_of_case[f"{place} {case}"].append(move)
        self.tested = sorted({d for tree in trees for d in tree.tested})
        is_own = all(file.game.owner[state] == 1 for state, tree in zip(self.graph.state, self.tree) if tree)
        need(is_own and (self.player == 1 or not trees), "malformed controllers.tree: only the controller reads levels")

    def choices(self, place: int, readings: Box, spend: Spend) -> Iterator[tuple[list[int], Box]]:
        """The moves that are allowed at the place, for each piece of the box of readings."""
        if tree := self.tree[place]:
            for at, box in tree.met(readings, spend):
                yield self.moves_of_case[f"{place} {tree.entries[at]}"], box
        else:
            yield self.moves[place], readings


def source(fields: Any) -> str:
    """Names the file that a strategy is said to come from. Its digest is checked, but not that it makes these moves."""
    record(fields, "controllers.sources", "name sha256", "text base64")
    need(all(type(value) is str for value in fields.values()), "malformed controllers.sources: expected strings")
    need(("text" in fields) != ("base64" in fields), "malformed controllers.sources: expected text or base64")
    try:
        data = fields["text"].encode() if "text" in fields else base64.b64decode(fields["base64"], validate=True)
    except ValueError:
        raise Invalid("malformed controllers.sources: its text cannot be decoded") from None
    need(hashlib.sha256(data).hexdigest() == fields["sha256"], "source: the text has another SHA-256")
    return f"{json.dumps(fields['name'])} (SHA-256 {fields['sha256']})"


# 6. Layers, and the gadgets for fair coins.


class Layers:
    """They show that the rival of the graph's player wins no infinite play of the graph.

    The invariant is that a play which the rival wins takes only *live* steps from some point on. Each layer gives each
    live step a *slack*, and shows that such a play takes steps of positive slack only finitely often. Those then die.

    `rises` has a column for each quantity that stays at 0 or more on such a play: how much each step may raise it.
    `outcomes` has for each step its edge if a fair coin picks that, and else None. Without either, it allows no layer
    that needs them.
    """

    def __init__(self, file: Certificate, graph: Graph, priority: list[int], rises: Any, outcomes: Any) -> None:
        self.file, self.graph, self.priority, self.rises, self.outcomes = file, graph, priority, rises, outcomes
        self.live = [step for step, head in enumerate(graph.head) if head is not None]

    def exhausted(self, layers: Any) -> None:
        tail, head = self.graph.tail, self.graph.head
        for layer in records(layers, "layers", "kind nodes values", "weightings choices"):
            self.file.spend(len(self.live) * (1 + len(self.rises or ())))
            nodes = integers(layer["nodes"], "layers.nodes", None, 0, len(self.priority))
            value = dict(zip(nodes, integers(layer["values"], "layers.values", len(nodes))))
            is_valued = all(tail[i] in value and head[i] in value for i in self.live)
            need(is_valued, "malformed layers.nodes: one is missing")
            if layer["kind"] == "floor":
                slack = self.parity(value)
            elif layer["kind"] == "drain" and self.rises is not None:
                slack = self.potential(value, self.weighting(layer))
            elif layer["kind"] == "coins" and self.outcomes is not None:
                slack = self.coin(value)
            else:
                need(layer["kind"] == "rank", "malformed layers.kind")
                slack = self.order(value)
            self.live = [step for step, each in zip(self.live, slack) if each == 0]
        need(not self.live, "exhausted: steps remain after the last layer")

    def descents(self, value: dict[int, int]) -> list[int]:
        tail, head = self.graph.tail, self.graph.head
        return [value[tail[i]] - value[head[i]] for i in self.live]

    def order(self, rank: dict[int, int]) -> list[int]:
        """A rank that never climbs can descend only finitely often."""
        slack = self.descents(rank)
        need(min(slack, default=0) >= 0, "order: a step climbs")
        return slack

    def parity(self, floor: dict[int, int]) -> list[int]:
        """The rival has no priority below the floor, so it loses a play that keeps going below it."""
        tail, priority, own_parity = self.graph.tail, self.priority, self.graph.player - 1
        need(not any(self.descents(floor)), "parity: a step changes the floor")
        slack = [int(priority[tail[i]] < floor[tail[i]]) for i in self.live]
        is_own = all(priority[tail[i]] % 2 == own_parity for i, is_below in zip(self.live, slack) if is_below)
        need(is_own, "parity: the floor is too high")
        return slack

    def weighting(self, layer: dict[str, Any]) -> list[list[int]]:
        """For each live step the factors λ ≥ 0 of the quantities, which must be the same at both its ends."""
        tail, head, nodes = self.graph.tail, self.graph.head, layer["nodes"]
        rows = items(layer.get("weightings"), "layers.weightings")
        rows = [integers(row, "weightings", len(self.rises), 0) for row in rows]
        choice = dict(zip(nodes, integers(layer.get("choices"), "layers.choices", len(nodes), 0, len(rows))))
        need(all(choice[tail[i]] == choice[head[i]] for i in self.live), "weighting: a step changes it")
        return [rows[choice[tail[i]]] for i in self.live]

    def potential(self, value: dict[int, int], factors: list[list[int]]) -> list[int]:
        """The node's value plus λ·quantities is bounded below, and each step lowers it by at least its slack."""
        slack = self.descents(value)
        for d, rise in enumerate(self.rises):
            is_bounded = not any(row[d] and rise[i] is None for row, i in zip(factors, self.live))
            need(is_bounded, "refill: a drain counts one")
            slack = [each - row[d] * (rise[i] or 0) for each, row, i in zip(slack, factors, self.live)]
        need(min(slack, default=0) >= 0, "potential: a step climbs")
        return slack

    def coin(self, value: dict[int, int]) -> list[int]:
        """With probability 1, a play that keeps to live steps comes to nodes above 0 only finitely often.

        From such a node, some outcome has only live steps that descend and stay above 0. So with a fixed chance, the
        play descends until it takes a dead step. All steps from a node that is no coin count as one outcome.
        """
        tail, head, outcome = self.graph.tail, self.graph.head, self.outcomes
        self.file.spend(len(tail))
        staying = {(tail[i], outcome[i]) for i in self.live if not 0 < value[head[i]] < value[tail[i]]}
        descending = {node for node, edge in zip(tail, outcome) if (node, edge) not in staying}
        need(all(tail[i] in descending for i in self.live if value[tail[i]] > 0), "coin: a play may stay at a node")
        return [int(value[tail[i]] > 0 or value[head[i]] > 0) for i in self.live]


def coin_outcomes(game: Game, edges: list[int]) -> list[Any] | None:
    """The `outcomes` that layers need of steps along these edges. None if the game has no coins."""
    return [edge if game.coin[game.source[edge]] else None for edge in edges] if any(game.coin) else None


def with_gadgets(given: Game, spend: Spend) -> Game:
    """The game without coins that the controller wins exactly where it wins the given one with probability 1.

    At a coin of priority p, the opponent names an even q ≤ p + 1. The controller picks between two *branches*: the one
    of priority q, where the opponent picks the outcome, and the one of priority q − 1, where it picks that itself.
    Only the branches 0 to p exist. A coin of priority 0, or in a game without odd priorities, is just the opponent's.
    """
    game = copy.copy(given)
    game.owner, game.priority, game.original = list(given.owner), list(given.priority), list(given.original)
    game.source, game.target = list(given.source), list(given.target)

    def add_state(owner: int, priority: int) -> int:
        game.owner.append(owner)
        game.priority.append(priority)
        return len(game.owner) - 1

    def add_edges(edges: list[tuple[int, int, Any]]) -> None:
        spend(10 * len(edges))
        for source, target, original in edges:
            game.source.append(source)
            game.target.append(target)
            game.original.append(original)

    coins = [s for s, is_coin in enumerate(given.coin) if is_coin and len(given.leaving[s]) > 1 and given.priority[s]]
    has_odd, level, branch = any(priority % 2 for priority in given.priority), 0, dict[int, int]()
    while coins and has_odd:
        branch_below, branch = branch, {coin: add_state(1 if level % 2 else 2, level) for coin in coins}
        if level == 0:
            game.source = [branch.get(source, source) for source in given.source]
            add_edges([(coin, branch[coin], None) for coin in coins])
        else:
            add_edges([(branch[coin], given.target[edge], edge) for coin in coins for edge in given.leaving[coin]])
        if level % 2:
            add_edges([(coin, branch[coin], None) for coin in coins if given.priority[coin] == level])
        elif level > 0:
            chooser = {coin: add_state(1, given.priority[coin]) for coin in coins}
            add_edges([(coin, chooser[coin], None) for coin in coins])
            add_edges([(chooser[coin], side[coin], None) for side in (branch_below, branch) for coin in coins])
        coins, level = [coin for coin in coins if given.priority[coin] > level], level + 1
    game.coin = [False] * len(game.owner)
    game.leaving = grouped(game.source, len(game.owner))
    return game


# 7. The part `machine`.


class Machine:
    """A graph with a bound at each node. The controller keeps its levels above the bounds, or the opponent below."""

    KEYS = "kind player cap threshold bound layers roots"

    def __init__(self, file: Certificate, part: dict[str, Any]) -> None:
        record(part, "part", self.KEYS, "state tail edge head room controller place")
        self.file, self.terms = file, file.terms_of(part)
        self.player = integer(part["player"], "player", 1, 3)
        game = file.game if self.player == 1 else file.opponents_game
        number, controller = file.controller_of(part) if "controller" in part else (0, None)
        graph = self.graph = self.graph_of(part, game, controller)
        place = self.follows(controller, part["place"]) if controller and "place" in part else range(len(graph.state))
        closed(game, graph)
        self.memory()

        self.bounds = [amounts(row, "bound", len(graph.state)) for row in items(part["bound"], "bound", file.count)]
        self.weights = file.weights(game, graph.edge, self.terms)  # the low ends are the worst, unless overflow loses
        self.rooms = self.room(part.get("room", []))
        if self.player == 1:
            self.capacity()
            self.inductive()
        else:
            self.ceiling()
            self.runs_out()
        priority = [game.priority[state] for state in graph.state]
        rises = self.weights if self.player == 2 else None  # the levels stay at 0 or more if the controller wins
        Layers(file, graph, priority, rises, coin_outcomes(game, graph.edge)).exhausted(part["layers"])
        roots = [self.initial(root) for root in items(part["roots"], "roots")]

        file.facts.machines[self.player] += 1
        file.facts.add(self.player, self.terms, [(graph.state[node], credit) for node, credit in roots])
        if controller:
            file.facts.add(self.player, self.terms, [(place[node], credit) for node, credit in roots], number)
            file.spend(len(controller.roots))
            claimed = {place[node] for node, credit in roots if credit == file.credit}
            if self.player == 1 and self.terms == file.terms and claimed >= set(controller.roots):
                file.facts.lowest[number] = [min(row, default=0) for row in self.bounds]

    def graph_of(self, part: dict[str, Any], game: Game, controller: Controller | None) -> Graph:
        """The controller's own graph, unless the part has one."""
        if controller:
            need(controller.player == self.player and not any(controller.tree), "follows: it is another kind")
            need(game is self.file.game, "follows: under fair chance, no given opponent is checked")
            if "place" not in part:
                record(part, "part", f"{self.KEYS} controller", "room")
                return controller.graph
        need({"state", "tail", "edge", "head"} <= part.keys(), "malformed part: its graph is missing")
        need(controller or "place" not in part, "malformed part: it has places, and no controller")
        return read_graph(game, part, self.player)

    def steps(self, weights: list[Any]) -> Iterator[tuple[int, Any, Any]]:
        return zip(self.graph.tail, weights, self.graph.head)

    def follows(self, controller: Controller, listed: Any) -> list[int]:
        """Returns the place under each node. Every play that the controller allows must be one of the graph."""
        game, graph, own = self.file.game, self.graph, controller.graph
        place = integers(listed, "place", len(graph.state), 0, len(own.state))
        states = [own.state[each] for each in place]
        need(states == graph.state, "follows: a node and its place are at different states")
        steps = {f"{u} {e} {None if v is None else place[v]}" for u, e, v in zip(graph.tail, graph.edge, graph.head)}
        for node, state in enumerate(graph.state):
            moves = controller.moves[place[node]]
            self.file.spend(len(moves))
            wanted = 1 if game.owner[state] == own.player else len(game.leaving[state])
            need(len({own.edge[move] for move in moves}) >= wanted, "closed: a place lacks a move")
            for move in moves:
                if steps.isdisjoint(f"{node} {own.edge[move]} {head}" for head in (own.head[move], None)):
                    raise Invalid(f"follows: node {node} has no step for move {move} of the strategy")
        return place

    def memory(self) -> None:
        most = max(Counter(self.graph.state).values(), default=0)
        need(most <= self.file.most_memory, "memory: a state has too many nodes")

    def capacity(self) -> None:
        """A cap that is at least every level never cuts a store to below the next node's level."""
        for levels, cap in zip(self.bounds, self.terms.cap):
            need(None not in levels, "malformed bound: a level must be a number")
            need(at_most(max(levels, default=0), cap), "capacity: a level is above the cap")

    def inductive(self) -> None:
        for level, weights in zip(self.bounds, self.weights):
            for u, w, v in self.steps(weights):
                if w is not None and level[u] + w < level[v]:
                    raise Invalid(f"inductive: the step from node {u} may end below the level of node {v}")

    def room(self, listed: Any) -> dict[int, list[int]]:
        """For each store that must not overflow, returns how far under the cap the controller keeps it at each node."""
        file, stores = self.file, self.file.overflowing if self.player == 1 else []
        rooms = [integers(row, "room", len(self.graph.state), 0) for row in items(listed, "room", len(stores))]
        highest = file.weights(file.game, self.graph.edge, self.terms, high=True) if stores else []
        for d, room in zip(stores, rooms):
            need(self.terms.cap[d] is not None, "overflow: the store has no cap")
            keeps = all(room[u] - w >= room[v] for u, w, v in self.steps(highest[d]))
            need(keeps, "room: a step may leave less than its next node needs")
        return dict(zip(stores, rooms))

    def ceiling(self) -> None:
        for ceiling, weights, cap in zip(self.bounds, self.weights, self.terms.cap):
            for u, w, v in self.steps(weights):
                if v is not None and not at_most(after(ceiling[u], w, cap), ceiling[v]):
                    raise Invalid(f"ceiling: the step from node {u} may end above the ceiling of node {v}")

    def runs_out(self) -> None:
        tail, survived = self.graph.tail, [step for step, head in enumerate(self.graph.head) if head is None]
        for ceiling, weights, cap in zip(self.bounds, self.weights, self.terms.cap):
            survived = [i for i in survived if at_most(0, after(ceiling[tail[i]], weights[i], cap))]
        need(not survived, "runs-out: the controller may survive a step that leads nowhere")

    def initial(self, root: Any) -> tuple[int, Amounts]:
        """Returns the root's node and its credit."""
        file = self.file
        node = integer(items(root, "roots", 2)[0], "roots", 0, len(self.graph.state))
        credit = amounts(root[1], "roots", file.count)
        for d, (amount, cap) in enumerate(zip(credit, self.terms.cap)):
            bound, level = self.bounds[d][node], cut(amount, cap)
            holds = at_most(bound, level) if self.player == 1 else at_most(level, bound)
            need(holds, f"initial: the credit is on the wrong side of the bound of node {node}")
            if d in self.rooms:
                top = cap - self.rooms[d][node]
                highest = bound if amount is None else amount + file.credit_spread[d]
                need(highest <= top, "room: the credit leaves too little under the cap")
                if amount is None:
                    file.facts.narrow_credit(self.terms, self.graph.state[node], d, bound, top)
        return node, credit


# 8. The part `cells`: boxes of levels that no play leaves.


class Step(NamedTuple):
    """A way to leave a cell."""

    cell: int
    edge: int
    place: int  # that it leads to
    before: Box  # the levels at which it is taken
    amounts: Box
    after: Box  # the levels at which it ends, before any cap


class Cells:
    """Each place has a tree, whose leaves 1 are the cells. They are numbered in the order in which they are written."""

    def __init__(self, file: Certificate, part: dict[str, Any], places: int) -> None:
        memory_is_unbounded(file, "levels are memory too")
        self.file, self.terms = file, file.terms_of(part)
        self.credit = amounts(part["credit"], "credit", file.count)
        self.trees = [Tree(each, file.count) for each in items(part["trees"], "trees", places)]
        self.place: list[int] = []  # of each cell
        self.box: list[Box] = []  # of each cell
        self.cell_at: list[dict[int, int]] = [{} for _ in self.trees]  # by place, and position in its tree
        for place, tree in enumerate(self.trees):
            integers(tree.leaves + [what for what, _ in tree.tests], "trees", None, 0)  # so no test is of a sum
            for at, box in tree.met(([0] * file.count, self.terms.cap), file.spend):
                if tree.entries[at] == 1:
                    self.cell_at[place][at] = len(self.box)
                    self.place.append(place)
                    self.box.append(box)

    def holding(self, place: int, box: Box, failure: str) -> list[int]:
        """The cells that hold the levels of the box. Those at which a store has run out or overflowed need none."""
        caps, overflow = self.terms.cap, self.file.overflow
        low = [max(0, level if loses else cut(level, cap)) for level, cap, loses in zip(box[0], caps, overflow)]
        high = list(map(cut, box[1], caps))
        if not all_at_most(low, high):
            return []
        cells = [self.cell_at[place].get(at, -1) for at, _ in self.trees[place].met((low, high), self.file.spend)]
        need(-1 not in cells, failure)
        return cells

    def inductive(self, steps: list[Step]) -> list[tuple[Step, int]]:
        """Returns the *links*: each step with each cell in which it may end."""
        links = []
        for step in steps:
            failure = f"inductive: a step from cell {step.cell} may leave the cells"
            links += [(step, cell) for cell in self.holding(step.place, step.after, failure)]
        return links

    def exhausted(self, links: list[tuple[Step, int]], priority: list[int], game: Game, layers: Any) -> None:
        """No infinite play on the links has an even least priority. The priorities are by cell.

        A level stays at 0 or more, and so does its room under the cap, so the layers may drain both.
        """
        file, edges = self.file, [step.edge for step, _ in links]
        file.spend(2 * len(links) * file.count)
        rises = [[self.rise(d, step, self.box[cell]) for step, cell in links] for d in range(file.count)]
        falls = [[self.fall(d, step, self.box[cell]) for step, cell in links] for d in range(file.count)]
        graph = Graph(2, self.place, [step.cell for step, _ in links], edges, [cell for _, cell in links])
        Layers(file, graph, priority, rises + falls, coin_outcomes(game, edges)).exhausted(layers)

    def rise(self, d: int, step: Step, goal: Box) -> Any:
        """The most by which the level rises on a step that ends in the box. None is a refill of any amount."""
        low, most, top = step.before[0][d], step.amounts[1][d], goal[1][d]
        return most if most is None or top is None else min(most, top - low)

    def fall(self, d: int, step: Step, goal: Box) -> Any:
        """The most by which the room under the cap rises. A store that may grow for ever has no room to count."""
        high, least, bottom, top = step.before[1][d], step.amounts[0][d], goal[0][d], goal[1][d]
        cap, loses = self.terms.cap[d], self.file.overflow[d]
        if cap is None:
            return -least if loses else 0  # where overflow loses, a cap of "any" is some finite one
        may_spill = top == cap and not loses
        gain = min(least, cap - high) if may_spill else least
        return -max(gain, bottom - high)


class ControllerCells(Cells):
    """A controller that reads the levels keeps them in the cells, whatever the amounts and the readings."""

    def __init__(self, file: Certificate, part: dict[str, Any]) -> None:
        record(part, "part", "kind controller cap threshold credit start trees layers")
        number, controller = file.controller_of(part)
        need(controller.player == 1, "follows: the strategy is the opponent's")
        self.controller, graph, game = controller, controller.graph, file.game
        super().__init__(file, part, len(graph.state))
        terms, credit = self.terms, self.credit
        need(all(terms.cap[d] is not None for d in controller.tested), "capacity: a level that is read has no cap")
        need(all(terms.cap[d] is not None for d in file.overflowing), "overflow: the store has no cap")
        closed(game, graph, own_moves=0)  # `fires` asks for its own moves, and only in the cells
        steps = list(self.steps())
        for step in steps:
            self.nonnegative(step)
            self.overflow(step)
        raised = [game.priority[graph.state[place]] + 1 for place in self.place]  # an even play is now a lost one
        self.exhausted(self.inductive(steps), raised, game, part["layers"])
        start = integers(part["start"], "start", file.count, 0)
        self.initial(start)

        file.facts.add_regions(1, terms, graph.state, self.trees)
        file.facts.add(1, terms, [(graph.state[root], credit) for root in controller.roots])
        file.facts.add(1, terms, [(root, credit) for root in controller.roots], number)
        if terms == file.terms and credit == file.credit:
            lowest = [min([level, *(step.after[0][d] for step in steps)]) for d, level in enumerate(start)]
            file.facts.lowest[number] = list(map(cut, lowest, terms.cap))

    def steps(self) -> Iterator[Step]:
        file, graph = self.file, self.controller.graph
        low_ends = file.weights(file.game, graph.edge, self.terms)
        high_ends = file.weights(file.game, graph.edge, self.terms, high=True)
        # A win may pick the amount of a refill that no cap stops. This one passes every test of the cells' trees.
        plenty = max([0, *(bound for tree in self.trees for _, bound in tree.tests)])
        for cell in range(len(self.box)):
            for move, (low, high) in self.fires(cell):
                file.spend(10 * (1 + file.count))
                least = [plenty if column[move] is None else column[move] for column in low_ends]
                most = [column[move] for column in high_ends]
                lowest = [level + amount for level, amount in zip(low, least)]
                highest = [after(level, amount, None) for level, amount in zip(high, most)]
                yield Step(cell, graph.edge[move], graph.head[move], (low, high), (least, most), (lowest, highest))

    def fires(self, cell: int) -> Iterator[tuple[int, Box]]:
        """Every reading in the cell allows a move. Yields each such move, with the levels that may be read so."""
        place, (low, high), errors = self.place[cell], self.box[cell], self.file.errors
        least_read = [max(0, level - error) for level, error in zip(low, errors)]
        most_read = [after(level, error, cap) for level, error, cap in zip(high, errors, self.terms.cap)]
        for moves, (least, most) in self.controller.choices(place, (least_read, most_read), self.file.spend):
            need(moves, f"fires: at place {place}, the controller may have no move")
            lowest = [max(read - error, bottom) for read, error, bottom in zip(least, errors, low)]
            highest = [after(read, error, top) for read, error, top in zip(most, errors, high)]
            yield from ((move, (lowest, highest)) for move in moves)

    def nonnegative(self, step: Step) -> None:
        need(min(step.after[0], default=0) >= 0, f"nonnegative: a step from cell {step.cell} may run out")

    def overflow(self, step: Step) -> None:
        fits = all(step.after[1][d] <= self.terms.cap[d] for d in self.file.overflowing)
        need(fits, f"overflow: a step from cell {step.cell} may pass the cap")

    def initial(self, start: list[int]) -> None:
        """All levels from `start` to the top of the range of credits must be in cells, at every root."""
        file, controller, caps = self.file, self.controller, self.terms.cap
        for d, (level, amount) in enumerate(zip(start, self.credit)):
            if amount is None and d in controller.tested and not file.overflow[d]:
                amount = caps[d]  # any credit fills the store, and this controller may play worse with more
            need(amount in (None, level), "initial: the levels at the start are not the credit")
        highest = [level + spread for level, spread in zip(start, file.credit_spread)]
        need(all(highest[d] <= caps[d] for d in file.overflowing), "overflow: the credit is above the cap")
        for root in controller.roots:
            file.spend(10 * file.count)
            self.holding(root, (start, highest), "initial: the levels start outside the cells")
            for d, amount in enumerate(self.credit):
                if amount is None:
                    file.facts.narrow_credit(self.terms, controller.graph.state[root], d, start[d], start[d])


class OpponentCells(Cells):
    """An opponent keeps the levels in the cells, or ends the play. Its places are the states."""

    HIGHEST = -2  # the aim of always taking the high end

    def __init__(self, file: Certificate, part: dict[str, Any]) -> None:
        record(part, "part", "kind cap threshold credit state start trees choices aims layers")
        self.game = game = file.opponents_game
        super().__init__(file, part, len(game.owner))
        taken = self.legal(integers(part["choices"], "choices", len(self.box), -1, len(game.source)))
        steps = list(self.steps(taken, items(part["aims"], "aims", len(taken))))
        self.exhausted(self.inductive(steps), [game.priority[state] for state in self.place], game, part["layers"])
        state = integer(part["state"], "state", 0, len(file.game.owner))
        self.initial(state, amounts(part["start"], "start", file.count))

        file.facts.add_regions(2, self.terms, list(range(len(game.owner))), self.trees)
        file.facts.add(2, self.terms, [(state, self.credit)])

    def legal(self, choices: list[int]) -> list[tuple[int, int]]:
        """Returns each cell with each edge that may be taken there: the opponent's choice, or all the controller's."""
        game, taken = self.game, []
        for cell, (state, choice) in enumerate(zip(self.place, choices)):
            is_legal = choice == -1 if game.owner[state] == 1 else choice >= 0 and game.source[choice] == state
            need(is_legal, "legal: not a choice")
            edges = game.leaving[state] if choice == -1 else [choice]
            self.file.spend(len(edges))
            taken += [(cell, edge) for edge in edges]
        return taken

    def steps(self, taken: list[tuple[int, int]], aims: list[Any]) -> Iterator[Step]:
        file, edges = self.file, [edge for _, edge in taken]
        low_ends = file.weights(self.game, edges, self.terms)
        high_ends = file.weights(self.game, edges, self.terms, high=True)
        for at, (cell, edge) in enumerate(taken):
            (low, high), aim = self.box[cell], integers(aims[at], "aims", file.count, self.HIGHEST)
            rows = [self.aimed(aim[d], low[d], high[d], low_ends[d][at], high_ends[d][at]) for d in range(file.count)]
            least, most, lowest, highest = ([row[column] for row in rows] for column in range(4))
            yield Step(cell, edge, self.game.target[edge], (low, high), (least, most), (lowest, highest))

    def aimed(self, aim: int, low: int, high: int | None, low_end: Any, high_end: Any) -> tuple[Any, Any, Any, Any]:
        """From the levels `low` to `high`: the least and the greatest amount, and the least and the greatest end.

        The opponent picks the amount that ends nearest to the aim. A higher level gets no more, and ends no lower.
        """
        if low_end is None:  # a refill that no cap stops, of which the controller may take any amount
            return 0, None, low, None
        if aim == self.HIGHEST:
            least = most = high_end
        else:
            most = min(max(aim - low, low_end), high_end)
            least = low_end if high is None else min(max(aim - high, low_end), high_end)
        return least, most, low + most, after(high, least, None)

    def initial(self, state: int, start: Amounts) -> None:
        """The opponent picks the start from the range of credits. Where that is "any", it must win from all levels."""
        for level, amount, spread in zip(start, self.credit, self.file.credit_spread):
            need(level is None or (amount is not None and amount <= level <= amount + spread), "initial: not a credit")
        self.holding(state, ([level or 0 for level in start], start), "initial: the levels start outside the cells")


def cells(file: Certificate, part: dict[str, Any]) -> Cells:
    return ControllerCells(file, part) if "controller" in part else OpponentCells(file, part)


def memory_is_unbounded(file: Certificate, reason: str) -> None:
    need(file.most_memory == inf, f"memory: {reason}")


# 9. The part `steering`.


class Steering:
    """A controller that plays for the weighting of its debts, and gains under each.

    These are the hypotheses of the theorem in docs/steering.md, under "Why it wins".
    """

    def __init__(self, file: Certificate, part: dict[str, Any]) -> None:
        record(part, "part", "kind cap threshold credit starts scale pace margin rank detour zones", "refill")
        self.file, self.game, terms = file, file.game, file.terms_of(part)
        credit = amounts(part["credit"], "credit", file.count)
        self.scale = fractions(part["scale"], "scale", file.count)
        self.margin = fractions([part["margin"]], "margin", 1)[0]
        need(self.margin is not None and self.margin > 0, "margin: it must be positive")
        need(all(by is not None and by >= 0 for by in self.scale), "margin: a scale must be 0 or more")
        file.spend(len(self.game.source) * (5 + 5 * file.count))
        self.weights = steered_weights(file, part)
        self.earnings = earnings_of(self.weights, self.scale)
        self.rank = rank = integers(part["rank"], "rank", len(self.game.names), -1)
        zones = records(part["zones"], "zones", "first last tree strategies")
        self.ranges = [integers([zone["first"], zone["last"]], "zones", 2, 0, max(rank) + 1) for zone in zones]
        file.spend(len(zones) * (len(zones) + 2 * len(rank) + len(self.earnings) ** 2))

        self.detour(part["detour"])
        self.span = 0  # of the potentials; the theorem's H is this over the margin's denominator
        for zone, (first, last) in zip(zones, self.ranges):
            states = [state for state, each in enumerate(rank) if first <= each <= last]
            self.nested(first, last)
            self.parity(states, first)
            for strategy in records(zone["strategies"], "strategies", "moves corners potentials"):
                edges = self.legal(states, strategy["moves"])
                self.zone(edges, first, last)
                self.potential(strategy, states, edges)
            self.tree(zone["tree"], zone["strategies"])
        self.initial(integer(part["pace"], "pace", 1), list(map(cut, credit, terms.cap)))
        starts = integers(part["starts"], "starts", None, 0, len(rank))
        need(all(rank[state] >= 0 for state in starts), "closed: a start has no rank")
        memory_is_unbounded(file, "debts are memory too")
        need(not file.overflowing, "overflow: steering does not avoid it")

        file.spend(10 * len(starts) * file.count)
        file.facts.add_spelled_out(terms, [(state, credit) for state in starts])

    def legal(self, states: list[int], moves: Any) -> list[int]:
        """Returns the edges that may be taken from the states: the controller's moves, and all of the opponent's."""
        game, edges = self.game, []
        for state, move in zip(states, integers(moves, "moves", len(states), -1, len(game.source))):
            need(game.owner[state] == 2 or (move >= 0 and game.source[move] == state), "legal: a move is not an edge")
            edges += game.leaving[state] if game.owner[state] == 2 else [move]
        self.file.spend(len(edges) * (1 + self.file.count))
        self.unsteered(edges)
        return edges

    def unsteered(self, edges: list[int]) -> None:
        for weight, by in zip(self.weights, self.scale):
            need(by or all(weight[edge] >= 0 for edge in edges), "unsteered: a dimension without a debt falls")

    def detour(self, moves: Any) -> None:
        game, rank = self.game, self.rank
        gate_ranks = {str(first) for first, _ in self.ranges}  # as texts, whose hashes a file cannot make collide
        between = [state for state, each in enumerate(rank) if each >= 0 and str(each) not in gate_ranks]
        for edge in self.legal(between, moves):
            need(0 <= rank[game.target[edge]] < rank[game.source[edge]], "detour: a step does not descend")

    def nested(self, first: int, last: int) -> None:
        inner_ends = [end for begin, end in self.ranges if first <= begin <= last]
        need(first <= last and max(inner_ends) <= last, "nested: two zones overlap")

    def parity(self, states: list[int], first: int) -> None:
        """A gate is in its own zone, so this also makes its priority even."""
        priority = self.game.priority
        gate = max((priority[state] for state in states if self.rank[state] == first), default=-1)
        outweighs = all(gate < priority[state] for state in states if priority[state] % 2)
        need(outweighs, "parity: a gate does not outweigh the odd priorities of its zone")

    def zone(self, edges: list[int], first: int, last: int) -> None:
        """Only the opponent may leave a zone, and only downwards."""
        game = self.game
        for edge in edges:
            least = first if game.owner[game.source[edge]] == 1 else 0
            need(least <= self.rank[game.target[edge]] <= last, "zone: a step leaves it")

    def potential(self, strategy: dict[str, Any], states: list[int], edges: list[int]) -> None:
        """Under each corner, every step within the zone earns the margin, or else lowers the potential by the lack."""
        game, (p, q) = self.game, self.margin.as_integer_ratio()
        position = {state: at for at, state in enumerate(states)}
        inner = [edge for edge in edges if game.target[edge] in position]
        ends = [(position[game.source[edge]], position[game.target[edge]]) for edge in inner]
        earnings = [[column[edge] for edge in inner] for column in self.earnings]
        corners = items(strategy["corners"], "corners")
        for corner, potential in zip(corners, items(strategy["potentials"], "potentials", len(corners))):
            total = sum(integers(corner, "corners", len(earnings), 0))
            height = integers(potential, "potentials", len(states))
            need(total and states, "malformed corners: one is 0, or its zone is empty")
            self.file.spend(len(ends) * len(earnings))
            gains = [height[u] - height[v] for u, v in ends]
            for factor, column in zip([q * share for share in corner], earnings):
                if factor:
                    gains = [gain + factor * earned for gain, earned in zip(gains, column)]
            need(min(gains, default=inf) >= p * total, "potential: a step earns less than the margin")
            self.span = max(self.span, (max(height) - min(height)) // total + 1)

    def tree(self, tree: Any, strategies: list[Any]) -> None:
        """The tree divides all weightings into cells. A strategy that gains at a cell's corners gains in all of it."""
        proved = [set(map(str, strategy["corners"])) for strategy in strategies]
        debts = len(self.earnings)
        axes = [replaced([0] * debts, d, 1) for d in range(debts)]
        for leaf, corners in pieces(self.file, tree, axes, cell_halves):
            self.file.spend(debts**2)
            need(proved[integer(leaf, "tree", 0, len(proved))] >= set(map(str, corners)), "tree: a corner is unproved")

    def initial(self, pace: int, levels: Amounts) -> None:
        """The levels at the start cover the theorem's bound on the debts. Its letters are on the right."""
        debts, zones, ranks = len(self.earnings), len(self.ranges), max(self.rank) + 1  # k, Z, R
        largest = max((abs(each) for column in self.earnings for each in column), default=0)  # W
        span = Fraction(self.span, self.margin.denominator)  # H
        rise = (isqrt(debts) + 1) * (span + Fraction(debts * largest**2, pace) + ranks * largest)  # ρ
        phase = max(1, ceil(zones * rise / self.margin))  # L
        debt = pace * phase**2 + (zones + 1) * rise
        for by, level in zip(self.scale, levels):
            need(not by or at_most(ceil(debt / by), level), "initial: the credit or the cap is not enough")


def steered_weights(file: Certificate, part: dict[str, Any]) -> Columns:
    """The weights of all edges. A win may pick the amount of a refill, which version 1 wrote as its weight.

    Under a cap a refill fills the store, which pays off the whole debt. So there, too, any amount is safe to count.
    """
    game, threshold = file.game, file.terms_of(part).threshold
    written = [min((column[e] for e in edges), default=0) for column, edges in zip(game.low, game.refills)]
    refills = integers(part.get("refill", written), "refill", file.count, 0)
    return [game.weights(list(range(len(game.source))), threshold, d, refill) for d, refill in enumerate(refills)]


def earnings_of(weights: Columns, scale: list[Fraction]) -> Columns:
    """What each edge pays off each debt. A dimension of scale 0 has none."""
    return [[w * by.numerator // by.denominator for w in column] for column, by in zip(weights, scale) if by]


def cell_halves(corners: list[list[int]], i: int, j: int) -> list[Any]:
    """The middle of corners i and j, as weightings of sum 1, replaces j in the first half and i in the second."""
    fits = i != j and max(i, j) < len(corners) and sum(corners[i] + corners[j]) < 10**100
    need(fits, "tree: a split is not of two corners")
    sum_i, sum_j = sum(corners[i]), sum(corners[j])
    middle = [x * sum_j + y * sum_i for x, y in zip(corners[i], corners[j])]
    divisor = gcd(*middle)
    return [replaced(corners, at, [share // divisor for share in middle]) for at in (j, i)]


# 10. The parts `play` and `walk`.


class Stretch(NamedTuple):
    """Consecutive steps, taken so many times. Each time is a *lap*."""

    steps: list[int]
    times: int
    extras: list[list[int]]  # for each step, how far each amount is above the low end of its range
    errors: list[list[int]]  # for each step, how far each reading is above the level


class Replay:
    """A path in a graph, with its levels: the prefix, and then the cycle for ever. Without a cycle, it ends."""

    def __init__(self, file: Certificate, part: dict[str, Any], graph: Graph, terms: Terms, credit: Amounts) -> None:
        self.file, self.graph, self.caps = file, graph, terms.cap
        self.start = integer(part["start"], "start", 0, len(graph.state))
        self.prefix, self.last = self.read_stretches(self.start, part["prefix"])
        self.cycle, end = self.read_stretches(self.last, part["cycle"])
        need(end == self.last, "replay: the cycle does not close")
        self.stretches = self.prefix + self.cycle
        self.steps = [step for stretch in self.stretches for step in stretch.steps]
        self.takes_low_ends = not any(any(extra) for stretch in self.stretches for extra in stretch.extras)
        file.spend(10 * len(self.steps) * file.count)
        self.survives = True  # whether no store ever runs out or overflows
        self.levels: Columns = []  # before each step, on the first lap of its stretch and on the last
        self.ends: list[tuple[Any, Any]] = []  # for each dimension, the level after the prefix and after one cycle
        low_ends = file.weights(file.game, graph.edge, terms)
        high_ends = file.weights(file.game, graph.edge, terms, high=True)
        for d, amount in enumerate(credit):
            self.follow(d, amount, low_ends[d], high_ends[d])

    def read_stretches(self, node: int, listed: Any) -> tuple[list[Stretch], int]:
        """The stretches that begin at the node, and the node at which they end."""
        graph, count, stretches = self.graph, self.file.count, []
        for each in items(listed, "play"):
            need(len(items(each, "play")) in (2, 4), "malformed play: a stretch has two entries or four")
            steps, times, first = integers(each[0], "play", None, 0, len(graph.tail)), integer(each[1], "play", 1), node
            for step in steps:
                need(graph.tail[step] == node and graph.head[step] is not None, "replay: the steps do not join")
                node = graph.head[step]
            need(steps and (times == 1 or node == first), "replay: a stretch is empty, or repeats without closing")
            extras = errors = [[0] * count] * len(steps)
            if len(each) == 4:
                extras = [integers(row, "play", count) for row in items(each[2], "play", len(steps))]
                errors = [integers(row, "play", count) for row in items(each[3], "play", len(steps))]
            stretches.append(Stretch(steps, times, extras, errors))
        return stretches, node

    def follow(self, d: int, credit: Any, low: list[Any], high: list[Any]) -> None:
        """Follows one level through the prefix and two cycles. If a cycle loses nothing, no later one is worse."""
        loses, cap = self.file.overflow[d], self.caps[d]
        need(not loses or None not in (credit, cap), "overflow: the store needs a cap and a definite credit")
        spill = None if loses else cap
        # A refill that no cap stops is given more than the prefix and two cycles can take.
        plenty = 3 * sum(abs(low[step] or 0) * each.times for each in self.stretches for step in each.steps) + 1
        level, seen, ends, gain = cut(credit, spill), list[tuple[Any, Any]](), [], 0
        for stretches in (self.prefix, self.cycle, self.cycle):
            gain = 0
            for stretch in stretches:
                weights = amounts_in_range(stretch, d, low, high, plenty)
                first, last = first_and_last_lap(level, weights, stretch.times, spill)
                seen += zip(first[:-1], last[:-1])
                level, gain = last[-1], gain + stretch.times * sum(weights)
            ends.append(level)
        extremes = [level, *(each for pair in seen for each in pair)]
        self.survives &= gain >= 0 and all(at_most(0, each) for each in extremes)
        self.survives &= not loses or (gain <= 0 and max(extremes) <= cap)
        self.levels.append(seen)
        self.ends.append((ends[0], ends[1]))

    def winner(self, is_stuck: bool) -> int:
        """0 if the play ends too soon to tell. A strategy that `is_stuck` at the end has lost."""
        if is_stuck and not self.cycle:
            return 3 - self.graph.player
        if not self.survives:
            return 2
        if not self.cycle:
            return 0
        states = (self.graph.state[self.graph.tail[step]] for stretch in self.cycle for step in stretch.steps)
        return 2 if min(self.file.game.priority[state] for state in states) % 2 else 1

    def begins_at_a_start(self) -> bool:
        return self.file.is_everywhere or self.graph.state[self.start] in self.file.game.starts

    def failure(self) -> str:
        """For a play that refutes its strategy. An opponent must have a move even where the controller has run out."""
        if self.graph.player == 2 and not self.survives:
            return "lacks a move at a place that its moves lead to, if the levels are ignored"
        return "allows a play that it does not win"


def amounts_in_range(stretch: Stretch, d: int, low: list[Any], high: list[Any], refill: int) -> list[int]:
    picks = [(step, extra[d]) for step, extra in zip(stretch.steps, stretch.extras)]
    fits = all(0 <= extra <= (high[step] or 0) - (low[step] or 0) for step, extra in picks)
    need(fits, "range: an amount lies outside it")
    return [refill if low[step] is None else low[step] + extra for step, extra in picks]


def first_and_last_lap(level: Any, weights: list[int], times: int, cap: Any) -> tuple[Amounts, Amounts]:
    """The levels along both laps. From lap to lap a level moves one way, so these enclose all the others.

    A lap takes level x to min(x + the sum of the weights, where a lap from the cap ends), which is easy to repeat.
    """

    def lap(level: Any) -> Amounts:
        levels = [level]
        for weight in weights:
            levels.append(after(levels[-1], weight, cap))
        return levels

    first = lap(level)
    return first, first if times == 1 else lap(after(first[-1], (times - 2) * sum(weights), lap(cap)[-1]))


class Play:
    """A play that a strategy allows, and that its player does not win."""

    def __init__(self, file: Certificate, part: dict[str, Any]) -> None:
        record(part, "part", "kind controller start levels prefix cycle", "error")
        number, controller = file.controller_of(part)
        self.file, self.controller = file, controller
        need(controller.player == 1 or not (file.fair or file.overflowing), "follows: no such opponent is checked")
        levels = amounts(part["levels"], "levels", file.count)
        self.initial(levels)
        self.played = played = Replay(file, part, controller.graph, file.terms, levels)
        need(played.begins_at_a_start() and played.start in controller.roots, "initial: the play starts elsewhere")
        need(controller.player == 1 or played.takes_low_ends, "range: an opponent picks the low end")
        self.guard()
        self.replay(integers(part.get("error", [0] * file.count), "error", file.count))
        if file.fair and played.survives:  # a store that runs out does so after finitely many tosses
            self.trap()

        file.facts.refuted[controller.player, number] = played.failure()

    def initial(self, levels: Amounts) -> None:
        """The opponent picks the credit from its range, and one that is being refuted is taken to pick the least."""
        file = self.file
        for d, (level, amount) in enumerate(zip(levels, file.credit)):
            spread = file.credit_spread[d] if self.controller.player == 1 else 0
            is_credit = level is None if amount is None else level is not None and amount <= level <= amount + spread
            need(is_credit, "initial: the levels at the start are not the credit")
        for d in self.controller.tested:
            need(None not in (levels[d], file.terms.cap[d]), "initial: a level that is read is any")

    def sensor(self, errors: list[int]) -> None:
        need(all(abs(error) <= most for error, most in zip(errors, self.file.errors)), "sensor: an error is too large")

    def cases(self, place: int, levels: list[tuple[Any, Any]], errors: list[int]) -> set[int]:
        """The leaves that the readings may lead to, of all levels between the two in each dimension."""
        self.sensor(errors)
        tree, low, high = self.controller.tree[place], [0] * len(levels), [0] * len(levels)
        for d in self.controller.tested:
            low[d], high[d] = sorted(max(0, after(level, errors[d], self.file.terms.cap[d])) for level in levels[d])
        return {tree.entries[at] for at, _ in tree.met((low, high), self.file.spend)} if tree else set()

    def guard(self) -> None:
        """Each move is allowed up to the end of the first cycle. Later ones repeat its readings."""
        controller, played = self.controller, self.played
        errors = [row for stretch in played.stretches for row in stretch.errors]
        for at, move in enumerate(played.steps):
            cases = self.cases(controller.graph.tail[move], [column[at] for column in played.levels], errors[at])
            need(cases <= {controller.case[move]}, "guard: another case fires")
        need(all(played.ends[d][0] == played.ends[d][1] for d in controller.tested), "guard: the levels do not repeat")

    def replay(self, last_errors: list[int]) -> None:
        controller, played = self.controller, self.played
        cases = self.cases(played.last, [(level, level) for level, _ in played.ends], last_errors)
        is_stuck = not any(cases <= {controller.case[move]} for move in controller.moves[played.last])
        need(played.winner(is_stuck) == 3 - controller.player, "replay: the strategy does not lose this play")

    def trap(self) -> None:
        """The cycle takes every edge of each coin, at all the levels that the controller reads there.

        So no toss leaves it, and with probability 1 the opponent can come to all of its states for ever.
        """
        controller, played, game = self.controller, self.played, self.file.game
        need(all(stretch.times == 1 for stretch in played.cycle), "trap: a stretch of the cycle repeats")
        taken = defaultdict(set)  # the edges, by place and levels
        for at in range(sum(len(stretch.steps) for stretch in played.prefix), len(played.steps)):
            move, levels = played.steps[at], str([played.levels[d][at] for d in controller.tested])
            taken[controller.graph.tail[move], levels].add(controller.graph.edge[move])
        for (place, _), edges in taken.items():
            state = controller.graph.state[place]
            need(not game.coin[state] or len(edges) == len(game.leaving[state]), "trap: a coin can leave the cycle")


def walk(file: Certificate, part: dict[str, Any]) -> None:
    """A play that the controller wins, and in which the opponent has no choice but that of the amounts."""
    record(part, "part", "kind cap threshold credit state tail edge head start prefix cycle")
    terms, credit = file.terms_of(part), amounts(part["credit"], "credit", file.count)
    graph = read_graph(file.game, part, 1)
    played = Replay(file, part, graph, terms, credit)
    alone(file.game, graph)
    need(played.takes_low_ends, "range: a walk must win with the low ends")
    need(not file.overflowing, "overflow: a walk does not avoid it")
    need(played.winner(is_stuck=False) == 1, "replay: the controller does not win this play")
    memory_is_unbounded(file, "counting laps is memory too")
    file.facts.add_spelled_out(terms, [(graph.state[played.start], credit)])


def alone(game: Game, graph: Graph) -> None:
    need(all(game.owner[s] == 1 or len(game.leaving[s]) == 1 for s in graph.state), "alone: the opponent has a choice")


PARTS: dict[str, Callable[[Certificate, Any], object]]
PARTS = {"machine": Machine, "cells": cells, "steering": Steering, "play": Play, "walk": walk}


# 11. Answers. The function of each question returns the verdict that the facts show, and the answer in words.


def solve(file: Certificate, answer: Any) -> tuple[str, str]:
    winner = integer(record(answer, "answer", "winner", "controller")["winner"], "answer.winner", 1, 3)
    file.facts.covering_game(winner, file.terms, file.credit, file.game.starts)
    if "controller" in answer:
        number = integer(answer["controller"], "answer.controller", 0, len(file.controllers))
        need(file.controllers[number].player == winner, "covering: the strategy is the loser's")
        file.facts.covering_strategy(number, file.game.starts)
    if winner == 1:
        return "win", "The controller wins" + (", by the strategy below" if file.subjects else "")
    return "lose", "The controller loses" + (", against the opponent below" if file.subjects else "")


def check(file: Certificate, answer: Any) -> tuple[str, str]:
    """The answer is about the certificate's only controller, unless it is about a solution."""
    if type(answer) is dict and "winners" in answer:
        return check_solution(file, answer)
    player = integer(record(answer, "answer", "player", "lowest")["player"], "answer.player", 1, 3)
    is_rejected = (player, None if file.version == 1 else 0) in file.facts.refuted
    if is_rejected:
        record(answer, "answer", "player")
    need(is_rejected or not file.is_everywhere, "covering: no play refutes the machine")
    if file.version == 1:
        return check_some_machine(file, answer, is_rejected)
    need([each.player for each in file.controllers] == [player], "covering: it needs one strategy")
    if is_rejected:
        file.subjects += file.controllers
        return "rejected", f"The {PLAYERS[player]} below {file.facts.refuted[player, 0]}"
    file.facts.covering_strategy(0, file.game.starts)
    words = f"The {PLAYERS[player]} below wins {'with probability 1' if file.fair else 'every play'}"
    if "lowest" in answer:
        words += f", and no level falls below {file.told(margin(file, answer))}"
    return "accepted", words


def margin(file: Certificate, answer: dict[str, Any]) -> list[int]:
    """Returns the answer's lowest levels. Where no part shows more, a win shows that they are at least 0."""
    need(answer["player"] == 1, "margin: only a controller that the certificate holds has one")
    lowest = integers(answer["lowest"], "answer.lowest", file.count, 0)
    need(all_at_most(lowest, file.facts.lowest.get(0, [0] * file.count)), "margin: a level may fall lower")
    return lowest


def check_solution(file: Certificate, answer: Any) -> tuple[str, str]:
    """A solution has a winner for each state, and for each winner one strategy that wins all its states."""
    _, words = all_states(file, answer)
    winners, players = answer["winners"], [each.player for each in file.controllers]
    need(0 not in winners, "covering: a state has no winner")
    need(file.version == 1 or players == sorted(set(winners)), "covering: each winner needs one strategy")
    for number, player in enumerate(players):
        file.facts.covering_strategy(number, [state for state, winner in enumerate(winners) if winner == player])
    return "accepted", words


def all_states(file: Certificate, answer: Any) -> tuple[str, str]:
    winners = integers(record(answer, "answer", "winners")["winners"], "answer.winners", len(file.game.names), 0, 3)
    for player in (1, 2):
        region = [state for state, winner in enumerate(winners) if winner == player]
        file.facts.covering(player, file.terms, [(state, file.credit) for state in region])
    words = f"As the answer lists them, the controller wins {winners.count(1)} states and loses {winners.count(2)}"
    return verdict_at_starts(file, [("unknown", "win", "lose")[winner] for winner in winners]), words


def verdict_at_starts(file: Certificate, verdicts: list[str]) -> str:
    """From the verdict at each state. The opponent picks the start."""
    return min((verdicts[state] for state in file.game.starts), key=["lose", "unknown", "win"].index)


def front(file: Certificate, answer: Any, states: list[int]) -> str:
    """The credits win from these states. Returns the verdict there.

    With a cover they are exactly the minimal ones, since more credit is never worse: each box of the cover is above
    one of them or else its top loses, and one less than any of them loses.
    """
    record(answer, "front", "credits cover")
    need(file.claim["credit"] == "any", "malformed claim.credit: this question leaves it open")
    credits = [integers(each, "front.credits", file.count, 0) for each in items(answer["credits"], "front.credits")]
    need(not file.overflowing, "overflow: with it, more credit may lose")
    file.facts.covering(1, file.terms, [(state, credit) for state in states for credit in credits])
    if answer["cover"] is None:
        return "win" if credits else "unknown"
    file.spend(len(credits) * file.count**2)
    losing = [replaced(credit, d, credit[d] - 1) for credit in credits for d in range(file.count) if credit[d] > 0]
    for leaf, (low, high) in pieces(file, answer["cover"], ([0] * file.count, [None] * file.count), box_halves):
        if leaf is None:
            losing.append(high)
        else:
            credit = credits[integer(leaf, "front.cover", 0, len(credits))]
            need(all_at_most(credit, low), "covering: a box is not above its credit")
    for credit in losing:
        file.facts.covering_game(2, file.terms, credit, states)
    return "win" if credits else "lose"


def credits(file: Certificate, answer: Any) -> tuple[str, str]:
    verdict = front(file, answer, file.game.starts)
    need(verdict != "unknown", "covering: the answer says nothing")
    listed = ", ".join(map(file.told, answer["credits"])) or "none"
    return verdict, f"{'Some' if answer['cover'] is None else 'The minimal'} winning credits are: {listed}"


def fronts(file: Certificate, answer: Any) -> tuple[str, str]:
    listed = items(record(answer, "answer", "fronts")["fronts"], "answer.fronts", len(file.game.names))
    verdicts = [front(file, each, [state]) for state, each in enumerate(listed)]
    complete = sum(each["cover"] is not None for each in listed)
    words = f"Each state's credits in the answer win, and at {complete} states they are exactly the minimal ones"
    return verdict_at_starts(file, verdicts), words


def shield(file: Certificate, answer: Any) -> tuple[str, str]:
    """Each state has a tree whose leaves are 1 where the controller wins, and 0 where it loses."""
    record(answer, "answer", "winner won", "controller sources")
    need(file.version > 1 and file.most_memory == inf, "malformed question: a shield needs version 2 and finite memory")
    verdict, words = solve(file, {key: answer[key] for key in ("winner", "controller") if key in answer})
    rates = [d for d, threshold in enumerate(file.terms.threshold or []) if threshold != 0]  # these have no level
    need(not (rates and file.overflowing), "overflow: with it, a shield has no mean payoff")
    for state, entries in enumerate(items(answer["won"], "answer.won", len(file.game.names))):
        tree = Tree(entries, file.count)
        integers(tree.leaves, "answer.won", None, 0, 2)
        integers([what for what, _ in tree.tests], "answer.won", None)  # so no test is of a sum
        for at, (low, high) in tree.met(([0] * file.count, file.terms.cap), file.spend):
            player, worst = (1, low) if entries[at] == 1 else (2, high)
            if file.overflowing:
                region(file, player, state, (low, high))
            else:  # more is never worse for the controller, so the winner's worst corner decides the box
                credit = [None if d in rates else level for d, level in enumerate(worst)]
                file.facts.covering(player, file.terms, [(state, credit)])
    files = [source(each) for each in items(answer.get("sources", []), "answer.sources")]
    origin = f", said to be {' with '.join(files)}," if files else ""
    unmeasured = f" with any credit in {json.dumps([file.game.dimensions[d] for d in rates])}" if rates else ""
    exactly = f"The answer lists, for each state, exactly the levels from which the controller wins{unmeasured}"
    allows = "allows just the edges that are sure to lead to those"
    return verdict, f"{words}. {exactly}. The shield{origin} {allows}{', from the true levels' * any(file.errors)}"


def region(file: Certificate, player: int, state: int, box: Box) -> None:
    trees = file.facts.regions[f"{player} {state}"]
    is_held = any(all(tree.entries[at] == 1 for at, _ in tree.met(box, file.spend)) for tree in trees)
    need(is_held, f"region: no cells show that player {player} wins state {state} from {spelled(box[0])} on")


class Points:
    """An answer's winning and losing points. Each replaces the claim's caps, or its thresholds, in some dimensions."""

    def __init__(self, file: Certificate, answer: dict[str, Any], of_caps: bool) -> None:
        self.axes = axes = integers(answer["dimensions"], "answer.dimensions", None, 0, file.count)
        need(axes and len(set(axes)) == len(axes), "malformed answer.dimensions")
        claimed = file.terms.cap if of_caps else file.terms.threshold or []
        need(claimed, "malformed claim.threshold: this question needs one")
        file.varied = [] if of_caps else axes
        read = amounts if of_caps else fractions
        self.won = [read(each, "winning", len(axes)) for each in items(answer["winning"], "winning")]
        self.lost = [read(each, "losing", len(axes)) for each in items(answer["losing"], "losing")]
        for player, points in ((1, self.won), (2, self.lost)):
            for point in points:
                given = dict(zip(axes, point))
                varied = [given.get(d, each) for d, each in enumerate(claimed)]
                terms = Terms(varied, file.terms.threshold) if of_caps else Terms(file.terms.cap, varied)
                file.facts.covering_game(player, terms, file.credit, file.game.starts)
        need(self.won or self.lost, "covering: the answer says nothing")
        # The verdict is about the claim. Its point must win, or else be "any", which wins if some point does.
        own = [claimed[d] for d in axes]
        is_shown = own in self.won or own == [None] * len(axes)
        need(is_shown, "covering: the claim's own point is not among the winning ones")
        self.verdict = "win" if self.won else "lose" if own in self.lost else "unknown"

        def listed(points: list[Any]) -> str:
            return ", ".join(file.told(each, axes) if of_caps else spelled(each) for each in points) or "none"

        subject = f"{'Caps' if of_caps else 'Mean payoffs'} of {json.dumps([file.game.dimensions[d] for d in axes])}"
        self.words = f"{subject} that win: {listed(self.won)}; that lose: {listed(self.lost)}"


def least_cap(file: Certificate, answer: Any) -> tuple[str, str]:
    """A larger cap is never worse, so a cap that wins is the least if one less loses."""
    points = Points(file, record(answer, "answer", "dimensions winning losing least"), of_caps=True)
    if answer["least"] is None:
        return points.verdict, points.words
    least, size = integer(answer["least"], "answer.least", 0), len(points.axes)
    is_least = [least] * size in points.won and (least == 0 or [least - 1] * size in points.lost)
    need(is_least, "least: it must win, and one less lose")
    cap = file.told([least] * size, points.axes)
    return points.verdict, f"The least {'common cap' if size > 1 else 'cap'} is {cap}. {points.words}"


def pareto(file: Certificate, answer: Any) -> tuple[str, str]:
    record(answer, "answer", "dimensions winning losing capacities")
    need(type(answer["capacities"]) is bool, "malformed answer.capacities")
    points = Points(file, answer, of_caps=answer["capacities"])
    return points.verdict, points.words


def value(file: Certificate, answer: Any) -> tuple[str, str]:
    """In one dimension, the value is the mean of a simple cycle, so its denominator is at most that cycle's ticks.

    A fraction between two Farey neighbours has a larger denominator than both. So if one bound's denominator is too
    large for the value, the value is the other bound.
    """
    points = Points(file, record(answer, "answer", "dimensions winning losing value"), of_caps=False)
    if answer["value"] is None:
        return points.verdict, points.words
    is_free = file.credit == file.terms.cap == [None] and file.most_memory == inf
    has_two_bounds = len(points.won) == len(points.lost) == 1
    need(is_free and has_two_bounds, "value: an exact one needs one dimension, any credit and no cap")
    best, low, high = fractions([answer["value"]], "answer.value", 1)[0], points.won[0][0], points.lost[0][0]
    need(None not in (low, high) and best in (low, high), "value: it is not one of its bounds")
    ticks = file.game.clock[0].ticks  # a simple cycle enters each state at most once
    most_ticks = len({state for state, tick in zip(file.game.target, ticks) if tick}) * max(ticks)
    are_neighbours = (high - low) * low.denominator * high.denominator == 1
    other = high if best == low else low
    need(are_neighbours and other.denominator > most_ticks, "value: its bounds leave room for another")
    return points.verdict, f"The best mean payoff is exactly {best}, and is {'' if best == low else 'not '}attained"


QUESTIONS = {"solve": solve, "check": check, "all-states": all_states, "credits": credits, "fronts": fronts}
QUESTIONS |= {"shield": shield, "least-cap": least_cap, "pareto": pareto, "value": value}


# 12. Version 1. No later certificate comes to this section.


def fits_version_1(file: Certificate) -> None:
    is_plain = file.claim.keys() == set(CLAIM_KEYS.split()) and len(file.game.starts) == 1
    need(is_plain and file.game.low == file.game.high, "malformed version: version 1 asks no such question")
    record(file.fields, "certificate of version 1", FILE_KEYS, "clock units $schema")


def check_some_machine(file: Certificate, answer: dict[str, Any], is_rejected: bool) -> tuple[str, str]:
    player, caveat = answer["player"], "Nothing here says which machine was checked"
    if is_rejected:
        return "rejected", f"Some machine for the {PLAYERS[player]} {file.facts.refuted[player, None]}. {caveat}"
    file.facts.covering_game(player, file.terms, file.credit, file.game.starts)
    need("lowest" not in answer, "margin: only a controller that the certificate holds has one")
    return "accepted", f"Some machine for the {PLAYERS[player]} wins every play. {caveat}"


def play_of_some_machine(file: Certificate, part: dict[str, Any]) -> None:
    """With `guards`, the machine reads a level, and takes a step or ends only between the bounds that they give."""
    record(part, "part", "kind player state tail edge head start prefix cycle", "guards")
    graph = read_graph(file.game, part, part["player"])
    played = Replay(file, part, graph, file.terms, file.credit)
    for d, guard in enumerate(items(part.get("guards", [None] * file.count), "guards", file.count)):
        if guard is not None:
            low, high = (integers(row, "guards", len(graph.tail) + 1) for row in items(guard, "guards", 2))
            need(file.terms.cap[d] is not None and played.ends[d][0] == played.ends[d][1], "guard: not so")
            seen = [*zip(played.steps, played.levels[d]), (-1, played.ends[d])]  # the last bounds are for the end
            need(all(low[step] <= level <= high[step] for step, levels in seen for level in levels), "guard: not so")
    need(played.begins_at_a_start(), "initial: the play starts elsewhere")
    winner = played.winner(is_stuck=played.last not in graph.tail)
    need(winner == 3 - graph.player, "replay: the machine does not lose this play")
    file.facts.refuted[graph.player, None] = played.failure()


class Boxes:
    """Some controller counts its levels from `start` under `limit`, and keeps them in the box of each node."""

    def __init__(self, file: Certificate, part: dict[str, Any]) -> None:
        record(part, "part", "kind cap threshold credit limit start root state tail edge head low high covers layers")
        terms, credit = file.terms_of(part), amounts(part["credit"], "credit", file.count)
        self.file, self.graph = file, read_graph(file.game, part, 1)
        graph, nodes = self.graph, len(self.graph.state)
        closed(file.game, graph)
        self.weights = file.weights(file.game, graph.edge, terms)
        self.limit, start = (integers(part[key], key, file.count, 0) for key in ("limit", "start"))
        self.low = [integers(row, "low", file.count, 0) for row in items(part["low"], "low", nodes)]
        self.high = [integers(row, "high", file.count, 0) for row in items(part["high"], "high", nodes)]
        need(all(all_at_most(row, self.limit) for row in self.high), "capacity: a box is above the limit")
        need(all_at_most(self.limit, terms.cap), "capacity: the limit is above the cap")
        root = integer(part["root"], "root", 0, nodes)
        need(self.holds(root, start, start) and all_at_most(start, credit), "initial: the levels start outside the box")
        self.inductive(part["covers"])
        raised = [file.game.priority[state] + 1 for state in graph.state]  # an even play is now a lost one
        Layers(file, graph._replace(player=2), raised, self.rises_and_falls(), None).exhausted(part["layers"])
        memory_is_unbounded(file, "levels are memory too")
        file.facts.add(1, terms, [(graph.state[root], credit)])

    def holds(self, node: int, low: Amounts, high: Amounts) -> bool:
        return all_at_most(self.low[node], low) and all_at_most(high, self.high[node])

    def inductive(self, covers: Any) -> None:
        """A move is a node and an edge. Its tree divides the levels after it among the boxes that its steps lead to."""
        graph = self.graph
        moves = {move: step for step, move in enumerate(zip(graph.tail, graph.edge))}
        for ((node, edge), step), tree in zip(moves.items(), items(covers, "covers", len(moves))):
            weight = [column[step] for column in self.weights]
            image = [list(map(after, corner, weight, self.limit)) for corner in (self.low[node], self.high[node])]
            for leaf, (low, high) in pieces(self.file, tree, image, box_halves):
                link = integer(leaf, "covers", 0, len(graph.tail))
                holds = (graph.tail[link], graph.edge[link]) == (node, edge) and self.holds(graph.head[link], low, high)
                need(holds, f"inductive: a step from node {node} may end outside the boxes")

    def rises_and_falls(self) -> Columns:
        """A level and its room under the limit both stay at 0 or more. These bound how much each of them rises."""
        low, high, rises, falls = self.low, self.high, [], []
        for d, top in enumerate(self.limit):
            steps = list(zip(self.graph.tail, [top if w is None else w for w in self.weights[d]], self.graph.head))
            rises.append([min(w, top - low[u][d]) for u, w, _ in steps])
            falls.append([-w if high[v][d] < top else max(-w, high[u][d] - top) for u, w, v in steps])
        return rises + falls


PARTS_OF_VERSION_1 = {kind: PARTS[kind] for kind in ("machine", "steering", "walk")}
PARTS_OF_VERSION_1 |= {"boxes": Boxes, "play": play_of_some_machine}


# 13. The statement. It only puts a valid certificate into words.


def question_lines(file: Certificate) -> Iterator[tuple[str, str]]:
    """The whole question in the user's units, and whatever makes a number mean something else than it says."""
    game = file.game
    for controller in file.subjects:
        yield PLAYERS[controller.player], controller_words(controller)
    starts = ", ".join(json.dumps(game.names[state]) for state in game.starts)
    states, edges = counted(len(game.names), "state"), counted(len(game.source), "edge")
    yield "game", f"{states} and {edges}; plays start at {starts}"
    for d, name in enumerate(game.dimensions):
        yield "dimension", f"{json.dumps(name)}: {'; '.join(dimension_words(file, d))}"
    if odd := sum(priority % 2 for priority in game.priority):
        yield "priorities", f"the least that recurs must be even; an odd one is at {counted(odd, 'state')}"
    if file.fair:
        coins = counted(sum(game.coin), "state")
        yield "chance", f"fair coins pick at {coins}: priorities hold with probability 1, and levels on every play"
    yield "strategies", file.claim["strategies"]
    for words in file.assumed:
        yield "assumed", json.dumps(words)


def controller_words(controller: Controller) -> str:
    function = "" if controller.function is None else f"the function {json.dumps(controller.function)} in "
    origin = f", said to be {function}{' with '.join(controller.files)}" if controller.files else ""
    if controller.part is not None:
        return f"the controller that parts[{controller.part}] spells out{origin}"
    kind, graph = "cases that read the levels" if controller.tested else "a machine", controller.graph
    return f"{kind}, with {counted(len(graph.state), 'place')} and {counted(len(graph.tail), 'move')}{origin}"


def dimension_words(file: Certificate, d: int) -> Iterator[str]:
    game, cap, credit, spread = file.game, file.terms.cap[d], file.credit[d], file.credit_spread[d]
    highest = f" to {in_units(file, credit + spread, d)}" if spread else ""
    yield f"credit {in_units(file, credit, d)}{highest}, cap {in_units(file, cap, d)}"
    if file.terms.threshold:
        yield from threshold_words(file, d, file.terms.threshold[d])
    if file.overflow[d]:
        yield "a level above the cap loses" + (', so "any" is one finite amount' if None in (credit, cap) else "")
    if file.errors[d]:
        yield f"the controller reads it to within {in_units(file, file.errors[d], d)}"
    if ranged := sum(low < high for low, high in zip(game.low[d], game.high[d])):
        yield f"on {counted(ranged, 'edge')} the opponent picks its amount from a range"
    if file.units[d] != 1:
        yield f"its levels and the game's weights count steps of {1 / file.units[d]}"
    if game.refills[d]:
        yield f"on {counted(len(game.refills[d]), 'edge')} it is refilled: to its cap, or else by any finite amount"


def threshold_words(file: Certificate, d: int, threshold: Fraction | None) -> Iterator[str]:
    ticks, per_round, unit = file.game.clock[d]
    if threshold is None and d not in file.varied:
        yield "nothing is asked of it, so its weights count as 0"
        return
    yield "mean payoff as above" if threshold is None else f"mean payoff at least {threshold}"
    if lasting := [tick for tick in ticks if tick]:
        shortest, longest = (Fraction(tick, per_round) / file.units[d] for tick in (min(lasting), max(lasting)))
        if len(lasting) < len(ticks) or not shortest == longest == 1:
            rounds = str(shortest) if shortest == longest else f"{shortest} to {longest}"
            yield f"a mean is per round, and rounds pass on {counted(len(lasting), 'edge')}, {rounds} on each"
    else:
        yield "no time passes on any edge, so no cycle may lose"
    lists_amounts = file.question in ("credits", "fronts", "least-cap") or file.fields["answer"].get("capacities")
    lists_levels = "lowest" in file.fields["answer"] or (file.question == "shield" and threshold == 0)
    if file.credit[d] is None and file.terms.cap[d] is None and not (lists_amounts or lists_levels):
        return
    if d in file.varied:
        yield f"for a mean of p/q a tick, its credit and cap count (q*weight - p*ticks)/gcd({unit}*q, p)"
    elif threshold or unit > 1:
        q, p, divisor = file.game.reweighting(d, threshold)
        worth = "" if divisor == q else f", so a credit of 1 stands for {Fraction(divisor, q)}"
        sign = "+" if p < 0 else "-"
        yield f"its credit, cap and levels count each weight as ({q}*weight {sign} {abs(p)}*ticks)/{divisor}{worth}"


def in_units(file: Certificate, level: int | None, d: int) -> str:
    return "any" if level is None else str(level / file.units[d])


def spelled(values: list[Any]) -> str:
    return "(" + ", ".join("any" if value is None else str(value) for value in values) + ")"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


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
