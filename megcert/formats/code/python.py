"""A program as one Python file that imports only from the standard library."""

from collections.abc import Iterable, Iterator, Sequence

from arena.claim import Amount
from arena.errors import printable
from megcert.formats.code.program import Program, filled, template

CONSTANT = r"(?m)^([A-Z_]++) = (-?(?:0x)?[0-9a-f]++)$"
TABLE = r"(?m)^([A-Z_]++) = \(([-0-9a-fx,\s]*+)\)$"
_IMPORTS = "from bisect import bisect_left\nfrom collections.abc import Mapping\nfrom fractions import Fraction\n"


def comment(lines: Sequence[str]) -> str:
    return "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines)


def _number(value: int) -> str:
    """Python refuses a decimal of thousands of digits."""
    return str(value) if value.bit_length() < 2000 else hex(value)


def _amount(value: Amount) -> str:
    top, bottom = map(_number, value.as_integer_ratio())
    return top if bottom == "1" else f"Fraction({top}, {bottom})"


def _tuple(name: str, items: Iterable[str]) -> str:
    listed = list(items)
    return f"{name} = (\n{filled(listed)},\n)" if listed else f"{name} = ()"


def _words(program: Program) -> Iterator[str]:
    words = program.words
    if program.kind == "signals":
        yield _tuple("INPUTS", map(ascii, words.inputs))
        yield _tuple("OUTPUTS", map(ascii, words.outputs))
        return
    yield _IMPORTS + ("from math import isqrt\n" if program.kind == "steering" else "")
    yield _tuple("STATES", map(ascii, words.states))
    yield _tuple("VARIABLES", map(ascii, words.variables))
    yield _tuple("VALUES", [] if words.values is None else (str(tuple(row)) for row in words.values.tolist()))
    yield _tuple("ACTIONS", map(ascii, words.actions))
    yield _tuple("AMOUNTS", map(ascii, program.amounts))
    yield _tuple("SCALE", map(_amount, program.scale))


def code(program: Program) -> str:
    """Python's integers have no limit, so its debts have none."""
    lines = list(_words(program))
    lines += [f"{name} = {_number(value)}" for name, value in program.constants.items() if name != "MOST_DEBT"]
    for name, table in (program.tables | program.hints).items():
        lines.append(_tuple(name.upper(), map(_number, table.tolist())))
    templates = program.templates if program.kind == "signals" else ["words", *program.templates]
    return "\n".join(lines) + "\n\n\n" + "\n\n".join(template(f"{name}.py.in") for name in templates)


def entries(text: str) -> list[str]:
    """Those of a table, from what `TABLE` finds."""
    return text.replace(",", " ").split()


def example(program: Program) -> list[str]:
    if program.kind == "signals":
        return ["controller = Controller()", "print(controller.step({}))"]
    arguments = ascii(program.words.states[program.start])
    if program.kind in ("rules", "shield"):
        levels = (-(-level // scale) for level, scale in zip(program.full_levels, program.scale, strict=True))
        arguments += f", [{', '.join(map(_number, levels))}]"
    if program.kind == "shield":
        return ["shield = Shield()", f"print(shield.allowed({arguments}))"]
    return ["controller = Controller()", f"print(controller.observe({arguments}))"]


def usage(program: Program) -> Iterator[str]:
    if program.kind == "signals":
        yield "Both are mappings from names to Booleans. After a ValueError nothing has changed."
        return
    results = "a list of names" if program.kind == "shield" else "an action's name, or None at the opponent's turn"
    yield f"It returns {results}. After a ValueError nothing has changed."
    if program.ends and program.kind != "shield":
        yield "Where the mission ends, it returns None and sets `done`. Any later call is a ValueError."
    if program.words.variables:
        yield "A state is its name, a tuple of its variables, or a mapping or an object that has them by name."
