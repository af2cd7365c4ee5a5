"""What running a user's Python file brings in: the modules beside it, and the files that it reads."""

import contextlib
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

_OUR_PACKAGES = ("megcert", "arena", "certify", "solver")  # which are never imported a second time
_IMPORTS: dict[str, dict[str, tuple[str, bytes | None]]] = {}  # by folder and module, its file and what that held
_LISTENERS: list[dict[str, None]] = []


def modules_in(folder: str) -> dict[str, str]:
    """The real path of each module that has been imported from the folder, by the module's name."""
    files = {name: vars(m).get("__file__") for name, m in list(sys.modules.items()) if isinstance(m, ModuleType)}
    real = {name: os.path.realpath(file) for name, file in files.items() if isinstance(file, str)}
    return {
        name: file for name, file in real.items() if file.startswith(folder + os.sep) and "site-packages" not in file
    }


@contextlib.contextmanager
def importing_from(folder: str) -> Iterator[None]:
    """Puts the folder on the path. Python imports a name once, so what an earlier file imported is forgotten first
    if it has been edited since, or if this folder has a module of the same name.
    """
    for earlier, modules in list(_IMPORTS.items()):
        is_hiding = earlier != folder and any(_has_module(folder, name) for name in modules)
        if is_hiding or any(_content(file) != content for file, content in modules.values()):
            for name in modules_in(earlier).keys() & _IMPORTS.pop(earlier).keys():
                del sys.modules[name]
    before = set(sys.modules)
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):
            sys.path.remove(folder)
        new = {name: file for name, file in modules_in(folder).items() if name not in before}
        own = {name: (file, _content(file)) for name, file in new.items() if _has_module(folder, name)}
        _IMPORTS.setdefault(folder, {}).update(own)


def _has_module(folder: str, name: str) -> bool:
    top = os.path.join(folder, name.partition(".")[0])
    return name.partition(".")[0] not in _OUR_PACKAGES and (os.path.isfile(top + ".py") or os.path.isdir(top))


def _content(file: str) -> bytes | None:
    with contextlib.suppress(OSError):
        return Path(file).read_bytes()
    return None


@contextlib.contextmanager
def files_read() -> Iterator[dict[str, None]]:
    """Collects the real path of each file that is opened for reading in the block, such as a model's parameters."""
    _start_listening()
    _LISTENERS.append(found := dict[str, None]())
    try:
        yield found
    finally:
        _LISTENERS.pop()


@cache
def _start_listening() -> None:
    """Python cannot remove such a hook, so one serves all blocks."""

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        if _LISTENERS and event == "open" and not isinstance(arguments[0], int) and not arguments[2] & os.O_WRONLY:
            path = os.fsdecode(arguments[0])
            if not path.endswith(".pyc") and os.path.isfile(path):
                _LISTENERS[-1][os.path.realpath(path)] = None

    sys.addaudithook(on_event)
