"""Makes a winning table as short as the effort allows. The caller certifies the result."""

from collections.abc import Callable, Collection
from contextlib import suppress

from arena import efforts
from arena.integers import WORD, Vector, magnitude
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.judge import with_caps_as_credit
from megcert.strategies.rules.table import Table
from megcert.synthesis.freedom import Freedom
from megcert.synthesis.pruning import Pruning
from megcert.synthesis.relearning import Relearning
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.engine import Effort, TooMuchEffort

_LOSSES_A_CAP = 16  # times the worst loss of one edge


def shortened(
    game: Prepared,
    table: Table,
    effort: int,
    rates: Collection[int] = (),
    keep: Callable[[Table], None] = lambda _: None,
    enough: Vector | None = None,
    is_worded: bool = False,
) -> Table | None:
    """The shortest table that is found, or None if none is found to win. `keep` is called with each on the way.

    A table that tests none of the `rates` is preferred to any that does. `enough` are lower caps at which the game is
    known to be won. A table that `is_worded` by `rewritten` is worded anew only if many of its rows go.
    """
    announce("shortening the table")
    pruning, has_goals = Pruning(game, table, effort, rates, keep), bool((game.priority % 2).any())
    laying_out = pruning.last_effort - pruning.last_search
    pruning.effort = effort = effort + effort * laying_out // efforts.COSTLY_TABLE
    # Under fair chance, a simpler table may still win by waiting for a rare outcome, so the moves stay as they are.
    keeps_moves = has_goals and game.fair_coins is not None
    if not keeps_moves and (pruning.best.rows + pruning.best.comparisons) * pruning.last_effort < effort // 4:
        pruning.simplify()
    if not is_worded or len(pruning.table.rules) < 0.8 * len(table.rules):
        pruning.reword()
    if not keeps_moves:
        _relearn(pruning, has_goals, enough)
        pruning.simplify()
    return None if pruning.firing is None else pruning.table


def _relearn(pruning: Pruning, has_goals: bool, enough: Vector | None) -> None:
    """Takes about two thirds of the effort that is left. The last try is for a table that needs no sensor."""
    if pruning.rules.size > 1 or (freedom := _freedom(pruning.game, pruning.effort, enough)) is None:
        return
    stores = [d for d, cap in enumerate(pruning.game.caps) if cap is not None and d not in pruning.rates]
    tries = [(stores, False), *[(stores, True)] * has_goals, *[([], False)] * bool(stores)]
    spare = pruning.effort // 3
    for readable, hurries in tries:
        relearning, share = Relearning(pruning, freedom, readable), 2 if has_goals and not hurries else 1
        while pruning.effort > spare and (readable == stores or pruning.best.sensors):
            if not relearning.improves((pruning.effort - spare) // share, hurries):
                break


def _freedom(game: Prepared, effort: int, enough: Vector | None) -> Freedom | None:
    """None where more energy may be worse, where a number is huge, or beyond the effort.

    A dimension without a cap gets a generous one. A table that wins under it, and does not test it, wins without it.
    """
    amounts = zip(game.caps, game.credit, (scaled := Scaled(game)).worst, strict=True)
    caps = tuple((credit or 0) + _LOSSES_A_CAP * worst if cap is None else cap for cap, credit, worst in amounts)
    if game.claim.overflows or max(magnitude(game.highest), magnitude(game.weight), *caps, 0) >= WORD >> 8:
        return None
    for own in dict.fromkeys([caps, enough or caps]):
        with suppress(TooMuchEffort):
            capped = Capped(scaled, own, everywhere=True, effort=(solving := Effort(max(0, effort))))
            solving.lift()
            return Freedom(with_caps_as_credit(under(game, cap=caps or None)), capped)
    return None
