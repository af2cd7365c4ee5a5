"""Other people's files with known answers. They are not in this repository: MEGCERT_CORPUS names their folder."""

import json
import os
import re
import runpy

import ladder
import pytest
from samples import CORPUS, expected_rows, needs_corpus, needs_spot, parsed, shape
from spot_judge import spot_confirms

from megcert import InputError, check, credits, load, save, solve

pytestmark = needs_corpus
EVERY = int(os.environ.get("MEGCERT_EVERY", "10"))  # the tests take every so many of the small games


@pytest.mark.parametrize("part", range(6))
def test_small_games_get_their_verdicts_and_fronts(part):
    for row in map(json.loads, (CORPUS / "games" / "small.jsonl").read_text().splitlines()[::EVERY][part::6]):
        game = parsed(json.dumps(row["game"]))
        assert solve(game).verdict == row["verdict"], row["name"]
        capped, whole = credits(game, cap=8), credits(game, timeout=60)
        assert capped.certified and list(map(list, capped.credits)) == sorted(row["credits_at_cap_8"]), row["name"]
        assert whole.complete and bool(whole.credits) == (row["verdict"] == "win"), row["name"]


@pytest.mark.parametrize(("name", "verdict"), ladder.EASY.items())
def test_easy_games_are_the_ladders_and_are_decided(name, verdict):
    family, *numbers = name.split()
    theirs = runpy.run_path(str(CORPUS / "bench" / "games.py"))[family](*map(int, numbers))
    assert shape(game := ladder.made(name)[1]) == shape(parsed(json.dumps(theirs)))
    assert solve(game).verdict == verdict


@pytest.mark.parametrize("name", ladder.CAPPED)
def test_capped_fronts_have_their_sizes(name):
    cap, size = ladder.CAPPED[name]
    assert len(credits(ladder.made(name)[1], cap=cap, certify=False).credits) == size


@pytest.mark.parametrize("row", expected_rows("ehoa"))
def test_hoa_games_are_decided_and_their_machines_read_back(row, tmp_path):
    solution = solve(game := load(CORPUS / "formats" / "ehoa" / row["file"], "game"))
    assert solution.verdict == {"yes": "win", "no": "lose"}[row["realizable"]]
    for name in ("machine.hoa", "machine.aag", "machine.aig"):
        save(solution.strategy, tmp_path / name)
        result = check(game, tmp_path / name)
        assert result.accepted and result.player == solution.strategy.player


@needs_spot
@pytest.mark.parametrize("row", [row for row in expected_rows("ehoa") if row.values[0]["realizable"] == "yes"])
def test_spot_confirms_our_controllers(row, tmp_path):
    path = CORPUS / "formats" / "ehoa" / row["file"]
    if int(re.search(r"Acceptance: (\d+)", path.read_text())[1]) > 32:
        pytest.skip("Spot takes at most 32 colours")
    strategy = solve(path).strategy
    for name in ("machine.hoa", "machine.aag"):
        save(strategy, tmp_path / name)
        assert spot_confirms(path, tmp_path / name)


@pytest.mark.parametrize("row", expected_rows("ehoa/irregular"))
def test_irregular_files_are_decided_or_refused_by_name(row):
    path = CORPUS / "formats" / "ehoa" / "irregular" / row["file"]
    if row["realizable"] == "invalid" or "refusing it is reasonable" in row["quirk"]:
        with pytest.raises(InputError, match=r"nondeterministic|alternating|controllable-AP|not a parity"):
            solve(path)
    else:
        assert solve(path).verdict == {"yes": "win", "no": "lose"}[row["realizable"]]


@pytest.mark.parametrize("row", expected_rows("controllers"))
def test_foreign_controllers_are_judged(row):
    folder = CORPUS / "formats" / "controllers"
    result = check(folder / row["game"], folder / row["controller"])
    assert result.accepted == (row["correct"] == "yes")
    assert result.accepted or result.counterexample.word["cycle"]


@pytest.mark.parametrize("row", expected_rows("pgsolver"))
def test_parity_games_and_their_solutions(row):
    path = CORPUS / "formats" / "pgsolver" / row["file"]
    winners = solve(game := load(path), all_states=True).winners
    assert (len(winners), list(winners.values()).count(1)) == (int(row["vertices"]), int(row["won_by_player_0"]))
    assert winners["0"] == int(row["winner_of_vertex_0"]) + 1
    header, *lines = path.with_suffix(".sol").read_text().splitlines()
    assert check(game, path.with_suffix(".sol"))
    for at in {0, len(lines) // 2, len(lines) - 1}:
        flipped = re.sub(r" [01]\b", lambda winner: f" {1 - int(winner[0])}", lines[at], count=1)
        assert check(game, parsed("\n".join([header, *lines[:at], flipped, *lines[at + 1 :]]))).accepted is False
