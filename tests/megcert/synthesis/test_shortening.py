"""Our tables are short, and test only what a device can read."""

import time

import solar
from samples import EXAMPLES, parsed

from megcert import Game, check, minimize, solve
from megcert.strategies.strategy import kind_of
from megcert.synthesis.pruning import Pruning

MICROGRID, SITE = EXAMPLES / "microgrid.prism", EXAMPLES / "site.toml"


def rows(solution):
    return kind_of(solution.strategy).table.rules


def test_the_day_with_a_pump_takes_a_few_rows_that_name_no_state():
    found = rows(solve(solar.day(), cap=10000, rules=True))
    assert len(found) <= 20 and {row.state for row in found} == {None}


def test_a_rate_is_not_tested_and_gets_no_cap():
    found = solve(SITE, mean_payoff={"diesel": -200}, rules=True)
    assert found.claim.cap == (10000, None) and not any("diesel" in row.when for row in rows(found))
    assert not any("no table was found" in words for words in found.to_json()["assumed"])


def test_a_rate_that_must_be_counted_is_said_to_be():
    """The goal costs 3 and waiting earns 1, so a controller must count to know when it may go."""
    game = Game(
        [("wait", 1, 1), ("goal", 1, 0)], [("wait", "wait", [1]), ("wait", "goal", [-3]), ("goal", "wait", [0])]
    )
    found = solve(game, mean_payoff="1/2", rules=True)
    assert any("no table was found" in words for words in found.to_json()["assumed"])
    assert check(game, found.strategy).accepted


def test_minimize_finds_rows_that_no_dropping_gives():
    """Each row of this table is needed, and it cannot be said in fewer."""
    text = "state,when,action\n*,period=1 & battery<1000,generator\n*,period=2 & battery<1180,generator\n"
    text += "*,period=3,generator\n*,,idle\n"
    assert len(rows(minimize(MICROGRID, parsed(text, name="rules.csv"), cap=[2000, 10]))) == 2


def test_a_time_limit_gives_the_shortest_table_so_far(monkeypatch):
    monkeypatch.setattr(Pruning, "simplify", lambda _: time.sleep(60))
    found = solve(MICROGRID, cap=[2000, 10], rules=True, timeout=4)
    assert found.controller == "rules" and "time limit" in found.reason
    assert check(MICROGRID, found.strategy).accepted
