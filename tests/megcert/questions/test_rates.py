"""`value` and `pareto` under caps, and the worst rate of a given controller."""

import random
from fractions import Fraction

import pytest

import megcert
from arena import efforts
from megcert import Between, Game, InputError, Strategy, check, pareto, solve, value, verify
from megcert.fuzzing.rate_trials import rate_trial
from megcert.synthesis import rates


def generator(load=-100, **options):
    """A charge of 900 costs 400, so a battery that holds c is best charged every c // 100 + 1 steps, or 10."""

    def moves(_):
        yield "idle", {"battery": load}, "on"
        yield "charge", {"battery": 900, "diesel": -400}, "on"

    return megcert.explore("on", moves, dimensions=["battery", "diesel"], **options)


def below(level):
    return lambda state, levels: "charge" if levels["battery"] < level else "idle"


@pytest.mark.parametrize(("cap", "rate"), [(350, -100), (5000, -40)])
def test_the_best_rate_depends_on_the_cap_and_has_a_certificate(cap, rate, tmp_path):
    found = value(generator(), cap={"battery": cap}, certificate=tmp_path / "proof.json")
    assert found.dimension == "diesel" and found.lower <= rate < found.upper <= found.lower + Fraction(1, 100)
    assert check(generator(), found.strategy, cap={"battery": cap}, mean_payoff={"diesel": found.lower})
    assert verify(tmp_path / "proof.json", generator()).claim["cap"] == [cap, "any"]


def test_the_search_that_takes_any_game_agrees_with_the_grids(monkeypatch):
    monkeypatch.setattr(rates, "_hops", lambda *_: None)
    found = value(generator(), cap=350, dimension="diesel", precision=1)
    assert found.lower <= -100 < found.upper <= found.lower + 1


def random_game(seed):
    draw, size = random.Random(seed), 5
    edges = []
    for state in range(size):
        for _ in range(2):
            gains = [draw.randint(-30, 70) for _ in range(2)]
            edges.append((str(state), str(draw.randrange(size)), [*gains, draw.randint(-20, 20) - sum(gains)]))
    return Game([(str(state), 1 + (state % 3 == 2)) for state in range(size)], edges, ["a", "b", "cost"])


@pytest.mark.parametrize("seed", range(2))
def test_coarse_grids_alone_give_bounds_that_hold_the_exact_grids(seed, monkeypatch):
    asked = {"game": random_game(seed), "cap": {"a": 90, "b": 110}, "credit": {"a": 77}}
    exact = value(**asked, precision="1/2")
    monkeypatch.setattr(efforts, "FIRST_GRID", 100)
    monkeypatch.setattr(rates, "best_mean_payoff", None)
    coarse = value(**asked, precision=4)
    assert coarse.lower < exact.upper and exact.lower < coarse.upper <= coarse.lower + 4


def test_a_limit_leaves_the_bounds_of_the_first_grid(monkeypatch, tmp_path):
    def stop(*_):
        raise MemoryError

    monkeypatch.setattr(efforts, "FIRST_GRID", 20)
    monkeypatch.setattr(efforts, "GRID_WORTHS", 20)
    monkeypatch.setattr(rates, "best_mean_payoff", stop)
    found = value(generator(-107), cap={"battery": 5000}, certificate=tmp_path / "proof.json")
    assert not found.certified and found.lower <= Fraction(-400 * 107, 1007) < found.upper
    assert verify(tmp_path / "proof.json")


def test_a_range_counts_by_its_worse_end_and_a_credit_can_lose():
    ranged = value(generator(Between(-175, -100)), cap={"battery": 350}, precision=1)
    assert ranged.lower <= Fraction(-400, 3) < ranged.upper
    game = Game([("a", 1), ("b", 1)], [("a", "b", [-5, 0]), ("b", "a", [5, -2])])
    assert value(game, cap=[9, None], credit=[5, None]).lower == -1
    lost = value(game, cap=[9, None], credit=[4, None])
    assert lost.certified and lost.lower is None and "no value" in str(lost)


def test_a_rate_with_a_cap_or_a_credit_is_refused_by_name():
    with pytest.raises(InputError, match=r"diesel.* has a cap.*--cap diesel=any"):
        value(generator(), dimension="diesel", cap=[350, 9])
    with pytest.raises(InputError, match=r"diesel.* has a credit"):
        value(generator(), dimension="diesel", credit={"diesel": 9})
    with pytest.raises(InputError, match="--dimension"):
        value(generator(), cap=350)


def test_the_table_wins_and_reads_only_the_real_store(tmp_path):
    found = value(generator(), cap={"battery": 350}, precision=1, output=(table := tmp_path / "rules.csv"))
    assert value(generator(), controller=table, dimension="diesel").value == -100 == found.lower
    assert "diesel" not in table.read_text().partition("action\n")[2]


def test_a_table_that_must_count_its_rate_says_so_and_is_left_to_check(tmp_path):
    def moves(away):
        yield "stay", {"battery": 1 - away, "gain": 1 - away}, away
        yield "go", {"battery": -1, "gain": -5}, 1 - away

    game = megcert.explore(0, moves, visit=[lambda away: away == 1])
    found = value(game, cap={"battery": 3}, precision=1, output=(path := tmp_path / "rules.csv"))
    assert "the device must keep a count" in str(found) and check(game, path)
    with pytest.raises(InputError, match='the table tests "gain"'):
        value(game, dimension="gain", cap={"gain": None}, controller=path)


def test_two_rates_are_traded_under_a_cap(tmp_path):
    game = Game([("s", 1)], [("s", "s", w) for w in ([-1, 0, 0], [9, -4, 0], [9, 0, -4])], ["battery", "gas", "oil"])
    curve = pareto(game, "gas,oil", cap=3, precision="1/2", certificate=tmp_path / "proof.json")
    assert curve.certified and max(map(sum, curve.winning)) > -2 and verify(tmp_path / "proof.json", game)
    assert all(gas + oil <= -1 for gas, oil in curve.winning)
    assert all(gas + oil >= -1 or max(gas, oil) >= 0 for gas, oil in curve.losing)


@pytest.mark.parametrize(("error", "rate"), [(0, Fraction(-400, 6)), (100, Fraction(-400, 5))])
@pytest.mark.parametrize("listed", [0, efforts.LISTED_CYCLES])
def test_a_controllers_worst_rate_is_exact_and_counts_the_sensors_error(error, rate, listed, monkeypatch):
    monkeypatch.setattr(efforts, "LISTED_CYCLES", listed)
    found = value(generator(), controller=below(300), cap={"battery": 700}, sensor_error={"battery": error})
    assert found and (found.value, found.lower, found.attained) == (rate, rate, True)
    assert rate < found.upper <= rate + Fraction(1, 100) and found.to_json()["counterexample"]["cycle"]


def test_a_controllers_certificate_is_about_that_controller(tmp_path):
    game, proof = generator(), tmp_path / "proof.json"
    value(game, controller=below(300), cap={"battery": 700}, certificate=proof)
    assert verify(proof, game, strategy=below(300)).claim["threshold"] == ["0", "-200/3"]
    assert not verify(proof, game, strategy=below(400))


def test_a_machine_has_a_rate_and_an_opponent_has_none():
    game = Game([("a", 1), ("b", 2)], [("a", "a", [-1]), ("a", "b", [-2]), ("b", "a", [3]), ("b", "b", [7])])
    assert value(game, controller=Strategy(1, {"a": "b"})).value == Fraction(1, 2)
    with pytest.raises(InputError, match="player 1"):
        value(game, controller=solve(game, mean_payoff=1).strategy)


def test_a_controller_that_runs_out_is_rejected_with_its_play(cli, tmp_path):
    (tmp_path / "game.json").write_text(
        '{"format": "megcert-game", "version": 1, "initial": "s", "states": [{"name": "s", "player": 1}],'
        '"dimensions": ["battery", "diesel"], "edges": ['
        '{"from": "s", "to": "s", "weight": [-3, 0], "action": "idle"},'
        '{"from": "s", "to": "s", "weight": [9, -4], "action": "charge"}]}'
    )
    (tmp_path / "rules.csv").write_text("state,when,action\n*,battery < 1,charge\n*,,idle\n")
    ran = cli("value", tmp_path / "game.json", "--controller", tmp_path / "rules.csv", "--cap", "battery=7", "--json")
    assert ran.status == 3 and (ran.json["accepted"], ran.json["lower"], ran.json["value"]) == (False, None, None)
    assert ran.json["counterexample"]["dimension"] == "battery"


def test_a_rate_beside_a_refill_with_many_decimals_is_found():
    def moves(state):
        if state == "dock":
            yield "leave", {}, "field"
        else:
            yield "work", {"battery": -33.333333333, "cash": 1}, "field"
            yield "return", {"cash": -40}, "dock"

    def dock(state):
        return state == "dock"

    game = megcert.explore("dock", moves, visit=[dock], dimensions={"battery": {"refill": dock}, "cash": {}})
    found = value(game, dimension="cash", timeout=30)
    assert (found.lower, found.upper) == (Fraction(99, 100), 1)


@pytest.mark.parametrize("number", range(1, 4))
def test_rates_are_those_of_listing_every_level(number):
    assert rate_trial(1, number).finding is None
