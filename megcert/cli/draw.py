"""`megcert draw`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from arena.errors import InputError
from megcert.cli import console, flags

if TYPE_CHECKING:
    from arena.game import Game
    from megcert.explain.pictures import Picture
    from megcert.strategies.kind import Kind


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument("strategy", nargs="?", metavar="STRATEGY", help=flags.STRATEGY)
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="FILE",
        help="write the picture: .svg or .dot; with Graphviz, .png or .pdf (default: print DOT)",
    )
    parser.add_argument(
        "--show",
        choices=["game", "map", "machine", "product"],
        help="what to draw (default: the game with the strategy's edges marked, or the tree if the strategy is one)",
    )
    flags.reading(parser)
    flags.code(parser)
    flags.running(parser, json=False)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import mention
    from megcert.formats.output import write_whole
    from megcert.questions.rendering import rendered, rendered_map
    from megcert.questions.session import Session
    from megcert.strategies.strategy import kind_of

    session = Session(arguments.game, vars(arguments), [arguments.strategy], [arguments.output])
    game, strategy = session.game_and_strategy(arguments.strategy) if arguments.strategy else (session.game(), None)
    if strategy is None:
        session.ignore_code_options()
    kind, show = kind_of(strategy) if strategy else None, arguments.show
    if kind is None and show not in (None, "game", "map"):
        raise InputError(f"the {show} needs a strategy", "give it after the game")
    if show == "map":
        content = rendered_map(game, kind, arguments.output, session.budget)
    else:
        content = rendered(lambda most: _picture(game, kind, show, most), arguments.output, session.budget)
    write_whole(arguments.output, content)
    mention(session.origin_of(game))
    return console.ANSWERED


def _picture(game: Game, kind: Kind | None, show: str | None, most: int | None) -> Picture:
    from megcert.explain import pictures
    from megcert.models.asking import Given, posed

    if kind is None:
        return pictures.game_picture(game, most=most)
    if kind.over_signals and show == "machine":
        return pictures.mealy_picture(kind.mealy(game), most)
    prepared = posed(game, Given(), *kind.saved_claims(game))
    if show in ("machine", "product"):
        drawing = pictures.machine_picture if show == "machine" else pictures.product_picture
        return drawing(game, kind.product(prepared), most)
    marked = kind.own_edges(prepared)
    if kind.tree and show is None:
        return pictures.tree_picture(game, kind.tree, most)
    return pictures.game_picture(game, marked, most=most)
