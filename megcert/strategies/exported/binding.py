"""Binds an exported strategy to a game, as the tables of a machine that may allow several edges at one node.

Storm's file does not say with which memory a play starts. So the machine's own memory 0 is a start, from which it may
act as any entry for the state does, or only as those that are marked initial if there are any.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from arena.errors import InputError, counted, located, shown
from arena.game import Game
from arena.machine import Lookup, Machine
from arena.numbering import Numbering
from certify.core.product import Product
from megcert.strategies.exported.choices import Choices, Doubt
from megcert.strategies.exported.entries import Choice, Entry, Exported
from megcert.strategies.exported.states import States

_START = "start"


class Binding:
    def __init__(self, game: Game, exported: Exported) -> None:
        if (model := game.model) is None:
            fix = "give the PRISM model, or write a table of rules with the header state,when,action"
            raise InputError(f"this is {exported.what}, and the game has no variables", fix)
        self._game, self._advice, self._proper = game, exported.advice, model.proper
        self._states = states = States(game, model, exported)
        self._choices = Choices(game, model, states)
        self._memories = Numbering[int | str](_START, whole="the strategy's memory")
        self.remembers = any(entry.memory is not None for entry in states.entries)
        self._entries = defaultdict[int, list[Entry]](list)  # by the proper state
        self._unused = {"absent": set[object](), "opponent": set[object](), "added": set[object]()}
        for entry in states.entries:
            with located(place=entry.place):
                key = states.key(entry.values)
            for state in (found := states.having(key)):
                self._entries[state].append(entry)
            if not found:
                self._unused["absent"].add(key)
        if not self._entries:
            raise InputError("the game has none of the states that the strategy lists", "is it for another model?")
        self._moves, self._updates = set[tuple[int, int, int]](), set[tuple[int, int, int]]()
        self._doubts: dict[tuple[int, int], InputError] = {}  # by the state and the memory
        for state, entries in self._entries.items():
            for entry in entries:
                memory = 0 if entry.memory is None else self._memories[entry.memory]
                if not self._choices.is_over(state):
                    self._add(state, entry, memory)

    def starts(self, state: int) -> list[int]:
        """The memories of the file with which a play from this state may start."""
        entries = self._entries.get(state, [])
        entries = [entry for entry in entries if entry.is_initial] or entries
        return list(dict.fromkeys(entry.memory for entry in entries if entry.memory is not None))

    def machine(self, starting: Mapping[int, int] | None = None) -> Machine:
        """The strategy as a machine.

        `starting` maps some states to the memory with which a play from there must start.
        """
        size, moves, updates = len(self._memories), set(self._moves), set(self._updates)
        if self.remembers:
            first = {state: self.starts(state) for state in self._entries} | {
                s: [m] for s, m in (starting or {}).items()
            }
            begins = {(state, self._memories[memory]) for state, memories in first.items() for memory in memories}
            source = self._game.source.tolist()
            moves |= {(state, 0, edge) for state, memory, edge in self._moves if (state, memory) in begins}
            updates |= {(edge, 0, then) for edge, memory, then in self._updates if (source[edge], memory) in begins}
        labels = self._memories.met if self.remembers else ()
        return Machine(1, size, _lookup(moves, size), edge_updates=_lookup(updates, size), labels=labels)

    def require_sure(self, machine: Machine, product: Product) -> None:
        """Refuses the strategy if one of its plays depends on something that its file does not say."""
        game, nodes = self._game, product.state * machine.size + product.memory
        doubts = {state * machine.size + memory: doubt for (state, memory), doubt in self._doubts.items()}
        for (state, memory), doubt in self._doubts.items():
            if self.remembers and self._memories.met[memory] in self.starts(state):
                doubts[state * machine.size] = doubt
        for node in nodes[np.isin(nodes, list(doubts))][:1].tolist():
            raise doubts[node]
        if self.remembers:
            unsaid = ~np.isin(product.edge * machine.size + product.memory[product.tail], machine.edge_updates.keys)
            for edge in product.edge[unsaid].tolist():
                state, target = int(game.source[edge]), int(game.target[edge])
                if target >= self._proper or not self._is_final(target):
                    cause = f"the file does not give the memory after the step from {shown(game.names[state])}"
                    raise InputError(cause, "export every state of the whole model, also those with one choice")

    def require_sure_everywhere(self) -> None:
        """Refuses the strategy if any of its choices cannot be identified."""
        for doubt in self._doubts.values():
            raise doubt

    def remarks(self, product: Product) -> tuple[list[str], list[str]]:
        """The sentences for the result's `assumed` and `ignored`."""
        assumed, ignored = list(self._states.assumed), list(self._states.ignored)
        edges = Counter((state, memory) for state, memory, _ in self._moves)
        reached = set(product.state.tolist())
        if free := {self._states.keys[state] for (state, _), count in edges.items() if count > 1 and state in reached}:
            where = counted(len(free), "state")
            assumed.append(f"the strategy allows several choices at {where}, and must win with each, whatever its odds")
        if len(starts := self.starts(self._game.initial)) > 1:
            assumed.append(f"the file does not give the initial memory, so it may be any of {shown(_listed(starts))}")
        if self._choices.ignored_case:
            assumed.append("the strategy's actions match the model's but for letter case")
        absent, opponent, added = map(len, self._unused.values())
        if added:
            where = counted(added, "state")
            assumed.append(
                f"the strategy has no move at {where} where its tool put a loop, as the property was settled"
            )
        if absent:
            ignored.append(f"{counted(absent, 'state')} of the strategy that the game does not have")
        if opponent:
            ignored.append(f"the strategy's choices at {counted(opponent, 'state')} where the opponent moves")
        return assumed, ignored

    def _is_final(self, state: int) -> bool:
        """Whether no play leaves the proper state or has a choice there, so that the memory no longer matters."""
        edges = self._choices.edges(state)
        return len(edges) == 1 and set(self._choices.outcomes(edges[0]).values()) == {self._states.keys[state]}

    def _add(self, state: int, entry: Entry, memory: int) -> None:
        is_own = self._game.player[state] == 1
        if not is_own and self._game.degree[state] > 1:
            self._unused["opponent"].add(self._states.keys[state])
        for choice in entry.choices if is_own or self.remembers else ():
            try:
                if (edge := self._choices.edge(state, choice)) is None:
                    self._unused["added"].add(self._states.keys[state])
                    continue
                if is_own:
                    self._moves.add((state, memory, edge))
                if self.remembers:
                    self._add_updates(edge, memory, choice)
            except Doubt as doubt:
                cause = f"the choice at {shown(self._game.names[state])} cannot be identified: {doubt}"
                self._doubts[state, memory] = InputError(cause, self._advice, entry.place)
            except InputError as error:
                raise InputError(error.cause, error.fix, entry.place) from None

    def _add_updates(self, edge: int, memory: int, choice: Choice) -> None:
        after = defaultdict[object, set[int]](set)
        for values, then in choice.memories.items():
            after[self._states.key(values)].add(self._memories[then])
        outcomes = self._choices.outcomes(edge)
        if edge not in outcomes:
            self._updates.add((edge, memory, memory))
        self._updates |= {(last, memory, then) for last, key in outcomes.items() for then in after[key]}


def _lookup(rows: set[tuple[int, int, int]], size: int) -> Lookup:
    """A table from rows of a state or an edge, a memory, and a value."""
    where, memory, value = np.array(sorted(rows), dtype=np.int64).reshape(-1, 3).T
    return Lookup(where * size + memory, value)


def _listed(memories: list[int]) -> str:
    return ", ".join(map(str, memories))
