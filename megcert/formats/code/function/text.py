"""The text of a table as one function, and the readers that turn such a text back into a controller."""

from collections.abc import Callable
from functools import partial
from typing import Any

from arena.errors import InputError
from arena.prepared import Prepared
from megcert.formats.code.function.c import CFunction
from megcert.formats.code.function.naming import Naming
from megcert.formats.code.function.outline import outline_of
from megcert.formats.code.function.python import PythonFunction
from megcert.strategies.c.kind import CKind
from megcert.strategies.rules.functions import FunctionKind
from megcert.strategies.rules.kind import RulesKind
from megcert.strategies.rules.table import Table

Reader = Callable[[str], RulesKind]


def function_text(game: Prepared, table: Table, name: str, prefix: str, suffix: str) -> tuple[str, list[str]]:
    """The code, and the paragraphs that say how to call it."""
    try:
        outline = outline_of(game, table)
        naming = Naming(game, outline, name, prefix, suffix)
        writer = (CFunction if suffix == ".c" else PythonFunction)(game, outline, naming)
        code = writer.code()
    except RecursionError:
        raise InputError("a condition is nested too deeply", "simplify it, or leave out --function") from None
    calling = (
        f"Call {name} at each state at which the controller moves, with the variables and the levels on arriving "
        "there, and take the action that it returns. The first row applies that matches and whose action exists."
    )
    if not outline.always_answers:
        calling += f" If none does, it returns {naming.none}, which no play of the claim meets."
    if any(branch.action is None for branch in outline.branches):
        calling += f" Where the mission has ended, it returns {naming.done}."
    outside = "The claim holds for as long as the world keeps to the model. Outside it, the rows apply as written."
    return code, [calling, " ".join([outside, *writer.usage()])]


def readers(name: str, suffix: str) -> tuple[Reader, Reader]:
    """The very readers of `check`. Those of C differ in the width of `int`."""
    if suffix == ".c":
        return partial(CKind, name=name, int_bits=32), partial(CKind, name=name, int_bits=16)
    return (partial(_python_function, name=name),) * 2


def _python_function(text: str, name: str) -> RulesKind:
    names: dict[str, Any] = {"__name__": "controller"}
    exec(compile(text, "<controller>", "exec"), names)
    return FunctionKind(names[name])
