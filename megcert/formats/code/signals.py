"""A Mealy machine as tables of a program, and back. A round descends one decision diagram over the inputs."""

from arena.errors import Fault
from arena.game import Game, rounds_of
from arena.integers import exact
from arena.prepared import Prepared
from arena.signals.diagrams import FALSE, LEAF, Diagrams
from megcert.formats.code.program import Program, ReadTables, Section, Words
from megcert.strategies.kind import Kind
from megcert.strategies.mealy import Mealy, MealyTransducer
from megcert.strategies.signals import SignalKind


def program_of(game: Prepared, kind: Kind) -> Program:
    """A number n from 0 up is a test of an input, and a negative one is the answer ~n."""
    mealy = kind.mealy(game)
    signals, numbers = mealy.signals, dict[int, int]()
    inputs = {signals.level[name]: at for at, name in enumerate(signals.inputs)}
    tests, answers = list[tuple[int, int, int]](), list[tuple[int, int]]()

    def number(diagram: int) -> int:
        if diagram not in numbers:
            level, low, high = mealy.diagrams.nodes[diagram]
            if level == LEAF:
                answers.append(low or (0, -1))
                numbers[diagram] = -len(answers)
            else:
                tests.append((inputs[level], number(low), number(high)))
                numbers[diagram] = len(tests) - 1
        return numbers[diagram]

    tables = {"first_test": exact([number(step) for step in mealy.steps])}
    for column, name in enumerate(("test_input", "if_false", "if_true")):
        tables[name] = exact([test[column] for test in tests])
    tables["answer_next"] = exact([then for _, then in answers])
    tables["answer_outputs"] = exact([own >> signals.level[name] & 1 for own, _ in answers for name in signals.outputs])
    usage = (
        f"Call step once a round. It takes the inputs ({', '.join(signals.inputs) or 'none'}), "
        f"and gives the outputs ({', '.join(signals.outputs) or 'none'})."
    )
    if signals.first == 1:
        usage += " The outputs never depend on the same round's inputs: to have them first, call step on a copy."
    words = Words(inputs=signals.inputs, outputs=signals.outputs)
    return Program("signals", words, (Section(("signals",), {}, tables),), usage)


def controller_of(game: Game, found: ReadTables) -> Kind:
    signals, diagrams = rounds_of(game).signals, Diagrams()
    memories = len(found.table("first_test"))
    then = found.table("answer_next", -1, memories).tolist()
    bits = found.table("answer_outputs", 0, 2, len(then) * len(signals.outputs)).reshape(len(then), -1).tolist()
    diagram = {}
    for at, (memory, row) in enumerate(zip(then, bits, strict=True)):
        own = signals.mask(name for name, bit in zip(signals.outputs, row, strict=True) if bit)
        diagram[~at] = FALSE if memory < 0 else diagrams.leaf((own, memory))
    tested = found.table("test_input", 0, len(signals.inputs)).tolist()
    lows, highs = (found.table(name, -len(then), length=len(tested)).tolist() for name in ("if_false", "if_true"))
    for at, (signal, low, high) in enumerate(zip(tested, lows, highs, strict=True)):
        level = signals.level[signals.inputs[signal]]
        if any(child >= at or diagrams.nodes[diagram[child]][0] <= level for child in (low, high)):
            raise Fault("the tests of the inputs are out of order")
        diagram[at] = diagrams.node(level, diagram[low], diagram[high])
    steps = [diagram[n] for n in found.table("first_test", -len(then), len(tested)).tolist()]
    return SignalKind(MealyTransducer(Mealy(1, signals, diagrams, steps)))
