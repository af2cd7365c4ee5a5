"""A Python function as a controller: it becomes cases on boxes of levels, each confirmed by really calling it."""

import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, product
from pathlib import Path
from typing import Any

from arena import efforts, limits
from arena.errors import InputError, LimitReached, located, printable, shown
from arena.prepared import Prepared
from arena.rules import NO_ROW, Rules
from arena.units import scale_of
from megcert.models.variables import source_files
from megcert.strategies.kind import Remarks, Ruling
from megcert.strategies.rules import purity
from megcert.strategies.rules.answers import SIGNATURE, Meaning, Meanings, Returned
from megcert.strategies.rules.arguments import Levels, State, amount_as, own_state, require_one_import
from megcert.strategies.rules.cases import Case
from megcert.strategies.rules.conversions import taking_standins
from megcert.strategies.rules.following import Gap, followed
from megcert.strategies.rules.holdings import Holdings, texts_in
from megcert.strategies.rules.keywords import Keywords
from megcert.strategies.rules.kind import RulesKind, judged_rules
from megcert.strategies.rules.memories import Memories
from megcert.strategies.rules.standins import Call, Domain, Level, Ranges

Controller = Callable[..., Any]

_OWN_MEMORY = "take the memory as a third argument with a default, and return (action, memory)"
_FIRST_CALLS = 20  # after which the holdings are compared, whether or not the function seems to write
_BY_NAME = "the function is written for a state's name, so it gets that, with the variables as items and attributes"


class FunctionKind(RulesKind):
    def __init__(self, function: Controller, assumed: Sequence[str] = ()) -> None:
        self._assumed = assumed
        self.function, self.file = function, f"{getattr(function, '__name__', type(function).__name__)}()"
        self.files, self.function_name = source_files(function), getattr(function, "__qualname__", "")
        self.sources = {path: Path(path).read_bytes() for path in self.files}

    def summary(self) -> str:
        return f"as the function {self.file}"

    def bound(self, game: Prepared) -> Rules:
        return self._traced(game)[0]

    def judged(self, game: Prepared, plays: int) -> Ruling:
        rules, assumed = self._traced(game)
        ruling = judged_rules(game, rules, plays)[0]
        return replace(ruling, assumed=(*ruling.assumed, *self._assumed, *assumed))

    def remarks(self, game: Prepared) -> Remarks:
        return Remarks([*self._assumed, *self._traced(game)[1]])

    def _traced(self, game: Prepared) -> tuple[Rules, list[str]]:
        """The cases, and how the function was called where that is not plain from the model."""
        originals = game.model.originals if game.model else None
        numbers = dict(enumerate(originals.numbers if originals else [float] * len(game.dimensions)))
        by_name = originals is not None and any(
            "=" in text and text in game.index and text != own_state(game, game.index[text])
            for text in texts_in(self.function)
        )
        with located(self.file):
            remarks = sorted(set(require_one_import(game, self.function)))
            while True:
                tracing = _Tracing(self.function, game, numbers, by_name)
                try:
                    return tracing.rules(), [*remarks, *tracing.assumed]
                except _CalledOtherwise:
                    numbers, by_name = numbers | tracing.domain.exact_constants, tracing.by_name


class _CalledOtherwise(Exception):
    """Restarts the tracing: the function turns out to be written for states by name, or for exact levels and no
    floats.
    """


class _Tracing:
    def __init__(self, function: Controller, game: Prepared, numbers: dict[int, type], by_name: bool) -> None:
        self.function, self.game, self.by_name, self._numbers = function, game, by_name, numbers
        self.domain = Domain(game, game.caps, [amount_as(numbers[d], scale_of(game, d)) for d in sorted(numbers)])
        self.assumed = dict.fromkeys([_BY_NAME] if by_name else [])
        self._copy, self._meanings = taking_standins(function), Meanings(game, self.assumed)
        self._holdings, self._calls = Holdings(function), count()
        self._inspector = purity.Inspector(self._holdings.ids)
        self._keywords = keywords = Keywords.of(function, game)
        self._remembers, initial = (keywords.remembers, keywords.initial) if keywords else _memory_of(function)
        self._memories = Memories(initial)
        self._needs_numbers = False  # something that it calls has refused a stand-in
        self._spare_calls = efforts.CONFIRMING_CALLS

    def rules(self) -> Rules:
        """The cases at every state and memory that the function's moves could lead to."""
        game = self.game

        def answers(state: int, memory: int) -> Iterator[Case | Gap]:
            for ranges, answer, outcome in self._cases(state, memory):
                if outcome.edge is None:
                    yield Gap(state, memory, ranges, outcome.excuse)
                else:
                    yield Case(state, memory, ranges, outcome.edge, self._memories.number(answer.memory), NO_ROW)

        rules = followed(game, answers, lambda: list(self._memories.labels))
        self._require_unchanged()
        for d in (d for d in rules.tested if scale_of(game, d).numerator > 1):
            number = "the nearest float" if self._numbers[d] is float else f"a {self._numbers[d].__name__}"
            self.assumed[f"the function gets the level of {printable(game.dimensions[d])} as {number}"] = None
        return rules

    def _require_unchanged(self) -> None:
        if name := self._holdings.changed() or (self._inspector.advances and self._holdings.iterator):
            raise InputError(f"the function keeps a memory in {name}, which cannot be followed", _OWN_MEMORY)

    def _cases(self, state: int, memory: int) -> list[tuple[Ranges, Returned, Meaning]]:
        """The function's cases at one state and memory.

        It is first traced with stand-ins for all levels. If real calls disagree with that, one level at a time is given
        as plain numbers, and at last all of them.
        """
        given = State(self.game, state) if self.by_name or self._keywords else own_state(self.game, state)
        capped = [d for d, cap in enumerate(self.game.caps) if cap is not None]
        for listed in dict.fromkeys([(), *((d,) for d in capped), tuple(capped)]):
            if math.prod((self.game.caps[d] or 0) + 1 for d in listed) > limits.FUNCTION_PATHS:
                continue
            cases = []
            for ranges, outcome in self._paths(state, given, memory, listed):
                answer = self._confirmed(state, given, memory, ranges, outcome)
                if answer is None or (self._inspector.asks_for_types and len(listed) < len(capped)):
                    break
                may_hide = len(listed) < len(capped) and (self._inspector.catches or answer.error)
                if may_hide and not self._raises_alike(given, memory, ranges, listed):
                    self._needs_numbers = True
                    break
                cases.append((ranges, answer, outcome))
            else:
                return _joined(cases)
        where = shown(self.game.names[state])
        if self._inspector.asks_for_types:
            cause = "the function asks for a type or calls an operator by name, and the levels are too many to list"
            raise InputError(cause, "use isinstance(), and operators such as + and <")
        self._require_unchanged()
        if self._needs_numbers:
            cause = "the function calls something that needs a plain number, and the levels are too many to list"
            raise InputError(cause, "use the level in Python's own arithmetic and comparisons")
        cause = f"at {where} the function does not answer alike for the same state and levels"
        raise InputError(cause, f"decide from the values of the arguments alone; if it remembers, {_OWN_MEMORY}")

    def _paths(self, state: int, given: Any, memory: int, listed: Sequence[int]) -> Iterator[tuple[Ranges, Meaning]]:
        """One call for each way that the function can go. The `listed` levels are plain numbers from the start."""
        pending = [Ranges()]
        for _ in range(limits.FUNCTION_PATHS):
            path = Call(self.domain, pending.pop())
            answer = self._call_with_standins(given, memory, path, listed)
            if path.refusal:
                raise path.refusal
            if self.domain.exact_constants:
                raise _CalledOtherwise
            outcome = self._meanings.of(state, answer)
            yield path.ranges, outcome
            if not (pending := pending + path.others):
                return
        cause = f"at {shown(self.game.names[state])} the function can go more than {limits.FUNCTION_PATHS:,} ways"
        raise InputError(cause, "let it compare each level with numbers, and not with another level; do not print one")

    def _call_with_standins(self, given: Any, memory: int, path: Call, listed: Sequence[int]) -> Returned:
        levels = [Level(path, formula) for formula in self.domain.levels]
        arguments = [level.settled() if level.dimension in listed else level for level in levels]
        function = self.function if listed else self._copy
        return self._call(function, given, Levels(self.game.dimensions, arguments, path.refuse), memory)

    def _plain_levels(self, point: Sequence[int]) -> Levels:
        amounts = [amount(level) for amount, level in zip(self.domain.amounts, point, strict=True)]
        return Levels(self.game.dimensions, amounts, Call(self.domain, {}).refuse)

    def _raises_alike(self, given: Any, memory: int, ranges: Ranges, listed: Sequence[int]) -> bool:
        """An exception that only a stand-in causes cuts the call short, and hides the comparisons after it."""
        levels = self._plain_levels([ranges.get(d, (0, 0))[0] for d in range(len(self.game.caps))])
        real = purity.raised_in(lambda: self._call(self.function, given, levels, memory))
        return real == purity.raised_in(
            lambda: self._call_with_standins(given, memory, Call(self.domain, ranges), listed)
        )

    def _confirmed(self, state: int, given: Any, memory: int, ranges: Ranges, outcome: Meaning) -> Returned | None:
        """The function's real answer in a box, or None if a real call does not give the traced outcome.

        The function is called at the box's lowest and highest corner, and everywhere in a small box.
        """
        sides = [ranges.get(d, (0, cap or 0)) for d, cap in enumerate(self.game.caps)]
        points: Any = list(zip(*sides, strict=True)) or [()]
        if (volume := math.prod(high - low + 1 for low, high in sides)) * efforts.CONFIRMING_SHARE <= self._spare_calls:
            points, self._spare_calls = (
                product(*(range(low, high + 1) for low, high in sides)),
                self._spare_calls - volume,
            )
        answer = None
        for point in points:
            levels = self._plain_levels(point)
            answer = self._call(self.function, given, levels, memory, watched=answer is None)
            if finding := self._inspector.finding:
                raise InputError(f"the function {finding}", f"decide from the arguments alone; {_OWN_MEMORY}")
            if self._meanings.of(state, answer)[:2] != outcome[:2]:
                return None
        if answer and answer.error and self._is_written_for_names(state, given, levels, memory, answer.error):
            self.by_name = True
            raise _CalledOtherwise
        return answer

    def _is_written_for_names(self, state: int, given: Any, levels: Levels, memory: int, error: Exception) -> bool:
        """Whether the function fails for want of `state["x"]`, `state.goal` or the like, which a `State` would have."""
        if type(given) is State:
            return False
        name = State(self.game, state)
        if isinstance(error, AttributeError):
            is_lacking = error.obj is given and hasattr(name, error.name or "")
        else:
            is_lacking = isinstance(error, TypeError) and any(
                word in str(error) for word in ("indices", "subscriptable")
            )
            is_lacking = is_lacking and not vars(name).keys().isdisjoint(texts_in(self.function))
        return is_lacking and self._call(self.function, name, levels, memory).error is None

    def _call(self, function: Controller, state: Any, levels: Levels, memory: int, watched: bool = False) -> Returned:
        held = self._memories.values[memory]
        try:
            arguments: tuple[Any, ...] = (state, levels, held) if self._remembers else (state, levels)
            if self._keywords:
                function, arguments = partial(function, **self._keywords.given(state, levels, held)), ()
            result = self._inspector.watching(function, arguments) if watched else function(*arguments)
        except (MemoryError, LimitReached):
            raise
        except (Exception, SystemExit) as error:
            return Returned(error=error if isinstance(error, Exception) else RuntimeError("it calls exit()"))
        finally:  # a later call may put a hidden memory back as it was, so the end is too late to look
            if (next(self._calls) < _FIRST_CALLS or self._inspector.may_write) and self._holdings.may_have_changed():
                self._require_unchanged()
        is_pair = self._remembers and isinstance(result, tuple | list) and len(result) == 2
        return Returned(*result) if is_pair and not self._meanings.is_action(result) else Returned(result, held)


def _joined(cases: list[tuple[Ranges, Returned, Meaning]]) -> list[tuple[Ranges, Returned, Meaning]]:
    """Boxes that follow each other in one level, and have the same outcome, become one."""
    kept = cases[:0]
    for ranges, answer, outcome in cases:
        while kept and kept[-1][2] == outcome and kept[-1][0].keys() == ranges.keys():
            last = kept[-1][0]
            apart = [d for d in ranges if ranges[d] != last[d]]
            if len(apart) != 1 or last[apart[0]][1] + 1 != ranges[apart[0]][0]:
                break
            ranges = ranges | {apart[0]: (last[apart[0]][0], ranges[apart[0]][1])}
            kept.pop()
        kept.append((ranges, answer, outcome))
    return kept


def _memory_of(function: Controller) -> tuple[bool, Any]:
    """Whether the function takes a memory, and the initial memory."""
    try:
        signature = inspect.signature(function)
        signature.bind(None, None)
    except (TypeError, ValueError):
        raise InputError("the function cannot be called with a state and the levels alone", SIGNATURE) from None
    third = list(signature.parameters.values())[2:3]
    if third and third[0].kind in (third[0].POSITIONAL_ONLY, third[0].POSITIONAL_OR_KEYWORD):
        return True, third[0].default
    return False, None
