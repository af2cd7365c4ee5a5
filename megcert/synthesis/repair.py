"""A table that does as the user wishes wherever that keeps the game won: their rows, below rows that overrule them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from arena.errors import Fault, LimitReached
from arena.pieces import Pieces
from arena.prepared import Prepared
from arena.rules import NO_ROW
from certify.shields import Won
from megcert.strategies.kind import Ruling
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.kind import TableKind, judged_rules
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.table import Rule, Table, stating
from megcert.synthesis.guarding import AS_ASKED, Guarding, Patch, patched_rules
from megcert.synthesis.urging import urged, with_urged
from megcert.synthesis.wishes import Wishes
from megcert.workers.supervision import announce


@dataclass(frozen=True)
class Repaired:
    table: Table
    ruling: Ruling  # which accepts it
    added: int = 0  # the rows on top
    urged_states: int = 0  # at which it overrules an action that is safe, since that would never meet the goals


def repaired(game: Prepared, won: Won, allowed: Mapping[int, Pieces], wishes: Wishes) -> Repaired:
    """The claim must be won. A controller that wins as it is gets no row."""
    table = wishes.table
    if len(table.memories) > 1:  # or else a row on top could change which memory is initial
        table = replace(table, initial_memory=table.memories[0])
    rules = TableKind(table).bound(game)

    def overruled_by(rows: Sequence[Rule]) -> Repaired:
        announce("certifying the table")
        whole = table.holding([*rows, *table.rules])
        ruling = wishes.remarks.on(judged_rules(game, TableKind(whole).bound(game))[0])
        return Repaired(replace(whole, stated=stating(ruling.question)).holding(whole.rules), ruling, len(rows))

    def rows_for(patches: Sequence[Patch]) -> list[Rule]:
        announce("writing the rows that overrule")
        patched = patched_rules(game, rules, patches)
        cases, settled = (np.flatnonzero(kept).tolist() for kept in (patched.row != NO_ROW, patched.row == AS_ASKED))
        return rewritten(Actions(game), patched, cases, game.caps, settled)

    if wishes.is_controller and (found := overruled_by([])).ruling.accepted:
        return found
    patches = list(Guarding(game, won, allowed, wishes.preferred).patches(rules))
    found = overruled_by(rows_for(patches))
    if any(play.reason == "parity" for play in found.ruling.judgement.counterexamples):
        more = urged(game, rules, patches)
        states = {patches[at].node // rules.size for at in more}
        found = replace(overruled_by(rows_for(with_urged(patches, more))), urged_states=len(states))
    if not found.ruling.accepted:
        raise _failure(game)
    return found


def _failure(game: Prepared) -> Exception:
    if any(game.errors):
        return LimitReached("no table was found that wins with this sensor error; `solve` gives one that counts levels")
    if uncapped := [name for name, cap in zip(game.dimensions, game.caps, strict=True) if cap is None]:
        cause = f"doing as asked wherever that is allowed never meets what is asked of {' and '.join(uncapped)}"
        return LimitReached(f"{cause}; give a --cap for a store, or use `value` for a mean payoff")
    return Fault("the certifier rejects our repaired table")
