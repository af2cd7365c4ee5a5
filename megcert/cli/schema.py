"""`megcert schema`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument(
        "kind", metavar="FORMAT", choices=["game", "strategy", "certificate"], help="game, strategy or certificate"
    )


def run(arguments: Namespace) -> int:
    from importlib.resources import files

    console.say(files("megcert.formats").joinpath(f"{arguments.kind}.schema.json").read_text(encoding="utf-8").rstrip())
    return console.ANSWERED
