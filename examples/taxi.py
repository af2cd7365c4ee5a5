"""Q-learning on Gymnasium's Taxi with a battery, and on slippery FrozenLake, each behind a shield.

The taxi never runs out and the skater never falls in, from the first episode on. It needs the extra `gym`:

    python examples/taxi.py [EPISODES]
"""

import random
import sys

import gymnasium

import megcert
from megcert.gym import Shielded

CAPACITY = 1200  # Wh
DRIVING, STANDING, CHARGING = -100, -100, 1200  # Wh a step
CHARGER, CHARGE = (2, 2), 6  # the square of the charger, and the action that joins Taxi's six


def energy(square, action):
    return CHARGING if action == CHARGE and square == CHARGER else DRIVING if action < 4 else STANDING


class BatteryTaxi(gymnasium.Wrapper):
    """An observation is Taxi's own, and the charge in Wh. The episode ends if that runs out."""

    def __init__(self):
        super().__init__(gymnasium.make(next(name for name in gymnasium.registry if name.startswith("Taxi-"))))
        self.action_space = gymnasium.spaces.Discrete(7)
        self.observation_space = gymnasium.spaces.Tuple(
            [self.env.observation_space, gymnasium.spaces.Discrete(CAPACITY + 1)]
        )

    def square(self, seen):
        return tuple(self.unwrapped.decode(seen))[:2]

    def reset(self, *, seed=None, options=None):
        (self.seen, _), self.battery = self.env.reset(seed=seed, options=options), CAPACITY
        return (self.seen, self.battery), {}

    def step(self, action):
        self.battery = min(CAPACITY, self.battery + energy(self.square(self.seen), action))
        self.seen, reward, ended, cut, _ = self.env.step(4 if action == CHARGE else action)  # a pick-up moves nothing
        failed = self.battery < 0
        reward = -100 if failed else -1 if action == CHARGE else reward
        return (self.seen, max(self.battery, 0)), reward, ended or failed, cut, {"failed": failed}


def shielded_taxi():
    """The model knows only the square and the battery. Passengers are the learner's business."""
    env = BatteryTaxi()
    taxi = env.unwrapped

    def moves(square):
        for action in range(7):
            outcomes = taxi.P[taxi.encode(*square, 0, 1)][4 if action == CHARGE else action]
            yield action, {"battery": energy(square, action)}, [env.square(seen) for _, seen, _, _ in outcomes]

    shield = megcert.shield(megcert.explore(CHARGER, moves, dimensions=["battery"]), cap=CAPACITY)
    return Shielded(env, shield, lambda seen: (env.square(seen[0]), [seen[1]]))


class Lake(gymnasium.Wrapper):
    def __init__(self):
        super().__init__(gymnasium.make("FrozenLake8x8-v1", is_slippery=True))

    def step(self, action):
        seen, reward, ended, cut, info = self.env.step(action)
        return seen, reward, ended, cut, info | {"failed": ended and not reward}


def shielded_lake():
    """The shield keeps the skater where the goal is reached with probability 1, and no slip leads into a hole."""
    env = Lake()
    lake = env.unwrapped

    def moves(square):
        for action, outcomes in lake.P[square].items():
            yield action, {}, [following for _, following, _, _ in outcomes]

    tiles = lake.desc.ravel()
    hole, goal = (lambda square: tiles[square] == b"H"), (lambda square: tiles[square] == b"G")
    shield = megcert.shield(megcert.explore(0, moves, avoid=hole, reach=goal, chance="fair"))
    return Shielded(env, shield, lambda square: (square, ()))


def learn(env, episodes, hope, rate):
    """Returns how many episodes failed, and the share of the last tenth that came to their goal."""
    draw, values, failures, arrivals = random.Random(0), {}, 0, []

    def choices(seen, info):
        """The value of each allowed action, which is `hope` at first."""
        return values.setdefault(seen, dict.fromkeys(info["action_mask"].nonzero()[0].tolist(), hope))

    for episode in range(episodes):
        ahead, ended, cut = choices(*env.reset(seed=None if episode else 0)), False, False
        while not (ended or cut):
            own = ahead
            action = draw.choice(list(own)) if draw.random() < 0.01 else max(own, key=own.get)
            seen, reward, ended, cut, info = env.step(action)
            ahead = {} if ended else choices(seen, info)
            own[action] += rate * (reward + 0.99 * max(ahead.values(), default=0) - own[action])
        failures += info["failed"]
        arrivals.append(ended and not info["failed"])
    last = arrivals[-max(1, episodes // 10) :]
    return failures, sum(last) / len(last)


if __name__ == "__main__":
    episodes = int(sys.argv[1]) if sys.argv[1:] else 3000
    for name, env, hope, rate in (("Taxi", shielded_taxi(), 0, 1), ("FrozenLake", shielded_lake(), 1, 0.1)):
        failures, share = learn(env, episodes, hope, rate)
        print(f"{name}: {failures} failures in {episodes:,} episodes; {share:.0%} of the last tenth arrive")
