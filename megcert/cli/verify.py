"""`megcert verify`."""

import sys
from argparse import Namespace

from arena.errors import InputError
from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="CERTIFICATE", help="a file from --certificate, or - for standard input"
    )
    parser.add_argument(
        "--game", metavar="GAME", help="also confirm that the certificate is about this game, as megcert reads it"
    )
    parser.add_argument(
        "--strategy", metavar="STRATEGY", help="also confirm that it is about this strategy, as megcert reads it"
    )
    parser.add_argument("--checker", action="store_true", help="print the checker's source, which needs only Python")
    flags.reading(parser, formulas=True)
    flags.code(parser)
    flags.running(parser)


def run(arguments: Namespace) -> int:
    if arguments.checker == (arguments.file is not None):
        raise InputError("verify takes a certificate, or --checker", "give one of the two")
    if arguments.checker:
        from importlib.resources import files

        sys.stdout.flush()
        sys.stdout.buffer.write(files("certify").joinpath("checker.py").read_bytes())
        return console.ANSWERED

    from megcert.cli.answering import answered
    from megcert.questions.verify import verify

    return console.ANSWERED if answered(verify, arguments, certificate=arguments.file).valid else console.REJECTED
