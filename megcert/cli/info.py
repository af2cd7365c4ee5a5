"""`megcert info`."""

import json
from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=flags.GAME)
    flags.reading(parser, formulas=True)
    flags.running(parser)


def run(arguments: Namespace) -> int:
    from arena.game import changed
    from megcert.explain.overview import overview_json, overview_text
    from megcert.questions.session import Session

    session = Session(arguments.game, vars(arguments))
    game = changed(read := session.game(), origin=session.origin_of(read))
    console.say(json.dumps(overview_json(game)) if arguments.json else overview_text(game))
    return console.ANSWERED
