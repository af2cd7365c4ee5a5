"""Another tool's strategy, as a kind of strategy. It must win with every choice that it allows."""

from arena.errors import InputError, counted, located, shown
from arena.machine import Machine
from arena.prepared import Prepared
from certify.core.product import Product
from certify.search.reach import reachable_product
from megcert.strategies.exported.binding import Binding
from megcert.strategies.exported.entries import Exported
from megcert.strategies.kind import Kind, Remarks, Ruling
from megcert.strategies.machines import machine_kind
from megcert.strategies.unrolling import Unrolling


class ExportedKind(Kind):
    name = "machine"

    def __init__(self, exported: Exported) -> None:
        self._exported = exported

    def summary(self) -> str:
        return f"from {self._exported.what}: {counted(len(self._exported.entries), 'row')}"

    def _bound(self, game: Prepared) -> tuple[Binding, Machine, Product]:
        with located(self.file):
            binding = Binding(game, self._exported)
            product = reachable_product(game, machine := binding.machine())
            binding.require_sure(machine, product)
        return binding, machine, product

    def unrolling(self, game: Prepared) -> Unrolling:
        return machine_kind(game, self._bound(game)[1]).unrolling(game)

    def product(self, game: Prepared) -> Product:
        return self._bound(game)[2]

    def judged(self, game: Prepared, plays: int) -> Ruling:
        binding, machine, product = self._bound(game)
        ruling = _Tables(machine).judged(game, plays)
        for play in ruling.judgement.counterexamples[:1]:
            self._require_loss_from_every_memory(game, binding, play.start)
        return Remarks(*binding.remarks(product)).on(ruling)

    def everywhere(self, game: Prepared) -> tuple[Machine, Remarks]:
        """Its moves at all states that it lists, also those to which its own plays never come."""
        binding, machine, product = self._bound(game)
        with located(self.file):
            binding.require_sure_everywhere()
        return machine, Remarks(*binding.remarks(product))

    def _require_loss_from_every_memory(self, game: Prepared, binding: Binding, state: int) -> None:
        """Raises `InputError` unless the strategy loses from the state with every memory that its tool might start
        with.
        """
        memories = binding.starts(state)
        for memory in memories if len(memories) > 1 else ():
            plays = _Tables(binding.machine({state: memory})).judged(game, 1).judgement.counterexamples
            if not plays or plays[0].start != state:
                cause = f"the verdict depends on the initial memory, which the file does not give: {memory} would do"
                fix = f'add "initial": true to the entry of {shown(game.names[state])} that has it'
                raise InputError(cause, fix, file=self.file)


class _Tables(Kind):
    """A machine's tables as a strategy without coins: unlike in `TabulatedKind`, rows that share a key are free
    choices.
    """

    def __init__(self, machine: Machine) -> None:
        self._machine = machine

    def summary(self) -> str:
        return "as tables"

    def unrolling(self, game: Prepared) -> Unrolling:
        return machine_kind(game, self._machine).unrolling(game)

    def product(self, game: Prepared) -> Product:
        return reachable_product(game, self._machine)
