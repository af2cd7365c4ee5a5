"""`megcert tree`."""

from argparse import Namespace

from arena.errors import InputError
from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="save the tree as .json, or draw it as .svg, .dot, .png or .pdf"
    )
    parser.add_argument("--dag", action="store_true", help="merge nodes with equal or dominated labels")
    flags.question(parser, "--mean-payoff")
    flags.reading(parser)
    flags.running(parser)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import present, warn_if_uncompiled
    from megcert.explain.pictures import tree_picture
    from megcert.formats.output import extension, write_whole
    from megcert.models.asking import Given
    from megcert.questions.rendering import EXTENSIONS, rendered
    from megcert.questions.session import Session
    from megcert.questions.tree import as_tree

    warn_if_uncompiled()
    session = Session(arguments.game, vars(arguments), [], [output := arguments.output])
    drawn = output and extension(output, (".json", *EXTENSIONS)) != ".json"
    game = session.posed(session.game(), Given(threshold=arguments.mean_payoff))
    if not game.claim.free_credit:
        cause = "the game has a credit or a cap, and a self-covering tree has neither"
        raise InputError(cause, "remove them from the file, or use `solve`")
    solution, tree = as_tree(game, arguments.dag, session.budget)
    if tree is None or solution.strategy is None:
        notes = {"tree": "none, since only a winning controller has one"} if solution.certified else {}
        present(arguments, session.finished(solution, notes))
        return console.ANSWERED if solution.certified else console.UNKNOWN
    sizes = ", ".join(f"{name} {size:,}" for name, size in tree.measures.items())
    notes = {"merged tree" if tree.merged else "tree": sizes}
    if tree.bonus:
        notes["bonus"] = f"{tree.bonus}, in the reduction of parity to energy"
    if drawn:
        write_whole(output, rendered(lambda most: tree_picture(game.plain, tree, most), output, session.budget))
    elif output:
        session.save(game, solution.strategy, output)
    if output:
        notes["written"] = output
    present(arguments, session.finished(solution, notes, {**tree.measures, "bonus": tree.bonus}))
    return console.ANSWERED
