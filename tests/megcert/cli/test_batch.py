import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from samples import CAREFUL, MEGCERT, PAPER, ROVER, WEIGHTS

from megcert.cli import batch


@pytest.fixture
def folder(cli):
    Path("games").mkdir()
    for name in ("balance", "disconnected-flow", "mixing"):
        shutil.copy(PAPER / f"{name}.json", "games")
    return "games"


def verdicts(lines):
    return {Path(line["file"]).stem: "error" if "error" in line else line["verdict"] for line in lines}


EXPECTED = {"balance": "win", "disconnected-flow": "lose", "mixing": "win"}


def test_a_bad_file_costs_that_game_alone(cli, folder):
    Path(folder, "broken.json").write_text("{")
    ran = cli("solve", folder, "missing.json", "--jobs", 2, "--json")
    assert ran.status == 2 and verdicts(ran.lines) == EXPECTED | {"broken": "error", "missing": "error"}
    assert ran.err == "5 games: 2 win, 1 lose, 0 unknown, 2 error\n"


def test_a_dead_worker_costs_that_game_alone(cli, folder, monkeypatch):
    read = batch.read_game
    monkeypatch.setattr(
        batch,
        "read_game",
        lambda file, *rest: os.kill(os.getpid(), signal.SIGKILL) if "mixing" in file.name else read(file, *rest),
    )
    ran = cli("solve", folder, "--json")
    assert ran.status == 4 and verdicts(ran.lines) == EXPECTED | {"mixing": "unknown"}


def test_an_interrupted_batch_resumes_what_is_unchanged(cli, folder):
    assert cli("solve", folder, "--results", "log.jsonl", "--expect", "win").status == 3
    Path("log.jsonl").write_text(Path("log.jsonl").read_text()[:-30])
    shutil.copy(ROVER, Path(folder, "balance.json"))
    lines = cli("solve", folder, "--results", "log.jsonl", "--json").lines
    assert verdicts(lines) == EXPECTED and [Path(line["file"]).stem for line in lines if "resumed" in line] == [
        "disconnected-flow"
    ]
    assert all("resumed" in line for line in cli("solve", folder, "--results", "log.jsonl", "--json").lines)
    assert not any(
        "resumed" in line for line in cli("solve", folder, "--results", "log.jsonl", "--cap", 9, "--json").lines
    )
    assert cli("solve", folder, "--results", ROVER).status == 2


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers on loopback, in a folder that has none of the games."""
    pytest.importorskip("distributed")
    home, processes = tmp_path_factory.mktemp("cluster"), []

    def start(role, *words):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{role}",
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            *words,
        ]
        processes.append(
            subprocess.Popen([*command, "--dashboard-address", "127.0.0.1:0"], cwd=home, stderr=subprocess.DEVNULL)
        )

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "address.json")
        while not (file := home / "address.json").exists() or not file.read_text().endswith("}"):
            assert processes[0].poll() is None
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_dask_gives_the_same_results_though_a_worker_is_killed(cli, folder, cluster):
    import distributed

    address, workers = cluster
    campaign = ["fuzz", "--games", "200", "--states", "3", "--dimensions", "0", "--timeout", "100", "--json"]
    with distributed.Client(address) as client:
        client.wait_for_workers(2, timeout=120)
        running = subprocess.Popen([*MEGCERT, *campaign, "--scheduler", address], stdout=subprocess.PIPE)
        while not all(client.processing().values()):
            assert running.poll() is None
            time.sleep(0.05)
    workers[0].kill()
    assert json.loads(running.communicate(timeout=300)[0]) == cli(*campaign).json
    done = subprocess.run(
        [*MEGCERT, "solve", folder, "--scheduler", address, "--json"], capture_output=True, check=True
    )
    assert verdicts(map(json.loads, done.stdout.splitlines())) == EXPECTED


def test_a_folder_may_hold_strategies_and_weights_too(cli, tmp_path):
    for file in (ROVER, CAREFUL, WEIGHTS):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    ran = cli("solve", ".", "--expect", "lose")
    assert (ran.status, ran.out.splitlines()[:-1]) == (3, ["rover.json: win (expected lose)"])
