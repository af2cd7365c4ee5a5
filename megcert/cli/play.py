"""`megcert play`."""

from __future__ import annotations

import json
from argparse import Namespace
from typing import TYPE_CHECKING

from arena.errors import InputError, counted
from megcert.cli import console, flags

if TYPE_CHECKING:
    from arena.game import Game
    from arena.prepared import Prepared
    from megcert.explain.counterexample import Counterexample
    from megcert.models.asking import Given
    from megcert.questions.session import Session
    from megcert.strategies.kind import Kind

_RANDOM_STEPS = 20


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument("strategy", metavar="STRATEGY", help=flags.STRATEGY)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the play: .json, .csv or .vcd")
    group = parser.add_argument_group("the other player (default: you, at the prompt)")
    group.add_argument(
        "--replay", metavar="FILE", help="repeat a play saved by `check --play`; exit 3 if the strategy still fails"
    )
    group.add_argument("--random", action="store_true", help="pick the other player's moves at random")
    group.add_argument(
        "--seed", type=int, metavar="N", help="seed the random moves and the strategy's coins; implies --random"
    )
    group.add_argument(
        "--steps", type=flags.count, metavar="N", help="stop after so many steps (default: 20 with --random)"
    )
    flags.question(parser)
    flags.reading(parser)
    flags.code(parser)
    flags.running(parser)


def run(arguments: Namespace) -> int:
    from arena import limits
    from arena.units import question_of
    from megcert.cli.answering import mention, say
    from megcert.explain.exports import check_play_format, play_text
    from megcert.formats.output import write_encoded
    from megcert.models.asking import Given
    from megcert.questions.session import Session
    from megcert.strategies.strategy import kind_of

    others, output = [arguments.strategy, arguments.replay], arguments.output
    session = Session(arguments.game, vars(arguments), others, [output], interruptible=False)
    game, strategy = session.game_and_strategy(arguments.strategy)
    kind = kind_of(strategy)
    given = Given(arguments.credit, arguments.cap, arguments.mean_payoff, sensor_error=arguments.sensor_error)
    at_random = arguments.random or arguments.seed is not None
    if output:
        check_play_format(game, output)
    if arguments.replay and (at_random or arguments.steps):
        raise InputError("a saved play decides the other player's moves", "leave out --random, --seed and --steps")
    if (arguments.steps or 0) > limits.REPLAYED_STEPS:
        raise InputError(f"a play is limited to {limits.REPLAYED_STEPS:,} steps", "ask for fewer")
    if arguments.replay:
        prepared, found = _replayed(session, game, kind, given, arguments.replay)
        failed = found is not None
    else:
        prepared = session.posed(game, given, *kind.saved_claims(game))
        found, failed = _played(session, arguments, prepared, kind, at_random)
    origin = session.origin_of(prepared)
    if output and found:
        write_encoded(output, play_text(found, output))
    if arguments.json:
        play = found.to_json() if found else None
        entries = {"failed": failed, "play": play, "claim": question_of(prepared).to_json(), "assumed": origin.assumed}
        say(arguments, json.dumps(entries | ({"ignored": list(origin.ignored)} if origin.ignored else {})))
    else:
        mention(origin)
        say(arguments, _described(found, failed))
    return console.REJECTED if failed else console.ANSWERED


def _described(found: Counterexample | None, failed: bool) -> str:
    from arena.model import DONE
    from megcert.explain.counterexample import trace_of
    from megcert.explain.plays import failure, play_lines

    if found is None:
        return "passed: the strategy no longer fails along the saved play; `megcert check` tries every play"
    trace = trace_of(found)
    if found.reason:
        heading = f"{'failed' if failed else 'ended'}: {failure(trace)}"
    else:
        heading = f"{'done after' if trace.status == DONE else 'played'} {counted(trace.steps[-1].number, 'step')}"
    return "\n".join([heading, "", *(f"  {line}" for line in play_lines(trace))])


def _replayed(
    session: Session, game: Game, kind: Kind, given: Given, path: str
) -> tuple[Prepared, Counterexample | None]:
    """The question is the saved one, except where a flag gives another."""
    from arena.game import changed
    from megcert.explain.counterexample import Counterexample
    from megcert.formats.plays import read_script
    from megcert.formats.source import File
    from megcert.strategies.replay import along
    from megcert.workers.supervision import supervised

    script = read_script(game, File.at(path))
    if script.claim.amounts.get("chance") and session.reading.chance is None:
        game = changed(game, origin=game.origin.with_chance(True))
    prepared = session.posed(game, given, script.claim, *kind.saved_claims(game))
    plays = supervised(session.budget, lambda: along(prepared, kind, script).counterexamples)
    return prepared, Counterexample(prepared, plays[0]) if plays else None


def _played(
    session: Session, arguments: Namespace, game: Prepared, kind: Kind, at_random: bool
) -> tuple[Counterexample, bool]:
    import random

    from arena import limits
    from megcert.cli.prompt import Prompt
    from megcert.explain.counterexample import Counterexample
    from megcert.strategies.match import Match

    draw, steps, prompt = random.Random(arguments.seed or 0), arguments.steps, Prompt(game)
    odds = game.model.odds if game.model and game.claim.fair else None

    def pick_edge(edges: list[int]) -> int:
        """A fair coin falls with the model's probabilities, where it has any."""
        if odds is None or game.coins is None or not game.coins[game.source[edges[0]]]:
            return draw.choice(edges)
        return draw.choices(edges, odds[edges].tolist())[0]

    if not at_random and "-" in session.inputs:
        raise InputError("standard input holds a file, so it cannot take your moves", "pass --random")
    try:
        match = Match(
            game,
            kind,
            arguments.seed or 0,
            (lambda _, __, low, high: draw.randint(low, high)) if at_random else prompt.amount,
        )
    except EOFError:
        raise InputError("the play has no start", "answer the first question, or pass --random") from None
    try:
        for _ in range(steps or (_RANDOM_STEPS if at_random else limits.LISTED_STEPS)):
            if match.is_over:
                break
            if at_random:
                match.advance(pick_edge, lambda names: {name: draw.random() < 0.5 for name in names})
            else:
                prompt.advance(match)
            if at_random and session.budget.expired:
                break
    except EOFError:
        pass
    reason = match.failure[0]
    return Counterexample(game, match.play()), reason == "move" or (bool(reason) and match.player == 1)
