"""Writes a plant as users write models and controllers: in Python with varied types, in PRISM, JSON and tables."""

import json
import random
from collections.abc import Iterable
from fractions import Fraction

from arena.units import spelled_amount
from megcert.fuzzing.plants import Action, Comparison, Plant, Row, Store

_HEAD = """\
import dataclasses, enum, math, typing
from decimal import Decimal
from fractions import Fraction
from megcert import Between

Mode = enum.Enum("Mode", "ECO FAST OFF TEST")
Act = enum.Enum("Act", {"go": "go", "rest": "rest", "work": "work"})
Named = typing.NamedTuple("Named", [("v", object), ("k", int)])
Frozen = dataclasses.make_dataclass("Frozen", ["v"], frozen=True)
Hidden = dataclasses.make_dataclass("Hidden", [("n", int, dataclasses.field(repr=False))], frozen=True)
"""
_VALUES = (
    ("0", "1", "2", "3"),
    ("Mode.ECO", "Mode.FAST", "Mode.OFF", "Mode.TEST"),
    ("None", "0.5", "(1, 2)", '"a,b"'),
    ("0.0", "0.1", "-2.5", "1e20"),
    ("()", "(0,)", "frozenset({1})", '""'),
    ('"FAST"', "Mode.FAST", '"None"', "None"),
)
_WRAPPERS = (("{}", "state"), ("Named({}, 7)", "state.v"), ("Frozen({})", "state.v"), ("({}, 7)", "state[0]"))
_ACTIONS = ('"{}"', '"{}"', "Act.{}", '("{}", 0)', 'ord("{}"[0])')
_MEMORIES = (("0", "1"), ("False", "True"), ("Hidden(0)", "Hidden(1)"), ("None", '"on"'), ("0", "0.0"))
_ARITHMETIC = (  # of a level and of an amount; the function is run as it is written, so the meaning may drift
    ("{level}", "{amount}"),
    ("{level}", "{amount}"),
    ("100 * {level} / 40", "2.5 * {amount}"),
    ("int({level} / {step})", "int({amount} / {step})"),
    ("float({level})", "float({amount})"),
    ("round({level} / {step}) % 3", "1"),
    ("math.sqrt({level})", "math.sqrt({amount})"),
    ("[3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5][int({level} // {step})]", "4"),
)


class PythonText:
    """A module with `START`, `moves`, the keywords of `explore` as `PROBLEM`, `game()`, and two controllers.

    `controller` does arithmetic on the levels. `table` is the plant's rows, for exact levels.
    """

    def __init__(self, plant: Plant, draw: random.Random) -> None:
        self._plant, self._draw = plant, draw
        self._values, (self._wrapper, self._part) = draw.choice(_VALUES), draw.choice(_WRAPPERS)
        self._action, self._memories = draw.choice(_ACTIONS), draw.choice(_MEMORIES)
        self.number = draw.choice(["float", "float", "Fraction", "Decimal"])
        if plant.form != "python":
            self._values, self._wrapper, self._part, self._action, self.number = (
                _VALUES[0],
                "Frozen({})",
                "state.v",
                '"{}"',
                "float",
            )

    def text(self) -> str:
        plant, places = self._plant, range(len(self._plant.actions))
        moves = (f"    {self._state(p)}: [{', '.join(map(self._move, plant.actions[p]))}]," for p in places)
        problem = {
            "avoid": self._among(plant.avoid),
            "visit": f"[{', '.join(map(self._among, plant.visit))}]",
            "opponent": self._among(plant.opponent),
            "reach": self._among(plant.reach) if plant.reach else "()",
            "also_from": f"[{', '.join(map(self._state, sorted(plant.also_from)))}]",
            "chance": '"fair"' if plant.is_fair else '"opponent"',
            "dimensions": "{" + ", ".join(f'"{store.name}": {self._table(store)}' for store in plant.stores) + "}",
        }
        lines = [
            _HEAD,
            f"START = {self._state(0)}",
            *("MOVES = {", *moves, "}"),
            f"PROBLEM = dict({', '.join(f'{key}={value}' for key, value in problem.items())})",
            "def moves(state):\n    return MOVES[state]",
            "def game():\n    import megcert\n    return megcert.explore(START, moves, **PROBLEM)",
            *self._function("controller", exact=False),
            *self._function("table", exact=True),
        ]
        return "\n".join([*lines, ""])

    def _state(self, place: int) -> str:
        return self._wrapper.format(self._values[place])

    def _among(self, places: Iterable[int]) -> str:
        return f"lambda state: state in [{', '.join(map(self._state, sorted(places)))}]"

    def _amount(self, amount: Fraction, number: str = "") -> str:
        text, number = spelled_amount(amount), number or self.number
        return text if amount.denominator == 1 or number == "float" else f'{number}("{text}")'

    def _range(self, low: Fraction, spread: Fraction) -> str:
        return f"Between({self._amount(low)}, {self._amount(low + spread)})" if spread else self._amount(low)

    def _move(self, action: Action) -> str:
        stores, outcomes = self._plant.stores, []
        for place, weights, spreads in action.outcomes:
            amounts = map(self._range, weights, spreads)
            named = (f'"{store.name}": {amount}' for store, amount in zip(stores, amounts, strict=True))
            outcomes.append(f"({self._state(place)}, {{{', '.join(named)}}})")
        work = f'{{"work": {action.work}}}' if any(store.is_ratio for store in stores) else "{}"
        return f"({self._action.format(action.name)}, {work}, [{', '.join(outcomes)}])"

    def _table(self, store: Store) -> str:
        keys = {"refill": self._among(store.refills)} if store.refills else {}
        keys |= {"per": '"work"'} if store.is_ratio else {}
        keys |= {"resolution": self._amount(store.step)} if store.is_stepped else {}
        keys |= {"overflow": '"lose"'} if store.overflows else {}
        return "{" + ", ".join(f'"{key}": {value}' for key, value in keys.items()) + "}"

    def _function(self, name: str, exact: bool) -> Iterable[str]:
        plant, remembers = self._plant, self._plant.memories > 1
        yield f"def {name}(state, levels{f', memory={self._memories[0]}' if remembers else ''}):"
        rows = list(plant.rows)
        if exact:  # a table needs no row for a place with one action
            rows += [Row(p, None, (), own[0].name, None) for p, own in enumerate(plant.actions) if len(own) == 1]
        for row in rows:
            offering = [p for p, own in enumerate(plant.actions) if row.action in (action.name for action in own)]
            tests = [self._is_at([p for p in offering if row.place in (None, p)])]
            tests += [] if row.memory is None else [self._remembers(row.memory)] * remembers
            tests += [self._comparison(each, exact) for each in row.comparisons]
            then = f", {'memory' if row.then is None else self._memories[row.then]}" if remembers else ""
            yield f"    if {' and '.join(tests)}:\n        return {self._action.format(row.action)}{then}"
        yield "    raise LookupError"

    def _is_at(self, places: list[int]) -> str:
        if len(places) == 1 and self._plant.form == "python" and self._draw.random() < 0.5:
            return f"state == {self._state(places[0])}"
        return f"{self._part} in [{', '.join(self._values[place] for place in places)}]"

    def _remembers(self, memory: int) -> str:
        value = self._memories[memory]
        return f"memory == {value} and isinstance(memory, ({value}).__class__)"

    def _comparison(self, comparison: Comparison, exact: bool) -> str:
        store, number = self._plant.stores[comparison.store], "Fraction" if exact else ""
        level, amount = _ARITHMETIC[0] if exact or self.number == "Decimal" else self._draw.choice(_ARITHMETIC)
        parts = {"amount": self._amount(comparison.amount, number), "step": self._amount(store.step)}
        return f"{level} {comparison.relation} {amount}".format(level=f'levels["{store.name}"]', **parts)


def prism_text(plant: Plant) -> str:
    lines = ["mdp", "module plant", f"  v : [0..{len(plant.actions)}];"]
    commands = [(f"[{action.name}] v={place}", action) for place, own in enumerate(plant.actions) for action in own]
    for guard, action in commands:
        updates = (f"1/{len(action.outcomes)}:(v'={outcome.place})" for outcome in action.outcomes)
        lines.append(f"  {guard} -> {' + '.join(updates)};")
    lines.append("endmodule")
    for d, store in enumerate(plant.stores):
        for name, field in ((store.name, "weights"), (f"more_{store.name}", "spreads")):
            amounts = ((guard, getattr(action.outcomes[0], field)[d]) for guard, action in commands)
            items = (f"{guard} : {spelled_amount(amount)};" for guard, amount in amounts)
            lines.append(f'rewards "{name}" {" ".join(items)} endrewards')
    lines.append(f'rewards "work" {" ".join(f"{guard} : {action.work};" for guard, action in commands)} endrewards')
    return "\n".join([*lines, ""])


def problem_text(plant: Plant, model: str) -> str:
    """The caps, credits and thresholds are left to the keywords."""

    def among(places: Iterable[int]) -> str:
        return '"' + (" | ".join(f"v={place}" for place in sorted(places)) or "false") + '"'

    lines = [f'model = "{model}"', f"avoid = {among(plant.avoid)}", f"visit = [{', '.join(map(among, plant.visit))}]"]
    lines += [f"reach = [{among(plant.reach)}]"] if plant.reach else []
    lines += ['chance = "fair"'] if plant.is_fair else []
    for store in plant.stores:
        lines += [f"[dimensions.{store.name}]", f"rewards = {{ {store.name} = 1, more_{store.name} = [0, 1] }}"]
        lines += [f"resolution = {spelled_amount(store.step)}"] if store.is_stepped else []
        lines += ['overflow = "lose"'] if store.overflows else []
        lines += [f"refill = {among(store.refills)}"] if store.refills else []
        lines += ['per = "work"'] if store.is_ratio else []
    return "\n".join([*lines, ""])


def game_text(plant: Plant) -> str:
    """Each action leads to a state of its own, at which its outcome is picked. That state's priority never counts."""
    states, edges, free = [], [], [0] * len(plant.stores)
    for place, (own, priority) in enumerate(zip(plant.actions, plant.priorities, strict=True)):
        states.append({"name": f"v={place}", "player": 1 + (place in plant.opponent), "priority": priority})
        for action in own:
            states.append({"name": (taken := f"{action.name} {place}"), "player": 2, "priority": 4})
            states[-1] |= {"chance": True} if plant.is_fair else {}
            edges.append({"from": f"v={place}", "to": taken, "weight": free, "action": action.name})
            for target, weights, spreads in action.outcomes:
                weight = [[int(w), int(w + more)] if more else int(w) for w, more in zip(weights, spreads, strict=True)]
                edges.append({"from": taken, "to": f"v={target}", "weight": weight})
    head = {"format": "megcert-game", "version": 1, "dimensions": [store.name for store in plant.stores]}
    starts = {"initial": "v=0", "also_from": [f"v={place}" for place in sorted(plant.also_from)]}
    return json.dumps(head | starts | {"states": states, "edges": edges})


def table_text(plant: Plant, draw: random.Random) -> str:
    """In a PRISM model, a place is a condition, a partial state, or a cell of the variable's own column."""
    style = draw.choice(["when", "state", "column"]) if plant.form == "prism" else "state"
    delimiter, variable = draw.choice(",;"), "v" if plant.form == "prism" else "remark"
    lines = ["# initial memory: m0", delimiter.join(["state", "memory", variable, "when", "action", "next", "note"])]
    for row in plant.rows:
        place = {} if row.place is None else {style: str(row.place)}
        tests = [f"v = {place['when']}"] if "when" in place else []
        tests += [f"{plant.stores[d].name} {relation} {spelled_amount(x)}" for d, relation, x in row.comparisons]
        memory, then = ("" if each is None else f"m{each}" for each in (row.memory, row.then))
        state = f"v={place['state']}" if "state" in place else "*"
        lines.append(delimiter.join([state, memory, place.get("column", ""), " & ".join(tests), row.action, then, "x"]))
    return "\n".join([*lines, ""])
