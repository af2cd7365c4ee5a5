"""The cases of a C function in one game, as one platform computes them."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from arena import limits
from arena.errors import InputError, printable, shown
from arena.prepared import Prepared
from arena.rules import NO_ROW, Rules
from megcert.strategies.c.calls import Calls
from megcert.strategies.c.memory import Memories
from megcert.strategies.c.names import Results, listed
from megcert.strategies.c.parameters import Parameters
from megcert.strategies.c.pieces import may_differ
from megcert.strategies.c.places import refusal
from megcert.strategies.c.platforms import ADVICE, Platform
from megcert.strategies.c.preprocessor import Files
from megcert.strategies.c.program import CProgram, preprocessed
from megcert.strategies.rules.cases import Case
from megcert.strategies.rules.following import Gap, followed, unnamed_function

NO_RESULT = "so the call has no defined result"  # ends the excuse for undefined behaviour


class Compiled:
    """The function and all that it needs. Running it changes its variables, so each game gets its own."""

    def __init__(self, files: Files, name: str | None, platform: Platform) -> None:
        source = preprocessed(files, platform)
        self.main, self.target, self.unset = files.main, source.target, list(source.unset)
        self.program = CProgram(source.tokens, source.target)
        if name is None:
            raise unnamed_function(list(self.program.definitions))
        self.function = self.program.function(name)


class Reading:
    """With `first`, which is for another platform, the two number their memories alike."""

    def __init__(self, game: Prepared, compiled: Compiled, first: "Reading | None" = None) -> None:
        self.game, self.compiled = game, compiled
        self.program, self.function = compiled.program, compiled.function
        self.parameters = Parameters(game, self.program, self.function)
        self._results = Results(game, self.program, self.function)
        self.memories: Memories = first.memories if first else Memories(self.program.statics)
        self.calls = Calls(self.program, self.function, self.parameters, self.memories)
        files = self.function.returning_files
        self._lines_of = next(iter(files)) if len(files) == 1 else self.function.place.file
        self._asked: dict[tuple[int, int], None] = {}  # each state and memory
        self._sharing = Counter(self.parameters.combination.values())

    @cached_property
    def rules(self) -> Rules:
        return followed(self.game, self._answers, self.memories.labels)

    def _answers(self, state: int, memory: int) -> Iterator[Case | Gap]:
        self._asked[state, memory] = None
        whole, combination = self.parameters.everything.axes, self.parameters.combination[state]
        pieces = self.calls.pieces(memory, combination)
        if len(pieces) * self._sharing[combination] > limits.RULE_CASES:
            cause = f"written out for each state, the function has more than {limits.RULE_CASES:,} cases"
            raise InputError(cause, "mix two levels only in sums of integers, or count them in larger steps")
        for box, conditions, (value, then, places, deed) in pieces:
            bounds = {d: ends for d, ends in enumerate(box) if ends != (0, whole[d][-1])}
            edge = f"{deed}, {NO_RESULT}" if value is None else self._results.edge(state, value)
            if isinstance(edge, str):
                yield Gap(state, memory, bounds, f"{places[0].named_from(self.compiled.main)} {edge}")
            else:
                line = next((place.line for place in places if place.file == self._lines_of), NO_ROW)
                yield Case(state, memory, bounds, edge, then, line, conditions)

    def require_same_answers(self, first: "Reading") -> None:
        """Refuses the function unless it moves as in `first`, wherever that has followed it."""
        if not self.memories.is_initial(self.program.statics):
            raise self._depends_on_platform(first, "the static variables begin otherwise")
        compared = set[tuple[int, int]]()
        for state, memory in first._asked:
            these, those = (each.calls.pieces(memory, each.parameters.combination[state]) for each in (first, self))
            values = {piece.ending.value for piece in these if piece.ending.value is not None}
            edges = [[each._results.edge(state, value) for value in values] for each in (first, self)]
            if edges[0] != edges[1] or ((id(these), id(those)) not in compared and may_differ(these, those)):
                raise self._depends_on_platform(
                    first, f"at {shown(self.game.names[state])} the function answers otherwise"
                )
            compared.add((id(these), id(those)))

    def _depends_on_platform(self, first: "Reading", how: str) -> InputError:
        target, own = first.compiled.target, self.compiled.target.platform
        traits = target.differences(own)
        place = target.noted[traits[0]]
        others = (f"{ADVICE[trait][0]} ({target.noted[trait].named_from(place.file)})" for trait in traits[1:])
        cause = f"{how} on {own.name} than on {target.platform.name}, which differ in "
        return refusal(place, cause + " and in ".join([ADVICE[traits[0]][0], *others]), ADVICE[traits[0]][1])

    def assumed(self) -> Iterator[str]:
        """Call it once the rules are made. It refuses a variable that only another function sets."""
        yield from self.parameters.assumed
        if self._results.assumed:
            yield printable(f"of its results, {listed(sorted(self._results.assumed))}")
        changing, name = self.memories.changing(), self.function.name
        if changing:
            yield f"its memory is {listed([each.name for each in changing])}, and it is called once at each step"
        for variable in self.program.statics:
            if writers := listed([f"{writer}()" for writer in self.program.other_writers(variable)]):
                if variable not in changing:
                    cause = f"{variable.name} is set by {writers}, and never by {name}()"
                    raise refusal(variable.place, cause, "take its value as a parameter, or make it const")
                yield f"{variable.name} begins as the file initializes it, and {writers} is never called to change it"
        if self.compiled.unset:
            yield f"the build does not define {listed(self.compiled.unset)}"
        if self.program.terms.has_floats:
            yield "each operation on floats is rounded on its own, by IEEE 754, as with -ffp-contract=off"
        if self._lines_of != self.compiled.main:
            yield printable(f"the lines in a play are those of {self._lines_of}")
