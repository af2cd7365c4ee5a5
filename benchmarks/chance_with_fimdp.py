"""Prints FiMDP's answer, with its times: `python chance_with_fimdp.py MODEL.json.gz levels|cap|steps CAP`.

For `cap`, the search is among the caps below CAP.
"""

import json
import math
import sys
from typing import Any

import consumption
from fimdp.core import ConsMDP
from fimdp.energy_solvers import BasicES, GoalLeaningES
from fimdp.mincap_solvers import bin_search
from fimdp.objectives import BUCHI

model, cap = consumption.read(sys.argv[1]), int(sys.argv[3])
reloads, targets = set(model["reloads"]), set(model["targets"])


def built() -> ConsMDP:
    mdp = ConsMDP()
    for state in range(len(model["actions"])):
        mdp.new_state(reload=state in reloads)
    for state, actions in enumerate(model["actions"]):
        for number, (_, cost, outcomes) in enumerate(actions):
            mdp.add_action(state, {each: float(odds) for each, odds in outcomes}, str(number), cost)
    return mdp


def levels() -> list[int | None]:
    return [None if level == math.inf else level for level in BasicES(built(), cap, targets).get_min_levels(BUCHI)]


def least_cap() -> Any:
    return bin_search(built(), model["initial"], targets, cap)


def steps() -> list[float]:
    """Of the goal-leaning strategy, without a threshold and with one that ignores rare outcomes."""

    def of(selector: Any) -> float:
        return consumption.mean_steps(model, cap, lambda: lambda *at: int(selector.select_action(*at).label))

    return [of(GoalLeaningES(built(), cap, targets, threshold).get_selector(BUCHI)) for threshold in (0, 0.1)]


print(json.dumps(consumption.timed({"levels": levels, "cap": least_cap, "steps": steps}[sys.argv[2]])))
