"""A question that takes long says what it has proved, and which flag would make it easier."""

import os
import re
import time
from fractions import Fraction

import pytest
from samples import CASES

import megcert
from megcert.cli import console
from megcert.synthesis import uncapped_sizing
from megcert.workers import supervision

GAME = CASES / "two-states.json"


@pytest.mark.parametrize(
    ("question", "keywords", "ending"),
    [
        (megcert.size, {"store": "a"}, "a cap on b and c, as in --cap b=N,c=N"),
        (megcert.size, {"store": "a", "cap": {"b": 9, "c": 9}}, "solve with one --cap"),
        (megcert.credits, {"cap": {"a": 5, "c": 5}}, "a cap on b, as in --cap b=N"),
        (megcert.solve, {}, "any kind of controller, or a cap on a and b and c, as in --cap a=N,b=N,c=N"),
        (megcert.value, {}, "a coarser --precision"),
        (megcert.pareto, {"between": "a,b", "capacities": True}, "--precision, or a cap on c, as in --cap c=N"),
    ],
)
def test_an_unknown_names_an_easier_question(question, keywords, ending):
    result = question(GAME, timeout=1e-9, **keywords)
    assert str(result).startswith("unknown") and "easier with" in str(result)
    assert result.to_json()["easier_with"].endswith(ending)


@pytest.mark.parametrize(("name", "least"), [("two-states.json", 1161), ("five-states.toml", Fraction("89.9"))])
def test_an_answer_names_none(name, least):
    result = megcert.size(CASES / name, "a")
    assert result.least_cap == least and "easier" not in str(result) and "easier_with" not in result.to_json()


def test_a_terminal_shows_the_flag_once_and_what_is_proved(cli, monkeypatch):
    decided_soon = uncapped_sizing.decided_soon
    monkeypatch.setattr(uncapped_sizing, "decided_soon", lambda *given: time.sleep(0.3) or decided_soon(*given))
    monkeypatch.setattr(console, "_began", time.monotonic() - 5)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("sys.stderr.fileno", lambda: 2)
    monkeypatch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((200, 50)))
    ran = cli("size", GAME, "a", "--json")
    assert ran.json["least_cap"] == 1161 and ran.err.count("easier with a cap on b and c") == 1
    assert "proved: " in ran.err and "cap 1161 wins" in ran.err


@pytest.mark.parametrize(
    ("question", "keywords"),
    [
        (megcert.size, {"store": "a", "cap": {"b": 0.004}}),
        (megcert.credits, {"cap": {"b": 0.004}}),
        (megcert.solve, {"cap": 0.004}),
        (megcert.pareto, {"capacities": True}),
    ],
)
def test_progress_gives_caps_in_the_users_units(question, keywords, monkeypatch, tmp_path):
    send, log = supervision._send, tmp_path / "progress.txt"

    def logged(kind, content):
        if kind == "doing":
            with open(log, "a", encoding="utf-8") as file:
                file.write(f"{content}\n")
        send(kind, content)

    monkeypatch.setattr(supervision, "_send", logged)
    game = megcert.explore(1, lambda sign: [("go", {"a": 0.003 * sign, "b": -0.002 * sign}, -sign)])
    question(game, **keywords)
    caps = re.findall(r"caps? (?:to )?([0-9./]+)", log.read_text(encoding="utf-8"))
    assert caps and all("/" not in cap and float(cap) < 1 for cap in caps)
