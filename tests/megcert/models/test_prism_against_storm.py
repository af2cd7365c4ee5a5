import json
import random
from collections import Counter
from fractions import Fraction

import pytest
from prism_texts import PLANT, contents, random_model
from samples import CORPUS, needs_corpus

from megcert.models.prism.reader import read_prism

stormpy = pytest.importorskip("stormpy")


def storms_model(path, constants):
    given = ",".join(f"{name}={value}" for name, value in constants.items())
    program, _ = stormpy.instantiate_constants(stormpy.parse_prism_program(str(path)), given)
    return stormpy.build_model(program, options=stormpy.BuilderOptions(build_full=True))


def storms_contents(model):
    values = [json.loads(str(model.state_valuations.to_json(at))) for at in range(model.nr_states)]
    states = [tuple(each[name] for name in sorted(each)) for each in values]
    matrix, found = model.transition_matrix, {}
    rewards = [model.reward_models[name] for name in sorted(model.reward_models)]
    of_states = [list(each.state_rewards) if each.has_state_rewards else Counter() for each in rewards]
    of_choices = [list(each.state_action_rewards) if each.has_state_action_rewards else Counter() for each in rewards]
    for at, state in enumerate(states):
        choices = Counter()
        for row in range(matrix.get_row_group_start(at), matrix.get_row_group_end(at)):
            amounts = (a[at] + b[row] for a, b in zip(of_states, of_choices, strict=True))
            earned = tuple(Fraction(amount).limit_denominator(10**6) for amount in amounts)
            targets = tuple(sorted(states[entry.column] for entry in matrix.get_row(row) if entry.value > 0))
            choices["".join(model.choice_labeling.get_labels_of_choice(row)), earned, targets] += 1
        found[state] = set(model.labeling.get_labels_of_state(at)), choices
    return found


def assert_same(path, constants):
    ours, theirs = read_prism(path.read_text(encoding="utf-8"), constants).model, storms_model(path, constants)
    assert contents(ours) == storms_contents(theirs), path.read_text(encoding="utf-8")
    return ours.size


def test_a_model_with_copies_and_a_global_is_storms(tmp_path):
    (path := tmp_path / "plant.nm").write_text(PLANT)
    assert assert_same(path, {}) > 20


def test_random_models_have_storms_states_actions_rewards_and_labels(tmp_path):
    sizes = []
    for seed in range(18):
        (path := tmp_path / "random.nm").write_text(random_model(random.Random(seed)))
        sizes.append(assert_same(path, {}))
    assert sum(size > 50 for size in sizes) >= 5


@needs_corpus
@pytest.mark.parametrize(
    ("name", "constants"),
    [
        ("dice.prism", {"N": 10}),
        ("eajs.2.prism", {"energy_capacity": 50}),
        ("resource-gathering.pm", {"GOLD_TO_COLLECT": 2, "GEM_TO_COLLECT": 1, "B": 0}),
        ("gw_5_full.prism", {}),
    ],
)
def test_public_models_are_storms(name, constants):
    assert_same(CORPUS / "models" / "prism" / name, constants)
