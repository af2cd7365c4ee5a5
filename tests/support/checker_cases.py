"""Certificates that are just valid, and changes of them that each break one obligation, with what the checker says."""

import gzip
import json

from handmade import GONE, altered, certificate, game, graph, layer, machine, play

CASES = []
EVERYWHERE = "memoryless, from every state"


def cases(name, document, words, *changes):
    """The document is valid and says these words. Each change is how the checker's answer begins, and the edits."""
    CASES.append((name, document, f"valid: {words}"))
    CASES.extend((f"{name} {edits}"[:150], altered(document, edits), said) for said, edits in changes)


# The controller pays 2 to go to b, where the opponent refunds 2 or 3. Waiting at a costs 1, and is odd.
TRIP = game([(1, 1), (2, 0)], [("aa", -1), ("ab", -2), ("ba", 2), ("ba", 3)])
TRAVELLER = machine(
    1, [0, 1], [(0, 1, 1), (1, 2, 0), (1, 3, 0)], [[2, 0]], [layer("floor", [1, 1]), layer("rank", [1, 0])], [[0, [2]]]
)
WIN = certificate(TRIP, "solve", "win", {"winner": 1}, [TRAVELLER], credit=[2])
cases(
    "a win",
    WIN,
    'The controller wins.\n  game       2 states and 4 edges; plays start at "a"\n'
    '  dimension  "e1": credit 2, cap any\n'
    "  priorities the least that recurs must be even; an odd one is at 1 state\n  strategies finite-memory",
    ("inductive", {"game.edges.1.weight": [-3]}),
    ("inductive", {"game.edges.2.weight": [1]}),
    ("valid", {"game.edges.0.weight": [-9]}),
    ("initial", {"claim.credit": [1], "parts.0.roots": [[0, [1]]]}),
    ("valid", {"claim.credit": "any", "parts.0.roots": [[0, ["any"]]]}),
    ("valid", {"claim.cap": [2], "parts.0.cap": [2]}),
    ("capacity", {"claim.cap": [1], "parts.0.cap": [1]}),
    ("covering", {"claim.cap": [1]}),
    ("covering", {"claim.credit": [1]}),
    ("covering", {"claim.threshold": ["1"]}),
    ("covering", {"game.initial": "b"}),
    ("covering", {"parts": []}),
    ("covering", {"answer.winner": 2, "verdict": "lose"}),
    ("verdict", {"verdict": "lose"}),
    ("parity", {"game.states.1.priority": 1, "parts.0.layers.0.values": [2, 2]}),
    ("parity", {"parts.0.layers.0.values": [0, 1]}),
    ("order", {"game.states.1.priority": 1}),
    ("order", {"parts.0.layers.1.values": [0, 1]}),
    ("exhausted", {"parts.0.layers.1.values": [0, 0]}),
    ("exhausted", {"parts.0.layers": []}),
    ("valid", {"game.states.1.priority": GONE}),
    ("closed", {"parts.0.edge.2": 2}),
    ("closed", {"parts.0.head.2": None}),
    ("closed", {"game.edges.4": {"from": "b", "to": "b", "weight": [-1]}}),
    ("closed", {"game.states.0.player": 2}),
    ("closed", {"parts.0.state.2": 0, "parts.0.bound.0.2": 0}),
    ("legal", {"parts.0.edge.0": 0}),
    ("legal", {"game.edges.1.from": "b"}),
    ("valid", {"claim.strategies": "memory-at-most-1"}),
    ("malformed layers.kind", {"parts.0.layers.1": layer("drain", [1, 0], [0])}),
    ("malformed layers.kind", {"parts.0.layers.1.kind": "other"}),
    ("malformed layers.nodes", {"parts.0.layers.1": layer("rank", [1])}),
    ("malformed layers.nodes", {"parts.0.layers.1.nodes": [1], "parts.0.layers.1.values": [0]}),
    ("malformed layers.nodes", {"parts.0.layers.1.nodes": [0, 2]}),
    ("malformed layers.values", {"parts.0.layers.1.values": [1]}),
    ("malformed layers", {"parts.0.layers.1.values": GONE}),
    ("malformed bound", {"parts.0.bound.0.1": -1}),
    ("malformed bound", {"parts.0.bound.0.1": "any"}),
    ("malformed bound", {"parts.0.bound.0.1": False}),
    ("malformed bound", {"parts.0.bound.0.1": 0.0}),
    ("malformed bound", {"parts.0.bound": []}),
    ("malformed head", {"parts.0.head.1": -2}),
    ("malformed head", {"parts.0.head.1": 2}),
    ("malformed head", {"parts.0.head.2": GONE}),
    ("malformed tail", {"parts.0.tail.0": -2}),
    ("malformed edge", {"parts.0.edge.2": -1}),
    ("malformed state", {"parts.0.state.1": -1}),
    ("malformed roots", {"parts.0.roots.0.0": -2}),
    ("malformed roots", {"parts.0.roots.0": [0]}),
    ("malformed player", {"parts.0.player": 3}),
    ("malformed player", {"parts.0.player": 0}),
    ("malformed part", {"parts.0.roots": GONE}),
    ("malformed part", {"parts.0.more": 1}),
    ("malformed parts.kind", {"parts.0.kind": ["machine"]}),
    ("malformed parts.kind", {"parts.1": 7}),
    ("malformed parts", {"parts": {}}),
    ("malformed answer.winner", {"answer.winner": 3}),
    ("malformed answer", {"answer": []}),
    ("malformed question", {"question": "other"}),
    ("malformed format", {"format": "megcert-game"}),
    ("malformed version", {"version": 3}),
    ("malformed version", {"version": True}),
    ("malformed certificate", {"game": GONE}),
    ("malformed claim", {"claim.cap": GONE}),
    ("malformed credit", {"claim.credit": [2, 2]}),
    ("malformed threshold", {"claim.threshold": ["1/0"]}),
    ("malformed threshold", {"claim.threshold": [0]}),
    ("malformed game.format", {"game.format": "other"}),
    ("malformed game.version", {"game.version": 2}),
    ("malformed game.dimensions", {"game.dimensions": 4097}),
    ("malformed game.edges.weight", {"game.dimensions": 4096}),
    ("malformed game.edges.weight", {"game.edges.0.weight": ["1"]}),
    ("malformed game.states.player", {"game.states.0.player": 3}),
    ("malformed game.states.priority", {"game.states.1.priority": -2}),
    ("malformed game: names", {"game.states.1.name": "a"}),
    ("malformed game: names", {"game.dimensions": [1]}),
    ("malformed game: a state is not", {"game.edges.0.to": "c"}),
    ("malformed game: a state is not", {"game.initial": ["a"]}),
    ("malformed game: a state has no", {"game.states.2": {"name": "c", "player": 1}}),
    ("not covered: a strategy that tosses coins", {"claim.semantics": "almost-sure"}),
    ("not covered: a strategy that tosses coins", {"claim.strategies": "randomized-memoryless"}),
    ("not covered: a strategy that tosses coins", {"parts.1": {"kind": "coins"}}),
    ("not covered: Z3's word on a bound on memory", {"parts.1": {"kind": "memory-bound"}}),
    ("not covered: an invariant that is not boxes", {"parts.1": {"kind": "invariant"}}),
)

TWICE = machine(1, [0, 0], [(0, 0, 1), (1, 1, 0)], [], [layer("floor", [1, 1])], [[0, []]])
cases(
    "a machine with memory",
    certificate(game([(1, 0)], [("aa",), ("aa",)], 0), "check", "accepted", {"player": 1}, [TWICE]),
    "Some machine for the controller wins every play",
    ("valid", {"claim.strategies": "memory-at-most-2"}),
    ("memory", {"claim.strategies": "memory-at-most-1"}),
    ("memory", {"claim.strategies": EVERYWHERE}),
    ("covering", {"answer.player": 2}),
    ("malformed answer.player", {"answer.player": 3}),
    ("verdict", {"verdict": "rejected"}),
)

# With a credit of 1 the controller cannot go, and can wait only once.
JAILER = machine(
    2, [0, 0], [(0, 0, 1), (0, 1, None), (1, 0, None), (1, 1, None)], [[1, 0]], [layer("rank", [1, 0])], [[0, [1]]]
)
cases(
    "a loss by ceilings",
    certificate(TRIP, "solve", "lose", {"winner": 2}, [JAILER], credit=[1]),
    "The controller loses",
    ("runs-out", {"game.edges.1.weight": [-1]}),
    ("ceiling", {"game.edges.0.weight": [0]}),
    ("ceiling", {"parts.0.bound.0.0": "any"}),
    ("runs-out", {"parts.0.bound.0.1": "any"}),
    ("initial", {"claim.credit": [2], "parts.0.roots": [[0, [2]]]}),
    ("initial", {"claim.credit": "any", "parts.0.roots": [[0, ["any"]]]}),
    ("valid", {"claim.credit": "any", "parts.0.roots": [[0, ["any"]]], "claim.cap": [1], "parts.0.cap": [1]}),
    ("valid", {"claim.credit": [5], "parts.0.roots": [[0, [5]]], "claim.cap": [1], "parts.0.cap": [1]}),
    ("closed", {"parts.0.edge.3": 0}),
    ("exhausted", {"parts.0.layers": []}),
    ("malformed layers.nodes", {"parts.0.layers.0": layer("rank", [1])}),
    (
        "valid: Some machine for the opp",
        {"question": "check", "answer": {"player": 2}, "verdict": "accepted"},
    ),
)

# The cap throws away what the first edge earns.
SPILL = machine(2, [0, 1], [(0, 0, 1), (1, 1, None)], [[2, 2]], [layer("rank", [1, 0])], [[0, ["any"]]], cap=[2])
cases(
    "a loss under a cap",
    certificate(game([(1, 0), (1, 0)], [("ab", 3), ("ba", -3)]), "solve", "lose", {"winner": 2}, [SPILL], cap=[2]),
    "The controller loses",
    ("ceiling", {"claim.cap": [3], "parts.0.cap": [3]}),
)

# Each loop loses more in one dimension than it gains in the other.
TRADES = game([(1, 0), (1, 0)], [("aa", 1, -2), ("ab", -2, 1), ("ba", 0, 0)], 2)
DRAIN = layer("drain", [0, 0], [1, 1], [0, 0])
STEPS = [(0, 0, 0), (0, 1, 1), (1, 2, 0)]
DRAINER = machine(2, [0, 1], STEPS, [["any"] * 2] * 2, [DRAIN, layer("rank", [0, 1])], [[0, ["any", "any"]]])
cases(
    "a loss by a weighting",
    certificate(TRADES, "solve", "lose", {"winner": 2}, [DRAINER]),
    "The controller loses",
    ("potential", {"game.edges.0.weight": [3, -2]}),
    ("exhausted", {"game.edges.0.weight": [2, -2]}),
    ("potential", {"parts.0.layers.0.values": [1, 0]}),
    ("potential", {"parts.0.layers.0.weightings.0": [3, 1]}),
    ("valid", {"parts.0.layers.0.weightings.0": [2, 3]}),
    ("weighting", {"parts.0.layers.0.choices": [0, 1]}),
    ("malformed weightings", {"parts.0.layers.0.weightings.1": [-1, 0]}),
    ("malformed layers.choices", {"parts.0.layers.0.choices": [-2, -2]}),
    ("malformed layers", {"parts.0.layers.0.weightings": GONE}),
    ("malformed layers.kind", {"parts.0.layers.0.kind": "other"}),
    (
        "valid",
        {
            "game.states.0.priority": 1,
            "parts.0.layers.0": layer("floor", [0, 0]),
            "parts.0.layers.1": DRAIN,
            "parts.0.layers.2": layer("rank", [0, 1]),
        },
    ),
    ("parity", {"parts.0.layers.0": layer("floor", [1, 1])}),
    ("valid", {"game.states.0.priority": 1, "game.states.1.priority": 3, "parts.0.layers": [layer("floor", [4, 4])]}),
)


def looping(player, threshold):
    """On the game RING: a win at a threshold of 1/2 or less, or a loss above it."""
    steps, root = [(0, 0, 1), (1, 1, 0)], [[0, ["any"]]]
    p = int(threshold.split("/")[0])
    if player == 1:
        return machine(1, [0, 1], steps, [[p, 0]], [layer("floor", [1, 1])], root, threshold=[threshold])
    layers = [layer("drain", [0, p], [1]), layer("rank", [1, 0])]
    return machine(2, [0, 1], steps, [["any"] * 2], layers, root, threshold=[threshold])


RING = game([(1, 0), (1, 0)], [("ab", 0), ("ba", 1)])
HALF = certificate(RING, "solve", "win", {"winner": 1}, [looping(1, "1/2")], threshold=["1/2"])
CLOCK = {"ticks": [1, 1], "per_round": 1, "unit": 1}
cases(
    "a mean payoff",
    HALF,
    'The controller wins.\n  game       2 states and 2 edges; plays start at "a"\n'
    '  dimension  "e1": credit any, cap any; mean payoff at least 1/2\n  strategies',
    ("inductive", {"claim.threshold": ["2/3"], "parts": [looping(1, "2/3")]}),
    ("valid", {"claim.threshold": ["2/4"]}),
    (
        "valid",
        {
            "claim.threshold": ["any"],
            "parts.0.threshold": ["any"],
            "parts.0.bound": [[0, 0]],
            "game.edges.0.weight": [-5],
        },
    ),
    ("inductive", {"claim.threshold": ["any"], "parts.0.threshold": ["any"]}),
    (
        "inductive",
        {"claim.threshold": ["0"], "parts.0.threshold": ["0"], "game.edges.0.weight": [-2], "game.edges.1.weight": [2]},
    ),
    ("valid", {"clock": [CLOCK]}),
    ("valid", {"clock": [CLOCK | {"ticks": [1, 0]}]}),
    ("inductive", {"clock": [CLOCK | {"ticks": [1, 2]}]}),
    ("valid", {"clock": [CLOCK | {"per_round": 2}], "claim.threshold": ["1"], "parts.0.threshold": ["1"]}),
    (
        "valid",
        {
            "clock": [CLOCK | {"unit": 2}],
            "game.edges.1.weight": [4],
            "claim.threshold": ["2"],
            "parts.0.threshold": ["2"],
        },
    ),
    ("malformed clock.unit", {"clock": [CLOCK | {"unit": 2}]}),
    ("malformed clock.ticks", {"clock": [CLOCK | {"ticks": [1, -1]}]}),
    ("malformed clock.per_round", {"clock": [CLOCK | {"per_round": 0}]}),
    ("malformed clock", {"clock": [{}]}),
    ("malformed clock", {"clock": []}),
)

BOUNDS = {"dimensions": [0], "winning": [["1/2"]], "losing": [["2/3"]]}
cases(
    "a value",
    certificate(
        RING, "value", "win", BOUNDS | {"value": "1/2"}, [looping(1, "1/2"), looping(2, "2/3")], threshold=["any"]
    ),
    "The best mean payoff is exactly 1/2, and is attained",
    ("value: its bounds", {"answer.value": "2/3"}),
    ("value: it is not one", {"answer.value": "3/5"}),
    ("value: it is not one", {"answer.value": "any"}),
    ("value: its bounds", {"answer.losing": [["3/4"]], "parts.1": looping(2, "3/4")}),
    (
        "value: its bounds",
        {"game.states.2": {"name": "c", "player": 1}, "game.edges.2": {"from": "c", "to": "c", "weight": [0]}},
    ),
    ("value: an exact one", {"answer.losing": []}),
    ("value: an exact one", {"answer.losing.1": ["2/3"], "answer.winning.1": ["1/2"]}),
    ("value: an exact one", {"claim.strategies": "memory-at-most-1"}),
    ("value: an exact one", {"claim.cap": [1], "parts.0.cap": [1], "parts.1.cap": [1]}),
    (
        "value: an exact one",
        {
            "claim.cap": [1],
            "parts.0.cap": [1],
            "parts.1.cap": [1],
            "claim.credit": [1],
            "parts.0.roots.0.1": [1],
            "parts.1.roots.0.1": [1],
        },
    ),
    ('valid: Mean payoffs of ["e1"] that win: (1/2); that lose: (2/3)', {"answer.value": None}),
    ("valid", {"answer.value": None, "answer.winning": [], "verdict": "unknown"}),
    ("valid", {"claim.threshold": ["1/2"]}),
    ("covering: the claim", {"claim.threshold": ["2/3"]}),
    ("covering: the answer says nothing", {"answer.value": None, "answer.winning": [], "answer.losing": []}),
    ("covering", {"answer.winning": [["2/3"]]}),
    ("covering", {"answer.losing": [["1/2"]]}),
    ("malformed claim.threshold", {"claim.threshold": None}),
    ("malformed answer.dimensions", {"answer.dimensions": []}),
    ("malformed answer.dimensions", {"answer.dimensions": [0, 0]}),
    ("malformed answer.dimensions", {"answer.dimensions": [1]}),
    ("valid", {"question": "pareto", "answer": BOUNDS | {"capacities": False}}),
    ("valid", {"question": "pareto", "answer": BOUNDS | {"capacities": False, "winning": []}, "verdict": "unknown"}),
    ("malformed answer.capacities", {"question": "pareto", "answer": BOUNDS | {"capacities": 0}}),
    ("malformed answer", {"question": "pareto"}),
)

CAPPED = [altered(part, {"cap": [cap], "roots": [[0, ["any"]]]}) for part, cap in ((TRAVELLER, 2), (JAILER, 1))]
CAPS = {"dimensions": [0], "winning": [[2]], "losing": [[1]]}
FREE = {"game.edges.1.weight": [0], "parts": [altered(CAPPED[0], {"cap": [0], "bound": [[0, 0]]})], "answer.losing": []}
cases(
    "a least cap",
    certificate(TRIP, "least-cap", "win", CAPS | {"least": 2}, CAPPED),
    'The least cap is (2). Caps of ["e1"] that win: (2); that lose: (1)',
    ("least", {"answer.least": 1}),
    ("least", {"answer.losing": []}),
    ("least", {"answer.winning": []}),
    ("least", {"answer.least": 3, "answer.winning": [[3]], "parts.0.cap": [3]}),
    ("valid", {"answer.least": None}),
    ("valid", {"answer.least": None, "answer.winning": [], "verdict": "unknown"}),
    ("verdict", {"answer.least": None, "answer.winning": [], "verdict": "lose"}),
    ("valid", {"claim.cap": [2]}),
    ("covering: the claim", {"claim.cap": [1]}),
    ('valid: The least cap is (1/2). Caps of ["e1"] that win: (1/2); that lose: (1/4)', {"units": [4]}),
    ("malformed units", {"units": [0]}),
    ("valid", FREE | {"answer.winning": [[0]], "answer.least": 0}),
    ("covering", {"answer.winning": [[1]]}),
    ("valid: Caps", {"question": "pareto", "answer": CAPS | {"capacities": True}}),
)

# One road needs (2, 0), and the other (0, 1).
ROADS = game([(1, 0), (1, 0)], [("ab", -2, 0), ("ab", 0, -1), ("bb", 0, 0)], 2)
DRIVER = machine(
    1,
    [0, 0, 1],
    [(0, 0, 2), (1, 1, 2), (2, 2, 2)],
    [[2, 0, 0], [0, 1, 0]],
    [layer("floor", [1, 1, 1])],
    [[0, [2, 0]], [1, [0, 1]], [0, [3, 0]], [2, [0, 0]]],
)
TOLL = machine(2, [0], [(0, 0, None), (0, 1, None)], [[1], [0]], [], [[0, [1, 0]], [0, [0, 0]]])
FRONT = {"credits": [[2, 0], [0, 1]], "cover": [[0, 2], [1, 1], None, 1, 0]}
LAST = {"credits": [[0, 0]], "cover": [0]}
cases(
    "a front",
    certificate(ROADS, "credits", "win", FRONT, [DRIVER, TOLL]),
    "The minimal winning credits are: (2, 0), (0, 1).",
    ("valid: Some winning", {"answer.cover": None, "parts.1": GONE}),
    ("covering: the answer says nothing", {"answer": {"credits": [], "cover": None}, "verdict": "unknown"}),
    ("covering: no part shows that player 1", {"parts.0.roots.1": GONE}),
    ("covering: no part shows that player 2", {"parts.1.roots.1": GONE}),
    ("covering: no part shows that player 2", {"answer.credits.2": [3, 0]}),
    ("covering: no part shows that player 2", {"answer": {"credits": [[2, 0]], "cover": [[0, 2], None, 0]}}),
    ("covering: a box", {"answer.cover": [0]}),
    ("covering: a box", {"answer.cover": [[0, 2], [1, 1], 1, 1, 0]}),
    ("covering: a box", {"answer": {"credits": [[0, 1]], "cover": [0]}}),
    ("tree: a piece", {"answer.cover.4": GONE}),
    ("tree: a piece", {"answer.cover": []}),
    ("malformed tree", {"answer.cover.5": 0}),
    ("malformed tree", {"answer.cover.0": [2, 2]}),
    ("malformed tree", {"answer.cover.0": [-2, 2]}),
    ("malformed front.cover", {"answer.cover.4": -2}),
    ("malformed front", {"answer.cover": GONE}),
    ("malformed claim.credit", {"claim.credit": [1, 1]}),
    (
        "valid: Each state's credits in the answer win, and at 2",
        {"question": "fronts", "answer": {"fronts": [FRONT, LAST]}},
    ),
    ("covering", {"question": "fronts", "answer": {"fronts": [LAST, LAST]}}),
    (
        "valid",
        {"question": "fronts", "answer": {"fronts": [{"credits": [], "cover": None}, LAST]}, "verdict": "unknown"},
    ),
    ("malformed answer.fronts", {"question": "fronts", "answer": {"fronts": [FRONT]}}),
)
cases(
    "an empty front",
    certificate(TRADES, "credits", "lose", {"credits": [], "cover": [None]}, [DRAINER]),
    "The minimal winning credits are: none.",
    (
        "valid: Caps",
        {"question": "least-cap", "answer": {"dimensions": [1], "winning": [], "losing": [["any"]], "least": None}},
    ),
)

APART = game([(1, 0), (2, 1), (1, 0)], [("aa",), ("bb",), ("ca",)], 0)
KEEPERS = [
    machine(1, [0, 2], [(0, 0, 0), (1, 2, 0)], [], [layer("floor", [1, 1])], [[0, []], [1, []]]),
    machine(2, [1], [(0, 1, 0)], [], [layer("floor", [2])], [[0, []]]),
]
cases(
    "all states",
    certificate(APART, "all-states", "win", {"winners": [1, 2, 1]}, KEEPERS),
    "As the answer lists them, the controller wins 2 states and loses 1",
    ("covering", {"answer.winners.1": 1}),
    ("covering", {"answer.winners.2": 2}),
    ("malformed answer.winners", {"answer.winners.1": 3}),
    ("valid", {"answer.winners.0": 0, "verdict": "unknown"}),
    ("covering", {"answer.winners.1": 0, "question": "check", "verdict": "accepted"}),
    ("malformed answer.winners", {"answer.winners": [1, 2]}),
    ("valid", {"game.initial": "b", "verdict": "lose"}),
    ("valid: As the answer", {"question": "check", "verdict": "accepted", "claim.strategies": EVERYWHERE}),
    ("covering", {"question": "check", "verdict": "accepted", "claim.strategies": EVERYWHERE, "answer": {"player": 1}}),
)

# The controller charges three times at a, and then goes round through b.
CHARGE = game([(1, 2), (1, 2)], [("aa", 2), ("ab", -7), ("ba", 7)])
MOVES = [(0, 0, 0), (0, 1, 1), (1, 2, 0)]
LAPS = play(1, [0, 1], MOVES, [[[0], 3]], [[[1, 2], 1]])
SHORT = "replay: the machine does not lose"
ENDS = {"parts.0.prefix.1": [[1], 1], "parts.0.cycle": []}
cases(
    "a play that runs out",
    certificate(CHARGE, "check", "rejected", {"player": 1}, [LAPS], credit=[0]),
    "Some machine for the controller allows a play that it does not win",
    (SHORT, {"claim.credit": [1]}),
    (SHORT, {"claim.credit": "any"}),
    (SHORT, {"parts.0.prefix.0.1": 4}),
    (SHORT, {"parts.0.prefix.0.1": 2, "claim.credit": [3]}),
    ("valid", {"parts.0.prefix.0.1": 2, "claim.credit": [2]}),
    ("valid", {"parts.0.prefix.0.1": 10**30, "claim.cap": [6]}),
    (SHORT, {"parts.0.prefix.0.1": 10**30, "claim.cap": [7]}),
    ("valid", {"claim.credit": "any", "game.edges.2.weight": [6]}),
    ("valid", {"claim.credit": "any", "game.states.1.priority": 1}),
    (SHORT, {"claim.credit": "any", "game.states.1.priority": 3}),
    (SHORT, {"claim.credit": "any", "game.edges.2.weight": [1], "parts.0.cycle.1": [[0], 3]}),
    ("valid", {"claim.credit": "any", "game.edges.2.weight": [0], "parts.0.cycle.1": [[0], 3]}),
    ("valid", {"claim.credit": [5], "game.edges.0.weight": [-2], "parts.0.cycle": []}),
    (SHORT, {"claim.credit": [6], "game.edges.0.weight": [-2], "parts.0.cycle": []}),
    ("valid", ENDS),
    (SHORT, ENDS | {"claim.credit": [1]}),
    ("valid", ENDS | {"claim.credit": [1], "parts.0.tail.2": 0, "parts.0.edge.2": 0}),
    (SHORT, ENDS | {"parts.0.player": 2, "answer.player": 2}),
    (SHORT, {"parts.0.player": 2, "answer.player": 2}),
    ("valid", {"parts.0.player": 2, "answer.player": 2, "claim.credit": [1]}),
    ("covering", {"answer.player": 2}),
    ("initial", {"game.initial": "b"}),
    ("valid", {"game.initial": "b", "claim.strategies": EVERYWHERE}),
    ("replay: the cycle does not close", {"parts.0.cycle.0.0": [1]}),
    ("replay: the steps do not join", {"parts.0.cycle.0.0": [2]}),
    ("replay: the steps do not join", {"parts.0.head.0": None}),
    ("replay: a stretch", {"parts.0.prefix.0.0": []}),
    ("replay: a stretch", {"parts.0.prefix.0.0": [1]}),
    ("malformed play", {"parts.0.prefix.0.1": 0}),
    ("malformed play", {"parts.0.prefix.0.0": [-3]}),
    ("malformed start", {"parts.0.start": -2}),
    ("malformed part", {"parts.0.start": GONE}),
    ("valid", {"claim.cap": [9], "parts.0.guards": [[[0, 6, -1, 6], [4, 6, -1, 6]]]}),
    ("guard", {"claim.cap": [9], "parts.0.guards": [[[1, 6, -1, 6], [4, 6, -1, 6]]]}),
    ("guard", {"claim.cap": [9], "parts.0.guards": [[[0, 6, -1, 6], [3, 6, -1, 6]]]}),
    ("guard", {"claim.cap": [9], "parts.0.guards": [[[0, 6, -1, 7], [4, 6, -1, 7]]]}),
    ("guard", {"claim.cap": [9], "parts.0.guards": [[[-9] * 4, [9] * 4]], "game.edges.2.weight": [6]}),
    ("guard", {"parts.0.guards": [[[-9] * 4, [9] * 4]]}),
    # The first lap survives, and the cap then leaves too little for the second.
    (
        "valid",
        {
            "game.edges.0.weight": [-5],
            "game.edges.1.weight": [9],
            "game.edges.2.weight": [-2],
            "claim.cap": [6],
            "claim.credit": "any",
            "parts.0.prefix": [],
            "parts.0.cycle": [[[0, 1, 2], 1]],
        },
    ),
    (
        "valid",
        {
            "game.edges.0.weight": [-5],
            "game.edges.1.weight": [9],
            "game.edges.2.weight": [-2],
            "claim.cap": [6],
            "claim.credit": "any",
            "parts.0.prefix": [[[0, 1, 2], 3]],
            "parts.0.cycle": [],
        },
    ),
)

WALK = altered(LAPS, {"kind": "walk", "player": GONE, "cap": None, "threshold": None, "credit": [1]})
cases(
    "a walk",
    certificate(CHARGE, "solve", "win", {"winner": 1}, [WALK], credit=[1]),
    "The controller wins",
    ("replay", {"claim.credit": [0], "parts.0.credit": [0]}),
    ("replay", {"parts.0.cycle": []}),
    ("replay", {"claim.cap": [6], "parts.0.cap": [6]}),
    ("alone", {"game.states.0.player": 2}),
    ("valid", {"game.states.1.player": 2}),
    ("covering", {"game.initial": "b"}),
    ("memory", {"claim.strategies": "memory-at-most-9"}),
    ("malformed part", {"parts.0.guards": [None]}),
)

# "Charge below 3, and else spend 3 at b". Only b is even, so the proof must see that the level rises at a.
BOXES = graph(1, [0, 0, 1], [(0, 0, 0), (0, 0, 1), (1, 1, 2), (2, 2, 0)]) | {
    "kind": "boxes",
    "cap": [4],
    "threshold": None,
    "credit": [0],
    "limit": [4],
    "start": [0],
    "root": 0,
    "low": [[0], [3], [0]],
    "high": [[2], [4], [1]],
    "covers": [[[0, 3], 0, 1], [2], [3]],
    "layers": [layer("floor", [2, 2, 2]), layer("rank", [2, 1, 0]), layer("drain", [0], [0, 1])],
}
del BOXES["player"]
RULED = game([(1, 1), (1, 0)], [("aa", 2), ("ab", -3), ("ba", 0)])
cases(
    "boxes",
    certificate(RULED, "check", "accepted", {"player": 1}, [BOXES], credit=[0], cap=[4]),
    "Some machine for the controller wins",
    ("inductive", {"game.edges.1.weight": [-4]}),
    ("inductive", {"game.edges.1.weight": [-2]}),
    ("valid", {"game.edges.0.weight": [9]}),
    ("exhausted", {"game.edges.0.weight": [0]}),
    ("parity", {"game.states.1.priority": 1, "parts.0.layers.0.values": [3, 3, 3]}),
    ("inductive", {"parts.0.covers.0": [[0, 4], 0, 1]}),
    ("inductive", {"parts.0.covers.0": [[0, 2], 0, 1]}),
    ("inductive", {"parts.0.covers.1": [0]}),
    ("potential", {"parts.0.layers.2.weightings": [[1, 0]]}),
    ("capacity", {"parts.0.high.1": [5]}),
    ("capacity", {"claim.cap": [3], "parts.0.cap": [3]}),
    ("initial", {"parts.0.start": [1]}),
    ("initial", {"parts.0.root": 1}),
    ("closed", {"game.states.0.player": 2}),
    ("covering", {"game.initial": "b"}),
    ("memory", {"claim.strategies": "memory-at-most-9"}),
    ("malformed covers", {"parts.0.covers.2": GONE}),
    ("malformed low", {"parts.0.low.2": [-1]}),
    ("malformed part", {"parts.0.root": GONE}),
)

# Each loop at a gains 3 in one dimension and loses 1 in the other. From b, a detour leads to a.
PUSHES = game([(1, 0), (2, 1)], [("aa", 3, -1), ("aa", -1, 3), ("ba", 0, 0), ("ab", 0, 0)], 2)
PUSHERS = [{"moves": [d], "corners": [[1 - d, d], [1, 1]], "potentials": [[0], [0]]} for d in (0, 1)]
ZONE = {"first": 0, "last": 0, "tree": [[0, 1], 0, 1], "strategies": PUSHERS}
STEERING = {"kind": "steering", "cap": None, "threshold": None, "credit": ["any", "any"], "starts": [0, 1]}
STEERING |= {"scale": ["1", "1"], "pace": 2, "margin": "1", "rank": [0, 1], "detour": [-1], "zones": [ZONE]}
STRATEGY = "parts.0.zones.0.strategies.0"
WIDE = {"parts.0.zones.0.last": 1} | {
    f"parts.0.zones.0.strategies.{d}": PUSHERS[d] | {"moves": [d, -1], "potentials": [[0, 1], [0, 2]]} for d in (0, 1)
}


def with_credit(*credit):
    return {"claim.credit": list(credit), "parts.0.credit": list(credit)}


cases(
    "steering",
    certificate(PUSHES, "solve", "win", {"winner": 1}, [STEERING]),
    "The controller wins",
    ("potential", {"game.edges.0.weight": [2, -1]}),
    ("potential", {"parts.0.margin": "4/3"}),
    ("valid", {"parts.0.margin": "2/3"}),
    ("potential", {"parts.0.scale": ["1", "3/2"]}),
    ("valid", {"parts.0.scale": ["1/2", "1/2"], "game.edges.0.weight": [6, -2], "game.edges.1.weight": [-2, 7]}),
    ("margin", {"parts.0.margin": "0"}),
    ("margin", {"parts.0.margin": "any"}),
    ("margin", {"parts.0.scale": ["-1", "1"]}),
    ("unsteered", {"parts.0.scale": ["1", "0"]}),
    (
        "valid",
        {
            "parts.0.scale": ["0", "0"],
            "game.edges.0.weight": [0, 0],
            "parts.0.zones.0.tree": [0],
            **with_credit(0, 0),
            "parts.0.zones.0.strategies": [{"moves": [0], "corners": [], "potentials": []}],
        },
    ),
    ("tree: a corner", {"parts.0.zones.0.tree": [0]}),
    ("tree: a corner", {"parts.0.zones.0.tree": [[0, 1], 1, 0]}),
    ("tree: a split", {"parts.0.zones.0.tree": [[0, 0], 0, 0]}),
    ("tree: a split", {"parts.0.zones.0.tree": [[0, 2], 0, 1]}),
    ("tree: a split", {"parts.0.zones.0.tree": [[0, 1]] * 400}),
    (
        "valid",
        {
            "parts.0.zones.0.tree": [[0, 1], [0, 1], 0, [0, 1], 0, 0, 1],
            f"{STRATEGY}.corners.2": [3, 1],
            f"{STRATEGY}.corners.3": [5, 3],
            f"{STRATEGY}.potentials": [[0]] * 4,
        },
    ),
    ("parity", {"game.states.0.priority": 1}),
    ("zone", {f"{STRATEGY}.moves": [3]}),
    ("zone", {"game.states.0.player": 2}),
    ("legal", {f"{STRATEGY}.moves": [2]}),
    ("legal", {f"{STRATEGY}.moves": [-1]}),
    ("detour", {"game.edges.2.to": "b"}),
    ("detour", {"parts.0.zones": []} | {"parts.0.detour": [0, -1]}),
    ("detour", {"parts.0.rank": [-1, 1], "parts.0.zones": []}),
    ("closed", {"parts.0.rank": [0, -1], "parts.0.detour": []}),
    ("covering", {"parts.0.starts": [1]}),
    ("nested", {"parts.0.zones.1": ZONE | {"last": 1}}),
    ("nested", {"parts.0.zones.0": ZONE | {"first": 1}, "parts.0.zones.1": ZONE, "parts.0.detour": []}),
    ("valid", WIDE),
    ("potential", WIDE | {f"{STRATEGY}.potentials.1": [0, 1]}),
    ("parity", WIDE | {"game.states.0.priority": 2}),
    ("valid", with_credit(2112, 2112)),
    ("initial", with_credit(2112, 2111)),
    ("initial", {"claim.cap": [2111, "any"], "parts.0.cap": [2111, "any"]}),
    ("valid", WIDE | with_credit(2380, 2380)),
    ("initial", WIDE | with_credit(2379, 2380)),
    ("memory", {"claim.strategies": "memory-at-most-9"}),
    ("malformed corners", {f"{STRATEGY}.corners.0": [0, 0]}),
    ("malformed corners", {f"{STRATEGY}.corners.0": [2, -1]}),
    ("malformed potentials", {f"{STRATEGY}.potentials.1": GONE}),
    ("malformed pace", {"parts.0.pace": 0}),
    ("malformed part", {"parts.0.pace": GONE}),
)

cases(
    "steering, further",
    certificate(PUSHES, "solve", "win", {"winner": 1}, [STEERING]),
    "The controller wins",
    ("valid", {"parts.0.pace": 1}),
    ("valid", {f"{STRATEGY}.potentials": [[5], [5]]} | with_credit(2112, 2112)),
    ("potential", {f"{STRATEGY}.potentials": [[5], [5]], "game.edges.0.weight": [2, -1]}),
    ("unsteered", WIDE | {"parts.0.scale": ["1", "0"]}),
    ("parity", {"game.states.0.priority": 3}),
    ("parity", WIDE | {"parts.0.rank": [0, 0], "parts.0.zones.0.last": 0, "parts.0.detour": []}),
)

# The second zone has only b, whose one edge leads down to a.
LEAVER = {"moves": [-1], "corners": [[1, 0], [0, 1], [2, 1]], "potentials": [[0]] * 3}
TWO_ZONES = {"zones": [ZONE, {"first": 1, "last": 1, "tree": [0], "strategies": [LEAVER]}], "detour": []}
cases(
    "a zone that the opponent leaves",
    altered(
        certificate(PUSHES, "solve", "win", {"winner": 1}, [STEERING | TWO_ZONES | {"margin": "2/3"}]),
        {"game.states.1.priority": 0},
    ),
    "The controller wins",
    ("zone", {"game.states.1.player": 1, "parts.0.zones.1.strategies.0.moves": [2]}),
)

WIDER = {key: [*BOXES[key], 0] for key in ("cap", "credit", "limit", "start")}
WIDER |= {key: [[*row, 0] for row in BOXES[key]] for key in ("low", "high")}
WIDER["layers"] = [*BOXES["layers"][:2], layer("drain", [0], [0, 0, 1, 0])]
cases(
    "boxes in two dimensions",
    certificate(
        game([(1, 1), (1, 0)], [("aa", 2, 0), ("ab", -3, 0), ("ba", 0, 0)], 2),
        *("solve", "win", {"winner": 1}, [BOXES | WIDER]),
        credit=[0, 0],
        cap=[4, 0],
    ),
    "The controller wins",
    ("capacity", {"parts.0.high.1": [5, 0]}),
    ("capacity", {"claim.cap": [3, 0], "parts.0.cap": [3, 0]}),
    ("inductive", {"game.edges.1.weight": [-4, 0]}),
    ("inductive", {"game.edges.1.weight": [-2, 0]}),
    ("initial", {"parts.0.start": [1, 0]}),
)


def boxed(edges, state, steps, ranges, covers, layers):
    """States a and b are odd, and c is even. The play starts at the top of the first box, under a cap of 4."""
    low, high = ([[ends[side]] for ends in ranges] for side in (0, 1))
    fields = {"low": low, "high": high, "covers": covers, "layers": layers, "start": high[0], "credit": [4]}
    part = altered(BOXES | graph(1, state, steps) | fields, {"player": GONE})
    played = game([(1, 1), (1, 1), (1, 0)], [*edges, ("cc", 0)])
    return certificate(played, "solve", "win", {"winner": 1}, [part], credit=[4], cap=[4])


PEELED = [layer("rank", [2, 2, 1, 0]), layer("floor", [2, 2, 2, 2])]
cases(
    "a loop that falls, since the cap spills its gain",
    boxed(
        [("ab", 5), ("ba", -2), ("ac", 0)],
        [0, 1, 0, 2],
        [(0, 0, 1), (1, 1, 2), (1, 1, 0), (2, 2, 3), (3, 3, 3)],
        [(3, 4), (4, 4), (2, 2), (2, 2)],
        [[0], [1], [3], [4]],
        [*PEELED, layer("drain", [1, 0], [1, 0]), layer("rank", [1, 0])],
    ),
    "The controller wins",
)
cases(
    "a loop that rises up to the cap",
    boxed(
        [("ab", 2), ("ba", 0), ("ac", 0)],
        [0, 1, 0, 2],
        [(0, 0, 1), (1, 1, 0), (1, 1, 2), (2, 2, 3), (3, 3, 3)],
        [(0, 2), (2, 4), (3, 4), (3, 4)],
        [[0], [[0, 3], 1, 2], [3], [4]],
        [*PEELED, layer("drain", [0, 1], [0, 1])],
    ),
    "The controller wins",
    ("potential", {"parts.0.high.0": [4], "parts.0.covers.1": [1]}),
)
cases(
    "a play that starts at the cap",
    certificate(CHARGE, "check", "rejected", {"player": 1}, [altered(LAPS, {"prefix.0.1": 1})], credit=[6], cap=[6]),
    "Some machine",
    ("valid", {"parts.0.guards": [[[6, 6, -1, 6], [6, 6, -1, 6]]]}),
)
cases(
    "a self-loop beside other steps",
    certificate(TRADES, "solve", "lose", {"winner": 2}, [DRAINER]),
    "The controller loses",
    ("malformed layers.nodes", {"parts.0.layers.0": layer("rank", [0])}),
    ("parity: a step changes", {"parts.0.layers.0": layer("floor", [0, -1])}),
)
CROWDED = {
    "parts.0.state.2": 1,
    "parts.0.bound.0.2": 0,
    "parts.0.layers": [layer("floor", [1] * 3), layer("rank", [1, 0, 0])],
}
CROWDED |= {"parts.0.tail": [0, 1, 1, 2, 2], "parts.0.edge": [1, 2, 3, 2, 3], "parts.0.head": [1, 0, 0, 0, 0]}
cases(
    "one crowded state",
    altered(WIN, CROWDED),
    "The controller wins",
    ("memory", {"claim.strategies": "memory-at-most-1"}),
)

STILL = game([(1, 0), (1, 0)], [("ab", 0), ("ba", 0)])
RING_STEPS = [(0, 0, 1), (1, 1, 0)]
EVEN = machine(1, [0, 1], RING_STEPS, [[0, 0]], [layer("floor", [1, 1])], [[0, ["any"]]], threshold=["0"])
cases(
    "a clock whose weights are all 0",
    certificate(STILL, "solve", "win", {"winner": 1}, [EVEN], threshold=["0"]) | {"clock": [CLOCK | {"unit": 0}]},
    "The controller wins",
)
SLOW = [layer("drain", [0, 0], [1]), layer("rank", [1, 0])]
cases(
    "a value whose ticks differ",
    certificate(
        RING,
        *("value", "win", {"dimensions": [0], "winning": [["0"]], "losing": [["1"]], "value": None}),
        [EVEN, machine(2, [0, 1], RING_STEPS, [["any"] * 2], SLOW, [[0, ["any"]]], threshold=["1"])],
        threshold=["0"],
    )
    | {"clock": [CLOCK | {"ticks": [0, 2]}]},
    "Mean payoffs",
    ("value: its bounds", {"answer.value": "0"}),
)

TEXT = json.dumps(WIN)
PACKED = gzip.compress(TEXT.encode())
# Each layer that drops nothing costs its bytes once, and each of 300 dimensions again.
IDLE = machine(2, [0], [(0, 0, 0)] * 300, [[0]] * 300, [layer("rank", [0])] * 300, [])
FILES = [
    ("a byte order mark", TEXT.encode("utf-8-sig"), "valid"),
    ("UTF-16", TEXT.encode("utf-16"), "valid"),
    ("gzip", PACKED, "valid"),
    ("gzip that is cut short", PACKED[:-1], "malformed file"),
    ("gzip that goes on", PACKED + PACKED, "malformed file"),
    ("a bomb", gzip.compress(TEXT.encode() + b" " * (20 << 20)), "malformed file"),
    ("nothing", b"", "malformed file"),
    ("a list", b"[]", "malformed certificate"),
    ("deep brackets", b"[" * 100_000, "malformed file"),
    ("a repeated key", ('{"verdict": "lose", ' + TEXT[1:]).encode(), "malformed file: an object repeats"),
    ("not a number", TEXT.replace("[-1]", "[NaN]").encode(), "malformed file"),
    ("a float", TEXT.replace("[-1]", "[-1.0]").encode(), "malformed game.edges.weight"),
    ("a long number", TEXT.replace("[-1]", f"[{'1234567890' * 400}]").encode(), "valid"),
    ("a longer number", TEXT.replace("[-1]", f"[{'1234567890' * 400}1]").encode(), "malformed file: a number"),
    ("needless work", certificate(game([(1, 0)], [("aa", *[0] * 300)], 300), "solve", "win", {}, [IDLE]), "work"),
]
