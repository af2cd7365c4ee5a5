"""Whether a certificate is about a given strategy: whether that, as megcert reads it, makes the moves that it holds."""

import json
from functools import cache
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
from megcert.formats.certificates.readings import leaves_together
from megcert.formats.certificates.signals import machine_in, other_signals
from megcert.formats.certificates.steering import steering_moves
from megcert.strategies.kind import Kind
from megcert.strategies.records import move_name
from megcert.strategies.regions import RegionKind, bind_solution
from megcert.strategies.rules.kind import RulesKind
from megcert.strategies.shields.kind import ShieldKind, permissions_of
from megcert.strategies.steering import SteeringKind
from megcert.strategies.walks import WalkKind, walk_machine


def strategy_mismatch(certificate: checker.Certificate, game: Prepared, kind: Kind) -> str:
    """In words, a way in which the strategy differs from the certificate's. Empty if it nowhere does."""
    if kind.of_both_players and certificate.claim["strategies"] != checker.EVERYWHERE:
        return "the strategy is a solution for both players, and the certificate's is not"
    if isinstance(kind, ShieldKind):
        if certificate.question != "shield":
            return "the strategy is a shield, and the certificate's is one controller"
        if any(certificate.errors):
            return "a shield is for the true levels, and the certificate's controller reads them with an error"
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
    return _other_text(certificate, game, kind) if kind.over_signals else ""


def _other_text(certificate: checker.Certificate, game: Prepared, kind: Kind) -> str:
    """Edges do not tell all values of the signals apart, so the machine is also held against the certificate's text."""
    sources = certificate.fields["controllers"][certificate.controllers.index(certificate.subjects[0])].get("sources")
    if not sources or (held := machine_in(sources[0])) is None or [*held.sources.values()] == [*kind.sources.values()]:
        return ""
    return other_signals(game, held, kind)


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

    @cache
    def leaves(mine: checker.Tree | None, yours: checker.Tree | None) -> list[tuple[Any, Any, list[int]]]:
        return list(leaves_together(mine, yours, list(certificate.terms.cap)))

    while pending:
        one, other = pending.pop()
        for own_leaf, their_leaf, readings in leaves(held.tree[one], given.tree[other]):
            own, theirs = _allowed(held, one, own_leaf), _allowed(given, other, their_leaf)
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


def _allowed(controller: checker.Controller, place: int, leaf: int | None) -> list[int]:
    """The moves at a place where the reading leads to this leaf. It is None at a place without a tree."""
    return controller.moves[place] if leaf is None else controller.moves_of_case[f"{place} {leaf}"]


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
