"""A strategy as PRISM's `-exportstrat` writes it: a list of actions, or a drawing of the model that it induces."""

import re
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction

from arena.errors import InputError, located, shown
from arena.integers import rational
from megcert.formats.dot_syntax import Edge, parse_dot
from megcert.formats.exported.odds import is_distribution, require_distribution
from megcert.formats.foreign import WITH_STATES
from megcert.formats.source import Reading, Source
from megcert.strategies.exported.entries import Choice, Entry, Exported, Values
from megcert.strategies.exported.kind import ExportedKind
from megcert.strategies.kind import Kind

_LINE = re.compile(r"\(([^()]*+)\)\s*+(,\s*+[0-9]++\s*+)?([=:])\s*+(.*)")  # PRISM 4.8 has the colon
_TOSS = re.compile(r"([0-9][0-9./]*+(?:[eE][+-]?[0-9]++)?):(\w*+)(?:\+(?!\Z)|\Z)")
_NODE = re.compile(r"[0-9]++(?:\\n|\n)\(([^()]*+)\)")
_ADVICE = "give the commands that are enabled together different labels, and export the strategy again"


def read_actions(source: Source, _: Reading) -> Kind:
    entries = []
    for number, line in enumerate(source.text.split("\n"), 1):
        if line := line.strip():
            with located(place=f"line {number}"):
                entries.append(_entry(f"line {number}", line))
    return ExportedKind(Exported("a strategy of PRISM", entries, None, _ADVICE))


def _entry(place: str, line: str) -> Entry:
    if (found := _LINE.fullmatch(line)) is None:
        raise InputError(f"{shown(line)} is not a state and an action", "PRISM writes lines such as (0,true)=go")
    state, memory, sign, action = found.groups()
    if memory:
        fix = "export it as a drawing, with -exportstrat FILE.dot"
        raise InputError("this strategy of PRISM has a memory, and a list does not say how it changes", fix)
    if action.startswith("{"):
        raise InputError("this strategy of PRISM only numbers its choices", WITH_STATES)
    if ":" not in action:
        return Entry(place, _values(state), [Choice("" if (sign, action) == (":", "null") else action)])
    tosses = list(_TOSS.finditer(action))
    if sum(len(toss[0]) for toss in tosses) != len(action):
        raise InputError(f"{shown(action)} is not an action", "PRISM writes go, or 0.5:go+0.5:rest")
    require_distribution(odds := [rational(toss[1]) for toss in tosses])
    labels = (toss[2] for toss, chance in zip(tosses, odds, strict=True) if chance)
    return Entry(place, _values(state), [Choice("" if label == "null" else label) for label in labels])


def _values(state: str) -> Values:
    return tuple(value.strip() for value in state.split(","))


def read_drawing(source: Source, _: Reading) -> Kind:
    """Reads a strategy that PRISM has exported as DOT.

    With mode=restrict each choice has a node of its own. With mode=reduce the edges lead from state to state.
    """
    graph, states = parse_dot(source.text), dict[str, Values]()
    for node, attributes in graph.nodes.items():
        if found := _NODE.fullmatch(attributes.get("label", "")):
            states[node] = _values(found[1])
        elif not re.fullmatch(r"n[0-9]++_[0-9]++", node):
            raise InputError(
                "this drawing of PRISM does not show the state's values", WITH_STATES, f"node {shown(node)}"
            )
    leaving = defaultdict[str, list[Edge]](list)
    for edge in graph.edges:
        leaving[edge.tail].append(edge)
    entries = []
    for node, values in states.items():
        with located(place=f"node {shown(node)}"):
            choices = _choices(leaving[node], leaving, states)
        entries.append(Entry(f"node {shown(node)}", values, choices, is_initial=node == "0"))
    return ExportedKind(Exported("a strategy that PRISM has drawn", entries, None, _ADVICE, may_end_in_memory=True))


def _choices(edges: list[Edge], leaving: dict[str, list[Edge]], states: dict[str, Values]) -> list[Choice]:
    """The choices that the drawing shows at one state.

    PRISM may add up the choices that share the chosen label. Their probabilities then sum to more than 1.
    """
    groups = [(_parts(edge)[1], leaving[edge.head]) for edge in edges if edge.head not in states]
    direct = defaultdict[str, list[Edge]](list)
    for edge in edges:
        if edge.head in states:
            direct[_parts(edge)[1]].append(edge)
    if not all(outcomes and all(edge.head in states for edge in outcomes) for _, outcomes in groups):
        raise InputError("a choice does not lead to states", "is this the file that PRISM wrote?")

    def choice(action: str | None, outcomes: list[Edge], together: list[Edge]) -> Choice:
        successors = dict.fromkeys((states[edge.head] for edge in outcomes), 0)
        return Choice(action, successors, successors=successors if is_distribution(_odds(together)) else ())

    chain = [edge for outcomes in direct.values() for edge in outcomes]
    restricted = [choice(action, outcomes, outcomes) for action, outcomes in groups]
    return restricted + [choice(action or None, outcomes, chain) for action, outcomes in direct.items()]


def _parts(edge: Edge) -> tuple[str, str]:
    """The probability and the action in an edge's label, such as 0.5:go."""
    number, _, action = edge.attributes.get("label", "").partition(":")
    return number, action


def _odds(edges: list[Edge]) -> list[Fraction]:
    with suppress(InputError):
        return [rational(_parts(edge)[0]) for edge in edges]
    return []
