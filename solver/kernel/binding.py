"""The compiled kernel as an `Engine`."""

from __future__ import annotations

import ctypes
import functools
import importlib.util
import math
from typing import Any

import numpy as np

from arena.integers import Array, Vector
from solver.board import Board

INSTRUCTIONS = ("portable", "avx2", "avx512")
LARGEST_CAP = 1 << 60
_OUT_OF_MEMORY, _TOO_WIDE = 1, 2


class TooWide(Exception):
    """The lists have grown so long that tables would be faster."""


@functools.cache
def library() -> Any:
    """The compiled code, or None if the package was installed without a C compiler."""
    found = importlib.util.find_spec("solver.kernel._native")
    if found is None or found.origin is None:
        return None
    native = ctypes.CDLL(found.origin)
    native.kernel_new.restype = native.log_rows.restype = ctypes.c_void_p
    native.log_size.restype = ctypes.c_int64
    return native


def table_bytes(caps: Vector) -> int | None:
    """The size of one state's table, or None where the caps rule tables out."""
    if not 1 <= len(caps) <= 32 or max(caps) >= 65535:
        return None
    size = math.prod(cap + 1 for cap in sorted(caps)[:-1]) * (1 if max(caps) < 255 else 2)
    return size if size < 1 << 30 else None


def _word(value: Array | int) -> ctypes.c_int64:
    return ctypes.c_int64(value.ctypes.data if isinstance(value, np.ndarray) else value)


class Region:
    """A pointer to each state's set."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.sets = kernel, np.zeros(kernel.size, dtype=np.uintp)

    def __del__(self) -> None:
        if self.kernel.handle:
            self.kernel.call("region_free", self.sets)


class Kernel:
    """Lists raise `TooWide` once an update costs more than `patience`, unless that is 0."""

    handle = 0

    def __init__(
        self,
        board: Board,
        caps: Vector,
        tables: bool,
        budget: int,
        patience: int = 0,
        instructions: str = "avx512",
        threads: int = 1,
    ) -> None:
        self.size, self.width, self.native = board.size, len(caps) + 1, library()
        self.everywhere = np.arange(board.size)
        # A weight beyond every cap acts like any other beyond it.
        weight = board.weight.clip(-LARGEST_CAP - 1, LARGEST_CAP + 1) if board.weight.dtype == object else board.weight
        columns = (
            board.player,
            board.start,
            board.source[board.incoming[1]],
            board.target,
            weight,
            *board.incoming,
            np.array(caps),
        )
        self.arrays = [np.ascontiguousarray(column, dtype=np.int64) for column in columns]
        pointers = np.array([array.ctypes.data for array in self.arrays], dtype=np.uintp)
        settings = tables, INSTRUCTIONS.index(instructions), budget, min(patience, 1 << 48), threads
        arguments: list[Array | int] = [board.size, len(caps), pointers, *settings]
        self.handle = self.native.kernel_new(*map(_word, arguments)) or 0
        if not self.handle:
            raise MemoryError

    def __del__(self) -> None:
        if self.handle:
            self.call("kernel_free")
            self.handle = 0

    def call(self, name: str, *arguments: Array | int) -> Any:
        return getattr(self.native, name)(*map(_word, (self.handle, *arguments)))

    def _attempt(self, name: str, *arguments: Array | int) -> None:
        if status := self.call(name, *arguments):
            raise {_OUT_OF_MEMORY: MemoryError, _TOO_WIDE: TooWide}[status]

    def uniform(self, full: bool) -> Region:
        region = Region(self)
        self.call("region_fill", region.sets, full)
        return region

    def patched(self, region: Region, patch: Region, states: Array) -> Region:
        copy = Region(self)
        self.call("region_copy", copy.sets, region.sets, self.everywhere, self.size)
        self.call("region_copy", copy.sets, patch.sets, states, len(states))
        return copy

    def differing(self, smaller: Region, larger: Region) -> Array:
        differs = np.zeros(self.size, dtype=bool)
        self.call("region_differs", smaller.sets, larger.sets, differs)
        return np.flatnonzero(differs)

    def shrink(self, region: Region, floor: Region, changed: Array, watched: int = -1) -> None:
        self._attempt("settle", region.sets, floor.sets, changed, len(changed), False, False, watched)

    def grow(self, region: Region, ceiling: Region, changed: Array, logging: bool) -> None:
        self._attempt("settle", region.sets, ceiling.sets, changed, len(changed), True, logging, -1)

    def record(self, region: Region, known: Region, states: Array) -> None:
        self._attempt("region_record", region.sets, known.sets, states, len(states))

    def log_size(self) -> int:
        return int(self.call("log_size"))

    def truncate(self, size: int) -> Array:
        cut = np.empty((self.log_size() - size, self.width), dtype=np.int64)
        if len(cut):
            ctypes.memmove(cut.ctypes.data, self.call("log_rows") + 8 * size * self.width, cut.nbytes)
        self.call("log_truncate", size)
        return cut
