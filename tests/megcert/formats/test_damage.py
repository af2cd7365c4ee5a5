"""Any bytes give an answer or a clean error."""

import random

import pytest
from damage import damaged
from foreign_texts import CIRCUIT, GYM, PARITY, SOLUTION
from samples import CAREFUL, EXAMPLES, PROMPT, ROVER, SENSOR, WEIGHTS, parsed

from arena.errors import LimitReached
from arena.tree import Node, Tree
from megcert import InputError
from megcert.formats.documents import write_document
from megcert.formats.signals import ltl
from megcert.formats.signals.acacia import read_partition
from megcert.formats.source import File
from megcert.strategies.strategy import kind_of
from megcert.strategies.trees import TreeKind

SAMPLES = {
    "game": (ROVER.read_bytes(), None),
    "strategy": (CAREFUL.read_bytes(), ROVER),
    "tree": (
        write_document(
            TreeKind(
                Tree([Node("base", (0, 0), [(5, 1)]), Node("charge", (3, 0), [(6, 2)]), Node("base", (3, 0), jump=0)])
            )
        ).encode(),
        ROVER,
    ),
    "dot": ((EXAMPLES / "rover.dot").read_bytes(), None),
    "gym": ((GYM % 1).encode(), None),
    "pgsolver": (PARITY.encode(), None),
    "solution": (SOLUTION.encode(), PARITY),
    "hoa": (SENSOR.read_bytes(), None),
    "mealy": (PROMPT.read_bytes(), SENSOR),
    "aag": (CIRCUIT.encode(), SENSOR),
    "aig": (b"aig 3 1 1 2 1\n2 1\n6\n3\n\x02\x02i0 query\no0 send\no1 charge\n", SENSOR),
}


@pytest.mark.parametrize(("data", "game"), SAMPLES.values(), ids=SAMPLES)
def test_any_bytes_give_an_answer_or_a_clean_error(data, game):
    game, draw, outcomes = game and parsed(game if isinstance(game, str) else game.read_text()), random.Random(0), set()
    for _ in range(1500):
        try:
            found = parsed(damaged(data, draw), "strategy" if game else "game")
            outcomes.add(bool(kind_of(found).machine(game) if game else found.size))
        except (InputError, LimitReached):
            outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("data", "reader"),
    [
        (
            b".inputs a\n.outputs b c\n.values_i (0,1)\n.values_o (-2,0) (1,1)\n.nu (-0.5,0)\n",
            lambda data: read_partition(data.decode("latin-1")),
        ),
        (b'G(a -> X[2](b U "c")) && !(a=1 <-> GFb)', lambda data: ltl.parse(data.decode("latin-1"), "abc", str)),
        (WEIGHTS.read_bytes(), lambda data: parsed(SENSOR.read_bytes(), weights=File("costs", data))),
    ],
    ids=["partition", "formula", "weights"],
)
def test_any_companion_gives_an_answer_or_a_clean_error(data, reader):
    draw, outcomes = random.Random(0), set()
    for _ in range(1000):
        try:
            outcomes.add(bool(reader(damaged(data, draw))))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
