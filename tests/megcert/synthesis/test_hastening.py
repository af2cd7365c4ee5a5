"""Controllers that prefer likely progress, on random games with coins. MEGCERT_COIN_GAMES sets how many are tried."""

import os
import random
from itertools import islice

from preparing import prepared

import megcert
from arena import efforts
from arena.claim import Claim, affords
from arena.game import changed
from certify.judge import judge
from megcert.synthesis import hastening
from megcert.synthesis.certified import certify
from megcert.synthesis.rewriting import for_solver
from megcert.synthesis.wins import controllers

MEMORY = 1 << 30


def random_game(draw):
    size, count, unit = draw.randint(4, 9), draw.randint(0, 2), draw.choice([1, 1, 350])
    kinds = [draw.choice(["controller", "controller", "coin", "coin", "opponent"]) for _ in range(size)]
    states = [
        {"name": str(s), "player": 1 + (kind != "controller"), "priority": int(s != 2), "chance": kind == "coin"}
        for s, kind in enumerate(kinds)
    ]
    edges = [
        (str(s), str(draw.randrange(size)), [unit * draw.randint(-3, 5) + draw.randrange(unit) for _ in range(count)])
        for s in range(size)
        for _ in range(2 + (kinds[s] == "controller"))
    ]
    caps = tuple(draw.choice([None, 12 * unit]) for _ in range(count))
    claim = Claim(cap=caps or None, credit=draw.choice([None, (9 * unit,) * count or None]), fair=True)
    return prepared(changed(megcert.Game(states, edges, count), also_from=draw.choice([(), (1,)])), claim)


def test_the_hastened_controller_wins_on_any_grid_and_needs_no_more_credit(monkeypatch):
    monkeypatch.setattr(hastening, "_WORTHWHILE", 1e9)  # so that the new machine is always taken
    replaced = 0
    for seed in range(count := int(os.environ.get("MEGCERT_COIN_GAMES", "60"))):
        draw = random.Random(seed)
        monkeypatch.setattr(efforts, "PROGRESS_LEVELS", draw.choice([1, 4, 256]))
        searched = for_solver(game := random_game(draw))
        if machine := next(filter(None, islice(controllers(searched, MEMORY), 4)), None):
            first = certify(searched, machine)
            found = hastening.hastened(searched, first, MEMORY)
            assert judge(game, found.machine).accepted, seed
            allowed = [need if given is None else given for given, need in zip(game.credit, first.credit, strict=True)]
            assert affords(allowed, found.credit), seed
            replaced += found is not first
    assert replaced > count // 5
