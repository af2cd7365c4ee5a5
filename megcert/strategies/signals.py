"""A Mealy machine or a circuit, as a strategy."""

from dataclasses import replace

from arena.errors import InputError, located
from arena.game import Game, rounds_of
from arena.machine import Machine
from arena.prepared import Prepared
from arena.signals.transducers import Transducer, unconnected, wired
from certify.core.monitored import guard_monitors, monitored_product
from certify.core.product import Product
from certify.core.signal_product import signal_product
from megcert.strategies.kind import Document, Kind, Ruling, TabulatedKind
from megcert.strategies.mealy import Mealy, exactly, resolved, to_machine


class SignalKind(TabulatedKind):
    name = "signals"
    over_signals = True

    def __init__(self, transducer: Transducer) -> None:
        self.player = 2 if transducer.verdict == "UNREALIZABLE" else 1
        self._transducer = transducer

    def summary(self) -> str:
        return f"over the signals {', '.join(self._transducer.signals)}"

    def transducer(self, game: Game) -> Transducer:
        return self._transducer

    def mealy(self, game: Game | None) -> Mealy:
        """The strategy as a Mealy machine. Choices that it leaves free are made if there is a game, or else refused."""
        if game is None:
            return exactly(unconnected(self._transducer))
        return resolved(wired(game, self._transducer))

    def machine(self, game: Game) -> Machine:
        mealy = self.mealy(game)
        with located(self.file):
            return to_machine(game, rounds_of(game), mealy)

    def product(self, game: Prepared) -> Product:
        wiring, rounds = wired(game, self._transducer), rounds_of(game)
        if rounds.watch:
            return monitored_product(game, rounds, wiring, rounds.watch)
        return signal_product(game, rounds, wiring)

    def judged(self, game: Prepared, plays: int) -> Ruling:
        ruling = Kind.judged(self, game, plays)  # judges every free choice, and not just one machine
        if rounds_of(game).watch:
            for play in ruling.judgement.counterexamples:
                guard_monitors(rounds_of(game), play)
        return replace(ruling, assumed=wired(game, self._transducer).assumed)

    def document(self) -> Document:
        raise InputError("our machines have no signals", "use `megcert minimize GAME STRATEGY -o FILE.json`")
