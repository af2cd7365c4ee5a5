"""Every kind of strategy can do everything, and a new kind needs only to say how it moves."""

import shutil

import pytest
from samples import RELEASES

import megcert
from megcert.formats.table import DOCUMENTS
from megcert.strategies import machines
from megcert.strategies.kind import Document, Kind
from megcert.strategies.strategy import strategy_of
from megcert.strategies.unrolling import Move, Unrolling


@pytest.mark.parametrize(
    ("release", "game", "strategy", "saved", "flags"),
    [
        ("a74ba89", "microgrid.prism", "machine.json", "saved.json", "--cap 2000,10"),
        ("a74ba89", "microgrid.prism", "opponent.json", "saved.json", "--cap 1379,10"),
        ("a74ba89", "microgrid.prism", "rules.csv", "saved.json", ""),
        ("a74ba89", "microgrid.prism", "rules.json", "saved.csv", ""),
        ("a74ba89", "fine.json", "steering.json", "saved.json", ""),
        ("a74ba89", "alone.json", "walk.json", "saved.json", ""),
        ("5bdfe12", "rover.json", "tree.json", "saved.json", ""),
        ("5bdfe12", "parity.pg", "parity.sol", "saved.sol", ""),
        ("5bdfe12", "sensor.ehoa", "sensor-controller.aag", "saved.hoa", "--weights sensor-weights.toml"),
    ],
)
def test_a_kind_is_saved_loaded_checked_played_replayed_and_drawn(
    cli, monkeypatch, release, game, strategy, saved, flags
):
    monkeypatch.setattr("arena.efforts.POSITIONS_PAST_A_SCRIPT", 500)
    shutil.copytree(RELEASES / release, ".", dirs_exist_ok=True)
    megcert.save(megcert.load(strategy, "strategy"), saved)
    files = game, saved, *flags.split()
    assert cli("check", *files).out.startswith("accepted")
    assert cli("play", *files, "--random", "-o", "random.json").status == 0
    assert cli("play", *files, "--replay", "random.json").out.startswith("passed")
    assert cli("draw", *(files[:2] if "--cap" in flags else files)).out.startswith("digraph")


class Permissive(Kind):
    """It allows every action but some."""

    name = "permissive"

    def __init__(self, document):
        self.banned = document["banned"]

    def summary(self):
        return f"that never takes {self.banned}"

    def document(self):
        return Document("megcert-permissive", {"banned": self.banned}, {})

    def unrolling(self, game):
        def moves(position):
            return [Move(edge, 0) for edge in game.edges_from(position.state) if game.actions[edge] not in self.banned]

        return Unrolling(game, 1, 0, moves)


def test_a_kind_that_allows_several_moves_needs_no_other_edit(cli, monkeypatch):
    monkeypatch.setitem(DOCUMENTS, "megcert-permissive", "strategies.machines:permissive")
    monkeypatch.setattr(machines, "permissive", Permissive, raising=False)
    edges = [{"from": "s", "to": "s", "action": name, "weight": [w]} for name, w in (("a", 1), ("b", 0), ("c", -1))]
    megcert.save(megcert.Game([("s", 1)], edges), "game.json")
    for name, banned in (("safe", ["c"]), ("rash", [])):
        megcert.save(strategy_of(Permissive({"banned": banned})), f"{name}.json")
    played = cli("play", "game.json", "safe.json", "--random", "-o", "play.json", "--json").json
    assert set(played["play"]["actions"]["prefix"]) == {"a", "b"}
    assert cli("play", "game.json", "safe.json", "--replay", "play.json").status == 0
    assert cli("check", "game.json", "safe.json").status == 0
    assert cli("check", "game.json", "rash.json", "--play", "lost.json").status == 3
    assert cli("play", "game.json", "rash.json", "--replay", "lost.json").status == 3
