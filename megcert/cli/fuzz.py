"""`megcert fuzz`."""

import json
from argparse import Namespace
from functools import partial

from arena.errors import InputError, counted
from megcert.cli import console, flags

_DEFAULT_GAMES = 1000


def define(parser: flags.Parser) -> None:
    group = parser.add_argument_group("the campaign")
    group.add_argument("--games", type=flags.count, metavar="N", help="how many games to try (default: 1000)")
    group.add_argument(
        "--seconds", type=flags.seconds, metavar="S", help="how long to run, in place of a number of games"
    )
    group.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the same seed gives the same games (default: 0)"
    )
    group.add_argument("--case", metavar="GAME", help="run this one game only, as a saved finding's command does")
    help_text = "start from small models and controllers as users write them, and compare with really running them"
    group.add_argument("--models", action="store_true", help=help_text)
    flags.workers(group)
    group = parser.add_argument_group("someone else's solver")
    help_text = "the solver's command; it reads {game}, and prints win or lose last, or our JSON, or writes {strategy}"
    group.add_argument("--against", metavar="'COMMAND {game}'", help=help_text)
    group.add_argument(
        "--format",
        choices=["json", "dot", "pg"],
        default="json",
        help="the format of {game}; pg has no weights (default: json)",
    )
    group.add_argument(
        "--timeout",
        type=flags.seconds,
        default=10.0,
        metavar="S",
        help="the seconds allowed for each game (default: 10)",
    )
    group = parser.add_argument_group("the games")
    for name, default, least, what in (
        ("states", 8, 1, "states"),
        ("dimensions", 3, 0, "dimensions"),
        ("priorities", 4, 1, "priorities; 1 means no parity"),
    ):
        group.add_argument(
            f"--{name}",
            type=partial(flags.count, least=least),
            default=default,
            metavar="N",
            help=f"at most so many {what} (default: {default})",
        )
    group.add_argument(
        "--min-dimensions",
        type=partial(flags.count, least=0),
        default=0,
        metavar="N",
        help="at least so many dimensions (default: 0)",
    )
    group.add_argument(
        "--weights",
        type=flags.count,
        metavar="W",
        help="keep weights within ±W (default: mostly small, sometimes beyond 64 bits)",
    )
    group = parser.add_argument_group("findings")
    group.add_argument("--out", metavar="DIR", help="save findings and time-outs here; saved findings are run first")
    group.add_argument(
        "--findings", type=flags.count, default=1, metavar="N", help="stop after N findings (default: 1)"
    )
    group.add_argument("--junit", metavar="FILE", help="write JUnit XML for a CI page")
    group.add_argument("--json", action="store_true", help="print JSON in place of text")


def run(arguments: Namespace) -> int:
    from megcert.formats.output import check_outputs, make_folder, write_whole
    from megcert.fuzzing.campaign import Campaign
    from megcert.fuzzing.external import OtherSolver
    from megcert.fuzzing.generators import GameSizes
    from megcert.fuzzing.records import SUFFIX, finding_text, junit, recorded
    from megcert.questions.files import load, save

    dimensions = 0 if arguments.format == "pg" else arguments.dimensions
    if arguments.min_dimensions > dimensions:
        raise InputError(f"the games are to have at most {counted(dimensions, 'dimension')}", "lower --min-dimensions")
    if arguments.states > 10_000 or dimensions > 100:
        raise InputError("fuzzing is limited to 10,000 states and 100 dimensions", "small games find more")
    bounds = GameSizes(arguments.states, arguments.min_dimensions, dimensions, arguments.priorities, arguments.weights)
    if arguments.models and arguments.against is not None:
        raise InputError("another solver is given games, and not models", "leave out --models")
    program = None
    if arguments.against is not None:
        program = OtherSolver.of(arguments.against, arguments.format, local=not arguments.scheduler)
    folder = make_folder(arguments.out) if arguments.out else None
    saved = [arguments.case] if arguments.case else sorted(folder.glob(f"*{SUFFIX}")) if folder else []
    check_outputs([arguments.junit], saved)
    games = 0 if arguments.case else arguments.games or (None if arguments.seconds else _DEFAULT_GAMES)
    campaign = Campaign(arguments.seed, bounds, program, arguments.timeout, arguments.models)
    cases = [load(path, "game") for path in saved]
    summary = campaign.run(
        cases, games, arguments.seconds, arguments.findings, arguments.jobs, arguments.scheduler, console.progress
    )
    against = ["--against", arguments.against, "--format", arguments.format] if arguments.against else []
    repeating = [*against, "--timeout", f"{arguments.timeout:g}"]
    findings = [recorded(finding, folder, repeating) for finding in summary.findings]
    if not findings and not arguments.case and not (summary.counts["win"] and summary.counts["lose"]):
        unseen = "win" if not summary.counts["win"] else "loss"
        advice = (
            "most answers are unknown" if 2 * summary.counts["unknown"] > summary.counts.total() else "run more games"
        )
        findings.append({"kind": "one-sided", "detail": f"the campaign saw no {unseen}, so it tested little; {advice}"})
    if folder:
        for number, game in enumerate(summary.timed_out, 1):
            save(game, make_folder(f"{folder}/timed-out") / f"seed{arguments.seed}-{number}.json")
    if arguments.junit:
        write_whole(arguments.junit, junit(summary, findings))
    counts = {
        "games": summary.counts.total(),
        "wins": summary.counts["win"],
        "losses": summary.counts["lose"],
        "unknowns": summary.counts["unknown"],
    }
    if arguments.json:
        console.say(json.dumps(counts | {"seed": arguments.seed, "findings": findings}))
    else:
        seen = ", ".join(f"{summary.counts[verdict]:,} {verdict}" for verdict in ("win", "lose", "unknown"))
        totals = f"{counted(len(findings), 'finding')} in {counted(counts['games'], 'game')}: {seen}"
        console.say(
            "\n".join(
                [
                    *map(finding_text, findings),
                    f"{'failed' if findings else 'passed'}: {totals} (seed {arguments.seed})",
                ]
            )
        )
    return console.REJECTED if findings else console.ANSWERED
