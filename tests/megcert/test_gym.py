"""The wrapper for Gymnasium, on the environments of `examples/taxi.py`."""

import runpy

import numpy as np
import pytest
from samples import EXAMPLES

import megcert
from megcert import InputError

gymnasium = pytest.importorskip("gymnasium")
pytestmark = pytest.mark.filterwarnings("ignore:.*different from the unwrapped")

from gymnasium.utils.env_checker import check_env  # noqa: E402

from megcert.gym import Shielded  # noqa: E402

EXAMPLE = runpy.run_path(str(EXAMPLES / "taxi.py"))


@pytest.fixture(scope="module")
def lake():
    return EXAMPLE["shielded_lake"]()


def again(env, observe=None, **more):
    kept = env._saved_kwargs
    return Shielded(gymnasium.make("FrozenLake8x8-v1"), kept["shield"], observe or kept["observe"], **more)


def failures(env, steps, is_masked):
    env.action_space.seed(0)
    _, info = env.reset(seed=0)
    count = 0
    for _ in range(steps):
        _, reward, ended, cut, info = env.step(env.action_space.sample(info["action_mask"] if is_masked else None))
        count += bool(ended and reward <= 0)
        assert np.array_equal(env.action_masks(), info["action_mask"])
        _, info = env.reset() if ended or cut else (None, info)
    return count


def test_random_actions_fail_only_without_the_shield(lake):
    for env in (EXAMPLE["shielded_taxi"](), lake):
        assert failures(env, 600, is_masked=True) == 0 < failures(env, 300, is_masked=False)
    assert failures(again(lake, replace=True), 600, is_masked=False) == 0


def test_a_learner_behind_the_shield_never_fails(lake):
    assert EXAMPLE["learn"](lake, 10, 1, 0.1)[0] == 0


def test_it_passes_gymnasiums_checker(lake):
    check_env(again(lake), skip_render_check=True)


@pytest.mark.parametrize("vector", ["SyncVectorEnv", "AsyncVectorEnv"])
def test_it_works_in_vector_environments(lake, vector):
    envs = getattr(gymnasium.vector, vector)([lambda: again(lake, replace=True)] * 2)
    envs.reset(seed=0)
    for _ in range(210):  # past the end of an episode
        _, reward, ended, _, info = envs.step(envs.action_space.sample())
        assert not (ended & (reward == 0)).any()
    assert np.array_equal(envs.call("action_masks"), info["action_mask"])
    envs.close()


def test_a_saved_shield_serves_and_a_function_may_pick_the_replacement(lake, tmp_path):
    megcert.save(lake._saved_kwargs["shield"], tmp_path / "lake.json")
    env = Shielded(gymnasium.make("FrozenLake8x8-v1"), tmp_path / "lake.json", lambda at: (at, ()), lambda a, mask: a)
    with pytest.raises(InputError, match="`replace` picked"):
        failures(env, 600, is_masked=False)


@pytest.mark.parametrize(
    ("observe", "words"),
    [
        (lambda at: (at + 100, ()), "observation 0 is outside the model: the model has no state"),
        (lambda at: (19, ()), "no action keeps the game won there"),
        (lambda at: at, "`observe` gives 0"),
    ],
)
def test_an_observation_outside_the_model_is_an_error(lake, observe, words):
    with pytest.raises(InputError, match=words):
        again(lake, observe).reset()


def test_actions_with_names_and_levels_above_the_cap_are_not_guessed():
    found = megcert.shield(megcert.Game([("a", 1)], [("a", "a", [-1], "up"), ("a", "a", [1], "down")]), cap=3)
    with pytest.raises(InputError, match="pass `actions`"):
        Shielded(gymnasium.make("CartPole-v1"), found, lambda _: ("a", [0]))
    env = Shielded(gymnasium.make("CartPole-v1"), found, lambda _: ("a", [0]), actions=["up", "down"])
    assert env.reset()[1]["action_mask"].tolist() == [0, 1]
    with pytest.raises(InputError, match="above its cap"):
        Shielded(gymnasium.make("CartPole-v1"), found, lambda _: ("a", [4]), actions=["up", "down"]).reset()


def test_the_goals_never_miss_a_state_of_the_opponent(tmp_path):
    pytest.importorskip("spot")
    moves = {"home": [(0, {}, "alarm"), (1, {}, "vault")], "alarm": [(0, {}, "home")], "vault": [(0, {}, "home")]}
    labels = {name: name.__eq__ for name in ("alarm", "vault")}
    game = megcert.explore(
        "home", moves.get, opponent=labels["alarm"], labels=labels, guarantees=["G(alarm -> G !vault)"]
    )
    megcert.shield(game, output=tmp_path / "shield.json")
    with pytest.raises(InputError, match='must remember "alarm"'):
        Shielded(gymnasium.make("CartPole-v1"), tmp_path / "shield.json", lambda _: ("home", ()))
    found = megcert.shield(megcert.explore("home", moves.get, opponent=labels["alarm"]))
    with pytest.raises(InputError, match="the opponent moves there"):
        Shielded(gymnasium.make("CartPole-v1"), found, lambda _: ("alarm", ())).reset()


def test_a_saved_shield_with_too_many_caps_is_refused(tmp_path):
    megcert.shield(megcert.Game([("a", 1)], [("a", "a", [0], "0")]), cap=3, output=(path := tmp_path / "shield.json"))
    path.write_text(path.read_text().replace('"cap": [3]', '"cap": [3, 3]'))
    with pytest.raises(InputError, match="one cap for each dimension"):
        Shielded(gymnasium.make("CartPole-v1"), path, lambda _: ("a", [0]))
