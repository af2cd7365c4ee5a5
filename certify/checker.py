"""Checks a megcert certificate: `python3 -I -S checker.py FILE` exits with 0 if it is valid, and with 3 if not.

This file stands alone and searches for nothing. megcert's docs/certificates.md specifies what it reads.
Each *part* of a certificate proves facts: this player wins from this state with this credit, perhaps by one of the
certificate's *controllers*. The *answer* must then follow from those facts. Player 1 is the controller. Among amounts,
None is "any": more than every number.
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


def replaced(values: list[Any], at: int, value: Any) -> list[Any]:
    return [*values[:at], value, *values[at + 1 :]]


def at_most(small: int | None, large: int | None) -> bool:
    return large is None or (small is not None and small <= large)


def after(level: int | None, weight: int | None, cap: int | None) -> Any:
    """The level after a step, when all above the cap is thrown away."""
    if level is None or weight is None:
        return cap
    return level + weight if cap is None else min(level + weight, cap)


def spelled(values: list[Any]) -> str:
    return "(" + ", ".join("any" if value is None else str(value) for value in values) + ")"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


# The game.


class Terms(NamedTuple):
    """What a question may vary from part to part."""

    cap: list[Any]
    threshold: list[Any] | None


class Game:
    def __init__(self, document: Any, clock: Any, refills: Any) -> None:
        game = record(document, "game", "format version dimensions initial states edges", "also_from $schema")
        need(game["format"] == "megcert-game", "malformed game.format")
        integer(game["version"], "game.version", 1, 2)
        states = records(game["states"], "game.states", "name player", "priority position chance")
        edges = records(game["edges"], "game.edges", "from to", "weight action")
        self.names, self.dimensions = [state["name"] for state in states], game["dimensions"]
        if type(self.dimensions) is not list:
            self.dimensions = [f"e{d + 1}" for d in range(integer(self.dimensions, "game.dimensions", 0, 4097))]
        for names in (self.names, self.dimensions):
            distinct = all(type(name) is str for name in names) and len(set(names)) == len(names)
            need(distinct, "malformed game: names must be distinct strings")
        self.owner = integers([state["player"] for state in states], "game.states.player", None, 1, 3)
        self.priority = integers([state.get("priority", 0) for state in states], "game.states.priority", None, 0)
        self.coin = [state.get("chance", False) for state in states]
        fits = all(coin is False or (coin is True and owner == 2) for coin, owner in zip(self.coin, self.owner))
        need(fits, "malformed game.states.chance: it is true or false, and only at a state of the opponent")
        self.index = {name: number for number, name in enumerate(self.names)}
        self.starts = self.numbers([game["initial"], *items(game.get("also_from", []), "game.also_from")])
        self.source, self.target = (self.numbers([edge[end] for edge in edges]) for end in ("from", "to"))
        self.original: list[Any] = list(range(len(edges)))  # the file's edge that each one weighs as; None is free
        self.find_leaving()
        need(all(self.leaving), "malformed game: a state has no edge")
        count = len(self.dimensions)
        rows = [items(edge.get("weight", []), "game.edges.weight", count) for edge in edges]
        ends = [ranges([row[d] for row in rows]) for d in range(count)]
        self.low, self.high = [low for low, _ in ends], [high for _, high in ends]
        listed = [[]] * count if refills is None else items(refills, "refills", count)
        self.refills = [set(integers(each, "refills", None, 0, len(edges))) for each in listed]
        self.clock = [([1] * len(edges), 1, 1)] * count
        for d, time in enumerate([] if clock is None else items(clock, "clock", count)):
            record(time, "clock", "ticks per_round unit")
            ticks, unit = integers(time["ticks"], "clock.ticks", len(edges), 0), integer(time["unit"], "clock.unit", 0)
            divides = all(gcd(weight, unit) == unit for weight in {*self.low[d], *self.high[d]})
            need(divides and (unit == 1 or self.low[d] == self.high[d]), "malformed clock.unit: it must divide")
            self.clock[d] = ticks, integer(time["per_round"], "clock.per_round", 1, LARGEST_UNIT), unit

    def numbers(self, names: list[Any]) -> list[int]:
        found = [self.index.get(name, -1) if type(name) is str else -1 for name in names]
        need(-1 not in found, "malformed game: a state is not declared")
        return found

    def find_leaving(self) -> None:
        self.leaving: list[list[int]] = [[] for _ in self.owner]
        for edge, source in enumerate(self.source):
            self.leaving[source].append(edge)

    def weights(self, edges: list[int], threshold: list[Any] | None, d: int, refill: Any, high: bool = False) -> Any:
        """The low end of each edge's range, or the high end. A refill weighs `refill`, where None is any amount.

        With finite memory, a mean payoff of p/q a tick is the energy game with weights q·w − p·tick.
        """
        need(not (self.refills[d] and threshold and threshold[d]), "refill: a store with one has no mean payoff")
        written, (ticks, per_round, unit) = self.high[d] if high else self.low[d], self.clock[d]
        originals = [self.original[edge] for edge in edges]
        weight: dict[Any, Any] = {None: 0}
        if threshold is None:
            weight |= {edge: written[edge] for edge in set(originals) - {None}}
        elif threshold[d] is None:
            weight |= dict.fromkeys(originals, 0)
        else:
            p, q = (threshold[d] / per_round).as_integer_ratio()
            divisor = gcd(unit * q, p) or 1
            weight |= {edge: (q * written[edge] - p * ticks[edge]) // divisor for edge in set(originals) - {None}}
        return [refill if edge in self.refills[d] else weight[edge] for edge in originals]

    def with_gadgets(self, spend: Callable[[int], None]) -> Game:
        """The game without coins that the controller wins exactly where it wins this one with probability 1.

        At a coin of priority p, the opponent names an even q ≤ p + 1. The controller sees q and lets the opponent pick
        the outcome, or sees q − 1 and picks it itself; each such *branch* exists for the priorities 0 to p.
        """
        game = copy.copy(self)
        game.owner, game.priority, game.original = list(self.owner), list(self.priority), list(self.original)
        game.source, game.target = list(self.source), list(self.target)

        def add_states(owner: int, priorities: list[int]) -> list[int]:
            game.owner += [owner] * len(priorities)
            game.priority += priorities
            return list(range(len(game.owner) - len(priorities), len(game.owner)))

        def add_edges(edges: list[tuple[int, int, Any]]) -> None:
            spend(10 * len(edges))
            for source, target, original in edges:
                game.source.append(source)
                game.target.append(target)
                game.original.append(original)

        has_odd, level, branch = any(priority % 2 for priority in self.priority), 0, dict[int, int]()
        coins = [s for s, coin in enumerate(self.coin) if coin and has_odd and self.leaving[s][1:] and self.priority[s]]
        while coins:
            earlier, branch = branch, dict(zip(coins, add_states(1 if level % 2 else 2, [level] * len(coins))))
            if level == 0:
                game.source = [branch.get(source, source) for source in self.source]
                add_edges([(coin, branch[coin], None) for coin in coins])
            else:
                add_edges([(branch[coin], self.target[edge], edge) for coin in coins for edge in self.leaving[coin]])
            if level % 2:
                add_edges([(coin, branch[coin], None) for coin in coins if self.priority[coin] == level])
            elif level:
                chooser = dict(zip(coins, add_states(1, [self.priority[coin] for coin in coins])))
                add_edges([(coin, chooser[coin], None) for coin in coins])
                add_edges([(chooser[coin], side[coin], None) for side in (earlier, branch) for coin in coins])
            coins, level = [coin for coin in coins if self.priority[coin] > level], level + 1
        game.coin = [False] * len(game.owner)
        game.find_leaving()
        return game


def ranges(weights: list[Any]) -> tuple[list[int], list[int]]:
    """The low ends and the high ends of weights, each of which is an integer or a list of both ends."""
    if all(type(weight) is int for weight in weights):
        return weights, weights
    pairs = [integers(each if type(each) is list else [each, each], "game.edges.weight", 2) for each in weights]
    need(all(low <= high for low, high in pairs), "malformed game.edges.weight: a range is empty")
    return [low for low, _ in pairs], [high for _, high in pairs]


class Graph(NamedTuple):
    """A strategy on the game. Node n is at state[n]. Step i takes game edge edge[i] from node tail[i] to head[i]."""

    player: int
    state: list[int]
    tail: list[int]
    edge: list[int]
    head: list[Any]  # None where the controller runs out


def graph_of(game: Game, fields: dict[str, Any], player: Any) -> Graph:
    state = integers(fields["state"], "state", None, 0, len(game.owner))
    tail = integers(fields["tail"], "tail", None, 0, len(state))
    edge = integers(fields["edge"], "edge", len(tail), 0, len(game.source))
    head = items(fields["head"], "head", len(tail))
    integers([v for v in head if v is not None], "head", None, 0, len(state))
    for u, e, v in zip(tail, edge, head):
        if state[u] != game.source[e] or (v is not None and state[v] != game.target[e]):
            raise Invalid(f"legal: a step from node {u} does not follow edge {e}")
    return Graph(integer(player, "player", 1, 3), state, tail, edge, head)


def closed(game: Game, graph: Graph, own_moves: bool = True) -> None:
    """The strategy answers every move of its rival, and with `own_moves` it always has one of its own."""
    need(graph.player == 2 or None not in graph.head, "closed: a step of the controller's machine leads nowhere")
    edges = len(game.source)
    taken = Counter(key // edges for key in {u * edges + e for u, e in zip(graph.tail, graph.edge)})
    for node, state in enumerate(graph.state):
        if taken[node] < (own_moves if game.owner[state] == graph.player else len(game.leaving[state])):
            raise Invalid(f"closed: node {node} lacks a step")


# Decision trees over the levels.

Box = tuple[list[int], list[Any]]  # its least levels and its greatest


class Tree:
    """The entries are in preorder. A test [dimension, level] or [factors, bound] holds from that level or sum on, and
    is followed by the tree for where it fails and then by the tree for where it holds. Any other entry is a leaf."""

    def __init__(self, entries: Any, dimensions: int) -> None:
        self.entries = items(entries, "tree")
        self.tested: set[int] = set()
        self.second: dict[int, int] = {}  # for each test, where its second tree begins
        waiting: list[int] = []
        for at, entry in enumerate(self.entries):
            if at and type(self.entries[at - 1]) is not list:
                need(waiting, "malformed tree: it goes on after its last leaf")
                self.second[waiting.pop()] = at
            if type(entry) is list:
                waiting.append(at)
                integer(items(entry, "tree", 2)[1], "tree")
                if type(entry[0]) is list:
                    self.tested |= {d for d, factor in enumerate(integers(entry[0], "tree", dimensions)) if factor}
                else:
                    self.tested.add(integer(entry[0], "tree", 0, dimensions))
        need(self.entries and not waiting and type(self.entries[-1]) is not list, "tree: a piece is left over")

    def met(self, box: Box, spend: Callable[[int], None]) -> Iterator[tuple[int, Box]]:
        """The position of each leaf that some levels in the box may lead to, with the box as far as tests narrow it."""
        pending = [(0, box)]
        while pending:
            at, (low, high) = pending.pop()
            steps = 1
            while type(test := self.entries[at]) is list:
                steps += 1
                what, bound = test
                if type(what) is list:  # only a controller has such a test, and only on dimensions with a cap
                    ends = [(by * low[d], by * high[d]) for d, by in enumerate(what) if by]
                    fails, holds = sum(map(min, ends)) < bound, sum(map(max, ends)) >= bound
                else:
                    fails, holds = low[what] < bound, at_most(bound, high[what])
                if fails and holds:
                    is_single = type(what) is int
                    pending.append((self.second[at], (replaced(low, what, bound) if is_single else low, high)))
                    high = replaced(high, what, bound - 1) if is_single else high
                at = at + 1 if fails else self.second[at]
            spend(steps + len(low))
            yield at, (low, high)


# Controllers.


class Controller:
    """A strategy that the certificate is about. Its nodes are called places, and its steps moves.

    At a place with a tree, only the moves are allowed whose case is the leaf that the reading of the levels leads to.
    """

    def __init__(self, file: Certificate, fields: dict[str, Any]) -> None:
        files = [source_words(each) for each in items(fields.get("sources", []), "controllers.sources")]
        need(type(fields.get("function", "")) is str, "malformed controllers.function")
        function = f"the function {json.dumps(fields['function'])} in " if "function" in fields else ""
        self.digests = [each["sha256"] for each in fields.get("sources", [])]
        self.source = f", said to be {function}{' with '.join(files)}" if files else ""
        self.player, self.part = integer(fields.get("player"), "controllers.player", 1, 3), None
        if "part" in fields:  # a part spells it out: a walk, or a controller that steers
            record(fields, "controllers", "player part", "sources function")
            self.part = integer(fields["part"], "controllers.part", 0)
            return
        record(fields, "controllers", "player state roots tail edge head", "sources function trees tree case")
        self.graph = graph = graph_of(file.game, fields, self.player)
        need(None not in graph.head, "malformed controllers.head")
        self.roots = integers(fields["roots"], "controllers.roots", None, 0, len(graph.state))
        self.moves: list[list[int]] = [[] for _ in graph.state]
        for move, place in enumerate(graph.tail):
            self.moves[place].append(move)
        trees = [Tree(each, file.count) for each in items(fields.get("trees", []), "controllers.trees")]
        for tree in trees:
            integers([leaf for leaf in tree.entries if type(leaf) is not list], "controllers.trees", None, -1)
        numbers = integers(fields.get("tree", [-1] * len(graph.state)), "tree", len(graph.state), -1, len(trees))
        self.tree = [trees[number] if number >= 0 else None for number in numbers]
        self.case = integers(fields.get("case", [0] * len(graph.tail)), "controllers.case", len(graph.tail), 0)
        self.cases: dict[str, list[int]] = defaultdict(list)  # the moves of each place and case
        for move, (place, case) in enumerate(zip(graph.tail, self.case) if trees else ()):
            self.cases[f"{place} {case}"].append(move)
        self.tested = sorted(set().union(*(tree.tested for tree in trees)))
        is_own = all(file.game.owner[state] == 1 for state, tree in zip(graph.state, self.tree) if tree)
        need(is_own and (self.player == 1 or not trees), "malformed controllers.tree: only the controller reads levels")

    def choices(self, place: int, readings: Box, spend: Callable[[int], None]) -> Iterator[tuple[list[int], Box]]:
        """The moves that are allowed at the place, for each piece of the box of readings."""
        if tree := self.tree[place]:
            yield from ((self.cases[f"{place} {tree.entries[at]}"], box) for at, box in tree.met(readings, spend))
        else:
            yield self.moves[place], readings

    def described(self) -> str:
        if self.part is not None:
            return f"the controller that parts[{self.part}] spells out{self.source}"
        kind = "cases that read the levels" if self.tested else "a machine"
        sizes = counted(len(self.graph.state), "place"), counted(len(self.graph.tail), "move")
        return f"{kind}, with {' and '.join(sizes)}{self.source}"


def source_words(source: Any) -> str:
    """The file that a controller is said to come from. Its digest is checked, but not that it reads as these moves."""
    record(source, "controllers.sources", "name sha256", "text base64")
    need(all(type(value) is str for value in source.values()), "malformed controllers.sources: expected strings")
    need(("text" in source) != ("base64" in source), "malformed controllers.sources: expected text or base64")
    try:
        data = source["text"].encode() if "text" in source else base64.b64decode(source["base64"], validate=True)
    except ValueError:
        raise Invalid("malformed controllers.sources: its text cannot be decoded") from None
    need(hashlib.sha256(data).hexdigest() == source["sha256"], "source: the text has another SHA-256")
    return f"{json.dumps(source['name'])} (SHA-256 {source['sha256']})"


# The certificate.


class Certificate:
    """It can be made only from a valid file. `statement` says in words what that proves."""

    def __init__(self, data: bytes, refills: Any = None) -> None:
        """Version 1 writes a refill as a large weight. Whoever knows which edges those are may give `refills`."""
        self.fields, self.allowance = parsed(data)
        file, required = self.fields, "format version game question claim verdict answer parts"
        record(file, "certificate", required, "clock units refills controllers assumed model $schema")
        need(file["format"] == "megcert-certificate", "malformed format")
        self.version = integer(file["version"], "version", 1, 3)
        self.game = Game(file["game"], file.get("clock"), refills if self.version == 1 else file.get("refills"))
        self.count, self.start_set = len(self.game.dimensions), set(self.game.starts)
        self.read_claim(file["claim"])
        if self.version == 1:
            game, is_plain = self.game, len(self.claim) == 5 and len(self.game.starts) == 1
            need(is_plain and game.low == game.high, "malformed version: version 1 asks no such question")
            record(file, "certificate of version 1", required, "clock units $schema")
        units = items(file.get("units", [1] * self.count), "units", self.count)
        self.units = fractions([str(unit) if type(unit) is int else unit for unit in units], "units", self.count)
        fits = all(unit and unit > 0 and max(unit.as_integer_ratio()) < LARGEST_UNIT for unit in self.units)
        need(fits, "malformed units: each must be above 0, and have at most 100 digits")
        self.assumed = items(file.get("assumed", []), "assumed")
        need(all(type(words) is str for words in self.assumed), "malformed assumed: expected strings")
        listed = items(file.get("controllers", []), "controllers")
        need(all(type(each) is dict for each in listed), "malformed controllers: expected objects")
        self.controllers = [Controller(self, each) for each in listed]
        self.facts: dict[str, set[str]] = defaultdict(set)  # as text, since a file could make integers' hashes collide
        self.refuted: dict[tuple[int, Any], str] = {}  # how, by player and number of the controller or None
        self.machines: Counter[int] = Counter()  # how many each player has
        self.lowest: dict[int, list[Any]] = {}  # by a controller's number, levels that none of its plays falls below
        self.picked: dict[str, tuple[int, int]] = {}  # see `picks_credit`
        self.regions: dict[str, list[Tree]] = defaultdict(list)  # see `holds_cells`
        for self.part, part in enumerate(items(file["parts"], "parts")):
            kind = word(part.get("kind")) if type(part) is dict else ""
            known = kind in PARTS and kind != ("cells" if self.version == 1 else "boxes")
            need(known, f"not covered: {UNCOVERED[kind]}" if kind in UNCOVERED else "malformed parts.kind")
            try:
                PARTS[kind](self, part)
            except Invalid as error:
                raise Invalid(f"{error}, in parts[{self.part}]") from None
        self.question = word(file["question"])
        need(self.question in QUESTIONS, "malformed question")
        is_solution = self.question == "check" and max(self.machines.values(), default=0) <= 1
        need(self.claim["strategies"] != EVERYWHERE or is_solution, "memory: one strategy must win from every state")
        self.subjects: list[Controller] = []  # those that the answer is about
        self.varied: list[int] = []  # the dimensions in which the answer tries thresholds of its own
        self.verdict, words = QUESTIONS[self.question](self, file["answer"])
        need(file["verdict"] == self.verdict, f"verdict: the evidence shows {self.verdict}")
        self.statement = "\n".join([f"{words}.", *(f"  {label:10} {text}" for label, text in self.meaning())])

    def read_claim(self, claim: Any) -> None:
        optional = "credit_up_to sensor_error overflow chance"
        self.claim = record(claim, "claim", "credit cap threshold semantics strategies", optional)
        credit = ["any"] * self.count if claim["credit"] == "any" else claim["credit"]
        self.credit = amounts(credit, "credit", self.count)
        self.terms = self.terms_of(claim)
        ends = amounts(claim["credit_up_to"], "credit_up_to", self.count) if "credit_up_to" in claim else self.credit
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
        kind = word(claim["strategies"])
        self.memory = {"finite-memory": inf, EVERYWHERE: 1}.get(kind, 0)
        if re.fullmatch("memory-at-most-[0-9]{1,99}", kind):
            self.memory = int(kind.rpartition("-")[2])
        need(self.memory, f"not covered: {UNCOVERED['coins']}, or else malformed claim.strategies")

    @cached_property
    def losing_game(self) -> Game:
        """The game on which opponents play."""
        return self.game.with_gadgets(self.spend) if self.fair else self.game

    def meaning(self) -> Iterator[tuple[str, str]]:
        """The whole question in the user's units, and whatever makes a number mean something else than it says."""
        game, starts = self.game, ", ".join(json.dumps(self.game.names[state]) for state in self.game.starts)
        for controller in self.subjects:
            yield "controller" if controller.player == 1 else "opponent", controller.described()
        sizes = counted(len(game.names), "state"), counted(len(game.source), "edge")
        yield "game", f"{' and '.join(sizes)}; plays start at {starts}"
        for d, name in enumerate(game.dimensions):
            yield "dimension", f"{json.dumps(name)}: {'; '.join(self.dimension_words(d))}"
        if self.fair:
            coins = counted(sum(game.coin), "state")
            yield "chance", f"fair coins pick at {coins}: priorities hold with probability 1, and levels on every play"
        yield "strategies", self.claim["strategies"]
        for words in self.assumed:
            yield "assumed", json.dumps(words)

    def dimension_words(self, d: int) -> Iterator[str]:
        game, cap, credit = self.game, self.terms.cap[d], self.credit[d]
        highest = f" to {self.amount(credit + self.credit_spread[d], d)}" if self.credit_spread[d] else ""
        yield f"credit {self.amount(credit, d)}{highest}, cap {self.amount(cap, d)}"
        if self.terms.threshold:
            yield from self.threshold_words(d, self.terms.threshold[d])
        if self.overflow[d]:
            yield "a level above the cap loses" + (', so "any" is one finite amount' if None in (credit, cap) else "")
        if self.errors[d]:
            yield f"the controller reads it to within {self.amount(self.errors[d], d)}"
        if ranged := sum(low < high for low, high in zip(game.low[d], game.high[d])):
            yield f"on {counted(ranged, 'edge')} the opponent picks its amount from a range"
        if self.units[d] != 1:
            yield f"its levels and the game's weights count steps of {1 / self.units[d]}"
        if game.refills[d]:
            yield f"on {counted(len(game.refills[d]), 'edge')} it is refilled: to its cap, or else by any finite amount"

    def threshold_words(self, d: int, threshold: Fraction | None) -> Iterator[str]:
        ticks, per_round, unit = self.game.clock[d]
        if threshold is None and d not in self.varied:
            yield "nothing is asked of it, so its weights count as 0"
            return
        yield "mean payoff as above" if threshold is None else f"mean payoff at least {threshold}"
        if lasting := [tick for tick in ticks if tick]:
            shortest, longest = (Fraction(tick, per_round) / self.units[d] for tick in (min(lasting), max(lasting)))
            if (len(lasting), shortest, longest) != (len(ticks), 1, 1):
                rounds = str(shortest) if shortest == longest else f"{shortest} to {longest}"
                yield f"a mean is per round, and rounds pass on {counted(len(lasting), 'edge')}, {rounds} on each"
        else:
            yield "no time passes on any edge, so no cycle may lose"
        gives_levels = self.question in ("credits", "fronts", "least-cap")
        if (self.credit[d], self.terms.cap[d]) == (None, None) and not gives_levels:
            return
        if threshold is None or d in self.varied:
            yield f"for a mean of p/q a tick, its credit and cap count (q*weight - p*ticks)/gcd({unit}*q, p)"
        elif threshold or unit > 1:
            p, q = (threshold / per_round).as_integer_ratio()
            yield f"its credit and cap count each weight as ({q}*weight - {p}*ticks)/{gcd(unit * q, p)}"

    def amount(self, level: int | None, d: int) -> str:
        """In the units of the model that the game was built from."""
        return "any" if level is None else str(level / self.units[d])

    def told(self, levels: list[Any], axes: list[int] | None = None) -> str:
        return spelled([self.amount(level, d) for level, d in zip(levels, axes or range(self.count))])

    def spend(self, steps: int) -> None:
        self.allowance -= steps
        need(self.allowance >= 0, "work: the evidence asks for more than the file's size allows")

    def terms_of(self, fields: dict[str, Any]) -> Terms:
        cap, threshold = fields["cap"], fields["threshold"]
        self.spend(10 * self.count)
        cap = amounts(["any"] * self.count if cap is None else cap, "cap", self.count)
        return Terms(cap, None if threshold is None else fractions(threshold, "threshold", self.count))

    def weights(self, game: Game, edges: list[int], terms: Terms, high: bool = False) -> list[list[Any]]:
        """A column for each dimension. None is a refill that no cap stops."""
        self.spend(len(edges) * self.count)
        is_charged = terms.threshold and any(terms.threshold[d] != 0 for d in self.overflowing)
        need(not is_charged, "overflow: such a store has no mean payoff")
        return [game.weights(edges, terms.threshold, d, cap, high) for d, cap in enumerate(terms.cap)]

    def controller(self, part: dict[str, Any]) -> tuple[int, Controller]:
        number = integer(part["controller"], "controller", 0, len(self.controllers))
        need(self.controllers[number].part is None, "malformed controller: it has no moves")
        return number, self.controllers[number]

    def proves(self, player: int, terms: Terms, starts: list[tuple[int, list[Any]]], by: Any = None) -> None:
        """Notes that the player wins from each state with its credit. With `by`, each is a place of that controller."""
        self.facts[str((player, terms, by))].update(map(str, starts))

    def picks_credit(self, terms: Terms, state: int, d: int, low: int, high: int) -> None:
        """Where overflow loses, more credit may be worse. So "any" is one level, which must serve every start.

        The caller has shown that the levels from `low` to `high` win at this state.
        """
        if self.overflow[d] and state in self.start_set:
            least, most = self.picked.get(key := str((terms, d)), (low, high))
            self.spend(10 * self.count)
            self.picked[key] = max(least, low), min(most, high)
            need(max(least, low) <= min(most, high), "initial: no one credit serves every start")

    def holds_cells(self, player: int, terms: Terms, states: list[int], trees: list[Tree]) -> None:
        """Notes that the player wins from all levels in the cells of each tree, at that tree's state."""
        for state, tree in zip(states, trees) if terms == self.terms else ():
            self.regions[f"{player} {state}"].append(tree)

    def is_proved(self, player: int, terms: Terms, start: tuple[int, list[Any]], by: Any = None) -> bool:
        self.spend(10 * self.count)
        return str(start) in self.facts[str((player, terms, by))]

    def wins(self, player: int, terms: Terms, starts: list[tuple[int, list[Any]]], by: Any = None) -> None:
        """Some part must have proved that the player wins from each state with its credit."""
        self.spend(10 * (1 + len(starts)) * self.count)
        proved = self.facts[str((player, terms, by))]
        for state, credit in starts:
            if str((state, credit)) not in proved:
                where = f"state {state}" if by is None else f"with its strategy from {state}"
                raise Invalid(f"covering: no part shows that player {player} wins {where} at {spelled(credit)}")

    def wins_game(self, player: int, terms: Terms, credit: list[Any], states: list[int] | None = None) -> None:
        """The controller must win from every start, and the opponent from one."""
        starts = [(state, credit) for state in states or self.game.starts]
        if player == 2:
            starts = [start for start in starts if self.is_proved(2, terms, start)] or starts
        self.wins(player, terms, starts)

    def wins_by(self, number: int, states: list[int]) -> None:
        """The strategy with this number must win from each of these states, as the claim asks."""
        controller = self.controllers[number]
        self.subjects.append(controller)
        by: Any = ("part", controller.part)
        if controller.part is None:
            rooted = {controller.graph.state[root] for root in controller.roots}
            need(rooted >= set(states), "initial: the strategy has no place at a start")
            states, by = controller.roots, number
        self.wins(controller.player, self.terms, [(each, self.credit) for each in states], by)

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


def machine(file: Certificate, part: dict[str, Any]) -> None:
    """The controller's energy stays above each node's bound, or the opponent keeps it below."""
    record(part, "part", "kind player cap threshold bound layers roots", "state tail edge head room controller place")
    terms, player = file.terms_of(part), integer(part["player"], "player", 1, 3)
    game = file.game if player == 1 else file.losing_game
    number, controller = file.controller(part) if "controller" in part else (None, None)
    need(not controller or (controller.player == player and not any(controller.tree)), "follows: it is another kind")
    need(not controller or game is file.game, "follows: under fair chance, no given opponent is checked")
    if controller and "place" not in part:
        graph, place = controller.graph, list(range(len(controller.graph.state)))
        record(part, "part", "kind player cap threshold bound layers roots controller", "room")
    else:
        need({"state", "tail", "edge", "head"} <= part.keys(), "malformed part: its graph is missing")
        need(controller or "place" not in part, "malformed part: it has places, and no controller")
        graph = graph_of(game, part, player)
        place = followed(file, graph, controller, part["place"]) if controller else []
    closed(game, graph)
    need(all(nodes <= file.memory for nodes in Counter(graph.state).values()), "memory: a state has too many nodes")
    bound = [amounts(row, "bound", len(graph.state)) for row in items(part["bound"], "bound", file.count)]
    weight, room = file.weights(game, graph.edge, terms), rooms(file, part, graph, terms)
    if player == 1:
        levels(graph, bound, weight, terms.cap)
    else:
        ceilings(graph, bound, weight, terms.cap)
    priority = [game.priority[state] for state in graph.state]
    peel(file, graph, priority, weight if player == 2 else None, outcomes(game, graph.edge), part["layers"])
    starts = []
    for root in items(part["roots"], "roots"):
        node = integer(items(root, "roots", 2)[0], "roots", 0, len(graph.state))
        credit = amounts(root[1], "roots", file.count)
        for d, (row, amount, cap) in enumerate(zip(bound, credit, terms.cap)):
            level = after(amount, 0, cap)
            holds = at_most(row[node], level) if player == 1 else at_most(level, row[node])
            need(holds, f"initial: the credit is on the wrong side of the bound of node {node}")
            if d in room:
                highest = row[node] if amount is None else amount + file.credit_spread[d]
                need(highest + room[d][node] <= cap, "room: the credit leaves too little under the cap")
                if amount is None:
                    file.picks_credit(terms, graph.state[node], d, row[node], cap - room[d][node])
        starts.append((node, credit))
    file.machines[player] += 1
    file.proves(player, terms, [(graph.state[node], credit) for node, credit in starts])
    if controller and number is not None:
        file.proves(player, terms, [(place[node], credit) for node, credit in starts], number)
        claimed = {place[node] for node, credit in starts if credit == file.credit}
        file.spend(len(controller.roots))
        if player == 1 and terms == file.terms and claimed >= set(controller.roots):
            file.lowest[number] = [min(row, default=0) for row in bound]


def followed(file: Certificate, graph: Graph, controller: Controller, listed: Any) -> list[int]:
    """The controller's place under each node. The graph must have a step for each of that place's moves."""
    own = controller.graph
    place = integers(listed, "place", len(graph.state), 0, len(own.state))
    need([own.state[each] for each in place] == graph.state, "follows: a node and its place are at different states")
    steps = {f"{u} {e} {v if v is None else place[v]}" for u, e, v in zip(graph.tail, graph.edge, graph.head)}
    for node, each in enumerate(place):
        file.spend(len(controller.moves[each]))
        state, answered = graph.state[node], {own.edge[move] for move in controller.moves[each]}
        wanted = 1 if file.game.owner[state] == own.player else len(file.game.leaving[state])
        need(len(answered) >= wanted, "closed: a place lacks a move")
        for move in controller.moves[each]:
            if steps.isdisjoint(f"{node} {own.edge[move]} {head}" for head in (own.head[move], None)):
                raise Invalid(f"follows: node {node} has no step for move {move} of the strategy")
    return place


def levels(graph: Graph, bound: list[list[Any]], weights: list[list[Any]], caps: list[Any]) -> None:
    for level, weight, cap in zip(bound, weights, caps):
        need(None not in level, "malformed bound: a level must be a number")
        need(all(at_most(each, cap) for each in level), "capacity: a level is above the cap")
        for u, w, v in zip(graph.tail, weight, graph.head):
            if w is not None and level[u] + w < level[v]:
                raise Invalid(f"inductive: the step from node {u} may end below the level of node {v}")


def rooms(file: Certificate, part: dict[str, Any], graph: Graph, terms: Terms) -> dict[int, list[int]]:
    """For each store that must not overflow, how much room under the cap the controller keeps at each node."""
    stores = file.overflowing if graph.player == 1 else []
    room = [integers(row, "room", len(graph.state), 0) for row in items(part.get("room", []), "room", len(stores))]
    highest = file.weights(file.game, graph.edge, terms, high=True) if stores else []
    for d, row in zip(stores, room):
        need(terms.cap[d] is not None, "overflow: the store has no cap")
        keeps = all(row[u] - w >= row[v] for u, w, v in zip(graph.tail, highest[d], graph.head))
        need(keeps, "room: a step may leave less than its next node needs")
    return dict(zip(stores, room))


def ceilings(graph: Graph, bound: list[list[Any]], weights: list[list[Any]], caps: list[Any]) -> None:
    """The opponent takes the low end of every range."""
    alive = {step for step, head in enumerate(graph.head) if head is None}  # not yet shown to run out
    for ceiling, weight, cap in zip(bound, weights, caps):
        for step, (u, w, v) in enumerate(zip(graph.tail, weight, graph.head)):
            level = after(ceiling[u], w, cap)
            if v is not None and not at_most(level, ceiling[v]):
                raise Invalid(f"ceiling: the step from node {u} may end above the ceiling of node {v}")
            if v is None and not at_most(0, level):
                alive.discard(step)
    need(not alive, "runs-out: the controller may survive a step that leads nowhere")


# Layers.


def outcomes(game: Game, edges: list[int]) -> list[Any] | None:
    """For each step, its edge if a fair coin picks that, and else None. None if the game has no coins."""
    return [edge if game.coin[game.source[edge]] else None for edge in edges] if any(game.coin) else None


def peel(file: Certificate, graph: Graph, priority: list[int], rises: Any, outcome: Any, layers: Any) -> None:
    """A play that the graph's player loses takes only live steps from some point on. In the end none is live.

    `rises` has a column for each quantity that stays at 0 or more on such a play: how much each step may raise it.
    """
    tail, head = graph.tail, graph.head
    live = [step for step in range(len(head)) if head[step] is not None]
    for layer in records(layers, "layers", "kind nodes values", "weightings choices"):
        file.spend(len(live) * (1 + len(rises or ())))
        nodes = integers(layer["nodes"], "layers.nodes", None, 0, len(priority))
        value = dict(zip(nodes, integers(layer["values"], "layers.values", len(nodes))))
        need(all(tail[i] in value and head[i] in value for i in live), "malformed layers.nodes: one is missing")
        slack = [value[tail[i]] - value[head[i]] for i in live]
        if layer["kind"] == "floor":  # the rival has no priority below it, so it loses a play that keeps going there
            below = {i for i in live if priority[tail[i]] < value[tail[i]]}
            need(not any(slack), "parity: a step changes the floor")
            need(all(priority[tail[i]] % 2 == graph.player - 1 for i in below), "parity: the floor is too high")
            slack = [int(i in below) for i in live]
        elif layer["kind"] == "drain" and rises is not None:  # a sum of the quantities with factors λ is bounded below
            rows = items(layer.get("weightings"), "layers.weightings")
            rows = [integers(row, "weightings", len(rises), 0) for row in rows]
            choice = dict(zip(nodes, integers(layer.get("choices"), "layers.choices", len(nodes), 0, len(rows))))
            need(all(choice[tail[i]] == choice[head[i]] for i in live), "weighting: a step changes it")
            for d, rise in enumerate(rises):
                shares = [rows[choice[tail[i]]][d] for i in live]
                need(not any(by and rise[i] is None for by, i in zip(shares, live)), "refill: a drain counts one")
                slack = [each - by * (rise[i] or 0) for each, by, i in zip(slack, shares, live)]
        elif layer["kind"] == "coins" and outcome is not None:  # a node above 0 has an outcome that only descends
            file.spend(len(tail))
            staying = {(tail[i], outcome[i]) for i in live if not 0 < value[head[i]] < value[tail[i]]}
            leaving = {node for node, edge in zip(tail, outcome) if (node, edge) not in staying}
            need(all(tail[i] in leaving for i in live if value[tail[i]] > 0), "coin: a play may stay at a node")
            slack = [int(value[tail[i]] > 0 or value[head[i]] > 0) for i in live]
        else:
            need(layer["kind"] == "rank", "malformed layers.kind")
        need(all(each >= 0 for each in slack), f"{'order' if layer['kind'] == 'rank' else 'potential'}: a step climbs")
        live = [step for step, each in zip(live, slack) if each == 0]
    need(not live, "exhausted: steps remain after the last layer")


# Cells: boxes of levels that no play leaves.


class Step(NamedTuple):
    """A way to leave a cell."""

    cell: int
    edge: int
    place: int  # that it leads to
    before: Box
    amounts: Box
    after: Box  # before any cap


class Cells:
    """Each place has a tree, whose leaves 1 are the cells. They are numbered in the order in which they are written."""

    def __init__(self, file: Certificate, listed: Any, places: int, caps: list[Any]) -> None:
        self.file, self.caps = file, caps
        self.trees = [Tree(each, file.count) for each in items(listed, "trees", places)]
        self.place: list[int] = []
        self.box: list[Box] = []
        self.number: list[dict[int, int]] = [{} for _ in self.trees]  # of the cell at each position of a tree
        for place, tree in enumerate(self.trees):
            integers([each[0] if type(each) is list else each for each in tree.entries], "trees", None, 0)
            for at, box in tree.met(([0] * file.count, caps), file.spend):
                if tree.entries[at] == 1:
                    self.number[place][at] = len(self.box)
                    self.place.append(place)
                    self.box.append(box)

    def holding(self, place: int, box: Box, failure: str) -> list[int]:
        """The cells that hold all levels of the box at which the play goes on."""
        caps, overflow = self.caps, self.file.overflow
        low = [max(0, level if loses else after(level, 0, cap)) for level, cap, loses in zip(box[0], caps, overflow)]
        high = [after(level, 0, cap) for level, cap in zip(box[1], caps)]
        if not all(map(at_most, low, high)):
            return []
        found = [self.number[place].get(at, -1) for at, _ in self.trees[place].met((low, high), self.file.spend)]
        need(-1 not in found, failure)
        return found

    def peel(self, steps: list[Step], priority: list[int], outcome_of: Callable[[list[int]], Any], layers: Any) -> None:
        """Each step must end in cells, and the layers must leave no cycle of them whose least priority is even.

        A level stays at 0 or more, and so does its room under the cap, so layers may drain both.
        """
        links: list[tuple[Step, int]] = []
        for step in steps:
            failure = f"inductive: a step from cell {step.cell} may leave the cells"
            links += [(step, head) for head in self.holding(step.place, step.after, failure)]
        self.file.spend(2 * len(links) * self.file.count)
        rises = [[self.rise(d, step, self.box[head]) for step, head in links] for d in range(self.file.count)]
        falls = [[self.fall(d, step, self.box[head]) for step, head in links] for d in range(self.file.count)]
        edges = [step.edge for step, _ in links]
        graph = Graph(2, self.place, [step.cell for step, _ in links], edges, [head for _, head in links])
        peel(self.file, graph, priority, rises + falls, outcome_of(edges), layers)

    def rise(self, d: int, step: Step, goal: Box) -> Any:
        """The most by which the level rises on a step that ends in the box. None is a refill of any amount."""
        most, top = step.amounts[1][d], goal[1][d]
        return most if most is None or top is None else min(most, top - step.before[0][d])

    def fall(self, d: int, step: Step, goal: Box) -> int:
        """The most by which the room under the cap rises. A store that may grow for ever has no room to count."""
        least, high, cap, loses = step.amounts[0][d], step.before[1][d], self.caps[d], self.file.overflow[d]
        if cap is None:
            return -least if loses else 0
        gain = least if loses or goal[1][d] < cap else min(least, cap - high)
        return -int(max(gain, goal[0][d] - high))


def cells(file: Certificate, part: dict[str, Any]) -> None:
    need(file.memory == inf, "memory: levels are memory too")
    (controller_cells if "controller" in part else opponent_cells)(file, part)


def controller_cells(file: Certificate, part: dict[str, Any]) -> None:
    """A controller that reads the levels keeps them in the cells, whatever the amounts and the readings."""
    record(part, "part", "kind controller cap threshold credit start trees layers")
    (number, controller), game, terms = file.controller(part), file.game, file.terms_of(part)
    graph, credit = controller.graph, amounts(part["credit"], "credit", file.count)
    need(controller.player == 1, "follows: the strategy is the opponent's")
    need(all(terms.cap[d] is not None for d in controller.tested), "capacity: a level that is read has no cap")
    need(all(terms.cap[d] is not None for d in file.overflowing), "overflow: the store has no cap")
    closed(game, graph, own_moves=False)
    held = Cells(file, part["trees"], len(graph.state), terms.cap)
    steps = list(controller_steps(file, controller, held, terms))
    raised = [game.priority[graph.state[place]] + 1 for place in held.place]  # now an even cycle is the opponent's
    held.peel(steps, raised, lambda edges: outcomes(game, edges), part["layers"])
    start = cells_start(file, part, controller, held, terms, credit)
    file.holds_cells(1, terms, graph.state, held.trees)
    file.proves(1, terms, [(graph.state[root], credit) for root in controller.roots])
    file.proves(1, terms, [(root, credit) for root in controller.roots], number)
    if terms == file.terms and credit == file.credit:
        lowest = [min([level, *(step.after[0][d] for step in steps)]) for d, level in enumerate(start)]
        file.lowest[number] = [after(level, 0, cap) for level, cap in zip(lowest, terms.cap)]


def controller_steps(file: Certificate, controller: Controller, held: Cells, terms: Terms) -> Iterator[Step]:
    """Every way to leave a cell. None of them may run out or overflow."""
    graph = controller.graph
    lows, highs = (file.weights(file.game, graph.edge, terms, high) for high in (False, True))
    # A win may pick the amount of a refill that no cap stops. This one passes every test of the cells' trees.
    plenty = max([0, *(each[1] for tree in held.trees for each in tree.entries if type(each) is list)])
    for cell, (place, box) in enumerate(zip(held.place, held.box)):
        for move, (low, high) in allowed(file, controller, place, box, terms.cap):
            file.spend(10 * (1 + file.count))
            least = [plenty if column[move] is None else column[move] for column in lows]
            most = [column[move] for column in highs]
            lowest = [level + amount for level, amount in zip(low, least)]
            highest = [after(level, amount, None) for level, amount in zip(high, most)]
            need(min(lowest, default=0) >= 0, f"nonnegative: a step from cell {cell} may run out")
            fits = all(highest[d] <= terms.cap[d] for d in file.overflowing)
            need(fits, f"overflow: a step from cell {cell} may pass the cap")
            yield Step(cell, graph.edge[move], graph.head[move], (low, high), (least, most), (lowest, highest))


def allowed(
    file: Certificate, controller: Controller, place: int, box: Box, caps: list[Any]
) -> Iterator[tuple[int, Box]]:
    """Each move that the controller may take from levels in the box, with the levels at which it may."""
    (low, high), errors = box, file.errors
    readings = [max(0, level - error) for level, error in zip(low, errors)], list(map(after, high, errors, caps))
    for moves, (least, most) in controller.choices(place, readings, file.spend):
        need(moves, f"fires: at place {place}, the controller may have no move")
        lowest = [max(level, read - error) for level, read, error in zip(low, least, errors)]
        highest = list(map(after, most, errors, high))
        yield from ((move, (lowest, highest)) for move in moves)


def cells_start(
    file: Certificate, part: dict[str, Any], controller: Controller, held: Cells, terms: Terms, credit: list[Any]
) -> list[int]:
    """The least levels at the start. From them to the top of the range of credits, all must be in cells."""
    start = integers(part["start"], "start", file.count, 0)
    for d, (level, amount) in enumerate(zip(start, credit)):
        if amount is None and d in controller.tested and not file.overflow[d]:
            amount = terms.cap[d]  # any credit fills the store, and this controller may play worse with more
        need(amount in (None, level), "initial: the levels at the start are not the credit")
    highest = [level + spread for level, spread in zip(start, file.credit_spread)]
    need(all(highest[d] <= terms.cap[d] for d in file.overflowing), "overflow: the credit is above the cap")
    for root in controller.roots:
        file.spend(10 * file.count)
        held.holding(root, (start, highest), "initial: the levels start outside the cells")
        for d in (d for d, amount in enumerate(credit) if amount is None):
            file.picks_credit(terms, controller.graph.state[root], d, start[d], start[d])
    return start


def opponent_cells(file: Certificate, part: dict[str, Any]) -> None:
    """An opponent keeps the levels in the cells, or ends the play, by the amounts nearest to each step's aim."""
    record(part, "part", "kind cap threshold credit state start trees choices aims layers")
    game, terms, credit = file.losing_game, file.terms_of(part), amounts(part["credit"], "credit", file.count)
    held = Cells(file, part["trees"], len(game.owner), terms.cap)
    choices = integers(part["choices"], "choices", len(held.box), -1, len(game.source))
    taken = []
    for cell, (state, edge) in enumerate(zip(held.place, choices)):
        need(edge < 0 if game.owner[state] == 1 else edge >= 0 and game.source[edge] == state, "legal: not a choice")
        taken += [(cell, each) for each in ([edge] if edge >= 0 else game.leaving[state])]
        file.spend(len(game.leaving[state]) if edge < 0 else 1)
    small, large = (file.weights(game, [edge for _, edge in taken], terms, high) for high in (False, True))
    steps = []
    for at, ((cell, edge), aims) in enumerate(zip(taken, items(part["aims"], "aims", len(taken)))):
        sides: list[Any] = []
        for d, (low, high, aim) in enumerate(zip(*held.box[cell], integers(aims, "aims", file.count, -2))):
            a, b = small[d][at], large[d][at]
            if a is None:  # the controller may take any refill
                sides.append((0, None, low, None))
                continue
            most = b if aim == -2 else min(max(aim - low, a), b)
            least = b if aim == -2 else a if high is None else min(max(aim - high, a), b)
            sides.append((least, most, low + most, after(high, least, None)))
        least, most, lowest, highest = ([side[column] for side in sides] for column in range(4))
        steps.append(Step(cell, edge, game.target[edge], held.box[cell], (least, most), (lowest, highest)))
    held.peel(steps, [game.priority[state] for state in held.place], lambda _: None, part["layers"])
    state, start = integer(part["state"], "state", 0, len(file.game.owner)), amounts(part["start"], "start", file.count)
    for level, amount, spread in zip(start, credit, file.credit_spread):
        need(level is None or (amount is not None and amount <= level <= amount + spread), "initial: not a credit")
    held.holding(state, ([level or 0 for level in start], start), "initial: the levels start outside the cells")
    file.holds_cells(2, terms, list(range(len(game.owner))), held.trees)
    file.proves(2, terms, [(state, credit)])


def boxes(file: Certificate, part: dict[str, Any]) -> None:
    """Version 1 only. Some controller counts its levels from `start` under `limit`, and keeps them in the boxes."""
    record(part, "part", "kind cap threshold credit limit start root state tail edge head low high covers layers")
    terms, credit = file.terms_of(part), amounts(part["credit"], "credit", file.count)
    graph = graph_of(file.game, part, 1)
    closed(file.game, graph)
    size, tail, head, weights = len(graph.state), graph.tail, graph.head, file.weights(file.game, graph.edge, terms)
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
        weight = [column[step] for column in weights]
        image = [list(map(after, corner[tail[step]], weight, limit)) for corner in (low, high)]
        for leaf, piece in file.leaves(tree, image, box_halves):
            link = integer(leaf, "covers", 0, len(tail))
            holds = (tail[link], graph.edge[link]) == move and within(piece[0], piece[1], head[link])
            need(holds, f"inductive: a step from node {move[0]} may end outside the boxes")

    # A level and its distance from the limit both stay at 0 or more. These bound how much each of them rises.
    rises, falls = [], []
    for d, (column, top) in enumerate(zip(weights, limit)):
        column = [top if w is None else w for w in column]
        rises.append([min(w, top - low[u][d]) for u, w in zip(tail, column)])
        falls.append([-w if high[v][d] < top else max(-w, high[u][d] - top) for u, w, v in zip(tail, column, head)])
    raised = [file.game.priority[state] + 1 for state in graph.state]  # now an even cycle is the opponent's
    peel(file, graph._replace(player=2), raised, rises + falls, None, part["layers"])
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
    weight = steered_weights(file, part)
    earnings = earnings_of(weight, scale)
    rank = integers(part["rank"], "rank", len(game.names), -1)

    def allowed(states: list[int], moves: Any) -> list[int]:
        edges = []
        for state, move in zip(states, integers(moves, "moves", len(states), -1, len(game.source))):
            need(game.owner[state] == 2 or (move >= 0 and game.source[move] == state), "legal: a move is not an edge")
            edges += game.leaving[state] if game.owner[state] == 2 else [move]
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
    need(not any(file.overflow), "overflow: steering does not avoid it")
    for by in (None, ("part", file.part)):
        file.proves(1, terms, [(state, credit) for state in starts], by)


def steered_weights(file: Certificate, part: dict[str, Any]) -> list[list[int]]:
    """A column for each dimension. A win may pick the amount of a refill, which version 1 wrote as its weight."""
    game, threshold = file.game, file.terms_of(part).threshold
    written = [min((column[e] for e in edges), default=0) for column, edges in zip(game.low, game.refills)]
    taken = integers(part.get("refill", written), "refill", file.count, 0)
    return [game.weights(list(range(len(game.source))), threshold, d, by) for d, by in enumerate(taken)]


def earnings_of(weights: list[list[int]], scale: list[Fraction]) -> list[list[int]]:
    """What each edge pays off each debt. A dimension of scale 0 has none."""
    return [[w * by.numerator // by.denominator for w in column] for column, by in zip(weights, scale) if by]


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


class Stretch(NamedTuple):
    """Consecutive steps, taken so many times. For each, how far above its range's low end each amount lies, and how far
    above the level each reading does."""

    steps: list[int]
    times: int
    extras: list[list[int]]
    errors: list[list[int]]


class Play:
    """The prefix, and then the cycle for ever. Without a cycle, it ends with the prefix."""

    def __init__(self, file: Certificate, part: dict[str, Any], graph: Graph, terms: Terms, credit: list[Any]) -> None:
        self.file, self.graph, self.caps = file, graph, terms.cap
        self.start = integer(part["start"], "start", 0, len(graph.state))
        self.prefix, self.last = self.stretches(self.start, part["prefix"])
        self.cycle, end = self.stretches(self.last, part["cycle"])
        need(end == self.last, "replay: the cycle does not close")
        file.spend(10 * sum(len(stretch.steps) for stretch in self.prefix + self.cycle) * file.count)
        self.survives = True
        self.levels: list[list[Any]] = []  # for each dimension, before each step on its first lap and its last
        self.ends: list[tuple[Any, Any]] = []  # for each dimension, the level after the prefix and after one cycle
        low, high = (file.weights(file.game, graph.edge, terms, high) for high in (False, True))
        for d, amount in enumerate(credit):
            self.follow(d, amount, low[d], high[d])

    def stretches(self, node: int, listed: Any) -> tuple[list[Stretch], int]:
        """With the node at which they end."""
        graph, count, found = self.graph, self.file.count, []
        for each in items(listed, "play"):
            need(len(items(each, "play")) in (2, 4), "malformed play: a stretch has two entries or four")
            steps, times, first = integers(each[0], "play", None, 0, len(graph.tail)), integer(each[1], "play", 1), node
            for step in steps:
                need(graph.tail[step] == node and graph.head[step] is not None, "replay: the steps do not join")
                node = graph.head[step]
            need(steps and (times == 1 or node == first), "replay: a stretch is empty, or repeats without closing")
            picks = [[integers(row, "play", count) for row in items(rows, "play", len(steps))] for rows in each[2:]]
            found.append(Stretch(steps, times, *(picks or [[[0] * count] * len(steps)] * 2)))
        return found, node

    def follow(self, d: int, credit: Any, low: list[Any], high: list[Any]) -> None:
        """From lap to lap a level moves one way, so a stretch's first lap and its last enclose all the others."""
        loses, cap, whole = self.file.overflow[d], self.caps[d], self.prefix + self.cycle
        need(not loses or None not in (credit, cap), "overflow: the store needs a cap and a definite credit")
        spill = None if loses else cap
        plenty = 3 * sum(abs(low[step] or 0) * stretch.times for stretch in whole for step in stretch.steps) + 1
        level, seen, ends, gain = after(credit, 0, spill), [], [], 0
        for part in (self.prefix, self.cycle, self.cycle):  # if the cycle loses nothing, no later lap is worse
            gain = 0
            for steps, times, extras, _ in part:
                fits = all(0 <= extra[d] <= (high[step] or 0) - (low[step] or 0) for step, extra in zip(steps, extras))
                need(fits, "range: an amount lies outside it")
                weights = [plenty if low[step] is None else low[step] + extra[d] for step, extra in zip(steps, extras)]
                first, full = [level], spill  # `full` is where a lap ends that starts at the cap
                for weight in weights:
                    first.append(after(first[-1], weight, spill))
                    full = after(full, weight, spill)
                last = [level if times == 1 else after(first[-1], (times - 2) * sum(weights), full)]
                for weight in weights:
                    last.append(after(last[-1], weight, spill))
                seen += list(zip(first, last))[:-1]
                level, gain = last[-1], gain + times * sum(weights)
            ends.append(level)
        every = [each for pair in [*seen, (level, level)] for each in pair]
        self.survives &= gain >= 0 and all(at_most(0, each) for each in every)
        self.survives &= not loses or (gain <= 0 and all(each <= cap for each in every))
        self.levels.append(seen)
        self.ends.append((ends[0], ends[1]))

    def is_lowest(self) -> bool:
        """Whether every amount is the low end of its range."""
        return not any(any(extra) for stretch in self.prefix + self.cycle for extra in stretch.extras)

    def winner(self, is_stuck: bool) -> int:
        """0 if the play ends too soon to tell. A strategy that `is_stuck` at the end has lost."""
        if not self.survives and (self.graph.player == 1 or self.cycle or not is_stuck):
            return 2
        if not self.cycle:
            return 3 - self.graph.player if is_stuck else 0
        states = (self.graph.state[self.graph.tail[step]] for stretch in self.cycle for step in stretch.steps)
        return 2 if min(self.file.game.priority[state] for state in states) % 2 else 1

    def failure(self) -> str:
        """For a play that refutes its strategy. An opponent must have a move even where the controller has run out."""
        if self.graph.player == 2 and not self.survives:
            return "lacks a move at a place that its moves lead to, if the levels are ignored"
        return "allows a play that it does not win"

    def cases(self, controller: Controller, place: int, levels: list[tuple[Any, Any]], errors: list[int]) -> set[int]:
        """The leaves that the readings may lead to, of all levels between the two in each dimension."""
        need(all(abs(error) <= most for error, most in zip(errors, self.file.errors)), "sensor: an error is too large")
        tree, low, high = controller.tree[place], [0] * len(levels), [0] * len(levels)
        for d in controller.tested:
            low[d], high[d] = sorted(max(0, after(level, errors[d], self.caps[d])) for level in levels[d])
        return {tree.entries[at] for at, _ in tree.met((low, high), self.file.spend)} if tree else set()


def play(file: Certificate, part: dict[str, Any]) -> None:
    """A play that a strategy allows, and that its player does not win."""
    if file.version == 1:
        play_of_some_machine(file, part)
        return
    record(part, "part", "kind controller start levels prefix cycle", "error")
    (number, controller), start = file.controller(part), amounts(part["levels"], "levels", file.count)
    need(controller.player == 1 or not (file.fair or any(file.overflow)), "follows: no such opponent is checked")
    for d, (level, amount) in enumerate(zip(start, file.credit)):
        spread = file.credit_spread[d] if controller.player == 1 else 0  # an opponent picks the least credit
        is_credit = level is None if amount is None else level is not None and amount <= level <= amount + spread
        need(is_credit, "initial: the levels at the start are not the credit")
    need(
        all(None not in (start[d], file.terms.cap[d]) for d in controller.tested),
        "initial: a level that is read is any",
    )
    graph, played = controller.graph, Play(file, part, controller.graph, file.terms, start)
    is_start = graph.state[played.start] in file.game.starts or file.claim["strategies"] == EVERYWHERE
    need(is_start and played.start in controller.roots, "initial: the play starts elsewhere")
    need(controller.player == 1 or played.is_lowest(), "range: an opponent picks the low end")
    moves = [pair for stretch in played.prefix + played.cycle for pair in zip(stretch.steps, stretch.errors)]
    for at, (move, errors) in enumerate(moves):
        cases = played.cases(controller, graph.tail[move], [column[at] for column in played.levels], errors)
        need(cases <= {controller.case[move]}, "guard: another case fires")
    need(all(played.ends[d][0] == played.ends[d][1] for d in controller.tested), "guard: the levels do not repeat")
    errors = integers(part.get("error", [0] * file.count), "error", file.count)
    cases = played.cases(controller, played.last, [(level, level) for level, _ in played.ends], errors)
    is_stuck = not any(cases <= {controller.case[move]} for move in controller.moves[played.last])
    need(played.winner(is_stuck) == 3 - controller.player, "replay: the strategy does not lose this play")
    if file.fair and played.survives:
        trap(file, controller, played)
    file.refuted[controller.player, number] = played.failure()


def trap(file: Certificate, controller: Controller, played: Play) -> None:
    """The cycle takes every edge of each coin, at all the levels that the controller reads there."""
    graph, game, taken = controller.graph, file.game, defaultdict(set)
    need(all(stretch.times == 1 for stretch in played.cycle), "trap: a stretch of the cycle repeats")
    moves = [move for stretch in played.cycle for move in stretch.steps]
    for at, move in enumerate(moves, sum(len(stretch.steps) for stretch in played.prefix)):
        taken[graph.tail[move], str([played.levels[d][at] for d in controller.tested])].add(graph.edge[move])
    for (place, _), edges in taken.items():
        state = graph.state[place]
        need(not game.coin[state] or len(edges) == len(game.leaving[state]), "trap: a coin can leave the cycle")


def play_of_some_machine(file: Certificate, part: dict[str, Any]) -> None:
    """Version 1 only. With `guards`, the machine reads a level, and takes a step or ends only between those bounds."""
    record(part, "part", "kind player state tail edge head start prefix cycle", "guards")
    graph = graph_of(file.game, part, part["player"])
    played = Play(file, part, graph, file.terms, file.credit)
    steps = [step for stretch in played.prefix + played.cycle for step in stretch.steps]
    for d, guard in enumerate(items(part.get("guards", [None] * file.count), "guards", file.count)):
        if guard is not None:
            low, high = (integers(row, "guards", len(graph.tail) + 1) for row in items(guard, "guards", 2))
            seen = [*zip(steps, played.levels[d]), (-1, played.ends[d])]
            holds = file.terms.cap[d] is not None and played.ends[d][0] == played.ends[d][1]
            need(
                holds and all(low[step] <= each <= high[step] for step, pair in seen for each in pair), "guard: not so"
            )
    is_start = graph.state[played.start] in file.game.starts or file.claim["strategies"] == EVERYWHERE
    need(is_start, "initial: the play starts elsewhere")
    winner = played.winner(is_stuck=played.last not in graph.tail)
    need(winner == 3 - graph.player, "replay: the machine does not lose this play")
    file.refuted[graph.player, None] = played.failure()


def walk(file: Certificate, part: dict[str, Any]) -> None:
    """A play that the controller wins, and in which the opponent has no choice but that of the amounts."""
    record(part, "part", "kind cap threshold credit state tail edge head start prefix cycle")
    game, terms, credit = file.game, file.terms_of(part), amounts(part["credit"], "credit", file.count)
    played = Play(file, part, graph := graph_of(game, part, 1), terms, credit)
    need(all(game.owner[s] == 1 or len(game.leaving[s]) == 1 for s in graph.state), "alone: the opponent has a choice")
    need(played.is_lowest(), "range: a walk must win with the low ends")
    need(not any(file.overflow), "overflow: a walk does not avoid it")
    need(played.winner(is_stuck=False) == 1, "replay: the controller does not win this play")
    need(file.memory == inf, "memory: counting laps is memory too")
    for by in (None, ("part", file.part)):
        file.proves(1, terms, [(graph.state[played.start], credit)], by)


# The questions. Each returns the verdict that the facts show, and the answer in words.


def solve(file: Certificate, answer: Any) -> tuple[str, str]:
    winner = integer(record(answer, "answer", "winner", "controller")["winner"], "answer.winner", 1, 3)
    file.wins_game(winner, file.terms, file.credit)
    if "controller" in answer:
        number = integer(answer["controller"], "answer.controller", 0, len(file.controllers))
        need(file.controllers[number].player == winner, "covering: the strategy is the loser's")
        file.wins_by(number, file.game.starts)
    if winner == 1:
        return "win", "The controller wins" + (", by the strategy below" if file.subjects else "")
    return "lose", "The controller loses" + (", against the opponent below" if file.subjects else "")


def check(file: Certificate, answer: Any) -> tuple[str, str]:
    """From version 2 on, the answer is about the first controller, or for a solution about one of each player."""
    if type(answer) is dict and "winners" in answer:
        words, winners = all_states(file, answer)[1], answer["winners"]
        need(0 not in winners, "covering: a state has no winner")
        players = [each.player for each in file.controllers]
        need(file.version == 1 or players == sorted(set(winners)), "covering: each winner needs one strategy")
        for at, controller in enumerate(file.controllers):
            file.wins_by(at, [state for state, winner in enumerate(winners) if winner == controller.player])
        return "accepted", words
    player = integer(record(answer, "answer", "player", "lowest")["player"], "answer.player", 1, 3)
    who, number = "controller" if player == 1 else "opponent", None if file.version == 1 else 0
    need(number is None or [each.player for each in file.controllers] == [player], "covering: it needs one strategy")
    subject, caveat = f"The {who} below", ""
    if number is None:
        subject, caveat = f"Some machine for the {who}", ". Nothing here says which machine was checked"
    if (player, number) in file.refuted:
        record(answer, "answer", "player")
        file.subjects += file.controllers
        return "rejected", f"{subject} {file.refuted[player, number]}{caveat}"
    need(file.claim["strategies"] != EVERYWHERE, "covering: no play refutes the machine")
    if number is None:
        file.wins_game(player, file.terms, file.credit)
    else:
        file.wins_by(number, file.game.starts)
    if "lowest" in answer:
        need(player == 1 and number is not None, "margin: only a controller that the certificate holds has one")
        lowest = [each or 0 for each in amounts(answer["lowest"], "answer.lowest", file.count)]
        need(all(map(at_most, lowest, file.lowest.get(0, [0] * file.count))), "margin: a level may fall lower")
        caveat = f", and no level falls below {file.told(lowest)}"
    return "accepted", f"{subject} wins {'with probability 1' if file.fair else 'every play'}{caveat}"


def all_states(file: Certificate, answer: Any) -> tuple[str, str]:
    winners = integers(record(answer, "answer", "winners")["winners"], "answer.winners", len(file.game.names), 0, 3)
    for player in (1, 2):
        file.wins(player, file.terms, [(s, file.credit) for s, winner in enumerate(winners) if winner == player])
    words = f"As the answer lists them, the controller wins {winners.count(1)} states and loses {winners.count(2)}"
    starts = {winners[state] for state in file.game.starts}
    return "lose" if 2 in starts else "unknown" if 0 in starts else "win", words


def front(file: Certificate, answer: Any, states: list[int]) -> tuple[str, list[list[int]]]:
    """The credits win. With a cover they are the minimal ones: each box is above one of them, or its top loses."""
    record(answer, "front", "credits cover")
    need(file.claim["credit"] == "any", "malformed claim.credit: this question leaves it open")
    credits = [integers(each, "front.credits", file.count, 0) for each in items(answer["credits"], "front.credits")]
    need(not any(file.overflow), "overflow: with it, more credit may lose")
    file.wins(1, file.terms, [(state, credit) for state in states for credit in credits])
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
    for credit in losing:
        file.wins_game(2, file.terms, credit, states)
    return "win" if credits else "lose", credits


def credits(file: Certificate, answer: Any) -> tuple[str, str]:
    verdict, found = front(file, answer, file.game.starts)
    need(verdict != "unknown", "covering: the answer says nothing")
    listed = ", ".join(map(file.told, found)) or "none"
    return verdict, f"{'Some' if answer['cover'] is None else 'The minimal'} winning credits are: {listed}"


def fronts(file: Certificate, answer: Any) -> tuple[str, str]:
    listed = items(record(answer, "answer", "fronts")["fronts"], "answer.fronts", len(file.game.names))
    verdicts = [front(file, each, [state])[0] for state, each in enumerate(listed)]
    complete = sum(each["cover"] is not None for each in listed)
    words = f"Each state's credits in the answer win, and at {complete} states they are exactly the minimal ones"
    starts = {verdicts[state] for state in file.game.starts}
    return "lose" if "lose" in starts else "unknown" if "unknown" in starts else "win", words


def shield(file: Certificate, answer: Any) -> tuple[str, str]:
    """Each state has a tree whose leaves are 1 where the controller wins, and 0 where it loses."""
    record(answer, "answer", "winner won", "controller sources")
    need(file.version > 1 and file.memory == inf, "malformed question: a shield needs version 2 and finite memory")
    verdict, words = solve(file, {key: answer[key] for key in ("winner", "controller") if key in answer})
    rates = [d for d, threshold in enumerate(file.terms.threshold or []) if threshold != 0]
    for state, entries in enumerate(items(answer["won"], "answer.won", len(file.game.names))):
        tree = Tree(entries, file.count)
        integers([each for each in entries if type(each) is not list], "answer.won", None, 0, 2)
        integers([each[0] for each in entries if type(each) is list], "answer.won", None)
        for at, box in tree.met(([0] * file.count, file.terms.cap), file.spend):
            decided(file, 2 - entries[at], state, box, rates)
    files = [source_words(each) for each in items(answer.get("sources", []), "answer.sources")]
    source = f", said to be {' with '.join(files)}," if files else ""
    unmeasured = f" with any credit in {json.dumps([file.game.dimensions[d] for d in rates])}" if rates else ""
    exactly = f"The answer lists, for each state, exactly the levels from which the controller wins{unmeasured}"
    return verdict, f"{words}. {exactly}. The shield{source} allows just the edges that are sure to lead to those"


def decided(file: Certificate, player: int, state: int, box: Box, rates: list[int]) -> None:
    """The player wins from the whole box. Unless overflow loses, more is never worse, so one corner shows that."""
    if not file.overflowing:
        corner = [None if d in rates else level for d, level in enumerate(box[player - 1])]
        file.wins(player, file.terms, [(state, corner)])
        return
    need(not rates, "overflow: with it, a shield has no mean payoff")
    trees = file.regions[f"{player} {state}"]
    is_held = any(all(tree.entries[at] == 1 for at, _ in tree.met(box, file.spend)) for tree in trees)
    need(is_held, f"region: no cells show that player {player} wins state {state} from {spelled(box[0])} on")


def points(file: Certificate, answer: dict[str, Any], capped: bool) -> tuple[str, list[Any], list[Any], str]:
    """The verdict, the winning and losing points, and those in words. A point replaces some caps or thresholds."""
    axes = integers(answer["dimensions"], "answer.dimensions", None, 0, file.count)
    need(axes and len(set(axes)) == len(axes), "malformed answer.dimensions")
    (cap, threshold), read = file.terms, amounts if capped else fractions
    claimed = cap if capped else threshold or []
    need(claimed, "malformed claim.threshold: this question needs one")
    file.varied = [] if capped else axes
    won, lost = ([read(each, key, len(axes)) for each in items(answer[key], key)] for key in ("winning", "losing"))
    for player, listed in ((1, won), (2, lost)):
        for point in listed:
            given = dict(zip(axes, point))
            varied = [given.get(d, each) for d, each in enumerate(claimed)]
            terms = Terms(varied, threshold) if capped else Terms(cap, varied)
            file.wins_game(player, terms, file.credit)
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


PARTS = {"machine": machine, "cells": cells, "boxes": boxes, "steering": steering, "play": play, "walk": walk}
QUESTIONS = {"solve": solve, "check": check, "all-states": all_states, "credits": credits, "fronts": fronts}
QUESTIONS |= {"least-cap": least_cap, "value": value, "pareto": pareto, "shield": shield}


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
