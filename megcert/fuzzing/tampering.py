"""Alters certificates. The checker may accept an altered one only if brute force finds nothing false in it."""

import contextlib
import json
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import lt
from typing import Any, NamedTuple

from arena.claim import Credit
from arena.game import Game, changed
from arena.integers import exact
from certify import checker
from certify.core.complement import outside
from megcert.fuzzing import oracle
from megcert.fuzzing.levels_oracle import LevelGame, TooMany

Document = dict[str, Any]
_ODD_VALUES: tuple[object, ...] = (None, True, -1, 0, 1, 2, 1.0, "any", "0", "", [], {}, 1 << 64)
_VERDICTS = {"win": "lose", "lose": "win", "accepted": "rejected", "rejected": "accepted"}
_MOST_FACTS = 6  # of one certificate, held against brute force


class Fact(NamedTuple):
    """The controller wins from all of the states, or the opponent from one. With a strategy, its player plays by it."""

    winner: int
    states: Sequence[int]
    credit: Credit
    cap: Credit
    threshold: Sequence[Fraction | None]
    strategy: Document | None = None
    is_point: bool = False  # whether it is about this credit alone, whatever range the claim gives


def flaws(data: bytes, draw: random.Random, alterations: int = 2) -> Iterator[tuple[str, str]]:
    """For a certificate that megcert wrote: the checker must accept it, and no false alteration of it."""
    try:
        checker.Certificate(data)
    except checker.Invalid as error:
        yield "certificate", f"the checker refuses our certificate for {json.loads(data)['question']}: {error}"
        return
    for _ in range(alterations):
        document = json.loads(data)
        changes = [tamper(document, draw) for _ in range(draw.choice([1, 1, 2]))]
        if is_valid(document) and (lie := falsehood(document, draw)):
            yield "checker", f"the checker accepts a certificate after {' and '.join(changes)}, yet {lie}"


def is_valid(document: Document) -> bool:
    try:
        checker.Certificate(json.dumps(document).encode())
    except checker.Invalid:
        return False
    return True


def tamper(document: Document, draw: random.Random) -> str:
    """Changes the game, the claim, the answer, a controller or the evidence in one place, and says where."""
    if draw.random() < 0.25:
        with contextlib.suppress(LookupError, TypeError, ValueError):  # an earlier change may have broken the form
            return _asking_more(document, draw)
    keys = ["game", "game", "game", "claim", "answer", "parts", "parts", "parts", "verdict"]
    key = draw.choice(keys + [key for key in ("controllers", "controllers", "refills") if document.get(key)])
    if key == "verdict":
        document[key] = _VERDICTS.get(document[key], "win")
        return "a change of the verdict"
    places = [place for place in _places(document, key, key) if ".sources." not in place[2]]
    numbers = [place for place in places if type(place[0][place[1]]) is int]
    holder, at, path = draw.choice(numbers if numbers and draw.random() < 0.7 else places)
    if type(holder) is list and draw.random() < 0.15:
        del holder[at]
        return f"the removal of {path}"
    holder[at] = _near(holder[at], holder, draw)
    return f"a change of {path} to {json.dumps(holder[at])}"


def _asking_more(document: Document, draw: random.Random) -> str:
    """Adds a part of a question, or takes one away, and keeps the evidence."""
    game, claim = document["game"], document["claim"]
    state, edge = draw.choice(game["states"]), draw.randrange(len(game["edges"]))
    weights = game["edges"][edge]["weight"]
    d, more, count = draw.randrange(len(weights)), draw.randint(1, 2), len(weights)
    change = draw.choice(["range", "start", "coin", "refill", "overflow", "sensor_error", "credit_up_to", "removal"])
    if change == "range":
        low, high = weights[d] if isinstance(weights[d], list) else [weights[d]] * 2
        weights[d] = draw.choice([[low - more, high], [low, high + more], low, high])
    elif change == "start":
        game["also_from"] = [state["name"]]
    elif change == "coin":
        state["chance"] = not state.get("chance")
        claim.update(chance="fair", semantics="almost-sure")
    elif change == "refill":
        refills = document.setdefault("refills", [[] for _ in weights])
        refills[d] = sorted(set(refills[d]) ^ {edge})
    elif change == "overflow":
        claim.setdefault(change, ["spill"] * count)[d] = "lose"
    elif change == "removal":
        del claim[draw.choice([key for key in ("overflow", "sensor_error", "credit_up_to") if key in claim])]
    else:
        claim.setdefault(change, [0] * count if change == "sensor_error" else list(claim["credit"]))[d] += more
    return f"a change to the question ({change})"


def _places(holder: Any, at: Any, path: str) -> Iterator[tuple[Any, Any, str]]:
    value = holder[at]
    if path.count(".") or not isinstance(value, dict | list):
        yield holder, at, path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _places(value, key, f"{path}.{key}")
    if value == {} or value == []:
        yield holder, at, path


def _near(value: Any, holder: Any, draw: random.Random) -> Any:
    if draw.random() < 0.1:
        return json.loads(json.dumps(draw.choice(_ODD_VALUES)))
    if type(value) is int:
        return value + draw.choice([-1, 1, -1, 1, -3, 3, -2 * value])
    if type(value) is str and value.lstrip("-").replace("/", "").isdigit():
        return str(Fraction(value) + Fraction(draw.choice([-1, 1]), draw.randint(1, 3)))
    if value == "any":
        return draw.randint(0, 3)
    siblings = list(holder.values()) if isinstance(holder, dict) else holder
    return json.loads(json.dumps(draw.choice(siblings)))


def falsehood(document: Document, draw: random.Random) -> str:
    """Something that a well-formed certificate asserts and that brute force refutes, or else nothing."""
    written = document["game"]
    states = [(state["name"], state["player"], state.get("priority", 0)) for state in written["states"]]
    edges = [{key: edge[key] for key in edge.keys() - {"action"}} for edge in written["edges"]]
    game = Game(states, edges, written["dimensions"], written["initial"])
    facts = list(_facts(document, game))
    for fact in draw.sample(facts, min(len(facts), _MOST_FACTS)):
        with contextlib.suppress(TooMany):
            if lie := _by_levels(document, fact) if _can_list(fact) else _by_weights(document, game, fact):
                return f"{lie} from the states {fact.states} at credit {fact.credit} and cap {fact.cap}"
    value = document["answer"].get("value")
    if value is None or not _is_plain(document) or "clock" in document or written.get("also_from"):
        return ""
    if oracle.has_few_opponents(game) and Fraction(value) != oracle.mean_payoff_value(game):
        return f"the value is not {value}"
    return ""


def _can_list(fact: Fact) -> bool:
    return None not in fact.cap and not fact.threshold


def _is_plain(document: Document) -> bool:
    """Whether the low ends of the weights, and the least credit, decide who wins."""
    claim = document["claim"]
    return not ("chance" in claim or "lose" in claim.get("overflow", ()) or any(document.get("refills", ())))


def _spots(fact: Fact) -> Sequence[int]:
    strategy = fact.strategy
    return [root for root in strategy["roots"] if strategy["state"][root] in fact.states] if strategy else fact.states


def _verdict(fact: Fact, winners: Sequence[int | None]) -> str:
    """From the winner at each spot. A strategy must win at all of them, and so must the controller without one."""
    player = fact.strategy["player"] if fact.strategy else 1
    winner = 3 - player if 3 - player in winners else None if None in winners else player
    return f"player {fact.winner} loses" if winner == 3 - fact.winner else ""


def _by_levels(document: Document, fact: Fact) -> str:
    ends = zip(fact.credit, _read(document["claim"].get("credit_up_to", ())), strict=False)
    spread = [0 if low is None or high is None else high - low for low, high in ends] or [0] * len(fact.credit)
    spread = [0] * len(spread) if fact.is_point else spread
    listed, spots = LevelGame(document, [cap or 0 for cap in fact.cap], fact.strategy), _spots(fact)
    won = max(options := listed.wins(spots, fact.credit, spread), key=len)
    if lie := _verdict(fact, [1 if spot in won else 2 for spot in spots]):
        return lie
    floors = [floor or 0 for floor in _read(document["answer"].get("lowest", ()))]
    is_fixed = fact.strategy and len(options) == 1
    if is_fixed and any(node and any(map(lt, node[1], floors)) for node in listed.reached):
        return f"a level falls below {floors}"
    return ""


def _by_weights(document: Document, game: Game, fact: Fact) -> str:
    """For a store without a cap, or a threshold. It knows no clock, and no strategy that reads levels."""
    strategy = fact.strategy
    if not _is_plain(document) or (fact.threshold and "clock" in document) or (strategy and "tree" in strategy):
        return ""
    weight = game.weight.astype(object)
    for d, threshold in enumerate(fact.threshold):
        weight[:, d] = 0 if threshold is None else weight[:, d] * threshold.denominator - threshold.numerator
    game = changed(game, weight=exact(weight), spread=None)
    if strategy:
        if len(set(strategy["tail"])) < len(strategy["state"]):
            return ""  # a place without a move is no state of a game
        game = _played_by(game, strategy)
    return _verdict(fact, [oracle.winner(changed(game, initial=at), fact.credit, fact.cap) for at in _spots(fact)])


def _played_by(game: Game, strategy: Document) -> Game:
    """The game of the strategy's places, in which its rival has every choice."""
    states = [(str(at), 3 - strategy["player"], int(game.priority[s])) for at, s in enumerate(strategy["state"])]
    moves = zip(strategy["tail"], strategy["head"], game.weight[strategy["edge"]].tolist(), strict=True)
    return Game(states, [(str(tail), str(head), weight) for tail, head, weight in moves], game.dimensions)


def _facts(document: Document, game: Game) -> Iterator[Fact]:
    """What the answer asserts about who wins. It ignores the evidence."""
    claim, answer, anything = document["claim"], document["answer"], (None,) * len(game.dimensions)
    credit = anything if claim["credit"] == "any" else _read(claim["credit"])
    starts = [game.initial, *map(game.state, document["game"].get("also_from", ()))]
    asked = Fact(1, starts, credit, _read(claim["cap"] or ()) or anything, _read(claim["threshold"] or ()))
    if "winners" in answer:
        yield from (asked._replace(winner=won, states=[state]) for state, won in enumerate(answer["winners"]) if won)
    elif document["question"] in ("solve", "check"):
        yield from _verdicts(document, asked)
    elif document["question"] == "credits":
        yield from _front(asked, answer)
    elif document["question"] == "fronts":
        for state, front in enumerate(answer["fronts"]):
            yield from _front(asked._replace(states=[state]), front)
    elif document["question"] == "shield":
        yield from _verdicts(document, asked)
        yield from _won(asked, answer["won"])
    elif "winning" in answer:
        yield from _points(asked, answer)


def _verdicts(document: Document, asked: Fact) -> Iterator[Fact]:
    """Who wins the game, and who wins when the strategy that the answer is about is played."""
    answer, is_rejected = document["answer"], document["verdict"] == "rejected"
    player = answer.get("winner") or answer["player"]
    if not is_rejected:
        yield asked._replace(winner=player)
    number = answer.get("controller", 0 if document["question"] == "check" and document["version"] > 1 else None)
    if number is None or "part" in (strategy := document["controllers"][number]):
        return
    if not is_rejected:
        yield asked._replace(winner=player, strategy=strategy)
    elif player == 1 or len(set(strategy["tail"])) == len(strategy["state"]):  # an opponent may only lack a move
        states = strategy["state"] if document["claim"]["strategies"] == checker.EVERYWHERE else asked.states
        yield asked._replace(winner=3 - player, states=states, strategy=strategy)


def _front(asked: Fact, front: Document) -> Iterator[Fact]:
    credits = list(map(tuple, front["credits"]))
    yield from (asked._replace(credit=credit) for credit in credits)
    if front["cover"] is not None:
        below = [(*c[:d], c[d] - 1, *c[d + 1 :]) for c in credits for d in range(len(c)) if c[d]]
        yield from (asked._replace(winner=2, credit=credit) for credit in [*below, *outside(credits, asked.credit)])


def _won(asked: Fact, trees: Sequence[Any]) -> Iterator[Fact]:
    """Both corners of each leaf of a shield's trees."""
    rates = [d for d, threshold in enumerate(asked.threshold) if threshold != 0]
    for state, entries in enumerate(trees):
        whole = [0] * len(asked.cap), list(asked.cap)
        for at, box in checker.Tree(entries, len(asked.cap)).met(whole, lambda _: None):
            for corner in box:
                credit = tuple(None if d in rates else level for d, level in enumerate(corner))
                yield asked._replace(winner=2 - entries[at], states=[state], credit=credit, is_point=True)


def _points(asked: Fact, answer: Document) -> Iterator[Fact]:
    points = [(1, point) for point in answer["winning"]] + [(2, point) for point in answer["losing"]]
    if least := answer.get("least"):
        points += [(1, [least] * len(answer["dimensions"])), (2, [least - 1] * len(answer["dimensions"]))]
    capacities = "least" in answer or answer.get("capacities")
    for winner, point in points:
        given = dict(zip(answer["dimensions"], _read(point), strict=True))
        varied: Any = tuple(given.get(d, each) for d, each in enumerate(asked.cap if capacities else asked.threshold))
        fact = asked._replace(winner=winner)
        yield fact._replace(cap=varied) if capacities else fact._replace(threshold=varied)


def _read(values: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(None if each == "any" else Fraction(each) if type(each) is str else each for each in values)
