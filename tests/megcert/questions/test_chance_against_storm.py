"""Random MDPs under fair chance, against Storm. MEGCERT_MDPS sets how many are tried.

Storm gets the battery as a variable. A level that holds with probability 1 holds on every run.
"""

import os
import random
from pathlib import Path

import numpy as np
import pytest
from preparing import prepared

import megcert
from arena.game import proper_count
from certify.search.reach import reachable_product
from megcert.strategies.strategy import kind_of

stormpy = pytest.importorskip("stormpy")

SEEDS = range(int(os.environ.get("MEGCERT_MDPS", "8")))
ODDS = [[1], [0.9, 0.1], [0.05, 0.95], [0.5, 0.3, 0.2]]


class Mdp:
    """State 0 is the start, and the last one is a pit to avoid."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.size, self.cap = draw.randint(4, 9), draw.randint(2, 9)
        self.goal, self.other = draw.sample(range(1, self.size - 1), 2)
        self.commands = []
        for state in range(self.size):
            for action in "abc"[: draw.randint(1, 3)]:
                ends = [(odds, draw.randrange(self.size - (draw.random() < 0.7))) for odds in draw.choice(ODDS)]
                self.commands.append((action, state, draw.choice([-2, -1, -1, 0, 0, 1, 3]), ends))

    def _text(self, variable, update, rest):
        lines = [
            f"[{action}] s={state} -> " + " + ".join(f"{odds}:(s'={to}){update(gain)}" for odds, to in ends) + ";"
            for action, state, gain, ends in self.commands
        ]
        return "\n".join(["mdp", f"module m s:[0..{self.size - 1}]; {variable}", *lines, "endmodule", rest])

    def game(self, **goals):
        rewards = " ".join(f"[{action}] s={state} : {gain};" for action, state, gain, _ in self.commands)
        Path("ours.prism").write_text(self._text("", lambda _: "", f'rewards "battery" {rewards} endrewards'))
        return megcert.load("ours.prism", chance="fair", avoid=f"s={self.size - 1}", **goals)

    def storm(self, formula):
        """An empty battery and the pit both set `level` to −1 for good."""
        pit = self.size - 1
        labels = f'label "goal" = s={self.goal} & level>=0; label "other" = s={self.other} & level>=0;'
        Path("theirs.prism").write_text(
            self._text(
                f"level:[-1..{self.cap}] init {self.cap};",
                lambda gain: f"&(level'=level<0 | s={pit} ? -1 : max(-1, min({self.cap}, level+({gain}))))",
                labels + ' rewards "steps" true : 1; endrewards',
            )
        )
        program = stormpy.parse_prism_program("theirs.prism")
        (asked,) = stormpy.parse_properties(formula, program)
        model = stormpy.build_model(program, options=stormpy.BuilderOptions(build_full=True))
        return stormpy.model_checking(model, asked)[model.initial_states[0]]


def mean_steps(game, strategy):
    """By the linear equations of the Markov chain."""
    product = reachable_product(asked := prepared(game), kind_of(strategy).machine(asked))
    odds = np.where(game.coins[game.source], game.model.odds, 1)[product.edge] if game.coins is not None else 1.0
    odds = np.broadcast_to(odds, product.tail.shape) * (product.priority[product.tail] == 1)
    moves = np.zeros((product.size, product.size))
    np.add.at(moves, (product.tail, product.head), odds)
    ends_step = product.state < proper_count(game)
    return np.linalg.solve(np.eye(product.size) - moves, moves @ ends_step)[product.roots[0]]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mission_is_won_where_storm_wins_it_and_in_nearly_the_fewest_steps(cli, seed):
    mdp = Mdp(seed)
    found = megcert.solve(game := mdp.game(reach=f"s={mdp.goal}"), cap=mdp.cap, credit=mdp.cap)
    fewest = mdp.storm('Rmin=? [F "goal"]')
    assert found.verdict == ("win" if fewest < float("inf") else "lose")
    if found.verdict == "win":
        assert 0.99 * fewest < mean_steps(game, found.strategy) < 1.1 * fewest


@pytest.mark.parametrize("seed", SEEDS)
def test_a_patrol_is_won_where_storm_wins_it(cli, seed):
    mdp = Mdp(seed)
    found = megcert.solve(mdp.game(visit=[f"s={mdp.goal}", f"s={mdp.other}"]), cap=mdp.cap, credit=mdp.cap)
    assert found.verdict == ("win" if mdp.storm('Pmax=? [(G F "goal") & (G F "other")]') == 1 else "lose")
