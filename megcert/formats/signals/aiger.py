"""Reads AIGER circuits, ASCII and binary."""

import re
from collections.abc import Sequence

from arena import limits
from arena.errors import InputError, located, shown
from arena.machine import Memory
from arena.signals.automata import check_declared_once
from arena.signals.diagrams import FALSE, TRUE, Diagrams, Unary
from arena.signals.transducers import Transducer, Transitions


class _Lines:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, len(text) - len(text.lstrip())
        self.number = text.count("\n", 0, self.at)

    def line(self) -> str:
        end = self.text.find("\n", self.at)
        line = self.text[self.at : end if end >= 0 else None]
        self.at, self.number = self.at + len(line) + 1, self.number + 1
        return line

    def error(self, cause: str, fix: str) -> InputError:
        return InputError(cause, fix, f"line {self.number}")

    def literals(self, what: str, counts: Sequence[int], highest: int) -> list[int]:
        words = (line := self.line()).split()
        if len(words) not in counts or not re.fullmatch(r"(?:\s*+[0-9]{1,18}+(?![0-9]))*+\s*+", line):
            raise self.error(f"expected {what}, found {shown(line)}", "check the counts in the header")
        if max(numbers := list(map(int, words))) > 2 * highest + 1:
            raise self.error(f"the literal {max(numbers)} is beyond variable {highest}", "check the header")
        return numbers

    def difference(self) -> int:
        value = 0
        for shift in range(0, 64, 7):
            if self.at >= len(self.text):
                break
            byte, self.at = ord(self.text[self.at]), self.at + 1
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        raise InputError("a binary gate is damaged", "is the file cut short?", f"byte {self.at}")


class Circuit(Transducer):
    """An AIGER circuit as a transducer, whose memory has a bit for each latch."""

    def __init__(self, text: str) -> None:
        lines = _Lines(text)
        if not (header := re.fullmatch(r"a([ai])g((?:[ \t]++[0-9]{1,18}+){5,9})\s*", lines.line())):
            raise lines.error("the header is damaged", "write aag M I L O A")
        highest, inputs, latches, outputs, gates, *properties = map(int, header[2].split())
        if any(properties):
            raise lines.error("the circuit has bad states, constraints, justice or fairness", "give a plain controller")
        if inputs + outputs > limits.SIGNALS:
            raise lines.error(f"there are more than {limits.SIGNALS} signals", "use fewer")
        binary = header[1] == "i"
        if binary and highest != inputs + latches + gates:
            raise lines.error("M is not I + L + A", "check the header")
        self._gates: dict[int, tuple[int, int]] = {}
        self._defined = {0}
        self._inputs = [
            self._define(lines, 2 * i + 2 if binary else lines.literals("an input", [1], highest)[0])
            for i in range(inputs)
        ]
        self._read_latches(lines, latches, highest, binary)
        self._outputs = [lines.literals("an output", [1], highest)[0] for _ in range(outputs)]
        for _ in range(gates):
            if binary:
                left = 2 * len(self._defined)
                a = left - lines.difference()
                b = a - lines.difference()
            else:
                left, a, b = lines.literals("a gate", [3], highest)
            self._gates[self._define(lines, left)] = a, b
        self._check_gates()
        self.signals = self._symbols(lines, {"i": inputs, "l": latches, "o": outputs}, binary)
        self.controlled = frozenset(self.signals[inputs:])

    def _define(self, lines: _Lines, literal: int) -> int:
        if literal % 2 or literal // 2 in self._defined:
            raise lines.error(f"the literal {literal} cannot be defined here", "define each even literal once")
        self._defined.add(literal // 2)
        return literal // 2

    def _read_latches(self, lines: _Lines, count: int, highest: int, binary: bool) -> None:
        self._latches: list[tuple[int, int]] = []
        initial = [0]
        for bit in range(count):
            own = [2 * len(self._defined)] if binary else []
            literal, following, reset, *_ = *own, *lines.literals("a latch", [2 - binary, 3 - binary], highest), 0
            self._latches.append((self._define(lines, literal), following))
            if reset not in (0, 1, literal):
                raise lines.error(f"a latch is reset to {reset}", "write 0, 1 or the latch's own literal")
            if reset:
                initial = [*(initial if reset == literal else ()), *(memory | 1 << bit for memory in initial)]
            if len(initial) > 1 << limits.UNSET_LATCHES:
                raise lines.error(f"more than {limits.UNSET_LATCHES} latches have no reset value", "give them one")
        self.initial = initial

    def _check_gates(self) -> None:
        used = [*self._outputs, *(x for _, x in self._latches), *(x for pair in self._gates.values() for x in pair)]
        for literal in used:
            if literal // 2 not in self._defined:
                raise InputError(f"the literal {literal} is never defined", "add its gate, latch or input")
        finished: dict[int, bool] = {}
        stack = [(gate, False) for gate in self._gates]
        while stack:
            gate, leaving = stack.pop()
            if not leaving and finished.get(gate) is False:
                raise InputError(f"gate {2 * gate} depends on itself", "break the loop with a latch")
            if leaving or gate not in finished:
                finished[gate] = leaving
                if not leaving:
                    stack += [(gate, True), *((x // 2, False) for x in self._gates[gate] if x // 2 in self._gates)]

    @staticmethod
    def _symbols(lines: _Lines, counts: dict[str, int], binary: bool) -> list[str]:
        names: dict[tuple[str, int], str] = {}
        while lines.at < len(lines.text) and not (line := lines.line()).startswith("c"):
            if not (line := line.encode("latin-1").decode(errors="replace") if binary else line).strip():
                continue
            symbol = re.fullmatch(r"([ilo])([0-9]{1,18}) (.*\S)\s*", line)
            if not symbol or int(symbol[2]) >= counts[symbol[1]] or (symbol[1], int(symbol[2])) in names:
                raise lines.error(f"expected a new symbol, found {shown(line)}", "check the counts in the header")
            names[symbol[1], int(symbol[2])] = symbol[3]
        wanted = [(kind, position) for kind in "io" for position in range(counts[kind])]
        for kind, position in wanted:
            if (kind, position) not in names:
                cause = f"{'input' if kind == 'i' else 'output'} {position} has no name, and signals match by name"
                raise InputError(cause, f'add the line "{kind}{position} NAME"')
        with located(place="symbols"):
            check_declared_once(signals := [names[key] for key in wanted])
        return signals

    def label(self, memory: int) -> Memory:
        return "".join(str(memory >> bit & 1) for bit in range(len(self._latches))) or 0

    def transitions(self, diagrams: Diagrams, levels: Sequence[int], own: int) -> Transitions:
        steps = self.steps(diagrams, levels, own)

        def at(memory: int) -> list[tuple[int, int]]:
            step = steps(memory)
            return [(diagrams.where(step, only), min(only)) for only in diagrams.values(step)]

        return at

    def steps(self, diagrams: Diagrams, levels: Sequence[int], own: int) -> Unary:
        extend = diagrams.combining(lambda bits, bit: (2 * bits[0] + bit,))
        as_set = diagrams.mapping(frozenset)

        def at(memory: int) -> int:
            values = {0: FALSE} | {variable: memory >> bit & 1 for bit, (variable, _) in enumerate(self._latches)}
            values |= {variable: diagrams.signal(level) for variable, level in zip(self._inputs, levels, strict=False)}
            answers, following = TRUE, diagrams.leaf((0,))
            for literal, level in zip(self._outputs, levels[len(self._inputs) :], strict=True):
                answer = diagrams.equal(diagrams.signal(level), self._value(literal, values, diagrams))
                answers = diagrams.within(answers, answer)
            for _, literal in reversed(self._latches):
                following = extend(following, self._value(literal, values, diagrams))
            return diagrams.within(as_set(following), answers)

        return at

    def _value(self, literal: int, values: dict[int, int], diagrams: Diagrams) -> int:
        """The diagram of a literal.

        Only the gates that matter are evaluated: with the latches fixed, most have an operand that is false.
        """

        def known(literal: int) -> int | None:
            value = values.get(literal // 2)
            return diagrams.negation(value) if literal % 2 and value is not None else value

        stack = [literal // 2]
        while stack:
            if (gate := stack[-1]) in values:
                stack.pop()
                continue
            early, late = sorted(self._gates[gate])
            a, b = known(early), known(late)
            if FALSE in (a, b):
                values[gate] = FALSE
            elif a is None or b is None:
                stack.append((early if a is None else late) // 2)
            else:
                values[gate] = diagrams.within(a, b)
        return known(literal) or FALSE
