"""Which questions have an exact shield, and whether a given shield is that one."""

from dataclasses import replace

from arena.errors import InputError, shown
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.judge import Judgement
from certify.shields import Divided, allowed_levels, rates_of
from megcert.strategies.kind import Kind, Ruling
from megcert.strategies.shields.kind import ShieldKind, permissions_of, shield_facts
from megcert.synthesis.shielding import decided_everywhere


def refuse_misfits(game: Prepared, wants_table: bool = False) -> None:
    """Refuses the questions for which the state and the measured levels do not say which actions keep the game won."""
    claim = game.claim
    if game.rounds:
        raise InputError("a shield names states and actions, and this game is over signals", "use `solve`")
    for d, name in enumerate(game.dimensions):
        has_cap, is_rate = game.caps[d] is not None, d in rates_of(game)
        if is_rate and (has_cap or game.credit[d] is not None):
            cause = f"{shown(name)} has a mean payoff to reach, so no sensor measures its level"
            raise InputError(cause, "leave out its cap and its credit, or its mean payoff")
        if not has_cap and (d in game.refills or claim.overflows):
            why = "is refilled" if d in game.refills else "stands beside a store that must not overflow"
            raise InputError(f"{shown(name)} {why}, so a shield needs its cap", f"give one, as in --cap {name}=1000")
    if claim.sensor_error and (claim.overflows or not wants_table):
        cause = "under a sensor error, no reading tells exactly which actions keep the game won"
        fix = "`tune` finds safe thresholds" if claim.overflows else "add a controller or --prefer, for a safe table"
        raise InputError(cause, f"{fix}; a sensor error of 0 gives the shield for the true levels")


def begun(game: Prepared, found: Divided) -> Prepared:
    """The game with the credit for which the win holds, where overflow loses."""
    return under(game, credit=found.start[0], credit_up_to=found.start[1]) if found.start else game


def judged_shield(game: Prepared, kind: Kind, memory: int) -> Ruling:
    """A shield is accepted only if it allows exactly the actions that keep the game won, at all states and levels."""
    assert isinstance(kind, ShieldKind)
    refuse_misfits(game)
    found = decided_everywhere(game, memory)
    game = begun(game, found)
    defect = kind.difference(permissions_of(game, allowed_levels(game, found.won)))
    if not defect and found.winner == 2:
        defect = "the shield is exact, but the game is lost from its start"
    ruling = Ruling.of(game, 1, Judgement(not defect), defect=defect, entries={"controller": kind.name})
    return ruling if defect else replace(ruling, proved=found.proved, facts=tuple(shield_facts(game)), shield=found)
