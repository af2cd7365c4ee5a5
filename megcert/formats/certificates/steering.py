"""A steering controller and its potentials as a part of a certificate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.claim import Credit, fraction_texts, spelled
from arena.game import Game
from arena.steering import Steering, Zone
from certify.core.steering import Steered, corners
from certify.covering import Terms
from megcert.formats.certificates.fields import Document, terms_of


def steering_part(game: Game, evidence: Steered, terms: Terms, credit: Credit, starts: Sequence[int]) -> Document:
    controller = evidence.controller
    part = {"kind": "steering", **terms_of(terms), "credit": spelled(credit), "starts": starts}
    part |= {"margin": str(controller.margin), **(moves := steering_moves(game, controller))}
    for written, at in zip(moves["zones"], _own_zones(game, controller), strict=True):
        cones = corners(controller.zones[at], controller.earnings.shape[1])
        for strategy, cone, potential in zip(written["strategies"], cones, evidence.potentials[at], strict=True):
            strategy |= {"corners": cone.tolist(), "potentials": potential[:, : len(strategy["moves"])].tolist()}
    return part


def steering_moves(game: Game, controller: Steering) -> Document:
    """The fields that say how it plays, without those of its proof. A root that the question added is left out."""
    rank = controller.rank[: game.size]
    between = np.flatnonzero((rank >= 0) & ~np.isin(rank, [zone.first for zone in controller.zones]))
    return {
        "scale": fraction_texts(controller.scale),
        "pace": controller.pace,
        "rank": rank.tolist(),
        "detour": controller.detour[between].tolist(),
        "zones": [_zone(game, controller, controller.zones[at]) for at in _own_zones(game, controller)],
    }


def _own_zones(game: Game, controller: Steering) -> list[int]:
    return [at for at, zone in enumerate(controller.zones) if np.any(controller.rank[: game.size] == zone.first)]


def _zone(game: Game, controller: Steering, zone: Zone) -> Document:
    size = np.count_nonzero(controller.states_of(zone) < game.size)
    strategies = [{"moves": moves[:size].tolist()} for moves in zone.strategies]
    return {"first": int(zone.first), "last": int(zone.last), "tree": _preorder(zone), "strategies": strategies}


def _preorder(zone: Zone) -> list[Any]:
    splits, entries = zone.splits.tolist(), list[Any]()
    pending = [0 if splits else ~0]
    while pending:
        node = pending.pop()
        if node < 0:
            entries.append(~node)
        else:
            i, j, ahead, behind = splits[node]
            entries.append([i, j])
            pending += [behind, ahead]
    return entries
