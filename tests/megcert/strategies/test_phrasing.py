"""Cases that are worded as rows make the same moves, at every state, memory and level."""

import random
from itertools import product
from typing import NamedTuple

import pytest

import megcert
from arena import efforts
from megcert.models.asking import Given, posed
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.cases import Case, collected
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.table import Table

CAPS = (5, 3)


class Clock(NamedTuple):
    hour: int
    dark: bool
    mode: str


def clock(hours, caps):
    def moves(state):
        later = [Clock((state.hour + 1) % hours, *rest) for rest in product((False, True), ("on", "off"))]
        for action in ["idle", "gen", "pump"][: 1 + state.hour % 3]:
            yield action, {"battery": 0, "tank": 0}, [(each, {}) for each in later]

    return posed(megcert.explore(Clock(0, False, "on"), moves, dimensions=["battery", "tank"]), Given(cap=caps))


def first_case(rules, node, levels):
    read = [levels[d] for d in rules.tested]
    return next((at for at in rules.cases(node) if all(rules.low[at] <= read) and all(rules.high[at] >= read)), None)


def move_of(rules, case):
    return None if case is None else (rules.edge[case], str(rules.label(rules.then[case])))


@pytest.mark.parametrize("effort", [0, 400_000, 10**8])
def test_random_cases_keep_their_moves_at_any_effort(monkeypatch, effort):
    monkeypatch.setattr(efforts, "WORDING", effort)
    monkeypatch.setattr(efforts, "WORDING_A_BOX", 0)
    game = clock(3, CAPS)
    for seed in range(6):
        draw, labels, cases = random.Random(seed), ["0", "1"] * (seed % 3 == 0), []
        for state, memory in product(range(game.model.proper), range(len(labels) or 1)):
            for _ in range(draw.randint(0, 3)):
                bounds = {
                    d: sorted(draw.choices(range(cap + 1), k=2)) for d, cap in enumerate(CAPS) if draw.random() < 0.6
                }
                cases.append(
                    Case(
                        state, memory, bounds, draw.choice(game.edges_from(state)), draw.randrange(len(labels) or 1), 1
                    )
                )
        given = collected(game, CAPS, cases, labels)
        settled = {case for case in range(len(given.node)) if seed % 2 and draw.random() < 0.5}
        rows = rewritten(Actions(game), given, range(len(given.node)), CAPS, settled)
        assert len(rows) <= len(given.node)
        bound = Binding(game, Table([], initial_memory="0" if labels else None).holding(rows)).rules(CAPS)
        for node, levels in product(set(given.node.tolist()), product(*(range(cap + 1) for cap in CAPS))):
            if (case := first_case(given, node, levels)) is not None:
                ours = first_case(bound, node, levels)
                is_left = case in settled and (ours is None or bound.row[ours] < 0)
                assert is_left or move_of(bound, ours) == move_of(given, case)


def test_thousands_of_states_share_rows_and_settled_cases_need_none():
    game, cases = clock(900, (10000, 1)), []
    for state in game.choices(1).tolist():
        values, (idle, gen, *_) = game.model.values(state), game.edges_from(state)
        if values["dark"] and values["hour"] >= 500:
            cases.append(Case(state, 0, {0: (0, 9448)}, gen, 0, 1))
        cases.append(Case(state, 0, {}, idle, 0, 2))
    rules = collected(game, game.caps, cases)
    for settled, last in ([], [(None, "", "idle")]), ((rules.row == 2).nonzero()[0].tolist(), []):
        rows = rewritten(Actions(game), rules, range(len(rules.node)), game.caps, settled)
        assert [row[1:4] for row in rows] == [(None, "hour >= 500 & dark = true & battery < 9449", "gen"), *last]
