"""The proved checker on losses under fair chance, whose evidence is about the game with gadgets."""

import json
import os
import random

import pytest
from handmade import altered, game, layer, machine
from proved import CHECKER, compared
from version_2_cases import DOOMS, FAIR, RIGS, second

import megcert

pytestmark = pytest.mark.skipif(not CHECKER.exists(), reason="`make -C proofs` builds the proved checker")


def outcome(document):
    return compared(json.dumps(document).encode())


def loss(arena, part):
    return second(arena, "solve", "lose", {"winner": 2}, [part], edits=FAIR)


def random_game(draw):
    """The start and some other states are coins. Priorities are from 1 to 5."""
    names = "abcdef"[: draw.randint(2, 6)]
    coins = [at for at in range(len(names)) if at == 0 or draw.random() < 0.4]
    states = [(2 if at in coins else draw.randint(1, 2), draw.randint(1, 5)) for at in range(len(names))]
    edges = [(name + draw.choice(names), draw.randint(-1, 2)) for name in names for _ in range(draw.randint(1, 3))]
    draw.shuffle(edges)
    return altered(game(states, edges), {f"states.{at}.chance": True for at in coins})


def solved(arena, folder, **question):
    (folder / "game.json").write_text(json.dumps(arena))
    megcert.solve(folder / "game.json", certificate=folder / "proof.json", **question)
    return json.loads((folder / "proof.json").read_bytes())


@pytest.mark.parametrize("question", [{}, {"cap": 3, "credit": 2}], ids=["any credit", "a cap"])
def test_a_loss_is_proved_and_its_evidence_passes_for_other_priorities_only_if_they_lose(tmp_path, question):
    draw, losses, refusals = random.Random(0), 0, 0
    for _ in range(int(os.environ.get("MEGCERT_MUTANTS", "150")) // 20):
        arena = random_game(draw)
        document = solved(arena, tmp_path, **question)
        assert outcome(document) == "valid", document
        if document["verdict"] != "lose":
            continue
        losses += 1
        for at, state in enumerate(arena["states"]):
            change = {f"states.{at}.priority": draw.choice([0, state["priority"] + 1])}
            forged = outcome(document | {"game": altered(document["game"], change)})
            assert forged in ("valid", "invalid"), (forged, document, change)
            refusals += forged == "invalid"
            if forged == "valid":
                assert solved(altered(arena, change), tmp_path, **question)["verdict"] == "lose", (document, change)
    assert losses >= 3 and refusals >= 3


def at_the_well(place):
    if place == "home":
        yield "wait", {"water": 0}, "home"
        yield "go", {"water": -1000}, ["well", "lost"]
    else:
        yield "back", {"water": megcert.Between(0, 3000) if place == "well" else 1000}, "home"


def test_an_opponents_cells_prove_a_loss_by_chance_where_overflow_loses(tmp_path):
    plant = megcert.explore(
        "home", at_the_well, visit="well".__eq__, chance="fair", dimensions={"water": {"overflow": "lose"}}
    )
    megcert.solve(plant, cap=5000, credit=2000, certificate=tmp_path / "proof.json")
    document = json.loads((tmp_path / "proof.json").read_bytes())
    (part,) = document["parts"]
    assert len(part["trees"]) > len(document["game"]["states"])
    assert (document["verdict"], outcome(document)) == ("lose", "valid")
    steady = {
        f"game.edges.{at}.weight": [0] for at, edge in enumerate(document["game"]["edges"]) if edge["weight"] != [0]
    }
    assert outcome(altered(document, steady)) == "invalid"


def test_an_opponent_that_rigs_a_coin_proves_nothing():
    leaves = altered(DOOMS, {"states.1.priority": 2})
    stays = machine(2, [0], [(0, 0, 0)], [], [layer("floor", [2])], [[0, []]])
    assert outcome(loss(altered(leaves, {"states.0.chance": False}), stays)) == "valid"
    assert outcome(loss(leaves, stays)) == "invalid"


def test_a_root_within_a_gadget_proves_nothing_about_the_start():
    assert outcome(loss(DOOMS, RIGS)) == "valid"
    assert outcome(loss(DOOMS, RIGS | {"roots": [[2, []]]})) == "invalid"


def test_a_coin_with_a_priority_that_megcert_refuses_is_not_covered():
    assert "above 1,000" in outcome(loss(altered(DOOMS, {"states.0.priority": 1001}), RIGS))
