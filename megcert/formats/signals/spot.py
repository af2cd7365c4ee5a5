"""Automata for LTL formulas. Spot translates, in a process of its own, and is trusted."""

import json
import signal
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import msgspec

from arena.errors import Fault, InputError, LimitReached
from arena.signals.automata import Automaton, Signals, counted_automaton
from arena.signals.diagrams import FALSE, TRUE, Diagrams, balanced
from arena.signals.formulas import Formula, fold
from arena.signals.monitors import Listed
from megcert.formats.signals.hoa import nondeterministic
from megcert.formats.signals.hoa_acceptance import Acceptance
from megcert.formats.signals.hoa_syntax import HoaFile, Span
from megcert.formats.signals.spot_process import spot_is_installed, worker


def spelled(formula: Formula, signals: Signals) -> str:
    """The formula in Spot's syntax. The signal at level i is called p{i}, so Spot never sees a user's names."""

    def atom(value: str | bool) -> str:
        return str(int(value)) if isinstance(value, bool) else f"p{signals.level[value]}"

    def operator(symbol: str, *operands: str) -> str:
        return f"({symbol} {operands[0]})" if len(operands) == 1 else f"({operands[0]} {symbol} {operands[1]})"

    return fold(formula, atom, operator)


def parity_automata(method: str, formulas: Sequence[Formula], signals: Signals, diagrams: Diagrams) -> list[Automaton]:
    """A deterministic parity automaton for each formula.

    The method is "parity", or "synthesis" for the translation that Spot uses in its own games.
    """
    found, overlay = [], diagrams.overlaying(nondeterministic)

    @cache
    def positions(labels: tuple[int, ...]) -> int:
        """Gives each letter the position of its label. Many states have the same labels."""
        return balanced(overlay, (diagrams.within(diagrams.leaf((at,)), label) for at, label in enumerate(labels)))

    def step_of(edges: list[tuple[int, int, str]]) -> int:
        outcome = diagrams.mapping(lambda position: position and edges[position[0]][1:])
        return outcome(positions(tuple(edge[0] for edge in edges)))

    for answer in _asked(method, [spelled(formula, signals) for formula in formulas]):
        acceptance = Acceptance(HoaFile("", colours=answer["colours"], acceptance=Span(answer["acceptance"], 0)))
        steps = list(map(step_of, _edges(answer, diagrams)))

        def step(counter: int, colours: str, acceptance: Acceptance = acceptance) -> tuple[int, int]:
            return acceptance.step(counter, colours[1:-1].replace(",", " "), 0)

        found.append(counted_automaton(signals, diagrams, steps, answer["initial"], step))
    return found


def buchi_automata(texts: Sequence[str], diagrams: Diagrams) -> Iterator[Listed]:
    union = diagrams.overlaying(frozenset.union)
    for answer in _asked("buchi", texts):
        if answer["acceptance"] not in ("Inf(0)", "t"):
            raise Fault(f"Spot gave the acceptance condition {answer['acceptance']} for a Büchi automaton")
        accepting = "{}" if answer["acceptance"] == "t" else "{0}"
        steps = []
        for edges in _edges(answer, diagrams):
            parts = [(diagrams.leaf(frozenset([(q, colours == accepting)])), letters) for letters, q, colours in edges]
            steps.append(balanced(union, (diagrams.within(*part) for part in parts)))
        yield Listed(answer["initial"], steps)


def _edges(answer: dict[str, Any], diagrams: Diagrams) -> list[list[tuple[int, int, str]]]:
    """For each state: letters, target and colours."""
    labels = [FALSE, TRUE]
    for level, low, high in answer["nodes"]:
        labels.append(diagrams.branch(level, labels[low], labels[high]))
    edges: list[list[tuple[int, int, str]]] = [[] for _ in range(answer["size"])]
    for source, label, target, colours in answer["edges"]:
        edges[source].append((labels[label], target, colours))
    return edges


def _asked(method: str, texts: Sequence[str]) -> list[dict[str, Any]]:
    """Has Spot translate the formulas.

    Each request gets a new process, since Spot's automata depend on what it has translated before.
    """
    if not spot_is_installed():
        fix = (
            "install conda-forge's `spot`, or on x86-64 Linux the extra `megcert[ltl]`; or pass the game as an HOA file"
        )
        raise InputError("LTL needs Spot, which is not installed", fix)
    with worker() as done:
        try:
            output, errors = done.communicate(json.dumps([method, texts]))
        finally:
            done.kill()
    if done.returncode or not output:
        last = errors.strip().splitlines()[-1:] or [f"status {done.returncode}"]
        reason = "it was killed, perhaps for want of memory" if done.returncode == -signal.SIGKILL else last[0][:200]
        raise LimitReached(f"Spot could not translate the formula: {reason}")
    answers: list[dict[str, Any]] = msgspec.json.decode(output)
    return answers
