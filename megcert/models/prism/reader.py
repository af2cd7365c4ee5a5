"""From the text of a PRISM model to its arrays. What can be checked without a state is checked before exploring."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from arena import limits
from arena.errors import InputError, counted
from arena.integers import Array
from arena.model import state_names
from arena.origin import CHANCE_OF_THE_OPPONENT
from megcert.models.expressions.valuation import Valuation
from megcert.models.model import Model
from megcert.models.prism.commands import Commands
from megcert.models.prism.declarations import Declarations, require_distinct
from megcert.models.prism.exploration import Exploration, Graph, Progress
from megcert.models.prism.initial import initial_keys
from megcert.models.prism.keys import Keys
from megcert.models.prism.players import Players
from megcert.models.prism.rewards import Structure, by_label
from megcert.models.prism.steps import Steps
from megcert.models.prism.syntax import File, parse_file

DEADLOCK = "(deadlock)"  # the action of the loop at a state where no command is enabled


@dataclass(frozen=True, eq=False)
class PrismModel:
    model: Model
    _valuation: Valuation
    assumed_start: str = ""  # which of several initial states is taken, in words

    def condition(self, text: str) -> Array:
        """For each state, whether a condition holds. It may use the model's constants, formulas and quoted labels."""
        return self._valuation.condition(text)


def read_prism(
    text: str, constants: Mapping[str, object] | None = None, progress: Progress | None = None
) -> PrismModel:
    if len(text) > limits.PRISM_CHARACTERS:
        raise InputError(f"the model has more than {limits.PRISM_CHARACTERS:,} characters", "use a smaller model")
    file = parse_file(text.replace("\r\n", "\n").replace("\r", "\n") + "\n")
    require_distinct((label.name for label in file.labels), "label")
    require_distinct((rewards.name for rewards in file.rewards), "reward structure")
    declarations = Declarations(file, constants or {})
    scope, keys = declarations.scope, Keys(declarations.slots)
    commands = Commands(declarations, keys)
    players, labelled = Players(file, commands.actions), by_label(commands.actions)
    structures = {each.name.text: Structure(each, scope, labelled) for each in file.rewards}
    label_terms = {name.text: scope.typed(expression, "bool", "a label") for name, expression in file.labels}
    initial, steps = initial_keys(file.initial, scope, keys), Steps(scope, keys, commands)

    graph = Exploration(keys, steps, initial).run(progress)
    owner = players.owners(graph)
    states, valuation = np.arange(len(owner)), Valuation(scope, graph.variables, len(owner))
    deadlocks = graph.choice_state[graph.choice_action == steps.deadlock]
    labels = {name: valuation.values(term, states)[0] for name, term in label_terms.items()}
    labels.setdefault("init", states < len(initial))
    labels.setdefault("deadlock", np.isin(states, deadlocks))
    rewards = {name: structure.reward(graph, valuation) for name, structure in structures.items()}
    for name, column in labels.items():
        valuation.add_label(name, column)

    start = _assumed_start(graph, len(initial))
    assumed = _assumed(file, graph, start, deadlocks) + players.assumed(graph)
    if scope.algebra.rounds is not None:
        assumed.append(f"an irrational power or logarithm, as at {scope.algebra.rounds}, is rounded to a double")
    model = Model(
        graph.variables,
        owner,
        players.names,
        graph.choice_state,
        graph.choice_action,
        [*(action.name for action in commands.actions), DEADLOCK],
        graph.outcome_choice,
        graph.outcome_target,
        rewards,
        labels,
        tuple(assumed),
        declared=replace(declarations.declared(labels), guards=commands.written_guards),
        odds=graph.odds if len(graph.odds) > len(graph.choice_state) else None,
    )
    return PrismModel(model, valuation, start)


def _assumed_start(graph: Graph, initial_states: int) -> str:
    if initial_states == 1:
        return ""
    taken = f"of which {state_names(graph.variables, np.arange(1))[0]} is taken as the initial one"
    return f"the init block allows {initial_states:,} states, {taken}; --also-from '\"init\"' asks about all"


def _assumed(file: File, graph: Graph, start: str, deadlocks: Array) -> list[str]:
    assumed = []
    if file.type is None:
        assumed.append("the model states no type, so it is an mdp, as in PRISM")
    if len(graph.outcome_choice) > len(graph.choice_state):
        assumed.append(CHANCE_OF_THE_OPPONENT)
    if start:
        assumed.append(start)
    if len(deadlocks):
        first = state_names(graph.variables, deadlocks[:1])[0]
        where = f"{counted(len(deadlocks), 'state')}, the first {first}" if len(deadlocks) > 1 else f"the state {first}"
        assumed.append(f"a deadlock loops, as in PRISM: no command is enabled in {where}")
    return assumed
