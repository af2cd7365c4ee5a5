"""A scheduler as Storm's `--exportscheduler FILE.json` writes it, and stormpy's `to_json_str`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from arena.errors import InputError, shown
from arena.integers import rational
from arena.model import spelled_value
from arena.validation import check_keys, is_integer
from megcert.formats.documents import parse_json
from megcert.formats.exported.odds import require_distribution
from megcert.formats.source import Reading, Source
from megcert.strategies.exported.entries import Choice, Command, Entry, Exported, Values
from megcert.strategies.exported.kind import ExportedKind
from megcert.strategies.kind import Kind

_IN_STORMPY = "in stormpy, build with BuilderOptions(build_full=True) and pass the model to to_json_str"
_ADVICE = f"run Storm with --buildchoiceorig; {_IN_STORMPY}"
_NO_COMMAND = "(added)"  # stands for a loop that Storm has added; no model can have this label
_DAMAGED = "is this the file that Storm wrote?"


def read(source: Source, _: Reading) -> Kind:
    records = _list(parse_json(source.text))
    first = records[0].get("s") if isinstance(records[0], dict) else None
    if is_integer(first):
        fix = f"run Storm with --buildstateval --buildchoiceorig; {_IN_STORMPY}"
        raise InputError("this scheduler of Storm only numbers its states", fix)
    names, entries = list(first) if isinstance(first, dict) else [], list[Entry]()
    has_origins = '"origin"' in source.text
    for number, record in enumerate(records, 1):
        try:
            entries.append(_entry(f"entry {number}", record, names, has_origins))
            if (entries[-1].memory is None) != (entries[0].memory is None):
                raise InputError('only some entries have a memory, "m"', _DAMAGED)
        except InputError as error:
            raise InputError(error.cause, error.fix, f"entry {number}") from None
    return ExportedKind(Exported("a scheduler of Storm", entries, names, _ADVICE))


def _entry(place: str, record: Any, names: Sequence[str], has_origins: bool) -> Entry:
    check_keys(record, "", ["s", "c"], ["m", "initial"])
    listed = [] if record["c"] == "undefined" else _list(record["c"])
    for choice in listed:
        check_keys(choice, "", ["prob"], ["index", "labels", "origin", "memory-updates"])
    odds: list[int | Fraction] = [1 if choice["prob"] == 1 else rational(choice["prob"]) for choice in listed]
    if listed:
        require_distribution(odds)
    if not isinstance(is_initial := record.get("initial", False), bool):
        raise InputError(f'"initial" is {shown(is_initial)}', "write true or false")
    choices = [_choice(choice, names, has_origins) for choice, chance in zip(listed, odds, strict=True) if chance]
    memory = _memory(record["m"]) if "m" in record else None
    return Entry(place, _values(record["s"], names), choices, memory, is_initial)


def _choice(record: dict[str, Any], names: Sequence[str], has_origins: bool) -> Choice:
    """One choice of a scheduler.

    Its `index` is not used, since that depends on how Storm orders states and choices.
    """
    memories: dict[Values, int] = {}
    for update in _list(record.get("memory-updates", [])):
        check_keys(update, "", ["s'", "m'"], [])
        then = _memory(update["m'"])
        if memories.setdefault(_values(update["s'"], names), then) != then:
            raise InputError("one successor has two memories", _DAMAGED)
    labels, origin = _list(record.get("labels", [])), record.get("origin")
    if origin is not None:
        labels = [*labels, *([origin["action-label"]] if isinstance(origin, dict) and "action-label" in origin else [])]
    if not all(isinstance(label, str) for label in labels) or len(set(labels)) > 1:
        raise InputError(f"a choice has the labels {shown(labels)}", "export the scheduler of the model as it is")
    if labels:
        return Choice(labels[0], memories, commands=_commands(origin))
    if origin is None and has_origins:  # only a loop that Storm has added lacks an origin
        return Choice(_NO_COMMAND, memories, may_be_added=True)
    return Choice("", memories, may_be_added=True) if "labels" in record else Choice(None, memories)


def _commands(origin: Any) -> tuple[Command, ...]:
    """The updates of the commands behind a choice. Empty unless the origin has Storm's form for a PRISM model."""
    try:
        commands = tuple(tuple((u["prob"], u["result"]) for u in each["updates"]) for each in origin["transitions"])
    except (KeyError, TypeError):
        return ()
    return commands if all(isinstance(text, str) for each in commands for update in each for text in update) else ()


def _values(state: Any, names: Sequence[str]) -> Values:
    state = {} if state is None else state  # a model without a variable that changes
    if not isinstance(state, dict) or len(state) != len(names) or not all(name in state for name in names):
        raise InputError(f"the state {shown(state)} does not have the variables {shown(', '.join(names))}", _DAMAGED)
    return tuple([spelled_value(state[name]) for name in names])


def _memory(value: Any) -> int:
    if not is_integer(value):
        raise InputError(f"the memory {shown(value)} is not a whole number", _DAMAGED)
    return int(value)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"found {shown(value)} in place of a list", _DAMAGED)
    return value
