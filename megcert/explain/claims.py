"""A claim in words, for someone who has not read the paper."""

from collections.abc import Iterator, Sequence

from arena.claim import Amount, Question
from arena.errors import counted, printable
from arena.game import Game
from arena.prepared import Prepared
from arena.units import error_text
from megcert.explain.account import Fact
from megcert.explain.table import amount_text, amounts, named, payoffs

_SEMANTICS = {"sure": "on every play", "almost-sure": "almost surely", "expectation": "in expectation"}
_MOST_NAMES = 4


def claim_facts(game: Game, claim: Question, shows_energy: bool = True) -> Iterator[Fact]:
    yield "goal", goal(game, claim)
    yield "claim", question(game, claim)
    if claim.threshold and shows_energy:
        if game.clock and game.clock.unit:
            yield "units", "as in Acacia+, the largest in which each half-move less half the threshold is whole"
        else:
            yield "units", "for a threshold p/q, weight w counts as q*w - p"


def reading_facts(game: Game) -> Iterator[Fact]:
    """What the answer rests on, beside the file's own words."""
    yield from labelled("assumed", game.origin.assumed)
    yield from labelled("ignored", game.origin.ignored)


def never_drains(game: Prepared) -> str:
    """A warning if the model's stores only ever fill, since a verdict on them then says nothing. Otherwise ""."""
    if (
        game.model is None
        or not game.dimensions
        or game.claim.threshold
        or game.claim.overflows
        or game.weight.min() < 0
    ):
        return ""
    fix = "--costs counts its rewards as costs" if game.model.originals is None else "a cost is a negative weight"
    return f"nothing ever drains in this model, so no store can run out; {fix}"


def labelled(label: str, lines: Sequence[str]) -> Iterator[Fact]:
    for at, line in enumerate(lines):
        yield "" if at else label, printable(line)


def goal(game: Game, claim: Question) -> str:
    """What winning means in this game."""
    parts = []
    if claim.threshold:
        parts.append("each mean payoff is at least its threshold")
    if game.dimensions and not (claim.threshold and claim.free_credit):
        parts.append(_never_empty(game.dimensions))
    parts += [f"{printable(game.dimensions[d])} never passes its cap" for d in claim.overflows]
    if game.rounds:
        parts.append("the specification holds")
    elif game.model:
        if game.model.goals:
            parts.append(printable(f"the play {' and '.join(game.model.goals)}"))
    elif (game.priority % 2).any():
        parts.append(f"the {'least' if game.mirror is None else 'highest'} priority that recurs is even")
    return ", and ".join(parts) or "the play goes on for ever"


def _never_empty(dimensions: Sequence[str]) -> str:
    *others, last = map(printable, dimensions)
    if not others:
        return f"{last} never falls below 0"
    if len(dimensions) > _MOST_NAMES:
        return f"none of the {len(dimensions)} dimensions ever falls below 0"
    return f"{', '.join(others)} and {last} never fall below 0"


def question(game: Game, claim: Question) -> str:
    parts = []
    if claim.threshold:
        parts.append(f"mean payoff {payoffs(game, claim.threshold)}")
    if claim.credit:
        parts.append(f"credit {credits(game, claim)}")
    elif game.dimensions and (not claim.is_about_tosses or not claim.threshold):
        parts.append("credit as needed")
    if claim.cap:
        parts.append(f"cap {amounts(game, claim.cap)}")
    if claim.sensor_error:
        parts.append(f"sensor error {named(game, list(map(error_text, claim.sensor_error)))}")
    parts += [
        "with probability 1, and levels on every run" if claim.fair else _SEMANTICS[claim.semantics],
        _strategies(claim),
    ]
    if game.rounds and _memory_bound(claim):
        parts[-1] += " between rounds, besides the automaton's state"
    if not is_about_every_state(claim) and not (game.rounds and game.initial == game.rounds.automaton.initial):
        others = f" and {counted(len(game.also_from), 'further start')}" if game.also_from else ""
        parts.append(f"from {printable(game.names[game.initial])}{others}")
    return "; ".join(parts)


def credits(game: Game, claim: Question) -> str:
    """The credit of each dimension, or its range."""
    ends = zip(claim.credit or (), claim.credit_up_to or claim.credit or (), strict=True)
    return named(
        game, [amount_text(low) if low == high else f"{amount_text(low)} to {amount_text(high)}" for low, high in ends]
    )


def is_about_every_state(claim: Question) -> bool:
    return claim.strategies.endswith("every state")


def _memory_bound(claim: Question) -> str:
    bound = claim.strategies.removeprefix("memory-at-most-")
    return f"at most {counted(int(bound), 'memory state')}" if bound.isdigit() else ""


def _strategies(claim: Question) -> str:
    if bound := _memory_bound(claim):
        return f"strategies with {bound}"
    kind, comma, scope = claim.strategies.partition(",")
    return f"{kind} strategies{comma}{scope}"


def aim(game: Game, claim: Question) -> str:
    return (
        f"reaches mean payoff {payoffs(game, claim.threshold)}"
        if claim.threshold
        else "wins" + " with probability 1" * claim.fair
    )


def conditions(game: Game, credit: Sequence[Amount | None] | None, cap: Sequence[Amount | None] | None) -> str:
    """The credit and the cap as a phrase to follow a verb, such as " with credit 3", with its leading space."""
    with_credit = f" with credit {amounts(game, credit)}" if credit else ""
    return with_credit + (f" under cap {amounts(game, cap)}" if cap else "")


def loss(game: Game, claim: Question) -> str:
    if bound := _memory_bound(claim):
        kind = f" with {bound}"
    elif claim.strategies == "randomized-memoryless":
        kind = " that is randomized and memoryless"
    elif (
        claim.strategies == "finite-memory"
        and not claim.threshold
        and not (claim.fair and None in claim.caps(len(game.dimensions)))
    ):
        kind = ""  # for energy, finite memory is as good as any
    else:
        kind = " with finite memory"
    limits = conditions(game, claim.credit, claim.cap)
    if claim.credit_up_to:
        limits = f" with every credit of {credits(game, claim)}{conditions(game, None, claim.cap)}"
    if game.dimensions and not limits and not claim.threshold:
        limits = ", whatever the credit"
    return f"no controller{kind} {aim(game, claim)}{limits}"


def success(game: Game, claim: Question, credit: Sequence[Amount | None] | None, only_enough: bool = False) -> str:
    """What a winning controller achieves, as a phrase to follow "the controller"."""
    caveat = ", which is enough but not the least" if only_enough and credit else ""
    if claim.credit_up_to:
        return f"{aim(game, claim)} with credit {credits(game, claim)}{conditions(game, None, claim.cap)}"
    return f"{aim(game, claim)}{conditions(game, credit, claim.cap)}{caveat}"
