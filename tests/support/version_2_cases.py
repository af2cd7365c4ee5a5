"""Cases for what version 2 adds: controllers, and the new parts of a question. They join those of `checker_cases`."""

import hashlib

from checker_cases import (
    APART,
    BOXES,
    CASES,
    CHARGE,
    CLOCK,
    EVERYWHERE,
    FILES,
    HALF,
    JAILER,
    KEEPERS,
    PUSHES,
    RULED,
    STEERING,
    TRAVELLER,
    TRIP,
    WALK,
    WIN,
    cases,
    looping,
)
from handmade import GONE, altered, certificate, game, graph, layer, machine

__all__ = ["CASES", "FILES"]

FAIR = {"claim.chance": "fair", "claim.semantics": "almost-sure"}
LOSES = {"claim.overflow": ["lose"]}
NOT_LOST = "replay: the strategy does not lose"
NOT_THE_CREDIT = "initial: the levels at the start are not"


def second(*fields, controllers=(), edits=None, **claim):
    document = certificate(*fields, **claim) | {"version": 2, "controllers": list(controllers)}
    return altered(document, edits or {})


def controller(player, state, steps, roots=(0,), **more):
    return graph(player, state, steps) | {"roots": list(roots)} | more


def about(part, number=0):
    """The part for a machine whose graph is that of a controller."""
    return altered(part, dict.fromkeys(["state", "tail", "edge", "head"], GONE)) | {"controller": number}


def both(key, value):
    """An edit of the claim and of the first part."""
    return {f"claim.{key}": value, f"parts.0.{key}": value}


def rooted(*credit):
    return {"claim.credit": list(credit), "parts.0.roots.0.1": list(credit)}


def says(line):
    return f"valid~{line}"


# A controller that the certificate holds, with its source.
TRAVELS = controller(1, [0, 1], [(0, 1, 1), (1, 2, 0), (1, 3, 0)])
DIGEST = hashlib.sha256("gö".encode()).hexdigest()
SOURCE = {"name": "rule.c", "sha256": DIGEST, "text": "gö"}
AS_BYTES = {"controllers.0.sources.0.text": GONE, "controllers.0.sources.0.base64": "Z8O2"}
WAITS = controller(1, [0], [(0, 0, 0)])
ACCEPTED = second(
    *(TRIP, "check", "accepted", {"player": 1}, [about(TRAVELLER)]),
    controllers=[TRAVELS | {"sources": [SOURCE], "function": "f"}],
    credit=[2],
)
AS_SOLVE = {"question": "solve", "verdict": "win", "answer": {"winner": 1, "controller": 0}}
cases(
    "an accepted machine",
    ACCEPTED,
    "The controller below wins every play.\n  controller a machine, with 2 places and 3 moves, "
    f'said to be the function "f" in "rule.c" (SHA-256 {DIGEST})\n  game ',
    ("covering: no part shows that player 1 wins with its", {"parts.0": TRAVELLER, "controllers.0": WAITS}),
    ("covering: no part shows that player 1 wins with its", {"controllers.0.roots": [0, 1]}),
    ("covering: it needs one strategy", {"controllers.1": WAITS}),
    ("covering: it needs one strategy", {"parts.0": TRAVELLER, "controllers": []}),
    ("covering: it needs one strategy", {"answer.player": 2}),
    ("initial: the strategy has no place", {"controllers.0.roots": []}),
    ("initial: the strategy has no place", {"game.also_from": ["b"]}),
    ("inductive", {"controllers.0.tail.3": 0, "controllers.0.edge.3": 0, "controllers.0.head.3": 0}),
    ("closed", {"controllers.0.edge.2": 2}),
    ("legal", {"controllers.0.edge.0": 0}),
    ("follows: it is another kind", {"controllers.0.player": 2}),
    ("follows: it is another kind", {"controllers.0.trees": [[-1]], "controllers.0.tree": [0, -1]}),
    ("source", {"controllers.0.sources.0.text": "stay"}),
    ("source", {"controllers.0.sources.0.sha256": DIGEST.upper()}),
    ("valid", AS_BYTES),
    ("source", AS_BYTES | {"controllers.0.sources.0.base64": "Z8O3"}),
    ("malformed controllers.sources: its text", AS_BYTES | {"controllers.0.sources.0.base64": "Z8 O2"}),
    ("malformed controllers.sources: its text", {"controllers.0.sources.0.text": "\ud800"}),
    ("malformed controllers.sources: expected text or", {"controllers.0.sources.0.base64": "Z8O2"}),
    ("malformed controllers.sources: expected strings", {"controllers.0.sources.0.name": 1}),
    ("malformed controllers.sources", {"controllers.0.sources.0.name": GONE}),
    (says('in "a\\nb" (SHA'), {"controllers.0.sources.0.name": "a\nb"}),
    ("malformed controllers.function", {"controllers.0.function": 1}),
    ("malformed controllers.head", {"controllers.0.head.0": None}),
    ("malformed controllers.roots", {"controllers.0.roots": [-1]}),
    ("malformed controllers.roots", {"controllers.0.roots": [2]}),
    ("malformed controllers.player", {"controllers.0.player": 3}),
    ("malformed controllers", {"controllers.0.more": 1}),
    ("malformed controllers", {"controllers.0": []}),
    ("malformed controller", {"parts.0.controller": -1}),
    ("malformed controller", {"parts.0.controller": 1}),
    ("malformed part", {"parts.0.state": [0, 1]}),
    ("malformed part: its graph", {"parts.0.controller": GONE}),
    ("malformed part: it has places", {"parts.0": TRAVELLER | {"place": [0, 1]}}),
    ("malformed parts.kind", {"parts.1": BOXES}),
    ("malformed certificate of version 1", {"version": 1}),
    ("valid: The controller wins, by the strategy below.\n  controller a machine", AS_SOLVE),
    ("covering: no part shows", AS_SOLVE | {"controllers.1": WAITS, "answer.controller": 1}),
    (
        "covering: the strategy is the loser's",
        AS_SOLVE | {"controllers.1": WAITS | {"player": 2}, "answer.controller": 1},
    ),
    ("malformed answer.controller", AS_SOLVE | {"answer.controller": -1}),
    (says('assumed    "a\\nb"'), {"assumed": ["a\nb"]}),
    ("malformed assumed", {"assumed": [1]}),
    (says("credit 5, cap any; its levels and the game's weights count steps of 5/2"), {"units": ["2/5"]}),
    ("malformed units", {"units": ["-1"]}),
    ("malformed units", {"units": ["any"]}),
    ("malformed units", {"units": [f"1/{10**400}"]} | rooted(10**3990)),
)
cases(
    "version 1",
    altered(WIN, {"question": "check", "verdict": "accepted", "answer": {"player": 1}}),
    "Some machine for the controller wins every play. Nothing here says which machine was checked.",
    ("malformed version", {"claim.sensor_error": [1]}),
    ("malformed version", {"game.also_from": ["b"]}),
    ("malformed version", {"game.edges.0.weight": [[-1, 0]]}),
    ("malformed certificate of version 1", {"refills": [[1]]}),
    ("malformed parts.kind", {"parts.1": {"kind": "cells"}}),
    ("margin: only a controller", {"answer.lowest": [0]}),
)

HIGHER = rooted(5) | {"parts.0.bound": [[5, 3]], "answer.lowest": [3]}
BOASTS = about(altered(TRAVELLER, {"bound": [[9, 7]], "roots": [[0, [9]]]}))
cases(
    "the margin of a machine",
    altered(ACCEPTED, HIGHER),
    "The controller below wins every play, and no level falls below (3).",
    ("margin: a level", {"answer.lowest": [4]}),
    ("margin: a level", {"parts.0.bound": [[2, 0]]}),
    ("margin: a level", {"answer.lowest": [7], "parts.1": BOASTS}),
    ("margin: a level", {"answer.lowest": [7], "parts.1": BOASTS | {"roots": []}}),
    (
        "margin: a level",
        {"answer.lowest": [4], "parts.1": BOASTS | {"threshold": ["any"], "bound": [[5, 5]], "roots": [[0, [5]]]}},
    ),
    ("malformed answer.lowest", {"answer.lowest": ["any"]}),
    ("malformed answer.lowest", {"answer.lowest": [-1]}),
)

# Ranges, further starts and refills, for a controller that reads no level.
WON = second(TRIP, "solve", "win", {"winner": 1}, [TRAVELLER], credit=[2])
cases(
    "the question around a machine",
    WON,
    "The controller wins.",
    (says("on 1 edge the opponent picks its amount"), {"game.edges.1.weight": [[-2, 7]]}),
    ("inductive", {"game.edges.1.weight": [[-3, -2]]}),
    ("malformed game.edges.weight: a range is empty", {"game.edges.1.weight": [[-2, -3]]}),
    ("malformed game.edges.weight", {"game.edges.1.weight": [[-2, -2, -2]]}),
    (
        "malformed clock.unit",
        {
            "game.edges": [each | {"weight": [[0, 2]]} for each in TRIP["edges"]],
            "clock": [CLOCK | {"ticks": [1] * 4, "unit": 2}],
        },
    ),
    ("covering", {"game.also_from": ["b"]}),
    (says('plays start at "a", "b"'), {"game.also_from": ["b"], "parts.0.roots.1": [1, [2]]}),
    ("malformed game: a state is not", {"game.also_from": ["c"]}),
    (says("credit 2 to 5, cap any"), {"claim.credit_up_to": [5]}),
    ("malformed credit_up_to", {"claim.credit_up_to": [1]}),
    ("malformed credit_up_to", {"claim.credit_up_to": ["any"]}),
    (says("reads it to within 3"), {"claim.sensor_error": [3]}),
    ("malformed sensor_error", {"claim.sensor_error": [-1]}),
    (says("on 1 edge it is refilled"), {"game.edges.2.weight": [0], "refills": [[2]]}),
    ("inductive", {"game.edges.2.weight": [0], "refills": [[3]]}),
    ("valid", {"game.edges.2.weight": [0], "refills": [[2]]} | both("cap", [2])),
    ("refill: a store with one", {"refills": [[2]]} | both("threshold", ["-1"])),
    ("valid", {"refills": [[2]]} | both("threshold", ["0"])),
    ("malformed refills", {"refills": [[4]]}),
    ("malformed refills", {"refills": [[-1]]}),
    ("malformed overflow", {"claim.overflow": ["burst"]}),
    ("malformed claim.chance", FAIR | {"claim.chance": "opponent"}),
    ("malformed claim.chance: the game marks", {"game.states.1.chance": True}),
    ("malformed game.states.chance", FAIR | {"game.states.0.chance": True}),
    ("malformed game.states.chance", FAIR | {"game.states.1.chance": 1}),
    ("not covered", {"claim.chance": "fair"}),
)

# The mission ends at b, where nothing more is spent. Until then the priority is odd.
MISSION = game([(1, 1), (1, 0)], [("aa", 0), ("ab", -2), ("bb", 0)])
ARRIVES = machine(
    1, [0, 1], [(0, 1, 1), (1, 2, 1)], [[2, 0]], [layer("rank", [1, 0]), layer("floor", [1, 1])], [[0, [2]]]
)
cases(
    "a goal to reach",
    second(MISSION, "solve", "win", {"winner": 1}, [ARRIVES], credit=[2]),
    "The controller wins",
    ("parity", {"parts.0.edge.0": 0, "parts.0.head.0": 0, "parts.0.layers.1.values": [2, 2]}),
    ("exhausted", {"parts.0.edge.0": 0, "parts.0.head.0": 0}),
    ("inductive", {"game.edges.1.weight": [-3]}),
)

SINKS = game([(1, 0), (1, 0)], [("aa", -1), ("bb", 0)])
SINKER = machine(2, [0], [(0, 0, 0)], [["any"]], [layer("drain", [0], [1])], [[0, ["any"]]])
cases(
    "the question around an opponent",
    second(SINKS, "solve", "lose", {"winner": 2}, [SINKER]),
    "The controller loses",
    ("refill: a drain counts one", {"refills": [[0]]}),
    ("valid", {"refills": [[1]]}),
    ("potential", {"refills": [[0]]} | both("cap", [3])),
    ("valid", {"game.edges.0.weight": [[-1, 5]]}),
    ("valid", {"game.initial": "b", "game.also_from": ["a"]}),
    ("covering", {"game.initial": "b"}),
)
cases(
    "a ceiling after a refill",
    second(TRIP, "solve", "lose", {"winner": 2}, [JAILER], credit=[1]),
    "The controller loses",
    ("ceiling", {"refills": [[0]]}),
    ("runs-out", {"refills": [[1]]}),
    ("valid", {"claim.credit_up_to": [9]}),
)

# An opponent that the certificate holds. The ceilings have two nodes over its place at a.
REFUNDS = controller(2, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 2, 0)])
FOLLOWS = JAILER | {"controller": 0, "place": [0, 0]}
cases(
    "an accepted opponent",
    second(TRIP, "check", "accepted", {"player": 2}, [FOLLOWS], controllers=[REFUNDS], credit=[1]),
    "The opponent below wins every play.\n  opponent   a machine",
    ("follows: a node and its place", {"parts.0.place": [0, 1]}),
    ("follows: node 0 has no step", {"controllers.0.state.2": 0, "controllers.0.head.0": 2}),
    ("closed: a place lacks", {"controllers.0": controller(2, [0], [(0, 0, 0)])}),
    ("covering", {"controllers.0.state.2": 0, "controllers.0.roots": [2]}),
    ("margin: only a controller", {"answer.lowest": [0]}),
    ("follows: under fair chance", FAIR),
    ("malformed place", {"parts.0.place": [0, -2]}),
    ("malformed controllers.tree", {"controllers.0.trees": [[0]]}),
    ("valid: The controller loses, against the", AS_SOLVE | {"answer.winner": 2, "verdict": "lose"}),
)
cases(
    "a machine that unfolds its controller",
    altered(ACCEPTED, {"parts.0": TRAVELLER | {"controller": 0, "place": [0, 1]}}),
    "The controller below wins",
    ("follows: node 0 has no step", {"controllers.0.tail.3": 0, "controllers.0.edge.3": 0, "controllers.0.head.3": 0}),
    ("closed: a place lacks", {"controllers.0": controller(1, [0, 1], [(1, 2, 0), (1, 3, 0)])}),
)

REGIONS = [controller(1, [0, 2], [(0, 0, 0), (1, 2, 0)], [0, 1]), controller(2, [1], [(0, 1, 0)])]
cases(
    "a solution",
    second(
        *(APART, "check", "accepted", {"winners": [1, 2, 1]}, [about(KEEPERS[0]), about(KEEPERS[1], 1)]),
        controllers=REGIONS,
        strategies=EVERYWHERE,
    ),
    "As the answer lists them",
    ("covering: each winner needs", {"parts.1": KEEPERS[1], "controllers.1": GONE}),
    ("covering: no part shows that player 2 wins with its", {"parts.1": KEEPERS[1]}),
    ("initial: the strategy has no place", {"controllers.0.roots": [0]}),
)

for name, played, part, credit in (("walk", CHARGE, WALK, [1]), ("steering", PUSHES, STEERING, "any")):
    count = len(part["credit"])
    cases(
        f"a controller that a {name} spells out",
        second(
            played, "check", "accepted", {"player": 1}, [part], controllers=[{"player": 1, "part": 0}], credit=credit
        ),
        "The controller below wins every play.\n  controller the controller that parts[0] spells out",
        ("covering", {"controllers.0.part": 1}),
        ("covering", {"controllers.0.player": 2, "answer.player": 2}),
        ("malformed controllers", {"controllers.0.roots": [0]}),
        ("malformed controllers.part", {"controllers.0.part": "0"}),
        ("malformed controller: it has no moves", {"parts.1": about(TRAVELLER)}),
        (
            "overflow",
            {"claim.overflow": ["lose"] * count} | both("cap", [9999] * count) | both("credit", [5000] * count),
        ),
    )
cases(
    "a walk with ranges and refills",
    second(CHARGE, "solve", "win", {"winner": 1}, [WALK], credit=[1]),
    "The controller wins",
    ("replay", {"game.edges.0.weight": [[1, 2]]}),
    ("range: a walk", {"game.edges.0.weight": [[1, 2]], "parts.0.prefix.0": [[0], 3, [[1]], [[0]]]}),
    ("valid", {"game.edges.2.weight": [0], "refills": [[2]]}),
    ("covering", {"game.also_from": ["b"]}),
)
cases(
    "steering with a refill",
    second(PUSHES, "solve", "win", {"winner": 1}, [STEERING | {"refill": [3, 0]}], edits={"game.edges.0.weight.0": 0})
    | {"refills": [[0], []]},
    "The controller wins",
    ("potential", {"parts.0.refill": [2, 0]}),
    ("potential", {"refills": GONE}),
    ("malformed refill", {"parts.0.refill": [3, -1]}),
)

# A tank of 5 gains 3 and loses 3.
TIDE = game([(1, 0), (1, 0)], [("ab", 3), ("ba", -3)])
FLOATS = machine(1, [0, 1], [(0, 0, 1), (1, 1, 0)], [[0, 3]], [layer("floor", [1, 1])], [[0, [2]]], cap=[5])
FROM_BOTH = {"claim.credit": "any", "game.also_from": ["b"], "parts.0.roots": [[0, ["any"]], [1, ["any"]]]}
cases(
    "room under the cap",
    second(TIDE, "solve", "win", {"winner": 1}, [FLOATS | {"room": [[3, 0]]}], credit=[2], cap=[5], overflow=["lose"]),
    'The controller wins.\n  game       2 states and 2 edges; plays start at "a"\n'
    '  dimension  "e1": credit 2, cap 5; a level above the cap loses\n',
    ("room: a step", {"parts.0.room": [[2, 0]]}),
    ("room: a step", {"game.edges.0.weight": [[3, 4]]}),
    ("room: the credit", rooted(3)),
    ("room: the credit", {"claim.credit_up_to": [3]}),
    ("valid", rooted(0) | {"claim.credit_up_to": [2]}),
    (says('so "any" is one finite amount'), rooted("any")),
    (
        "room: the credit",
        rooted("any") | {"parts.0.bound": [[2, 5]], "parts.0.room": [[4, 1]]},
    ),
    ("initial: no one credit", FROM_BOTH),
    ("valid", FROM_BOTH | both("cap", [6])),
    ("valid", FROM_BOTH | {"game.also_from": []}),
    ("malformed room", {"parts.0.room": [[2, -1]]}),
    ("malformed room", {"parts.0.room": GONE}),
    ("overflow: the store has no cap", both("cap", None)),
    ("overflow: such a store has no refill", {"refills": [[0]]}),
    ("overflow: such a store has no mean", both("threshold", ["any"])),
    ("valid", both("threshold", ["0"])),
    (
        "overflow: with it, more",
        {"claim.credit": "any", "question": "credits", "answer": {"credits": [[2]], "cover": None}},
    ),
)

# The coin at a returns there, or leads on to the even b.
TOSSES = altered(game([(2, 1), (1, 0)], [("aa",), ("ab",), ("ba",)], 0), {"states.0.chance": True})
TOSS_STEPS = [(0, 0, 0), (0, 1, 1), (1, 2, 0)]
HOPES = machine(
    1, [0, 1], TOSS_STEPS, [], [layer("floor", [1, 1]), layer("rank", [1, 0]), layer("coins", [1])], [[0, []]]
)
cases(
    "a win by fair chance",
    second(TOSSES, "solve", "win", {"winner": 1}, [HOPES], edits=FAIR),
    'The controller wins.\n  game       2 states and 3 edges; plays start at "a"\n'
    "  priorities the least that recurs must be even; an odd one is at 1 state\n"
    "  chance     fair coins pick at 1 state: priorities hold with probability 1, and levels on every play",
    ("malformed layers.kind", {"game.states.0.chance": False}),
    ("coin", {"game.states.0.chance": False, "game.states.1": {"name": "b", "player": 2, "chance": True}}),
    ("coin", {"game.edges.1.to": "a", "parts.0.head.1": 0}),
    ("coin", {"parts.0.layers": [layer("coins", [1, 1])]}),
    ("coin", {"parts.0.layers": [layer("coins", [2, 1])]}),
    ("coin", {"parts.0.layers": [layer("coins", [1, 0])]}),
    ("valid", {"parts.0.layers": [layer("floor", [1, 1]), layer("coins", [2, 1])]}),
    ("exhausted", {"parts.0.layers.2.values": [0]}),
    ("closed", {"parts.0.edge.0": 1, "parts.0.head.0": 1}),
)
# Here b is odd for ever. In the gadget, state 2 lets the opponent pick at priority 0, and state 3 the controller.
DOOMS = altered(TOSSES, {"states.1.priority": 1, "edges.2.to": "b"})
GADGET = [layer("rank", [2, 0, 1]), layer("floor", [2, 2, 2])]
RIGS = machine(2, [0, 1, 2], [(0, 3, 2), (2, 1, 1), (1, 2, 1)], [], GADGET, [[0, []]])
cases(
    "a loss under fair chance",
    second(DOOMS, "solve", "lose", {"winner": 2}, [RIGS], edits=FAIR),
    "The controller loses",
    ("legal", {"parts.0": machine(2, [0], [(0, 0, 0)], [], [layer("floor", [2])], [[0, []]])}),
    ("parity", {"parts.0": machine(2, [0, 2], [(0, 3, 1), (1, 0, 0)], [], [layer("floor", [2, 2])], [[0, []]])}),
    ("closed", {"parts.0": machine(2, [0, 3], [(0, 6, 1), (1, 4, 0)], [], [layer("floor", [2, 2])], [[0, []]])}),
)

# "Charge below 3, and else spend 3 at b", as cases. The cells are 0..2 and 3..4 at a, and 0..1 at b.
CHARGES = controller(1, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 2, 0)], trees=[[[0, 3], 0, 1]], tree=[0, -1], case=[0, 1, 0])
CELLS = {"kind": "cells", "controller": 0, "cap": [4], "threshold": None, "credit": [0], "start": [0]}
CELLS |= {"trees": [[[0, 3], 1, 1], [[0, 2], 1, 0]], "layers": BOXES["layers"]}
RULES = second(RULED, "check", "accepted", {"player": 1}, [CELLS], controllers=[CHARGES], credit=[0], cap=[4])
ALL_EVEN = {"game.states.0.priority": 0, "parts.0.layers": [layer("floor", [2, 2, 2])]}
FROM_THREE = {"parts.0.trees.0": [[0, 1], 0, [0, 3], 1, 1], "parts.0.trees.1": [[0, 1], 0, [0, 3], 1, 0]}
FROM_THREE |= {"game.edges.1.weight": [-2], "parts.0.start": [3]} | both("credit", [3])
cases(
    "cells of a controller",
    RULES,
    "The controller below wins every play.\n  controller cases that read the levels, with 2 places and 3 moves\n",
    ("nonnegative", {"game.edges.1.weight": [-4]}),
    ("nonnegative", {"game.edges.1.weight": [[-4, -3]]}),
    ("inductive", {"game.edges.1.weight": [[-3, -2]]}),
    ("valid", {"game.edges.0.weight": [[1, 9]]}),
    ("exhausted", {"game.edges.0.weight": [[0, 2]]}),
    ("potential", {"parts.0.layers.2.weightings": [[1, 0]]}),
    ("parity", {"game.states.1.priority": 1, "parts.0.layers.0.values": [3, 3, 3]}),
    ("nonnegative", {"controllers.0.trees.0.0": [0, 2]}),
    ("nonnegative", {"controllers.0.case": [1, 0, 0]}),
    ("nonnegative", {"claim.sensor_error": [1]}),
    ("valid", ALL_EVEN | {"claim.sensor_error": [1], "controllers.0.trees.0.0": [0, 4]}),
    ("nonnegative", ALL_EVEN | {"claim.sensor_error": [2], "controllers.0.trees.0.0": [0, 4]}),
    ("valid", ALL_EVEN | LOSES),
    (
        "overflow: a step",
        ALL_EVEN | LOSES | {"claim.sensor_error": [1], "game.edges.1.weight": [-2], "parts.0.trees.1": [1]},
    ),
    ("overflow: a step", LOSES | {"game.edges.0.weight": [[2, 3]]}),
    ("overflow: the credit", LOSES | {"claim.credit_up_to": [5]}),
    ("valid", LOSES | {"claim.credit_up_to": [4]}),
    ("valid", {"claim.credit_up_to": [9]}),
    ("fires", {"controllers.0.trees.0.2": -1}),
    ("fires", {"controllers.0.case.1": 2}),
    (
        "fires",
        {
            "controllers.0.tail": [0, 0],
            "controllers.0.edge": [0, 1],
            "controllers.0.head": [0, 1],
            "controllers.0.case": [0, 1],
        },
    ),
    ("valid", {"controllers.0.trees.0.0": [[2], 5]}),
    ("nonnegative", {"controllers.0.trees.0.0": [[2], 4]}),
    ("valid", {"controllers.0.trees.0": [[[-1], -2], 1, 0]}),
    ("closed", {"game.states.1.player": 2, "game.edges.3": {"from": "b", "to": "b", "weight": [-1]}}),
    ("malformed controllers.tree", {"game.states.0.player": 2}),
    ("capacity", both("cap", None)),
    (NOT_THE_CREDIT, {"parts.0.start": [1]}),
    (NOT_THE_CREDIT, both("credit", ["any"])),
    ("valid", both("credit", ["any"]) | {"parts.0.start": [4]}),
    ("valid", both("credit", ["any"]) | LOSES),
    ("covering", {"claim.credit": [1]}),
    ("covering", {"claim.cap": [5]}),
    ("initial: the strategy has no place", {"game.also_from": ["b"]}),
    ("valid", {"game.also_from": ["b"], "controllers.0.roots": [0, 1]}),
    (
        "initial: the levels start outside",
        {"game.also_from": ["b"], "controllers.0.roots": [0, 1], "claim.credit_up_to": [2]},
    ),
    ("memory", {"claim.strategies": "memory-at-most-9"}),
    ("valid", {"refills": [[0]]}),
    (says("falls below (1)"), FROM_THREE | {"answer.lowest": [1]}),
    ("margin", FROM_THREE | {"answer.lowest": [2]}),
    ("initial: the levels start outside", FROM_THREE | both("credit", [0]) | {"parts.0.start": [0]}),
    ("tree: a piece", {"parts.0.trees.1": [[0, 2], 1]}),
    ("tree: a piece", {"parts.0.trees.1": []}),
    ("malformed tree: it goes on", {"parts.0.trees.1.3": 0}),
    ("malformed trees", {"parts.0.trees.1.0": [[1], 2]}),
    ("malformed trees", {"parts.0.trees.1": GONE}),
    ("malformed tree", {"parts.0.trees.1.0": [-1, 2]}),
    ("malformed tree", {"controllers.0.trees.0.0": [1, 3]}),
    ("malformed tree", {"controllers.0.trees.0.0": [0, "3"]}),
    ("malformed tree", {"controllers.0.tree": [1, -1]}),
    ("malformed controllers.trees", {"controllers.0.trees.0.1": -2}),
    ("malformed controllers.case", {"controllers.0.case.0": -1}),
    ("malformed start", {"parts.0.start": [-1]}),
    ("malformed part", {"parts.0.start": GONE}),
)
STAYS = {"kind": "cells", "controller": 0, "cap": None, "threshold": None, "credit": [2], "start": [2]}
STAYS |= {"trees": [[[0, 2], 0, 1]], "layers": [layer("floor", [2])]}
RICHER = STAYS | {"credit": [7], "start": [7], "trees": [[[0, 7], 0, 1]]}
cases(
    "cells without a cap",
    second(game([(1, 0)], [("aa", 0)]), "check", "accepted", {"player": 1}, [STAYS], controllers=[WAITS], credit=[2]),
    "The controller below wins",
    ("inductive", {"game.edges.0.weight": [-1]}),
    ("valid", {"game.edges.0.weight": [-1], "refills": [[0]]}),
    ("inductive", {"refills": [[0]], "parts.0.trees.0": [[0, 2], 0, [0, 3], 1, 0]}),
    ("refill: a drain", {"refills": [[0]], "parts.0.layers": [layer("drain", [0], [1, 0])]}),
    ("exhausted", {"game.edges.0.weight": [1], "parts.0.layers": [layer("drain", [0], [0, 1])]}),
    ("valid", {"answer.lowest": [2]}),
    ("margin", {"answer.lowest": [7], "parts.1": RICHER}),
    ("overflow: the store has no cap", LOSES),
    ("follows", {"controllers.0.player": 2}),
)
ANY_LEVEL = STAYS | {"cap": [9], "credit": ["any"], "trees": [[1]]}
cases(
    "cells for each of two starts",
    second(
        *(game([(1, 0), (1, 0)], [("aa", 0), ("bb", 0)]), "solve", "win", {"winner": 1}),
        [ANY_LEVEL, ANY_LEVEL | {"controller": 1}],
        controllers=[WAITS, controller(1, [1], [(0, 1, 0)])],
        edits=LOSES | {"game.also_from": ["b"]},
        cap=[9],
    ),
    "The controller wins",
    ("initial: no one credit", {"parts.1.start": [3]}),
    ("initial: no one credit", {"parts.1.start": [1]}),
    ("valid", {"parts.1.start": [3], "claim.overflow": ["spill"]}),
)

# The opponent adds 1 to 3 until a tank of 4 overflows.
FLOODS = {"kind": "cells", "cap": [4], "threshold": None, "credit": [0], "state": 0, "start": [0], "trees": [[1]]}
FLOODS |= {"choices": [-1], "aims": [[-2]], "layers": [layer("drain", [0], [0, 1])]}
FLOODED = second(
    game([(1, 0)], [("aa", [0, 3])]), "solve", "lose", {"winner": 2}, [FLOODS], credit=[0], cap=[4], edits=LOSES
)
ABOVE_ONE = {"parts.0.trees": [[[0, 2], 0, 1]], "parts.0.start": [2]}
AIMED = {"game.states.0.priority": 1, "parts.0.layers": [layer("floor", [2])], "parts.0.aims": [[3]]}
AIMED |= {"game.edges.0.weight": [[-1, 1]], "parts.0.trees": [[[0, 2], 0, [0, 4], 1, 0]], "parts.0.start": [2]}
cases(
    "cells of an opponent",
    FLOODED,
    "The controller loses",
    ("exhausted", {"claim.overflow": ["spill"]}),
    ("exhausted", {"game.edges.0.weight": [0]}),
    ("exhausted", {"parts.0.aims": [[-1]]}),
    ("exhausted", {"parts.0.aims": [[4]]}),
    ("valid", {"parts.0.aims": [[5]]}),
    (says('cap any; a level above the cap loses, so "any"'), both("cap", None)),
    ("exhausted", both("cap", None) | {"parts.0.aims": [[9]]}),
    ("exhausted", both("cap", None) | {"claim.overflow": ["spill"]}),
    ("exhausted", {"game.edges.1": {"from": "a", "to": "a", "weight": [0]}, "parts.0.aims.1": [-2]}),
    (
        "valid",
        {"game.edges.1": {"from": "a", "to": "a", "weight": [0]}, "game.states.0.player": 2, "parts.0.choices": [0]},
    ),
    ("legal", {"game.edges.1": {"from": "a", "to": "a", "weight": [0]}, "parts.0.choices": [0]}),
    ("legal", {"game.states.0.player": 2}),
    (
        "legal",
        {
            "game.states": [{"name": name, "player": 2} for name in "ab"],
            "game.edges.1": {"from": "b", "to": "a", "weight": [3]},
            "parts.0.trees.1": [0],
            "parts.0.choices": [1],
        },
    ),
    ("initial: not a credit", ABOVE_ONE),
    ("valid", ABOVE_ONE | {"claim.credit_up_to": [2]}),
    ("initial: not a credit", ABOVE_ONE | both("credit", [3])),
    ("initial: not a credit", both("credit", ["any"])),
    ("valid", both("credit", ["any"]) | {"parts.0.start": ["any"]}),
    ("initial: the levels start outside", ABOVE_ONE | both("credit", ["any"]) | {"parts.0.start": ["any"]}),
    ("valid", AIMED | both("credit", [2])),
    ("inductive", AIMED | both("credit", [2]) | {"parts.0.aims": [[4]]}),
    ("inductive", AIMED | both("credit", [2]) | {"parts.0.aims": [[1]]}),
    ("inductive", AIMED | both("credit", [2]) | {"claim.overflow": ["spill"], "refills": [[0]]} | both("cap", None)),
    (
        "refill: a drain",
        {"claim.overflow": ["spill"], "refills": [[0]], "parts.0.layers.0.weightings": [[1, 0]]} | both("cap", None),
    ),
    ("valid", {"game.edges.0.weight": [[-1, 3]], "parts.0.aims": [[-1]], "parts.0.layers.0.weightings": [[1, 0]]}),
    ("malformed aims", {"parts.0.aims": [[-3]]}),
    ("malformed aims", {"parts.0.aims": []}),
    ("malformed state", {"parts.0.state": -1}),
    ("malformed part", {"parts.0.aims": GONE}),
)


def refuting(prefix, cycle=(), levels=(0,)):
    return {"kind": "play", "controller": 0, "start": 0, "levels": list(levels), "prefix": prefix, "cycle": list(cycle)}


def rejection(played, held, part, **claim):
    return second(played, "check", "rejected", {"player": held["player"]}, [part], controllers=[held], **claim)


# At level 2 the reading is 3, so the controller spends 3.
MISREADS = refuting([[[0, 1], 1, [[0], [0]], [[0], [1]]]])
TRUE_READING = {"claim.sensor_error": [0], "parts.0.prefix.0": [[0, 1], 1]}
PICKS = {
    "claim.sensor_error": [0],
    "parts.0.prefix.0": [[0, 1], 1, [[1], [0]], [[0], [0]]],
    "game.edges.1.weight": [-4],
}
ENDS_AT_TWO = {"parts.0.prefix": [[[0], 1]], "controllers.0.trees.0.2": -1}
SPINS = {"game.edges.0.weight": [0], "parts.0.prefix": [], "parts.0.cycle": [[[0], 1]]}
cases(
    "a play against cases",
    rejection(RULED, CHARGES, MISREADS, credit=[0], cap=[4], sensor_error=[1]),
    "The controller below allows a play that it does not win.\n  controller cases that read",
    ("sensor", {"claim.sensor_error": [0]}),
    ("sensor", {"parts.0.prefix.0.3.0": [-2]}),
    ("guard: another case", TRUE_READING),
    ("guard: another case", {"controllers.0.trees.0.0": [0, 4]}),
    ("guard: another case", {"controllers.0.trees.0.0": [0, 0]}),
    ("guard: another case", {"parts.0.prefix": [[[0], 3], [[1], 1]], "game.edges.1.weight": [-5]}),
    ("valid", {"parts.0.prefix": [[[0], 2], [[1], 1]], "game.edges.1.weight": [-5]}),
    (NOT_LOST, {"game.edges.1.weight": [-2]}),
    ("valid", PICKS | {"game.edges.0.weight": [[2, 3]]}),
    ("range", PICKS),
    ("range", PICKS | {"game.edges.0.weight": [[4, 5]], "parts.0.prefix.0.2.0": [-1]}),
    (NOT_THE_CREDIT, {"parts.0.levels": [2], "parts.0.prefix": [[[1], 1, [[0]], [[1]]]]}),
    ("valid", {"parts.0.levels": [2], "parts.0.prefix": [[[1], 1, [[0]], [[1]]]], "claim.credit_up_to": [2]}),
    (NOT_THE_CREDIT, {"claim.credit": [1]}),
    (NOT_THE_CREDIT, {"claim.credit": "any"}),
    (NOT_THE_CREDIT, {"parts.0.levels": ["any"]}),
    ("initial: a level that is read", {"claim.credit": "any", "parts.0.levels": ["any"]}),
    ("initial: a level that is read", {"claim.cap": None}),
    ("initial: the play starts", {"controllers.0.roots": [1]}),
    ("initial: the play starts", {"game.initial": "b"}),
    ("valid", {"game.initial": "b", "game.also_from": ["a"]}),
    (NOT_LOST, ENDS_AT_TWO),
    ("valid", ENDS_AT_TWO | {"parts.0.error": [1]}),
    ("sensor", ENDS_AT_TWO | {"parts.0.error": [2]}),
    ("valid", SPINS),
    ("guard: the levels do not repeat", SPINS | {"game.edges.0.weight": [1]}),
    (NOT_LOST, {"parts.0.prefix": [[[0], 1]], "game.edges.0.weight": [5]}),
    ("valid", {"parts.0.prefix": [[[0], 1]], "game.edges.0.weight": [5]} | LOSES),
    (NOT_LOST, {"parts.0.prefix": [[[0], 1]], "game.edges.0.weight": [4]} | LOSES),
    (NOT_LOST, {"refills": [[1]]}),
    ("covering: it needs one strategy", {"controllers.1": WAITS}),
    ("covering: it needs one strategy", {"controllers": [WAITS, CHARGES], "parts.0.controller": 1}),
    ("malformed answer", {"answer.lowest": [0]}),
    ("malformed play", {"parts.0.prefix.0.3": GONE}),
    ("malformed play", {"parts.0.prefix.0.2.1": GONE}),
    ("malformed part", {"parts.0.levels": GONE}),
)
cases(
    "a play against a machine",
    rejection(game([(1, 0)], [("aa", -1)]), WAITS, refuting([], [[[0], 1]], ["any"])),
    "The controller below allows a play",
    (NOT_LOST, {"refills": [[0]]}),
    (NOT_LOST, {"game.edges.0.weight": [1]}),
    ("valid", LOSES | {"game.edges.0.weight": [1], "claim.cap": [99], "claim.credit": [0], "parts.0.levels": [0]}),
    (NOT_LOST, LOSES | {"game.edges.0.weight": [0], "claim.cap": [99], "claim.credit": [0], "parts.0.levels": [0]}),
    ("overflow: the store needs", LOSES | {"game.edges.0.weight": [1], "claim.cap": [99]}),
    (NOT_LOST, {"parts.0.cycle": []}),
    (says("with 1 place and 0 moves"), {"parts.0.cycle": [], "controllers.0": controller(1, [0], [])}),
)
GOES_ROUND = refuting([], [[[1, 2], 1]], [2])
cases(
    "a play against an opponent",
    rejection(TRIP, REFUNDS, GOES_ROUND, credit=[2]),
    "The opponent below allows a play that it does not win",
    (NOT_LOST, {"claim.credit": [1], "parts.0.levels": [1]}),
    (NOT_THE_CREDIT, {"claim.credit": [1], "claim.credit_up_to": [2]}),
    ("range: an opponent", {"game.edges.2.weight": [[1, 2]], "parts.0.cycle.0": [[1, 2], 1, [[0], [1]], [[0], [0]]]}),
    ("follows", FAIR),
    ("follows", LOSES | {"claim.cap": [9]}),
    (
        "valid: The opponent below lacks a move at a place that its moves lead to, if the levels are ignored",
        {
            "controllers.0": controller(2, [0, 1], [(0, 0, 0), (0, 1, 1)]),
            "parts.0": refuting([[[1], 1]]),
            "claim.credit": [0],
        },
    ),
)

CIRCLES = altered(TOSSES, {"states.1.priority": 1})
cases(
    "a trap",
    rejection(CIRCLES, controller(1, [0, 1], TOSS_STEPS), refuting([], [[[0, 1, 2], 1]], []), edits=FAIR),
    "The controller below allows a play",
    ("trap: a coin", {"parts.0.cycle": [[[0], 1]]}),
    ("trap: a coin", {"parts.0.cycle": [[[0], 1]], "parts.0.prefix": [[[1, 2], 1]]}),
    ("valid", {"parts.0.cycle": [[[0], 1]], "game.states.0.chance": False}),
    ("trap: a stretch", {"parts.0.cycle.0.1": 2}),
    ("trap: a stretch", {"parts.0.cycle.1": [[0], 2]}),
    (NOT_LOST, {"game.states.1.priority": 0}),
)
# The coin at a adds 1 or takes 1, and the controller at b reads the level.
WOBBLES = altered(game([(2, 1), (1, 1)], [("ab", 1), ("ab", -1), ("ba", 0)]), {"states.0.chance": True})
READS = controller(1, [0, 1], [(0, 0, 1), (0, 1, 1), (1, 2, 0)], trees=[[[0, 9], 0, 0]], tree=[-1, 0])
cases(
    "a trap at all levels",
    rejection(WOBBLES, READS, refuting([[[1], 1]]), credit=[0], cap=[2], edits=FAIR),
    "The controller below allows a play",
    ("trap: a coin", {"parts.0": refuting([], [[[0, 2, 1, 2], 1]])}),
    ("valid", {"parts.0": refuting([], [[[0, 2, 1, 2], 1]]), "controllers.0.trees": [[0]]}),
    ("valid", {"parts.0": refuting([], [[[1, 2], 1]]), "controllers.0.trees": [[0]]}),
)

AT_ZERO = both("threshold", ["0"]) | {"claim.credit": [1], "parts.0.roots.0.1": [1], "parts.0.bound": [[1, 0]]}
AT_ZERO |= {"game.edges.0.weight": [-2], "game.edges.1.weight": [2]}
VARIED = {"question": "pareto", "answer": {"dimensions": [0], "winning": [["1/2"]], "losing": [], "capacities": False}}
ANY_CAP = {"dimensions": [0], "winning": [["any"]], "losing": [], "capacities": True}
cases(
    "what a number means",
    HALF,
    "The controller wins",
    (says("count each weight as (1*weight - 0*ticks)/2"), AT_ZERO | {"clock": [CLOCK | {"unit": 2}]}),
    (says("count each weight as (2*weight - 1*ticks)/1, so a credit of 1 stands for 1/2"), rooted(1)),
    (says("so a credit of 1 stands for 1/2"), {"question": "pareto", "answer": ANY_CAP}),
    (says("(q*weight - p*ticks)"), VARIED | rooted(1) | {"claim.threshold": ["any"]}),
    (says("rounds pass on 2 edges, 1/10 on each"), {"units": [10]}),
    (says("rounds pass on 1 edge, 1 on each"), {"clock": [CLOCK | {"ticks": [1, 0]}]}),
    (says("no time passes"), {"clock": [CLOCK | {"ticks": [0, 0]}]}),
    (says("nothing is asked of it"), {"claim.threshold": ["any"], "parts.0": looping(1, "0") | {"threshold": ["any"]}}),
    ("malformed clock.per_round", {"clock": [CLOCK | {"per_round": 10**3999}]}),
)

# A coin of priority 2 always costs 1. In its gadget, state 5 chooses between the branches 3 and 4.
COSTS = altered(game([(2, 2), (1, 1)], [("ab", -1), ("aa", -1), ("ba", 0)]), {"states.0.chance": True})
THROUGH = [(0, 8, 4), (4, 9, 2), (4, 10, 3), (2, 4, 1), (2, 5, 0), (3, 6, 1), (1, 2, 0)]
SPENT = [layer("drain", [0] * 5, [1]), layer("rank", [2, 3, 0, 0, 1])]
BLEEDS = machine(2, [0, 1, 3, 4, 5], THROUGH, [["any"] * 5], SPENT, [[0, ["any"]]])
cases(
    "a gadget with a choice of branches",
    second(COSTS, "solve", "lose", {"winner": 2}, [BLEEDS], edits=FAIR),
    "The controller loses",
    ("order", {"game.edges.1.weight": [0]}),
    ("malformed state", {"parts.0.state.4": 6}),
)
cases(
    "two machines for one solution",
    second(
        APART,
        "check",
        "accepted",
        {"winners": [1, 2, 1]},
        [about(KEEPERS[0]), about(KEEPERS[1], 1), KEEPERS[0]],
        controllers=REGIONS,
    ),
    "As the answer lists them",
    ("memory: one strategy", {"claim.strategies": EVERYWHERE}),
)
cases(
    "a refill that must pass a test of the cells",
    second(
        game([(1, 0), (1, 0)], [("ab", -5), ("ba", 0)]),
        "check",
        "accepted",
        {"player": 1},
        [STAYS | {"credit": [5], "start": [5], "trees": [[[0, 5], 0, 1], [1]], "layers": [layer("floor", [2, 2])]}],
        controllers=[controller(1, [0, 1], [(0, 0, 1), (1, 1, 0)])],
        credit=[5],
        edits={"refills": [[1]]},
    ),
    "The controller below wins",
    ("inductive", {"refills": GONE}),
)

# In two dimensions, an obligation must hold in each.
PAIR = game([(1, 0)], [("aa", 0, 0)], 2)
HOLDS = STAYS | {"cap": [4, 4], "credit": [2, 2], "start": [2, 2], "trees": [[1]]}
SUMS = {"controllers.0.trees": [[[[1, 1], 1], -1, 0]], "controllers.0.tree": [0]}
cases(
    "cells in two dimensions",
    second(PAIR, "check", "accepted", {"player": 1}, [HOLDS], controllers=[WAITS], credit=[2, 2], cap=[4, 4]),
    "The controller below wins",
    ("nonnegative", {"game.edges.0.weight": [0, -1]}),
    ("overflow: a step", {"game.edges.0.weight": [0, 1], "claim.overflow": ["lose", "lose"]}),
    ("overflow: the credit", {"claim.credit_up_to": [2, 5], "claim.overflow": ["lose", "lose"]}),
    ("fires", SUMS),
    ("valid", SUMS | {"parts.0.trees": [[[1, 1], 0, 1]]}),
    ("margin", {"answer.lowest": [0, 1]}),
)
DRIPS = FLOODS | {
    "cap": [4, 4],
    "credit": [0, 0],
    "start": [0, 0],
    "trees": [[[1, 1], 1, 0]],
    "aims": [[-1, -1]],
    "layers": [],
}
cases(
    "an opponent's cells in two dimensions",
    second(
        PAIR, "solve", "lose", {"winner": 2}, [DRIPS], credit=[0, 0], cap=[4, 4], edits={"game.edges.0.weight": [1, -1]}
    ),
    "The controller loses",
    ("inductive", {"game.edges.0.weight": [1, 1]}),
    ("initial: the levels start outside", both("credit", [0, "any"]) | {"parts.0.start": [0, "any"]}),
)
READS_BOTH = WAITS | {"trees": [[[[1, 1], 9], 0, 0]], "tree": [0]}
ROUND = [[0], 1, [[0, 0]], [[0, 0]]]
cases(
    "a play in two dimensions",
    rejection(
        altered(PAIR, {"states.0.priority": 1}), READS_BOTH, refuting([], [ROUND], [0, 0]), credit=[0, 0], cap=[4, 4]
    ),
    "The controller below allows",
    ("sensor", {"parts.0.cycle.0.3": [[0, 1]]}),
    ("guard: the levels do not repeat", {"game.edges.0.weight": [0, 1]}),
    ("initial: a level that is read", {"claim.cap": [4, "any"]}),
)
cases(
    "a play against an opponent in two dimensions",
    rejection(PAIR, WAITS | {"player": 2}, refuting([], [ROUND], [0, 0]), credit=[0, 0]),
    "The opponent below allows",
    ("follows", {"claim.overflow": ["spill", "lose"], "claim.cap": [4, 4]}),
    ("range: an opponent", {"game.edges.0.weight": [0, [-1, 0]], "parts.0.cycle.0.2": [[0, 1]]}),
)
cases(
    "the ends of an opponent's cells",
    FLOODED,
    "The controller loses",
    (
        "initial: the levels start outside",
        {"parts.0.trees": [[[0, 1], 0, 1]]} | both("credit", ["any"]) | {"parts.0.start": ["any"]},
    ),
    (
        "potential",
        {"game.edges.0.weight": [[-1, 3]], "claim.overflow": ["spill"], "parts.0.layers.0.weightings": [[1, 0]]},
    ),
)
cases(
    "a reading of 0",
    rejection(RULED, CHARGES, refuting([[[1], 1]]), credit=[0], cap=[4], edits={"controllers.0.trees.0.0": [0, 0]}),
    "The controller below allows",
    ("guard: another case", {"controllers.0.trees.0.0": [0, 1]}),
)
THREE = game([(1, 0)] * 3, [("aa", 0), ("bb", 0), ("cc", 0)])
RESTS = machine(
    1,
    [0, 1, 2],
    [(s, s, s) for s in range(3)],
    [[0] * 3],
    [layer("floor", [1] * 3)],
    [[s, ["any"]] for s in range(3)],
    cap=[4],
)
cases(
    "one credit for three starts",
    second(
        THREE,
        "solve",
        "win",
        {"winner": 1},
        [RESTS | {"room": [[0] * 3]}],
        cap=[4],
        edits=LOSES | {"game.also_from": ["b", "c"]},
    ),
    "The controller wins",
    ("initial: no one credit", {"parts.0.bound": [[3, 0, 0]], "parts.0.room": [[0, 0, 2]]}),
    ("initial: no one credit", {"parts.0.bound": [[0, 0, 3]], "parts.0.room": [[2, 0, 0]]}),
)
WIDENS = {"game": game([(1, 0), (1, 0)], [("ab", 0), ("ba", 0)]), "parts.0.trees": [[[0, 1], 1, 1], [1]]}
WIDENS |= {
    "parts.0.choices": [-1] * 3,
    "parts.0.aims": [[-2]] * 3,
    "parts.0.layers": [layer("drain", [0, 1, 1], [0, 1])],
}
cases("a step into a wider cell", FLOODED, "The controller loses", ("potential", WIDENS))
SPENDS = controller(1, [0, 1], [(0, 0, 1), (1, 1, 1)])
cases(
    "a long way after a refill",
    rejection(game([(1, 0), (1, 0)], [("ab", 0), ("bb", -500)]), SPENDS, refuting([[[0], 1], [[1], 500]]), credit=[0]),
    "The controller below allows",
    (NOT_LOST, {"refills": [[0]]}),
    ("range: an amount", {"parts.0.prefix.0": [[0], 1, [[1]], [[0]]]}),
)
cases(
    "a margin that no part proves",
    second(
        CHARGE,
        "check",
        "accepted",
        {"player": 1, "lowest": [0]},
        [WALK],
        controllers=[{"player": 1, "part": 0}],
        credit=[1],
    ),
    "The controller below wins",
    ("margin: a level", {"answer.lowest": [1]}),
)


# A step costs 1, and the next refunds it. So a needs 1, and b nothing.
SWING = game([(1, 0), (1, 0)], [("ab", -1), ("ba", 1)])
SWINGS = machine(1, [0, 1], [(0, 0, 1), (1, 1, 0)], [[1, 0]], [layer("floor", [1, 1])], [[0, [1]], [1, [0]]], [3])
STALLS = machine(2, [0], [(0, 0, None)], [[0]], [], [[0, [0]]], [3])
ANSWER = {"winner": 1, "won": [[[0, 1], 0, 1], [1]]}
SHIELD = second(SWING, "shield", "win", ANSWER, [SWINGS, STALLS], credit=[1], cap=[3])
cases(
    "a shield",
    SHIELD,
    "The controller wins. The answer lists, for each state, exactly the levels from which the controller wins. The",
    ("covering: no part shows that player 1 wins state 0 at (0)", {"answer.won.0": [1]}),
    ("covering: no part shows that player 2 wins state 0 at (1)", {"answer.won.0.0": [0, 2]}),
    ("covering: no part shows that player 2 wins state 1 at (3)", {"answer.won.1": [0]}),
    ("covering: no part shows that player 1 wins state 0 at (2)", {"claim.credit": [2]}),
    ("verdict", {"verdict": "lose"}),
    (says("The controller loses"), {"claim.credit": [0], "answer.winner": 2, "verdict": "lose"}),
    (says(f'shield, said to be "rule.c" (SHA-256 {DIGEST}), allows'), {"answer.sources": [SOURCE]}),
    ("source", {"answer.sources": [SOURCE | {"text": "stay"}]}),
    ("malformed answer.won", {"answer.won": [[1]]}),
    ("malformed answer.won", {"answer.won.1": [2]}),
    ("malformed answer.won", {"answer.won.1": [-1]}),
    ("malformed answer.won", {"answer.won.0.0": [[1], 1]}),
    ("malformed question", {"claim.strategies": "memory-at-most-1"}),
)
UNMEASURED = SWINGS | {"cap": None, "threshold": ["-1"], "bound": [[0, 0]], "roots": [[0, ["any"]], [1, ["any"]]]}
cases(
    "a shield with a mean payoff",
    second(SWING, "shield", "win", {"winner": 1, "won": [[1], [1]]}, [UNMEASURED], threshold=["-1"]),
    'The controller wins~from which the controller wins with any credit in ["e1"]',
    ("covering: no part shows that player 1 wins state 1 at (any)", {"parts.0.roots.1.1": [0]}),
)

# With a cap of 3 that must not be passed, a needs 1 to 3, and b 0 to 2.
CELLS = {"kind": "cells", "cap": [3], "threshold": None}
KEEPS = CELLS | {"controller": 0, "credit": [1], "start": [1], "trees": [[[0, 1], 0, 1], [[0, 3], 1, 0]]}
SPILLS = CELLS | {"credit": [0], "state": 0, "start": [0], "trees": [[[0, 1], 1, 0], [[0, 3], 0, 1]]}
cases(
    "a shield where overflow loses",
    second(
        *(SWING, "shield", "win", {"winner": 1, "won": KEEPS["trees"]}),
        [
            KEEPS | {"layers": [layer("floor", [2, 2])]},
            SPILLS | {"choices": [-1, -1], "aims": [[0], [0]], "layers": []},
        ],
        controllers=[controller(1, [0, 1], [(0, 0, 1), (1, 1, 0)])],
        edits=LOSES,
        credit=[1],
        cap=[3],
    ),
    "The controller wins. The answer lists",
    ("region: no cells show that player 1 wins state 1", {"answer.won.1": [1]}),
    ("region: no cells show that player 2 wins state 1", {"answer.won.1.0": [0, 2]}),
    ("region: no cells show that player 2 wins state 0", {"parts.1": GONE}),
    ("region: no cells show that player 2 wins state 0", {"parts.1.threshold": ["0"]}),
)

# Each start fills another store, and c must spend the one that was filled. No memoryless controller does that for both.
FORK = game([(1, 0)] * 4, [("ac", 1, 0), ("bc", 0, 1), ("cd", -1, 0), ("cd", 0, -1), ("dd", 0, 0)], 2)
ENDS_AT_D = [layer("floor", [1, 1, 1])], [[0, [0, 0]]]
FROM_A = machine(1, [0, 2, 3], [(0, 0, 1), (1, 2, 2), (2, 4, 2)], [[0, 1, 0], [0, 0, 0]], *ENDS_AT_D)
FROM_B = machine(1, [1, 2, 3], [(0, 1, 1), (1, 3, 2), (2, 4, 2)], [[0, 0, 0], [0, 1, 0]], *ENDS_AT_D)
MEMORYLESS = {"claim.strategies": "memory-at-most-1"}
cases(
    "a machine for each start",
    second(FORK, "solve", "win", {"winner": 1}, [FROM_A, FROM_B], edits={"game.also_from": ["b"]}, credit=[0, 0]),
    "The controller wins",
    ("memory: one machine", MEMORYLESS),
    ("valid", MEMORYLESS | {"game.also_from": GONE}),
    ("valid", MEMORYLESS | {"game.also_from": ["d"], "parts.0.roots.1": [2, [0, 0]], "parts.1": GONE}),
)
cases(
    "a game without a dimension",
    second(
        *(game([(1, 0)], [("aa",)], 0), "solve", "win", {"winner": 1}),
        [machine(1, [0], [(0, 0, 0)], [], [layer("floor", [1])], [[0, []]])],
    ),
    "The controller wins",
    ("valid", {"claim.threshold": []}),
    ("valid", {"parts.0.threshold": []}),
)
