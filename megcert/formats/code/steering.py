"""A controller that steers by its debts, as tables of a program, and back."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from arena.game import Game
from arena.integers import Array, exact, magnitude
from arena.prepared import Prepared
from arena.steering import Steering, Zone
from megcert.formats.code.games import View
from megcert.formats.code.program import Program, ReadTables, Section
from megcert.strategies.kind import Kind
from megcert.strategies.steering import SteeringKind, steering_kind


def _room_for_debts(controller: Steering) -> int:
    """The most that one debt may be in C. Then their sum fits in 63 bits, also after one more edge."""
    return (1 << 62) // max(1, controller.earnings.shape[1]) - magnitude(controller.earnings)


def _starts(lengths: list[int]) -> Array:
    return exact(np.cumsum([0, *lengths]))


def _ratios(fractions: Iterable[Fraction]) -> Array:
    return exact([part for fraction in fractions for part in fraction.as_integer_ratio()])


def _fractions(ratios: Array) -> tuple[Fraction, ...]:
    return tuple(Fraction(p, q) for p, q in ratios.reshape(-1, 2).tolist())


def program_of(game: Prepared, kind: SteeringKind) -> Program:
    controller = kind.bound(game)
    zones, view = controller.zones, View(game.plain)
    members = [controller.states_of(zone) for zone in zones]
    tables = {
        "edge_pays": controller.earnings.ravel(),
        "rank": controller.rank,
        "detour": controller.detour,
        "zone_key": exact([zone.first for zone in zones]),
        "member_start": _starts([len(states) for states in members]),
        "member_key": np.concatenate(members),
        "split_start": _starts([zone.splits.size for zone in zones]),
        "splits": np.concatenate([zone.splits.ravel() for zone in zones]).astype(np.int64),
        "strategy_start": _starts([zone.strategies.size for zone in zones]),
        "strategies": np.concatenate([zone.strategies.ravel() for zone in zones]),
    }
    constants = {
        "DEBTS": controller.earnings.shape[1],
        "MOST_DEBT": _room_for_debts(controller),
        "ZONES": len(zones),
        "PACE": controller.pace,
    }
    hints = {
        "zone_last": exact([zone.last for zone in zones]),
        "margin_and_scales": _ratios([controller.margin, *controller.scale]),
        "threshold": _ratios(part or Fraction(0) for part in kind.threshold or ()),
    }
    own = Section(("search", "steering"), constants, tables, controller.pace, hints)
    return view.program("steering", own, view.moves(remembers=True))


def controller_of(game: Game, found: ReadTables) -> Kind:
    edges, debts = len(game.source), found.constant("DEBTS", 0, len(game.dimensions) + 1)
    margin, *scale = _fractions(found.table("margin_and_scales", 0, length=2 * len(game.dimensions) + 2))
    rank, firsts = found.table("rank", -1, length=game.size), found.keys("zone_key", 1 << 62)
    lasts = found.table("zone_last", 0, length=len(firsts))
    splits = found.rows("splits", "split_start", [4] * len(firsts))
    sizes = [int(((rank >= first) & (rank <= last)).sum()) for first, last in zip(firsts, lasts, strict=True)]
    strategies = found.rows("strategies", "strategy_start", sizes)
    controller = Steering(
        tuple(scale),
        found.table("edge_pays", length=edges * debts).reshape(edges, debts),
        rank,
        found.table("detour", -1, edges, game.size),
        tuple(map(Zone, firsts.tolist(), lasts.tolist(), splits, strategies)),
        found.constant("PACE", 1),
        margin,
    )
    return steering_kind(game, controller, _fractions(found.table("threshold")) or None)
