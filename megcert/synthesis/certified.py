"""The gate between the solver and the user: no machine passes that the certifier has not accepted."""

import shlex
import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from arena.claim import spelled
from arena.errors import Fault
from arena.game import changed
from arena.integers import Array, Vector
from arena.machine import Machine
from arena.prepared import Prepared
from certify.judge import Judgement, judge
from certify.parts import Proved
from certify.randomized import judge_randomized
from megcert.formats.documents import write_document
from megcert.formats.native import write_game
from megcert.strategies.machines import machine_kind
from megcert.synthesis.rewriting import without_gadgets
from megcert.workers.supervision import announce


@dataclass(frozen=True)
class Certified:
    """A machine that the certifier has accepted."""

    machine: Machine
    proved: Proved
    credit: Vector | None = None
    value: tuple[Fraction, ...] | None = None

    @staticmethod
    def by(game: Prepared, machine: Machine, judgement: Judgement) -> "Certified":
        return Certified(machine, Proved.by(judgement.proof, game), judgement.credit, judgement.value)


def certify(game: Prepared, machine: Machine, starts: Array | None = None) -> Certified:
    """Proves a machine that the solver says wins. Raises `Fault`, with a command that reproduces it, if it does not.

    A controller of a rewritten game is certified, and returned, as one of the user's game.
    """
    if machine.player == 1:
        game, machine, starts = without_gadgets(game, machine, starts)
    announce(f"certifying a strategy of player {machine.player}")
    judgement = judge_randomized(game, machine) if machine.randomized else judge(game, machine, starts)
    if not judgement.accepted:
        raise Fault(f"the certifier rejects the solver's strategy. To reproduce it: {_reproducer(game, machine)}")
    return Certified.by(game, machine, judgement)


def _reproducer(game: Prepared, machine: Machine) -> str:
    """Saves the integer game and the machine in a temporary folder, and returns the command that checks them."""
    folder = Path(tempfile.mkdtemp(prefix="megcert-fault-"))
    if len(set(game.names)) < game.size:
        game = changed(game, names=list(map(str, range(game.size))))
    (folder / "game.json").write_text(write_game(game), encoding="utf-8")
    (folder / "strategy.json").write_text(write_document(machine_kind(game, machine)), encoding="utf-8")
    words = ["megcert", "check", f"{folder}/game.json", f"{folder}/strategy.json"]
    for flag, amounts in (("--credit", game.claim.credit), ("--cap", game.claim.cap)):
        words += [flag, ",".join(map(str, spelled(amounts)))] if amounts else []
    return shlex.join(words)
