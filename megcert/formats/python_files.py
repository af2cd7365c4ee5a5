"""A Python file that the user has named. It is run as a module, and gives a game or a controller."""

import contextlib
import os
import re
import sys
import traceback
import weakref
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from arena.errors import InputError, LimitReached, shown, suggestion
from arena.game import Game, noted
from megcert.formats.python_imports import files_read, importing_from, modules_in
from megcert.formats.source import Reading, Source
from megcert.strategies.kind import Kind
from megcert.strategies.rules.following import unnamed_function

_RUN_HERE = weakref.WeakSet[ModuleType]()
_MODELS: dict[str, tuple[str, ModuleType]] = {}  # by real path, the text and the module of a model's latest run
_IMPORTED = "the strategy's file was imported before, so it counts as it was then"


def read(source: Source, reading: Reading) -> Game | Kind:
    return _controller(source, reading) if reading.wanted == "strategy" else _model(source, reading)


def _controller(source: Source, reading: Reading) -> Kind:
    """The controller function in a Python file.

    A file that has run already does not run again, since the game's states may hold members of its Enums.
    """
    from megcert.strategies.rules.functions import FunctionKind

    path, name = os.path.realpath(source.name), reading.function or reading.member
    if name is None:
        raise unnamed_function(re.findall(r"(?m)^def\s+(\w+)", source.text))
    text, model = _MODELS.get(path, ("", None))
    own = model if text == source.text else None
    imported = None if own else _imported(path)
    with files_read() as read, contextlib.nullcontext(ran) if (ran := own or imported) else module_of(source) as module:
        function = member_of(module, name, f"define it, as in def {name}(state, levels)")
    if not callable(function) or isinstance(function, type):
        raise InputError(f"{name} is {shown(function)}, and not a function", "name the controller")
    kind = FunctionKind(function, [_IMPORTED] if imported else [])
    kind.files, kind.code_options = (*kind.files, *files_beside(path), *read), ("function",)
    return kind


def _imported(path: str) -> ModuleType | None:
    module = sys.modules.get(_module_name(path))
    is_same = module not in _RUN_HERE and os.path.realpath(getattr(module, "__file__", None) or "") == path
    return module if is_same else None


def _module_name(path: str) -> str:
    return Path(path).name.partition(".")[0]


def _model(source: Source, reading: Reading) -> Game:
    """The module's `game`, or the member that was named. A function is called, and must return the game."""
    name = reading.member or "game"
    with files_read() as read, module_of(source) as module:
        found = member_of(
            module,
            name,
            f"define it, as in {name} = megcert.explore(start, moves), or name another, as in FILE.py:NAME",
        )
        game = found() if callable(found) else found
    _MODELS[os.path.realpath(source.name)] = source.text, module
    if not isinstance(game, Game):
        raise InputError(f"{name} is {shown(game)}, and not a game", "make it with megcert.explore or megcert.Game")
    return noted(game, format="python", files=(*game.origin.files, *files_beside(source.name), *read))


def member_of(module: ModuleType, name: str, fix: str) -> Any:
    if not hasattr(module, name):
        raise InputError(f"the file defines no {shown(name)}", suggestion(name, vars(module), fix))
    return getattr(module, name)


def files_beside(path: str) -> list[str]:
    """The modules that have been imported from the file's own folder."""
    return list(modules_in(os.path.dirname(os.path.realpath(path))).values())


@contextlib.contextmanager
def module_of(source: Source) -> Iterator[ModuleType]:
    """Runs the file under its own name, with its folder on the path. An error in the block names the file's line.

    What the file prints goes to standard error, so that standard output holds the result alone.
    """
    path = os.path.realpath(source.name)
    module = ModuleType(_module_name(path))
    module.__file__ = path
    try:
        with importing_from(os.path.dirname(path)), contextlib.redirect_stdout(sys.stderr):
            earlier = sys.modules.get(module.__name__)
            if earlier is None or earlier in _RUN_HERE:  # never in place of a library of the same name
                sys.modules[module.__name__] = module
            _RUN_HERE.add(module)
            exec(compile(source.text, path, "exec"), vars(module))
            yield module
    except (InputError, LimitReached, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        said = " ".join([error.msg if isinstance(error, SyntaxError) else str(error), *getattr(error, "__notes__", ())])
        fix = 'mend it, or put what a script does under `if __name__ == "__main__":`'
        raise InputError(
            f"running it raises {type(error).__name__}: {said}", fix, f"line {line}" if line else ""
        ) from None
