"""The script for a whole answer."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from arena.claim import Credit, lesser, spelled
from arena.units import scale_of
from certify.core.gains import Tossed
from certify.core.rules import Boxed
from certify.core.steering import Steered
from certify.core.walks import Walked
from certify.covering import Covering, Used, refills_taken
from certify.labelled import Labelled
from certify.scripts import cells, machines, steering, walks
from certify.scripts.script import Scope, Script, commented


def script_of(covering: Covering, conclusion: str) -> str | None:
    """For the parts that the covering has picked, or else for a controller that tosses coins, if there is one."""
    tossed = [part.evidence for part in covering.parts if isinstance(part.evidence, Tossed)]
    if not covering.used and not tossed:
        return None
    script = Script(covering.losing_game, _claim_in_words(covering, conclusion))
    for number, used in enumerate(covering.used.values()):
        prefix, form = f"part_{number}_" if len(covering.used) > 1 else "", used.form
        scope = Scope(script, prefix, used.terms, refills_taken(covering.game, used) if form.player == 1 else None)
        script.comment(_part_in_words(used))
        credit = reduce(_least, (credit for _, credit in used.roots))
        if isinstance(form, Labelled):
            machines.machine(scope, form, used.roots, covering.game)
        elif isinstance(form.evidence, Steered):
            steering.steering(scope, form.evidence, credit)
        elif isinstance(form.evidence, Walked):
            walks.walk(scope, form.evidence.walk, credit)
        elif isinstance(form.evidence, Boxed):
            cells.controller_cells(scope, form.evidence, covering.on_terms(1, used.terms, credit))
        else:
            cells.opponent_cells(scope, form.evidence, covering.on_terms(2, used.terms, credit))
    if not covering.used:
        machines.coins(Scope(script, "", covering.asked, refills_taken(covering.game)), tossed[-1], covering.game)
    return script.text()


def _least(one: Credit, other: Credit) -> Credit:
    return tuple(map(lesser, one, other))


def _part_in_words(used: Used) -> str:
    cap, threshold = used.terms
    words = f"The {'controller' if used.form.player == 1 else 'opponent'} wins"
    if cap:
        words += f" under cap {_listed(cap)}"
    return f"{words} at mean payoff {_listed(threshold)}." if threshold else f"{words}."


def _listed(values: Sequence[object]) -> str:
    return ",".join("any" if value is None else str(value) for value in values)


def _claim_in_words(covering: Covering, conclusion: str) -> str:
    game, (cap, threshold) = covering.game, covering.asked
    lines = [
        f"Claim: {conclusion}.",
        f"Initial state: {', '.join(commented(game.names[state]) for state in game.starts)}.",
    ]
    for d, (credit, top) in enumerate(zip(spelled(covering.credit), spelled(cap), strict=True)):
        payoff = f", mean payoff at least {threshold[d]}" if threshold and threshold[d] is not None else ""
        unit = f", in units of {1 / Fraction(scale_of(game, d))}" if scale_of(game, d) != 1 else ""
        unit += f", the credit up to {game.claim.credit_up_to[d]}" if game.claim.credit_up_to else ""
        unit += f", read to within {game.errors[d]}" * bool(game.errors[d]) + ", lost on overflow" * (
            d in game.claim.overflows
        )
        lines.append(f"Dimension {d} is {commented(game.dimensions[d])}: credit {credit}, cap {top}{unit}{payoff}.")
    lines.append(f"Semantics: {game.claim.semantics}. Strategies: {game.claim.strategies}.")
    return "\n".join(lines)
