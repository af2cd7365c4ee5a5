"""Files are written whole or not at all, and never over an input."""

import importlib
import os
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from arena.errors import InputError, shown
from megcert.formats.source import COMPRESSORS, plain_suffix


def extension(path: str | Path, known: tuple[str, ...]) -> str:
    """The path's extension, ignoring any for compression. It must be in `known`, whose first is the default."""
    if (suffix := plain_suffix(path) or known[0]) not in known:
        raise InputError(
            f"the extension {shown(suffix)} names no format for this", f"use {', '.join(known)}", file=str(path)
        )
    return suffix


def encoded(content: str | bytes, path: str | Path) -> bytes:
    data = content.encode() if isinstance(content, str) else content
    if not (module := COMPRESSORS.get(Path(path).suffix.lower())):
        return data
    return bytes(importlib.import_module(module).compress(data, **{"mtime": 0} if module == "gzip" else {}))


def check_outputs(outputs: Iterable[str | Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Refuses, before any work, an output that would replace an input or another output, or that has no folder."""
    taken = [(path, "an input") for path in inputs if path and path != "-"]
    for output in filter(None, outputs):
        if output == "-":
            continue
        for other, role in taken:
            both_exist = os.path.exists(output) and os.path.exists(other)
            if os.path.samefile(output, other) if both_exist else os.path.realpath(output) == os.path.realpath(other):
                raise InputError(f"this output is also {role}", "choose another name", file=str(output))
        if os.path.isdir(output) or not os.path.isdir(os.path.dirname(os.path.abspath(output))):
            cause = "this is a folder" if os.path.isdir(output) else "its folder does not exist"
            raise InputError(cause, "name a file in a folder that exists", file=str(output))
        taken.append((output, "another output"))


def write_whole(path: str | Path, content: str | bytes) -> None:
    """The file appears complete or not at all. `-` is standard output."""
    data = content.encode() if isinstance(content, str) else content
    if str(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        with tempfile.TemporaryDirectory(prefix=".megcert-", dir=target.parent) as folder:
            (draft := Path(folder, "draft")).write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", "check the path", file=str(path)) from None


def write_encoded(path: str | Path, content: str | bytes) -> None:
    """Writes a file whole, and compressed if its name ends in .gz, .bz2 or .xz."""
    write_whole(path, encoded(content, path))


def make_folder(path: str | Path) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", "check the path", file=str(path)) from None
    return Path(path)
