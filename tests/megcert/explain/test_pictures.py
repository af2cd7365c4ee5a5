"""What is drawn of a model, a large game and a map."""

import re
from xml.etree import ElementTree

import pytest
from preparing import prepared
from samples import ROVER

from megcert import Game, Strategy, explore, save
from megcert.explain import maps
from megcert.explain.closeups import closeup
from megcert.explain.moves import Arrows
from megcert.explain.pictures import dot, game_picture, machine_picture, product_picture
from megcert.explain.svg import svg, wrapped
from megcert.fuzzing.engineering import fine
from megcert.strategies.strategy import kind_of


def ferry():
    def moves(bank):
        if bank == "home":
            yield "cross", {"fuel": -1.5}, ["far", ("far", {"fuel": -1}), "rocks"]
            yield "wait", {}, "home"
        else:
            yield "return", {"fuel": -2}, "home"

    return explore(
        "home", moves, avoid=lambda bank: bank == "rocks", dimensions={"fuel": {"refill": lambda bank: bank == "far"}}
    )


def texts(picture):
    return [element.text for element in ElementTree.fromstring(picture).iterfind(".//{*}text")]


def test_a_model_is_drawn_in_its_actions_and_units_without_helper_states():
    game = ferry()
    picture = game_picture(game)
    assert game.size > 3 and {node.label for node in picture.nodes} == {"home", "far", "rocks"}
    assert {(game.names[link.tail], game.names[link.head], link.label) for link in picture.links} == {
        ("home", "far", "cross\n-1.5 or -2.5"),
        ("home", "rocks", "cross\n-1.5"),
        ("home", "home", "wait"),
        ("far", "home", "return\nrefill then -2"),
    }


def test_every_weight_is_drawn_in_a_crowded_picture():
    game = fine(30, 2, 0, 1)
    assert {f"{a},{b}" for a, b in game.weight.tolist()} <= set(texts(svg(game_picture(game))))


def test_a_closeup_keeps_the_played_move_among_many_and_counts_the_rest():
    game = Game([("hub", 2), *((f"s{n}", 1) for n in range(40))], _spokes(40), ["fuel"])
    found = texts(closeup(Arrows.of(game), 0, [5], played={39}, marked=set()))
    assert {"hub", "s39", "fuel -39", "s4", "and 28 more moves"} <= set(found) and "s38" not in found


def _spokes(count):
    return [*(("hub", f"s{n}", [-n]) for n in range(count)), *((f"s{n}", "hub", [0]) for n in range(count))]


def ring(positions):
    states = [(f"s{n}", 1, 0, position) for n, position in enumerate(positions)]
    return Game(states, [(f"s{n}", f"s{(n + 1) % len(states)}") for n in range(len(states))])


@pytest.mark.parametrize(
    "positions",
    [[(0, 0), (5, 0)], [(0, -1e308), (0, 1e308)], [(1e-300, 0), (0, 0), None], [(-73.99, 40.7), None, (-73.9, 40.8)]],
)
def test_any_two_places_make_a_map_of_finite_size(positions):
    game = ring(positions)
    picture = maps.Map(Arrows.of(game), [[0, 1, 0]]).svg()
    root = ElementTree.fromstring(picture)
    assert maps.has_map(game) and not re.search(r"\b(nan|inf)\b", picture)
    assert 400 < int(root.get("width")) < 900 and int(root.get("height")) < 600


def test_one_place_is_no_map():
    assert not maps.has_map(ring([(1, 2), (1, 2), None])) and not maps.has_map(ring([None, None]))


def test_north_is_up_and_the_play_waits_at_a_state_without_a_position():
    south, same, north = maps.Map(Arrows.of(ring([(0, 0), None, (1, 3)])), []).route([0, 1, 2])
    assert south == same and north.imag < south.imag
    assert (south.imag - north.imag) == pytest.approx(3 * (north.real - south.real))


def test_a_map_with_too_many_places_keeps_those_of_the_play(monkeypatch):
    monkeypatch.setattr(maps, "_MOST_PLACES", 10)
    atlas = maps.Map(Arrows.of(ring([(n, n % 7) for n in range(100)])), [[50, 51, 99]])
    assert (atlas.drawn, atlas.places, len(set(atlas.route([50, 51, 99])))) == (10, 100, 3)
    assert ElementTree.fromstring(atlas.svg()) is not None


def test_a_long_name_breaks_at_its_commas():
    assert wrapped("x=1,y=2,loaded=true,goal=1", 12, 2) == ["x=1,y=2,", "loaded=true…"]
    assert wrapped("", 5, 2) == [""]


def test_draw_writes_the_map_with_a_play_of_the_strategy(cli):
    save(ring([(0, 0), (1, 0), (1, 1)]), "ring.dot")
    save(Strategy(1), "only.json")
    trail = ElementTree.fromstring(cli("draw", "ring.dot", "only.json", "--show", "map").out).find(".//*[@data-route]")
    assert len(set(trail.get("data-route").split())) == 3
    assert "has no map" in cli("draw", ROVER, "--show", "map").err


def test_the_machine_and_the_product_of_a_model_have_no_helper_states():
    game = ferry()
    product = kind_of(Strategy(1, [{"state": "home", "to": game.names[game.model.proper]}])).product(prepared(game))
    for picture in (product_picture(game, product, None), machine_picture(game, product, None)):
        assert "cross" in dot(picture) and not any(name in dot(picture) for name in game.names[game.model.proper :])
