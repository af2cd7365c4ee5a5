"""Self-covering trees, and the reduction of parity to energy."""

import json

from hypothesis import assume, given
from hypothesis import strategies as st
from preparing import prepared
from samples import PAPER, parsed

from arena import limits
from arena.claim import Claim
from arena.game import changed
from arena.tree import without_parity
from certify.trees import defect
from megcert import Game, check, load, save, solve
from megcert.fuzzing import oracle
from megcert.strategies.trees import TreeKind
from megcert.synthesis.trees import sufficient_bonus, unfolded_tree
from megcert.synthesis.verdicts import decide_here
from megcert.testing import games

MEMORY = 1 << 30


@given(games(4, priorities=4), st.booleans())
def test_a_winning_game_has_a_tree_that_meets_the_definition(game, merged):
    machine = decide_here(prepared(game), MEMORY).machine
    assume(machine.player == 1)
    tree = unfolded_tree(prepared(game), machine, merged)
    assert not defect(prepared(game), tree) and oracle.machine_wins(game, TreeKind(tree).machine(game), Claim())
    assert oracle.controller_wins(without_parity(prepared(game), sufficient_bonus(prepared(game), machine)))


@given(games(4), st.integers(1, 50))
def test_the_reduction_never_turns_a_loss_into_a_win(game, bonus):
    assert oracle.controller_wins(game) or not oracle.controller_wins(without_parity(prepared(game), bonus))


def test_merging_turns_an_exponential_tree_into_a_small_one(cli, monkeypatch):
    steps = [(f"s{n}", f"s{(n + 1) % 12}", [w]) for n in range(12) for w in (0, 1)]
    save(Game([(f"s{n}", 2) for n in range(12)], steps), "wide.json")
    monkeypatch.setattr(limits, "TREE_NODES", 1000)
    assert (ran := cli("tree", "wide.json")).status == 2 and "--dag" in ran.err
    merged = cli("tree", "wide.json", "--dag", "--json", "-o", "dag.json").json
    assert (merged["depth"], merged["width"], merged["size"]) == (12, 1, 13) and cli(
        "check", "wide.json", "dag.json"
    ).status == 0
    assert cli("draw", "wide.json", "dag.json").out.count("style=dashed") == 1


def test_each_breach_of_the_definition_is_rejected():
    game = Game([("a", 2, 0), ("b", 1, 1)], [("a", "b", [1]), ("a", "a", [0]), ("b", "a", [0]), ("b", "b", [0])])
    head = {"format": "megcert-tree", "version": 1}

    def node(state, energy, *children, **rest):
        return {"state": state, "energy": [energy]} | (
            rest or {"children": [{"edge": e, "node": n} for e, n in children]}
        )

    def said(*nodes, **more):
        return check(game, parsed(json.dumps(head | {"nodes": nodes} | more)))

    root, loop, inner, leaf = (
        node("a", 0, (0, 2), (1, 1)),
        node("a", 0, jump=0),
        node("b", 1, (2, 3)),
        node("a", 1, jump=0),
    )
    assert said(root, loop, inner, leaf)
    breaches = {
        "does not follow": said(root, loop, inner, node("a", 2, jump=0)),
        "root's must be 0": said(root | {"energy": [1]}, loop, inner, leaf),
        "lacks a child": said(node("a", 0, (1, 1)), loop),
        "is odd": said(root, loop, node("b", 1, (3, 3)), node("b", 1, jump=2)),
        "0 parents": said(root, loop, inner, leaf, loop),
        "no bonus": said(root, loop, inner, leaf, merged=True),
        "not its ancestor": said(
            root, node("a", 0, (0, 4), (1, 5)), inner, node("a", 1, jump=1), node("b", 1, (2, 6)), loop, leaf
        ),
    }
    assert all(result.accepted is False and words in result.reason for words, result in breaches.items())
    game = changed(game, weight=-game.weight)
    assert "less energy" in said(root, loop, inner | {"energy": [-1]}, leaf | {"energy": [-1]}).reason


def test_the_reduction_is_written_with_a_bonus_that_suffices(cli):
    assert "bonus" in cli("convert", PAPER / "slow-charge.json", "plain.json", "--without-parity").err
    assert not load("plain.json").priority.any() and solve("plain.json").verdict == "win"
    cli("convert", PAPER / "slow-charge.json", "mean.json", "--without-parity", "--bonus", 1)
    assert solve("mean.json").verdict == "lose"
