"""What ties a certificate to a game over signals and to a machine over them, since its edges do not name signals."""

import base64
import hashlib
from contextlib import suppress
from functools import cache
from typing import Any

from arena import limits
from arena.errors import InputError
from arena.game import Game
from arena.numbering import Numbering
from arena.signals.diagrams import LEAF, balanced
from arena.signals.formulas import fold
from arena.signals.rounds import Rounds
from arena.signals.transducers import Wiring, wired
from megcert.formats.certificates.fields import Document
from megcert.formats.detect import format_of, read_strategy
from megcert.formats.source import File, decode
from megcert.strategies.kind import Kind

_MOST_SYMBOLS = 1000  # of a formula that a statement spells out


def specification_words(rounds: Rounds) -> str:
    """What the priorities say, as a clause."""

    def applied(operator: str, *operands: str) -> str:
        return f"{operator} {operands[0]}" if len(operands) == 1 else f"({f' {operator} '.join(operands)})"

    if not rounds.formula:
        return "the game's automaton accepts the signals"
    if len(rounds.formula) > _MOST_SYMBOLS:
        return f"the signals satisfy a formula of {len(rounds.formula)} symbols"
    return f"the signals satisfy {fold(rounds.formula, str, applied)}"


def signal_fields(rounds: Rounds) -> Document:
    """The signals, and a digest of the edges that each of their values takes from each state."""
    signals, nodes = rounds.signals, rounds.diagrams.nodes

    @cache
    def digest(diagram: int) -> bytes:
        level, low, high = nodes[diagram]
        return hashlib.sha256(
            _text(low).encode() if level == LEAF else b"%d" % level + digest(low) + digest(high)
        ).digest()

    whole = hashlib.sha256(b"".join(map(digest, [*rounds.openings, *rounds.effects])))
    ordered = sorted(signals.names, key=signals.level.__getitem__)
    return {"signals": ordered, "outputs": sorted(signals.outputs), "sha256": whole.hexdigest()}


def _text(leaf: Any) -> str:
    """A leaf of a diagram, in a form that does not depend on the order within a set."""
    if isinstance(leaf, frozenset):
        return f"{{{','.join(sorted(map(_text, leaf)))}}}"
    return f"({','.join(map(_text, leaf))})" if isinstance(leaf, tuple) else str(leaf)


def machine_in(source: Document) -> Kind | None:
    """The machine over signals that a certificate holds as a controller's text, if any. No other format is read."""
    data = source["text"].encode() if "text" in source else base64.b64decode(source["base64"])
    with suppress(InputError):
        if format_of(decode(data)).name in ("hoa", "aiger"):
            return read_strategy(File("the certificate's text", data))
    return None


def other_signals(game: Game, held: Kind, given: Kind) -> str:
    """In words, a round that only one of the machines allows after the same earlier rounds. Empty if there is none.

    Machines may differ so and yet take the same edges, since one edge stands for all values with the same effect.
    """
    one, other = (wired(game, kind.transducer(game)) for kind in (held, given))
    if one.signals.level != other.signals.level:
        return "they have different signals"
    diagrams = one.diagrams
    union, paired = diagrams.overlaying(frozenset.union), diagrams.combining(lambda mine, yours: (mine, yours))

    def step(wiring: Wiring, memories: frozenset[int]) -> int:
        return balanced(union, map(wiring.step, memories))

    first = frozenset(one.transducer.initial), frozenset(other.transducer.initial)
    pairs = Numbering(first, most=limits.PRODUCT_NODES, whole="comparing the machines")
    for mine, yours in pairs.met:
        for ahead, letter in diagrams.witnesses(paired(step(one, mine), step(other, yours))).items():
            if all(ahead):
                pairs[ahead]
            elif any(ahead):
                who = "the certificate's" if ahead[0] else "the strategy"
                return f"in some round, only {who} allows {one.signals.spelled(letter)}"
    return ""
