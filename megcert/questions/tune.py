"""`tune`: the least values for the holes in a table of rules."""

from __future__ import annotations

from typing import Unpack

from arena.errors import Fault, InputError, LimitReached, located, shown
from arena.game import Game
from arena.integers import Vector
from arena.prepared import Prepared
from certify.judge import with_caps_as_credit
from megcert.formats.detect import read_strategy
from megcert.formats.filling import filled_file
from megcert.formats.output import write_encoded
from megcert.formats.source import File, plain_suffix
from megcert.formats.writing import check_strategy_format
from megcert.models.asking import Amounts, Credits, Given, Thresholds
from megcert.questions.check_result import check_of
from megcert.questions.options import PathLike, TuneOptions, taking
from megcert.questions.result import Basis, basis_of
from megcert.questions.session import Session, path_of
from megcert.questions.tuning import Tuning, tuning_of
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.holes import Holes
from megcert.strategies.rules.kind import TableKind, require_states
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.candidates import Narrowing
from megcert.synthesis.tuning import HoleValues
from megcert.workers.supervision import checkpoint, race


@taking(TuneOptions)
def tune(
    game: Game | PathLike,
    rules: Strategy | PathLike,
    *,
    credit: Credits = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    sensor_error: Amounts = None,
    output: PathLike | None = None,
    **options: Unpack[TuneOptions],
) -> Tuning:
    """Fill the holes in a table of rules with the least values that are certified, or prove that no values win.

    A hole is `?` in place of a number, as in `battery < ?`, or `?name` to use one number twice. The first hole is made
    least first. The result's `values` has each hole's number by its name; unnamed holes are "1", "2" and so on.

    Parameters:
        rules: the table, as a path or as `load` gives it
        output: a file to write the filled table to; a .csv is your own file with only the holes changed
    """
    session = Session(game, options, [rules], [path := path_of(output, "output")])
    read, held = session.game_and_strategy(rules)
    require_states(read)
    if not isinstance(kind := kind_of(held), TableKind):
        raise InputError("only a table of rules has holes", "give a .csv with state,when,action", file=kind.file)
    suffix = check_strategy_format(read, path) if path else ""
    is_own_file = _is_csv(kind) and (suffix == ".csv" or not plain_suffix(path or ""))
    given = Given(credit, cap, mean_payoff, sensor_error=sensor_error)
    prepared = _with_one_start(session.posed(read, given, *kind.saved_claims(read)), kind)
    try:
        with located(kind.file), session.while_reading():
            holes = Holes(prepared, kind.table)
    except LimitReached as limit:
        return session.finished(Tuning(Basis(prepared), reason=str(limit)))

    def filled(point: Vector) -> TableKind:
        return _filled(kind, holes, point, path if suffix == ".csv" else None)

    outcome = race(session.budget, lambda: Narrowing(HoleValues(prepared, holes, filled), checkpoint).run())
    found = outcome.answer or outcome.partial
    if found is None or found.best is None or found.ruling is None:
        result = tuning_of(prepared, holes.holes, found, None, outcome.reason)
        return session.finished(result, {"written": "nothing: no values are certified"} if path else {})
    table = filled(found.best)
    accepted = check_of(prepared, found_for(table, prepared), found.ruling)
    table.game = accepted.game
    if path and is_own_file:
        write_encoded(path, *table.sources.values())
    elif path:
        session.save(basis_of(accepted).game, accepted.strategy, path, session.afterwards())
    result = tuning_of(prepared, holes.holes, found, accepted, outcome.reason)
    return session.finished(result, {"written": path} if path else {})


def _with_one_start(game: Prepared, kind: TableKind) -> Prepared:
    """The game in which all values of the holes start from the same levels, as `check` starts a table."""
    with located(kind.file):
        reads_levels = bool(Binding(game, kind.table).tested())
    for d in () if reads_levels else game.claim.overflows:
        if not game.claim.credit or game.claim.credit[d] is None:
            name = game.dimensions[d]
            cause = (
                f"{shown(name)} loses on overflow and the table reads no level, so its start would depend on the holes"
            )
            raise InputError(cause, f"give one, as in --credit {name}=1000")
    return with_caps_as_credit(game) if reads_levels else game


def _is_csv(kind: TableKind) -> bool:
    return bool(kind.table.titles and kind.sources)


def _filled(kind: TableKind, holes: Holes, point: Vector, path: str | None) -> TableKind:
    """The table with these values. One from a CSV file is that file with the numbers in it, as it reads back."""
    if not _is_csv(kind):
        return TableKind(holes.filled(point))
    data = filled_file(next(iter(kind.sources.values())), kind.table, holes.sites, holes.texts(point))
    again = read_strategy(File(path or kind.file, data))
    if not isinstance(again, TableKind) or again.table != holes.filled(point):
        raise Fault("the table with its holes filled does not read back")
    again.files, again.sources = kind.files, {path or f"{kind.file}, with its holes filled": data}
    return again
