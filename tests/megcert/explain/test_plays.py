"""Plays as tables and as files."""

from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st
from preparing import prepared
from samples import EAGER, PROMPT, ROVER, SENSOR, WEIGHTS

from arena.claim import Claim
from arena.play import Play, Stretch, Walk
from megcert import Game, Strategy, check
from megcert.explain.trace import traced


def test_the_table_marks_the_cycle_and_what_a_lap_costs():
    text = str(check(ROVER, EAGER))
    assert text.startswith("rejected: the controller runs out of battery, whatever the credit")
    assert all(
        words in text for words in ("cycle |", "drained", "each lap: battery -1, buffer +2", "always picks storm")
    )
    assert text.isascii() and "\x1b" not in text


def test_long_plays_are_folded():
    text = str(check(ROVER, EAGER, credit="1000,5"))
    assert "more times" in text and "battery runs out" in text and len(text.splitlines()) < 40
    ring = Game([(str(s), 1) for s in range(500)], [(str(s), str((s + 1) % 500), [-1]) for s in range(500)])
    assert "... 485 more steps" in str(check(ring, Strategy(1)))


@given(
    st.lists(st.tuples(st.lists(st.integers(0, 6), min_size=1, max_size=3), st.integers(1, 9)), max_size=4),
    st.none() | st.integers(0, 6),
)
def test_folding_changes_no_energy(parts, cap):
    game = Game([("a", 1)], [("a", "a", [weight]) for weight in range(-3, 4)])
    play = Play("energy", 0, Walk(tuple(Stretch(tuple(edges), repeat) for edges, repeat in parts)))
    folded, whole = (
        traced(prepared(game, Claim((2,), None if cap is None else (cap,))), play, fold).steps for fold in (True, False)
    )
    assert folded[-1].number == len(whole) - 1 and all(step.levels == whole[step.number].levels for step in folded)


def test_a_play_over_signals_exports_as_waveforms(cli):
    cli("check", SENSOR, PROMPT, "--weights", WEIGHTS, "--credit", 4, "--play", "play.vcd")
    head, _, changes = Path("play.vcd").read_text().partition("$enddefinitions $end\n")
    assert "$var wire 1 v0 query $end" in head and "$var integer 32 v4 battery $end" in head
    assert changes.startswith("#0\n1v0\n1v1\n0v2\n0v3\nb100 v4\n#1\n") and f"b{2**32 - 2:b} v4" in changes
