"""`check`: the verdict on anyone's strategy."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

import numpy as np

from arena.claim import Credit
from arena.errors import InputError, shown
from arena.game import Game, noted
from arena.play import Play, edges_of
from arena.prepared import Prepared
from arena.units import user_vector
from certify.core.prepare import prepare, under
from certify.judge import with_caps_as_credit
from certify.parts import Proved
from certify.search.opponent import memoryless_foe
from megcert.explain.counterexample import Counterexample
from megcert.formats.output import write_encoded
from megcert.formats.writing import check_strategy_format, strategy_text
from megcert.models.asking import Amounts, Credits, Given, Thresholds
from megcert.questions.check_result import Check, check_of
from megcert.questions.files import StrategyLike
from megcert.questions.luck import LUCK, could_be_luck
from megcert.questions.options import CheckOptions, PathLike, taking
from megcert.questions.result import Basis, basis_of, rebased
from megcert.questions.session import Session, path_of
from megcert.strategies.kind import Kind, Ruling
from megcert.strategies.strategy import Strategy, kind_of
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, checkpoint, race


@taking(CheckOptions)
def check(
    game: Game | PathLike | None,
    strategy: StrategyLike,
    *,
    credit: Credits = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    sensor_error: Amounts = None,
    semantics: str | None = None,
    margins: bool = False,
    counterexamples: int = 1,
    opponent: bool | PathLike = False,
    play: PathLike | None = None,
    **options: Unpack[CheckOptions],
) -> Check:
    """Prove that a strategy wins, or find plays on which it loses.

    Parameters:
        strategy: a `Strategy`, a path, a mapping from states to successors, or a function of the state and the levels
        semantics: how a controller that tosses coins must win: "sure", "almost-sure" (the default) or "expectation"
        margins: with an acceptance, also prove each store's least level on any play, and give a play that reaches it
        counterexamples: the most plays to give with a rejection; they differ in their cause
        opponent: also look for a memoryless opponent that beats the controller; a path says where to write it
        play: a file to save the counterexample to: .json, .csv or .vcd

    >>> from megcert import Game, Strategy, check
    >>> game = Game([("a", 1), ("b", 1)], [("a", "a", [-1]), ("a", "b", [-2]), ("b", "a", [3])])
    >>> check(game, Strategy(1, {"a": "b"})).credit
    (2,)
    >>> check(game, Strategy(1, {"a": "a"})).counterexample.cycle
    ['a']
    """
    if type(counterexamples) is not int or counterexamples < 1:
        raise InputError(f"the number of counterexamples is {shown(counterexamples)}", "ask for 1 or more")
    play_file, foe_file = path_of(play, "play"), None if isinstance(opponent, int) else path_of(opponent, "opponent")
    session = Session(game, options, [strategy], [play_file, foe_file])
    read, held = session.game_and_strategy(strategy, monitors=not opponent)
    if play_file:
        from megcert.explain.exports import check_play_format

        check_play_format(read, play_file)
    if foe_file and check_strategy_format(read, foe_file) == ".sol":
        raise InputError("a .sol file holds both players' regions", "write the opponent as .json")
    given = Given(credit, cap, mean_payoff, semantics, sensor_error=sensor_error)
    prepared = session.posed(read, given, *kind_of(held).saved_claims(read))
    result = checked(prepared, held, session.budget, counterexamples, bool(opponent), semantics_given=bool(semantics))
    if margins and result.accepted:
        result = with_margins(result, session.budget)
    return session.finished(result, _write_findings(result, play_file, foe_file))


def checked(
    game: Prepared,
    strategy: Strategy,
    budget: Budget,
    plays: int = 1,
    opponent: bool = False,
    semantics_given: bool = True,
) -> Check:
    """Judges the strategy in a worker.

    With `opponent`, a rejection also says whether a memoryless opponent beats it.
    """
    kind = kind_of(strategy)

    def job() -> Ruling:
        announce("checking the strategy")
        if opponent and kind.of_both_players:
            raise InputError("a .sol file holds both players' strategies already", "leave out --opponent")
        if kind.name == "shield":
            from megcert.questions.shield_check import judged_shield

            return judged_shield(game, kind, budget.memory)
        ruling = judged(game, kind, plays, opponent, semantics_given)
        if ruling.player == 1 and not ruling.accepted and could_be_luck(game) and not kind.tosses(game):
            checkpoint(ruling)
            ruling = _with_luck(game, kind, ruling)
        if not opponent or ruling.player == 2:
            return ruling
        if ruling.judgement.accepted:
            return replace(ruling, opponent_exists=False)
        checkpoint(ruling)
        return _with_opponent(prepare(game, ruling.question), kind, ruling)

    outcome = race(budget, job)
    if (ruling := outcome.answer or outcome.partial) is None:
        return Check(Basis(game), strategy=strategy, player=strategy.player, reason=outcome.reason)
    if any(game.errors) and not (kind.reads_levels and ruling.entries.get("credit_least") is not True):
        game = noted(game, ignored=["the sensor error has no effect, since this strategy reads no level"])
    if game.claim.semantics not in ("sure", ruling.question.semantics):
        game = noted(game, ignored=["--semantics has no effect, since this strategy tosses no coins"])
    return check_of(game, strategy, ruling, outcome.reason)


def judged(game: Prepared, kind: Kind, plays: int = 1, opponent: bool = False, semantics_given: bool = False) -> Ruling:
    """The ruling on a strategy. Unless the semantics is given, one that tosses coins must win almost surely."""
    _refuse_misfits(game, kind, opponent)
    tosses = not semantics_given and kind.player == 1 and kind.tosses(game)
    return kind.judged(under(game, semantics="almost-sure") if tosses else game, plays)


def _refuse_misfits(game: Prepared, kind: Kind, opponent: bool) -> None:
    claim = game.claim
    if (kind.player == 2 or kind.of_both_players) and (claim.fair or claim.overflows):
        cause = f"an opponent is not checked {'under fair chance' if claim.fair else 'where overflow loses'}"
        raise InputError(cause, "`solve` proves such a loss")
    if (kind.player == 2 or kind.of_both_players) and game.also_from:
        cause = "an opponent is not checked from several starts, since it needs to win from only one"
        raise InputError(cause, "name that one with --initial")
    if claim.fair and kind.tosses(game):
        raise InputError("a controller that tosses coins is not checked under fair chance", "use --chance opponent")
    if opponent and (claim.fair or claim.overflows or game.also_from):
        raise InputError(
            "a memoryless opponent knows no fair coins, overflow or further starts", "leave out --opponent"
        )


def _with_luck(game: Prepared, kind: Kind, ruling: Ruling) -> Ruling:
    plays = ruling.judgement.counterexamples
    if not plays or any(play.reason != "parity" for play in plays):
        return ruling
    announce("looking whether the rejection rests on luck")
    if not kind.judged(under(game, fair=True), 1).accepted:
        return ruling
    return replace(ruling, facts=(*ruling.facts, LUCK), entries={**ruling.entries, "rests_on_luck": True})


def with_margins(result: Check, budget: Budget) -> Check:
    """The accepted result with each store's lowest level.

    Those levels depend on where plays start, so the claim's credit is filled in wherever a cap makes it definite.
    """
    game, kind = basis_of(result).game, kind_of(result.strategy)
    if result.player == 2 or game.claim.is_about_tosses or kind.name == "shield":
        raise InputError("margins are about a controller that must win every play", "leave out --margins")
    game = with_caps_as_credit(game)

    def job() -> tuple[Credit, tuple[Play, ...], Proved]:
        announce("looking for the lowest levels")
        found = kind.margins(game)
        return found.lowest, found.plays, Proved.by(found.proof, game)

    outcome = race(budget, job)
    if outcome.answer is None:
        return replace(result, reason=f"the margins are unknown: {outcome.reason}")
    lowest, plays, proved = outcome.answer
    result = replace(
        result, lowest=list(user_vector(game, lowest)), lowest_plays=[Counterexample(game, play) for play in plays]
    )
    return rebased(result, game=game, proved=proved)


def _with_opponent(game: Prepared, kind: Kind, ruling: Ruling) -> Ruling:
    announce("looking for a memoryless opponent")
    judgement = ruling.judgement
    if not judgement.counterexamples:
        return ruling
    play = judgement.counterexamples[0]
    played = edges_of(play.walk.prefix + play.walk.cycle)
    by_chance = game.claim.is_about_tosses and kind.tosses(game)
    if by_chance and (judgement.value is not None or play.reason != "energy"):
        if kind.machine(game).size > 1:  # the opponent that was found then reads the controller's memory
            return ruling
        policy = played if play.reason == "move" else [edge for _, edge in judgement.opponent]
        choice = game.outgoing[1][game.outgoing[0][:-1]]
        choice[game.source[np.array(policy, dtype=np.int64)]] = policy
        return replace(ruling, opponent=choice, opponent_exists=True)
    product = kind.product(game)
    if by_chance:
        product = replace(product, priority=np.zeros_like(product.priority))  # parity holds almost surely
    found = memoryless_foe(game, product, game.claim, played)
    return replace(ruling, opponent=found, opponent_exists=found is not None)


def _write_findings(result: Check, play_file: str | None, foe_file: str | None) -> dict[str, str]:
    """Writes the counterexample and the opponent, and returns a note for each file that was asked for."""
    notes = {}
    if play_file and (found := result.counterexample or next(iter(result.lowest_plays), None)):
        from megcert.explain.exports import play_text

        write_encoded(play_file, play_text(found, play_file))
        notes["play"] = play_file
    elif play_file:
        notes["play"] = "not written: there is no counterexample"
    if foe_file and result.opponent:
        write_encoded(foe_file, strategy_text(kind_of(result.opponent), foe_file))
        notes["written"] = f"a memoryless opponent that beats this controller, to {foe_file}"
    elif foe_file and "memoryless_opponent" not in result.to_json():
        notes["written"] = "no opponent" + (": this strategy is the opponent's" if result.player == 2 else "")
    return notes
