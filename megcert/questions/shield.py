"""`shield`: which actions keep the game won, and a controller that is overruled only where it must be."""

from __future__ import annotations

from typing import Any, Unpack

from arena.errors import InputError
from arena.game import Game
from arena.prepared import Prepared
from certify.shields import Divided, allowed_levels
from megcert.formats.code.reserved import CodeNames
from megcert.formats.output import encoded, extension, write_whole
from megcert.formats.table import CODE_SUFFIXES
from megcert.formats.writing import is_code
from megcert.models.asking import Amounts, Credits, Given, Thresholds
from megcert.questions.files import StrategyLike
from megcert.questions.options import CheckOptions, PathLike, taking
from megcert.questions.result import Basis, basis_of
from megcert.questions.session import Session, path_of
from megcert.questions.shield_check import begun, refuse_misfits
from megcert.questions.shield_result import Shield, shield_kind, shield_of
from megcert.strategies.shields.kind import ShieldKind, permissions_of
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.repair import Repaired, repaired
from megcert.synthesis.shielding import decided_everywhere
from megcert.synthesis.wishes import Wishes, wishes_of
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, race, supervised


@taking(CheckOptions)
def shield(
    game: Game | PathLike | None = None,
    controller: StrategyLike | None = None,
    *,
    prefer: Any = None,
    credit: Credits = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    sensor_error: Amounts = None,
    output: PathLike | None = None,
    prefix: str | None = None,
    **options: Unpack[CheckOptions],
) -> Shield:
    """Find exactly the actions that keep the game won, at every state and all levels. It does not force goals.

    Parameters:
        controller: a table or a function to repair. The result's `strategy` overrules it only where it must.
        prefer: actions, best first. The result's `strategy` takes the first that is allowed; with a controller, it does
            so where it overrules that.
        output: a file for `strategy` if there is one (.csv, .json, .c or .py), and else for the shield (not .csv)
        function: the name of the controller in a .c or .py file, and of the plain function that `output` is to be
        prefix: begin the names in a .c file with this, so that several link together

    >>> from megcert import Game, shield
    >>> game = Game([("a", 1)], [("a", "a", [-3], "work"), ("a", "a", [2], "charge")])
    >>> found = shield(game, cap=10)
    >>> found.allowed("a", [2]), found.allowed("a", [3])
    (['charge'], ['work', 'charge'])
    """
    session = Session(game, options, [controller], [path := path_of(output, "output")])
    wants_table = controller is not None or prefer is not None
    names = _checked_output(path, wants_table, CodeNames(options.get("function"), prefix))
    read, held = (session.game(), None) if controller is None else session.game_and_strategy(controller)
    if held is None and not names.function:
        session.ignore_code_options()
    given = Given(credit, cap, mean_payoff, sensor_error=sensor_error)
    prepared = session.posed(read, given, *(kind_of(held).saved_claims(read) if held else ()))
    refuse_misfits(prepared, wants_table)
    result = shielded(prepared, session.budget, held, prefer)
    if not path or not result.certified:
        return session.finished(result)
    return session.finished(result, {"written": _written(session, result, path, wants_table, names)})


def _checked_output(path: str | None, wants_table: bool, names: CodeNames) -> CodeNames:
    if path and extension(path, (".csv", ".json", *CODE_SUFFIXES)) == ".csv" and not wants_table:
        raise InputError("a .csv file holds one controller, and no shield", "write .json, or add --prefer", file=path)
    return names._replace(function=names.function if path and is_code(path) else None).checked(path)


def shielded(game: Prepared, budget: Budget, controller: Strategy | None = None, prefer: Any = None) -> Shield:
    def job() -> tuple[Divided, ShieldKind, Repaired | None]:
        wishes: Wishes | None = None
        if controller is not None or prefer is not None:
            wishes = wishes_of(game, kind_of(controller) if controller else None, prefer)
        found = decided_everywhere(game, budget.memory)
        announce("working out the allowed actions")
        allowed = allowed_levels(game, found.won)
        table = repaired(begun(game, found), found.won, allowed, wishes) if wishes and found.winner == 1 else None
        return found, ShieldKind(permissions_of(game, allowed)), table

    outcome = race(budget, job)
    if outcome.answer is None:
        return Shield(Basis(game), reason=outcome.reason)
    return shield_of(game, *outcome.answer)


def _written(session: Session, result: Shield, path: str, wants_table: bool, names: CodeNames) -> str:
    game, kind = basis_of(result).game, shield_kind(result)
    if wants_table and result.strategy is None:
        return "nothing: no controller wins"
    if result.strategy or not is_code(path):
        session.save(game, result.strategy or found_for(kind, game), path, session.afterwards(), names)
        return path
    from megcert.questions.shipping import shield_code

    write_whole(path, encoded(supervised(session.afterwards(), lambda: shield_code(game, kind, path, names)), path))
    return path
