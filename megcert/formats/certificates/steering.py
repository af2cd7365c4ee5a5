"""A steering controller and its potentials as a part of a certificate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.claim import Credit, fraction_texts, spelled
from arena.game import Game
from arena.integers import Array
from arena.steering import Steering, Zone
from certify.core.steering import Steered, corners
from certify.covering import Terms
from megcert.formats.certificates.fields import Document, terms_of


def steering_part(game: Game, evidence: Steered, terms: Terms, credit: Credit, starts: Sequence[int]) -> Document:
    """A root that the question added is left out."""
    controller = evidence.controller
    rank = controller.rank[: game.size]
    between = np.flatnonzero((rank >= 0) & ~np.isin(rank, [zone.first for zone in controller.zones]))
    zones = zip(controller.zones, evidence.potentials, strict=True)
    return {
        "kind": "steering",
        **terms_of(terms),
        "credit": spelled(credit),
        "starts": starts,
        "scale": fraction_texts(controller.scale),
        "pace": controller.pace,
        "margin": str(controller.margin),
        "rank": rank.tolist(),
        "detour": controller.detour[between].tolist(),
        "zones": [_zone(game, controller, zone, each) for zone, each in zones if np.any(rank == zone.first)],
    }


def _zone(game: Game, controller: Steering, zone: Zone, potentials: Sequence[Array]) -> Document:
    size = np.count_nonzero(controller.states_of(zone) < game.size)
    cones = corners(zone, controller.earnings.shape[1])
    strategies = [
        {"moves": moves[:size].tolist(), "corners": cone.tolist(), "potentials": potential[:, :size].tolist()}
        for moves, cone, potential in zip(zone.strategies, cones, potentials, strict=True)
    ]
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
