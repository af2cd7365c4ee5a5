"""An exported strategy as its file lists it, before it meets a game."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

Values = tuple[str, ...]  # a state, as the file spells the values of its variables
Command = tuple[tuple[str, str], ...]  # for each update of a command its probability and its assignments, from Storm


class Choice(NamedTuple):
    """What the file says of one choice. The last three fields tell apart the choices that share a label."""

    action: str | None  # the label; "" for a command without one, and None if the file does not say
    memories: Mapping[Values, int] = MappingProxyType({})  # the memory after each successor
    may_be_added: bool = False  # it may be no command, but a loop that the tool put in place of the state's choices
    commands: tuple[Command, ...] = ()  # the command of each module that takes part
    successors: Collection[Values] = ()  # the choice's successors, if the file lists exactly those


class Entry(NamedTuple):
    """What the file says for one state and memory.

    If several entries are for the same, all their choices are allowed.
    """

    place: str
    values: Values
    choices: Sequence[Choice]
    memory: int | None = None
    is_initial: bool = False  # a play that starts at this state starts with this memory


@dataclass(frozen=True)
class Exported:
    what: str  # such as "a scheduler of Storm"
    entries: Sequence[Entry]
    names: Sequence[str] | None  # the variables' names; None if the values follow the order of the model
    advice: str  # how to export the strategy so that every choice can be identified
    may_end_in_memory: bool = False  # whether a state's last value may be the memory, after the model's variables
    notes: Collection[str] = ()  # names that are ignored, unless the model has such a variable
