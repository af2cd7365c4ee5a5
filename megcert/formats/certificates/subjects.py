"""Whether a certificate is about a given strategy: whether that, as megcert reads it, makes the moves that it holds."""

import json
from collections.abc import Iterator
from itertools import product
from typing import Any

import msgspec
import numpy as np

from arena import limits
from arena.errors import shown
from arena.machine import memoryless
from arena.play import Stretch, Walk
from arena.prepared import Prepared
from certify import checker
from certify.core.places import Places, places_of
from certify.core.product import Product
from certify.rules import product_of
from certify.search.reach import reachable_product
from certify.shields import Won, allowed_levels, won_in_boxes
from megcert.formats.certificates.controllers import controller_fields
from megcert.formats.certificates.fields import Document
from megcert.formats.certificates.steering import steering_moves
from megcert.strategies.kind import Kind
from megcert.strategies.records import move_name
from megcert.strategies.regions import RegionKind, bind_solution
from megcert.strategies.rules.kind import RulesKind
from megcert.strategies.shields.kind import ShieldKind, permissions_of
from megcert.strategies.steering import SteeringKind
from megcert.strategies.walks import WalkKind, walk_machine

_Choice = tuple[list[int], list[int], checker.Box]  # the moves that two controllers allow at the same readings


def strategy_mismatch(certificate: checker.Certificate, game: Prepared, kind: Kind) -> str:
    """In words, a way in which the strategy differs from the certificate's. Empty if it nowhere does."""
    if kind.of_both_players and certificate.claim["strategies"] != checker.EVERYWHERE:
        return "the strategy is a solution for both players, and the certificate's is not"
    if isinstance(kind, ShieldKind) and certificate.question == "shield":
        return kind.difference(permissions_of(game, allowed_levels(game, _won_in(certificate, game))))
    for held in certificate.subjects:
        if held.part is None:
            difference = _other_graph(certificate, game, held, kind)
        elif (part := certificate.fields["parts"][held.part])["kind"] == "walk":
            difference = _other_walk(certificate, game, part, kind)
        else:
            difference = _other_steering(certificate, game, part, kind)
        if difference:
            return difference
    return ""


def _won_in(certificate: checker.Certificate, game: Prepared) -> Won:
    whole = [0] * certificate.count, list(certificate.terms.cap)
    trees = (checker.Tree(entries, certificate.count) for entries in certificate.fields["answer"]["won"])
    return won_in_boxes(game, [[box for at, box in t.met(whole, _unlimited) if t.entries[at]] for t in trees])


def _unlimited(steps: int) -> None:
    """Stands in for the checker's allowance of work. The question's own time limit applies."""


def _graph_of(kind: Kind, game: Prepared, player: int) -> Product | Places | None:
    """The form in which `check` judges it. None if it is a solution that gives this player no region."""
    if isinstance(kind, RulesKind):
        rules = kind.bound(game)
        return places_of(game, rules) if rules.tested else product_of(game, rules)
    if isinstance(kind, RegionKind):
        winner, choice = bind_solution(game, kind.regions)
        kind.machine(game)  # refuses a successor that the game lacks
        region = np.flatnonzero(winner == player)
        return reachable_product(game, memoryless(game, player, choice), region) if len(region) else None
    return reachable_product(game, kind.machine(game)) if isinstance(kind, SteeringKind) else kind.product(game)


def _controller(certificate: checker.Certificate, graph: Product | Places) -> checker.Controller:
    return checker.Controller(certificate, _as_json(controller_fields(graph)))


def _as_json(fields: Document) -> Any:
    return json.loads(msgspec.json.encode(fields))


def _other_graph(certificate: checker.Certificate, game: Prepared, held: checker.Controller, kind: Kind) -> str:
    if (graph := _graph_of(kind, game, held.player)) is None:
        return f"the strategy wins no state for player {held.player}"
    given = _controller(certificate, graph)
    if given.player != held.player:
        return "the strategy is the other player's"
    return "" if _form(given) == _form(held) else _other_moves(certificate, game, held, given)


def _form(controller: checker.Controller) -> object:
    trees = [tree and tree.entries for tree in controller.tree]
    return controller.graph, controller.roots, trees, controller.case


def _other_moves(
    certificate: checker.Certificate, game: Prepared, held: checker.Controller, given: checker.Controller
) -> str:
    """Follows both through all places that their moves lead to, at all readings. They must allow the same edges."""
    roots = [_by_key(each.roots, each.graph.state) for each in (held, given)]
    if roots[0].keys() != roots[1].keys():
        return "they start at different states"
    pending = [pair for state in roots[0] for pair in product(roots[0][state], roots[1][state])]
    seen = set(pending)
    while pending:
        one, other = pending.pop()
        for own, theirs, (readings, _) in _choices(held, one, given, other, list(certificate.terms.cap)):
            moves = _by_key(own, held.graph.edge), _by_key(theirs, given.graph.edge)
            if moves[0].keys() != moves[1].keys():
                at = f" with the readings {certificate.told(readings)}" * bool(held.tested or given.tested)
                names = [" or ".join(shown(move_name(game, edge)) for edge in each) or "no move" for each in moves]
                where = f"at {shown(game.names[held.graph.state[one]])}{at}"
                return f"{where}, the certificate's takes {names[0]} and the strategy {names[1]}"
            pairs = (pair for edge in moves[0] for pair in product(moves[0][edge], moves[1][edge]))
            ahead = {(held.graph.head[mine], given.graph.head[yours]) for mine, yours in pairs} - seen
            seen |= ahead
            pending += sorted(ahead)
    return ""


def _by_key(numbers: list[int], keys: list[int]) -> dict[int, list[int]]:
    groups: dict[int, list[int]] = {}
    for number in numbers:
        groups.setdefault(keys[number], []).append(number)
    return groups


def _choices(
    held: checker.Controller, one: int, given: checker.Controller, other: int, caps: list[Any]
) -> Iterator[_Choice]:
    """A test of several levels narrows no box, so equal trees are compared leaf by leaf."""

    whole, trees = ([0] * len(caps), caps), (held.tree[one], given.tree[other])
    own, theirs = held.choices(one, whole, _unlimited), given.choices(other, whole, _unlimited)
    if trees[0] and trees[1] and trees[0].entries == trees[1].entries:
        return ((mine, yours, box) for (mine, box), (yours, _) in zip(own, theirs, strict=True))
    return ((mine, yours, piece) for mine, box in own for yours, piece in given.choices(other, box, _unlimited))


def _other_walk(certificate: checker.Certificate, game: Prepared, part: Document, kind: Kind) -> str:
    def stretches(key: str) -> tuple[Stretch, ...]:
        return tuple(Stretch(tuple(part["edge"][step] for step in steps), times) for steps, times, *_ in part[key])

    walk = Walk(stretches("prefix"), stretches("cycle"))
    if isinstance(kind, WalkKind) and kind.bound(game) == walk:
        return ""
    if walk.length > limits.AUTOMATON_STATES:
        return "the certificate's is a long walk, and the strategy is not written as that walk"
    held = _controller(certificate, reachable_product(game, walk_machine(game, walk)))
    return _other_graph(certificate, game, held, kind)


def _other_steering(certificate: checker.Certificate, game: Prepared, part: Document, kind: Kind) -> str:
    if not isinstance(kind, SteeringKind):
        return "the certificate's steers by its debts, and the strategy is not written so"
    controller = kind.bound(game)
    given = _as_json(steering_moves(game, controller))
    zones = [zone | {"strategies": [{"moves": each["moves"]} for each in zone["strategies"]]} for zone in part["zones"]]
    if given != {key: part[key] for key in given} | {"zones": zones}:
        return "they steer by other moves"
    earnings = checker.earnings_of(checker.steered_weights(certificate, part), list(controller.scale))
    return "" if earnings == controller.earnings.T.tolist() else "they count their debts in different ways"
