"""Schedulers that Storm really exports take the steps here that they take in Storm's own model."""

import json
import os
import random
from functools import cached_property
from pathlib import Path

import pytest
from prism_texts import random_model
from samples import EXAMPLES, parsed

import megcert
from certify.core.prepare import prepare
from megcert import InputError
from megcert.strategies.strategy import kind_of

stormpy = pytest.importorskip("stormpy")

TWINS = """mdp
const N = 2;
global g : bool;
module a
  x : [0..N]; b : bool; never : [1..3] init 2;
  [go] true -> x/4 : (x'=mod(x+1, 3)) + 1-x/4 : (b'=!b);
  [go] b => x != 1 -> (x' = b ? N : floor(pow(x, 2)/never));
  [] x > 0 -> (x'=0) & (g'=!g);
  [] x > 0 -> 0.5 : (x'=min(x+1, N)) + 0.5 : true;
  [rest] true -> 0.5 : (x'=1) + 0.5 : (b'=!b);
endmodule
module c  y : [-1..1] init 0;  [go] y < 1 -> (y'=y+1);  [go] y > -1 -> (y'=-y);  endmodule
label "b" = b; label "home" = x=0 & !b; label "far" = x=N;
rewards "e" [go] true : -1; [] true : 2; endrewards
"""


class Storm:
    """A model in Storm, and a scheduler for it."""

    def __init__(self, text, formula="Pmax=? [F true]", values=True, labels=True, origins=True, whole=True):
        Path("model.prism").write_text(text)
        program = stormpy.parse_prism_program("model.prism")
        (self.property,) = stormpy.parse_properties(formula, program)
        options = stormpy.BuilderOptions(build_full=True) if whole else stormpy.BuilderOptions([self.property])
        options.set_build_state_valuations(values)
        options.set_build_choice_labels(labels)
        options.set_build_choice_origins(origins)
        self.model, self.game = stormpy.build_model(program, options=options), megcert.load("model.prism")
        result = stormpy.model_checking(self.model, self.property, extract_scheduler=True, only_initial_states=True)
        self.scheduler = result.get_scheduler()

    def choose(self, draw):
        """Picks a choice at each state. Gives the rows of the matrix that they are."""
        matrix, rows = self.model.transition_matrix, []
        for state in range(self.model.nr_states):
            first = matrix.get_row_group_start(state)
            rows.append(draw.randrange(first, matrix.get_row_group_end(state)))
            self.scheduler.set_choice(stormpy.models.SchedulerChoice[float](rows[-1] - first), state)
        return rows

    def exported(self, **options):
        return json.loads(self.scheduler.to_json_str(self.model, **options))

    def steps(self, *picks):
        """Each (state, label, successor) that a play can take, from the matrix alone."""
        model = self.model
        states = [key(json.loads(str(model.state_valuations.to_json(at)))) for at in range(model.nr_states)]
        found, reached = set(), list(model.initial_states)
        for state in reached:
            for row in (rows[state] for rows in picks):
                targets = [entry.column for entry in model.transition_matrix.get_row(row) if entry.value > 0]
                label = "".join(self.labels.get_labels_of_choice(row))
                found |= {(states[state], label, states[target]) for target in targets}
                reached += [target for target in targets if target not in reached]
        return found

    @cached_property
    def labels(self):
        program = stormpy.parse_prism_program("model.prism")
        return stormpy.build_model(program, options=stormpy.BuilderOptions(build_full=True)).choice_labeling


def key(values):
    return tuple(sorted(values.items()))


def strategy(entries):
    return parsed(json.dumps(entries), name="scheduler.json")


def our_steps(game, entries, with_memory=False):
    """The same set from our product, in the variables that Storm has kept."""
    product, found = kind_of(strategy(entries)).product(prepare(game)), set()

    def node(at):
        values = key({name: game.model.values(product.state[at])[name] for name in entries[0]["s"]})
        return (values, product.labels[product.memory[at]]) if with_memory else values

    for tail, edge, head in zip(product.tail, product.edge, product.head, strict=True):
        if product.state[tail] < game.model.proper:
            label = game.actions[edge].partition("#")[0]
            ends = [head] if product.state[head] < game.model.proper else product.head[product.tail == head]
            found |= {(node(tail), label if label.isidentifier() else "", node(end)) for end in ends}
    return found


@pytest.mark.parametrize("labels", [True, False])
def test_origins_identify_unlabelled_and_equally_named_commands(cli, labels):
    storm, sizes = Storm(TWINS, labels=labels), []
    for seed in range(12):
        expected = storm.steps(storm.choose(random.Random(seed)))
        assert our_steps(storm.game, storm.exported(skip_unique_choices=seed % 2)) == expected
        sizes.append(len(expected))
    assert sum(sizes) > 100


def test_schedulers_of_random_models_take_storms_steps(cli):
    for seed in range(int(os.environ.get("MEGCERT_SCHEDULERS", "8"))):
        storm = Storm(random_model(draw := random.Random(seed)))
        expected = storm.steps(storm.choose(draw))
        assert our_steps(storm.game, storm.exported()) == expected, seed


def test_a_randomized_scheduler_must_win_with_each_of_its_choices(cli):
    """stormpy cannot make a choice that is a distribution, so the entries of two exports are mixed here."""
    storm, picks, exports = Storm(TWINS), [], []
    for seed in (1, 2):
        picks.append(storm.choose(random.Random(seed)))
        exports.append(storm.exported())
    mixed = [
        a | {"c": [a["c"][0] | {"prob": 0.999}, b["c"][0] | {"prob": 1e-3}]} for a, b in zip(*exports, strict=True)
    ]
    assert our_steps(storm.game, mixed) == storm.steps(*picks) > storm.steps(picks[0])
    assert "must win with each" in str(megcert.check(storm.game, strategy(mixed)))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"values": False}, "only numbers its states.*--buildstateval"),
        ({"labels": False, "origins": False}, "entry 1: the choice at .* cannot be identified.*--buildchoiceorig"),
        ({"origins": False}, r'entry 1: .* it may be any of "go, go#2, go#3, go#4".*--buildchoiceorig'),
    ],
)
def test_what_does_not_identify_states_or_choices_is_refused_with_the_flag(cli, options, said):
    storm = Storm(TWINS, 'Pmax=? [F "far"]', **options)
    with pytest.raises(InputError, match=said):
        megcert.check(storm.game, strategy(storm.exported()))


def test_the_loop_that_storm_puts_at_a_goal_is_not_taken_for_a_command(cli):
    model = (
        "mdp module m x:[0..1]; [go] x=0 -> (x'=1); [] x=1 -> true; [back] x=1 -> (x'=0); endmodule label \"g\"=x=1;"
    )
    storm = Storm(model, 'Pmax=? [F "g"]', whole=False)
    result = megcert.check(storm.game, strategy(storm.exported()))
    assert result.counterexample.reason == "move" and "put a loop" in str(result)
    storm = Storm(model, 'Pmax=? [F "g"]', whole=False, origins=False)
    with pytest.raises(InputError, match="or a loop that was added"):
        megcert.check(storm.game, strategy(storm.exported()))


def test_a_scheduler_with_memory_follows_its_updates(cli):
    storm = Storm(TWINS, 'Pmax=? [F ("b" & X F ("far" & X F "home"))]')
    entries = storm.exported(skip_dont_care_states=True)
    listed = {
        ((key(entry["s"]), entry["m"]), "".join(choice["labels"]), (key(update["s'"]), update["m'"]))
        for entry in entries
        for choice in entry["c"]
        for update in choice["memory-updates"]
    }
    first = entries[0]
    reached = [(key(first["s"]), first["m"])]
    for node in reached:
        reached += {after for before, _, after in listed if before == node} - set(reached)
    expected = {step for step in listed if step[0] in reached}
    expected |= {((reached[0][0], "start"), *step[1:]) for step in expected if step[0] == reached[0]}
    if all(after != reached[0] for _, _, after in expected):
        expected = {step for step in expected if step[0] != reached[0]}
    assert our_steps(storm.game, [first | {"initial": True}, *entries[1:]], with_memory=True) == expected
    assert len({memory for _, memory in reached}) > 2


def test_the_example_is_storms_best_in_expectation_and_is_refuted(cli):
    storm = Storm((EXAMPLES / "courier.prism").read_text(), 'Rmin=? [F "customer"]', origins=False, whole=False)
    assert storm.exported() == json.loads((EXAMPLES / "courier-storm.json").read_text())
    assert stormpy.model_checking(storm.model, storm.property).get_value(0) == pytest.approx(2980)
    assert megcert.check(EXAMPLES / "courier.toml", strategy(storm.exported())).counterexample.reason == "energy"
    Path("scheduler.txt").write_text(storm.scheduler.to_str(storm.model))
    assert "ends in .json" in cli("check", EXAMPLES / "courier.toml", "scheduler.txt").err
