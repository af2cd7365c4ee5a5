"""A walk with repeat counts as tables of a program, and back."""

from itertools import pairwise

import numpy as np

from arena.game import Game
from arena.integers import exact
from arena.play import Stretch, Walk
from arena.prepared import Prepared
from megcert.formats.code.games import View
from megcert.formats.code.program import Program, ReadTables, Section
from megcert.strategies.kind import Kind
from megcert.strategies.walks import WalkKind, walk_kind


def program_of(game: Prepared, kind: WalkKind) -> Program:
    walk, view = kind.bound(game), View(game.plain)
    stretches = walk.prefix + walk.cycle
    tables = {
        "stretch_start": exact(np.cumsum([0, *(len(stretch.edges) for stretch in stretches)])),
        "stretch_laps": exact([stretch.repeat for stretch in stretches]),
        "walk": exact([edge for stretch in stretches for edge in stretch.edges]),
    }
    own = Section(("walk",), {"STRETCHES": len(stretches), "FIRST_OF_CYCLE": len(walk.prefix)}, tables)
    return view.program("walk", own, view.moves(remembers=True))


def controller_of(game: Game, found: ReadTables) -> Kind:
    count, edges = found.constant("STRETCHES", 1), found.table("walk", 0, len(game.source)).tolist()
    starts = found.table("stretch_start", 0, len(edges) + 1, count + 1).tolist()
    laps = found.table("stretch_laps", 1, length=count).tolist()
    stretches = tuple(Stretch(tuple(edges[a:b]), n) for (a, b), n in zip(pairwise(starts), laps, strict=True))
    split = found.constant("FIRST_OF_CYCLE", 0, count)
    return walk_kind(game, Walk(stretches[:split], stretches[split:]))
