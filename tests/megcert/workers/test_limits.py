"""A limit is `unknown`, and nothing outlives the command."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest
from samples import CASES, MEGCERT, ROOT, ROVER, needs_spot

import megcert
from arena.errors import Fault
from megcert.workers import supervision
from megcert.workers.budget import Budget
from solver import dispatch

FINEST = "--precision", "1e-400"


def started(*words):
    """It hears Ctrl-C even if the tests run in the background, where that is ignored."""
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return psutil.Popen([*MEGCERT, *words, "--timeout", "100"], preexec_fn=listen, **pipes)


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """Loops that cancel exactly pay for a toll of 10^15: the margin is 0, and any machine is far too large to write."""
    toll = [("a", "b", [-(10**15), 10**15]), ("b", "a", [0, 0]), ("b", "a", [1, 0])]
    game = megcert.Game([("a", 1, 1), ("b", 2, 0)], [("a", "a", [1, -1]), *toll])
    megcert.save(game, path := tmp_path_factory.mktemp("hard") / "hard.json")
    return path


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("solve", {"verdict": "unknown", "certified": False}),
        ("credits", {"complete": False}),
        ("value", {"certified": False}),
    ],
)
def test_a_time_limit_gives_unknown(cli, hard, command, expected):
    precision = FINEST if command == "value" else ()
    ran = cli(command, hard, *precision, "--timeout", "0.5", "--json")
    assert ran.status == 4 and ran.json.items() >= expected.items() and "time limit" in ran.json["reason"]
    assert cli(command, hard, *precision, "--timeout", "0.2").out.startswith("unknown: ")


def test_an_unfinished_front_lists_what_is_proved_and_what_is_in_doubt(hard):
    edges = [("a", "rest", [-1, 0]), ("rest", "rest"), ("a", "far", [0, -(10**15)]), ("far", "rest", [0, 1])]
    front = megcert.credits(megcert.Game([("a", 1), ("rest", 1), ("far", 1)], edges), timeout=60)
    assert front.credits == [(0, 10**15), (1, 0)] and front.complete
    front = megcert.credits(hard, timeout=1)
    assert not front.complete and front.doubt == [(None, None)] and "in doubt" in str(front)


def test_a_memory_limit_gives_unknown(cli, hard):
    ran = cli("solve", hard, "--memory-limit", "1M", "--timeout", 60, "--json")
    assert ran.status == 4 and "memory limit" in ran.json["reason"] and not ran.json["certified"]


def test_a_worker_is_stopped_when_it_outgrows_the_limit():
    budget = Budget.of(60, psutil.Process().memory_info().rss + (50 << 20))
    assert supervision.race(budget, lambda: time.sleep(0.2) or "small").answer == "small"
    assert "memory limit" in supervision.race(budget, lambda: (b"x" * (200 << 20), time.sleep(60))).reason


def test_a_killed_worker_is_no_verdict():
    outcome = supervision.race(Budget.of(), lambda: os.kill(os.getpid(), signal.SIGKILL))
    assert outcome.answer is None and "killed" in outcome.reason


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_is_left_behind(hard, stop):
    process = started("solve", hard)
    while not (workers := process.children(recursive=True)):
        time.sleep(0.05)
    process.send_signal(stop)
    out, err = process.communicate(timeout=30)
    assert process.returncode and "Traceback" not in err
    assert out.startswith("unknown: interrupted") if stop == signal.SIGINT else not out
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in psutil.wait_procs(workers, timeout=2)[1])


def test_standard_input_and_a_closed_pipe():
    done = subprocess.run([*MEGCERT, "solve", "-", "--json"], input=ROVER.read_bytes(), capture_output=True, check=True)
    assert json.loads(done.stdout)["verdict"] == "win" and not done.stderr
    process = subprocess.Popen(
        [*MEGCERT, "generate", "duel", "9000", "2", "0", "1"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.close()
    assert process.stderr.read() == b"" and process.wait()


def test_without_the_kernel_the_reference_solver_answers_and_says_so(cli, monkeypatch):
    monkeypatch.setattr(dispatch, "library", lambda: None)
    monkeypatch.setattr("megcert.cli.answering.library", lambda: None)
    ran = cli("solve", ROVER)
    assert ran.out.startswith("win") and "compiled kernel is missing" in ran.err


def test_a_shadowed_package_is_named(tmp_path):
    (tmp_path / "solver.py").write_text("")
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
    done = subprocess.run(
        [*MEGCERT, "solve", ROVER], cwd=tmp_path, env=os.environ | paths, capture_output=True, text=True
    )
    assert done.returncode == 2 and "`solver` is shadowed by" in done.stderr


def test_a_failed_search_does_not_hide_the_answer_of_a_slower_one():
    assert supervision.race(Budget.of(), lambda: 1 / 0, lambda: time.sleep(0.3) or "answer").answer == "answer"
    with pytest.raises(Fault, match="ZeroDivisionError"):
        supervision.race(Budget.of(), lambda: 1 / 0, lambda: time.sleep(0.1))
    with pytest.raises(Fault, match="ZeroDivisionError"):
        supervision.race(Budget.of(0.5), lambda: 1 / 0, lambda: time.sleep(60))


def test_the_game_whose_cap_outgrew_a_float_is_lost():
    assert megcert.solve(CASES / "race.json", credit="0,0").verdict == "lose"


def test_the_memory_limit_covers_the_programs_that_a_worker_starts():
    hog = [sys.executable, "-c", "import select, sys; x = b'x' * (300 << 20); select.select([sys.stdin], [], [], 60)"]
    budget = Budget.of(60, psutil.Process().memory_info().rss + (100 << 20))
    assert (
        "memory limit" in supervision.race(budget, lambda: subprocess.Popen(hog, stdin=subprocess.PIPE).wait()).reason
    )


@needs_spot
def test_the_memory_limit_covers_spot():
    question = ["--ltl", "G(a <-> X[24] b)", "--ins", "a", "--outs", "b", "--memory-limit", "100M", "--timeout", "60"]
    done = subprocess.run([*MEGCERT, "solve", *question], capture_output=True, text=True)
    assert done.returncode == 4 and done.stdout.startswith("unknown: the memory limit")


@pytest.mark.parametrize("command", ["credits", "value"])
def test_ctrl_c_prints_what_a_time_limit_would(cli, hard, command):
    precision = FINEST if command == "value" else ()
    process = started(command, hard, *precision, "--json")
    while not process.children():
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    printed = json.loads(process.communicate(timeout=30)[0])
    assert process.returncode == 130 and printed["reason"].startswith("interrupted")
    assert printed.keys() == cli(command, hard, *precision, "--json", "--timeout", 0.5).json.keys()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
@pytest.mark.parametrize("words", [["solve", ROVER], ["solve", ROVER, ROVER], ["generate", "memory", "2"], ["--help"]])
def test_output_that_cannot_be_written_is_a_short_error(words, redirection):
    done = subprocess.run(["sh", "-c", f'"$@" {redirection}', "sh", *MEGCERT, *words], capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.startswith("error: cannot write") and done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    "program", [[*MEGCERT, "solve"], [sys.executable, "-c", "import sys, megcert; print(megcert.solve(sys.argv[1]))"]]
)
def test_ignoring_sigchld_changes_no_answer(program):
    ignore = partial(signal.signal, signal.SIGCHLD, signal.SIG_IGN)
    done = subprocess.run([*program, ROVER], preexec_fn=ignore, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("win")


def test_a_system_that_cannot_fork_is_a_limit(cli, monkeypatch):
    def refuse():
        raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))

    monkeypatch.setattr(os, "fork", refuse)
    ran = cli("solve", ROVER)
    assert ran.status == 4 and "would not start a worker" in ran.out
