"""The compiled kernel as an `Engine`."""

from __future__ import annotations

import ctypes
import functools
import importlib.util
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.integers import Array, Vector
from solver.board import Board
from solver.engine import CALL_EFFORT, Effort, Extent, Sought, TooMuchEffort

INSTRUCTIONS = ("portable", "avx2", "avx512")
LARGEST_CAP = 1 << 60
_SHRINK, _DESCEND, _GROW, _GROW_AND_LOG = range(4)  # as in kernel.h


class TooWide(Exception):
    """The lists have grown so long that tables would be faster."""


_FAILURES = {1: MemoryError, 2: TooWide, 3: TooMuchEffort}


@functools.cache
def library() -> Any:
    """The compiled code, or None if the package was installed without a C compiler."""
    found = importlib.util.find_spec("solver.kernel._native")
    if found is None or found.origin is None:
        return None
    native = ctypes.CDLL(found.origin)
    native.kernel_new.restype = ctypes.c_void_p
    native.log_rows.restype = ctypes.c_void_p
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


def _words(values: Array | Sequence[int]) -> Array:
    return np.ascontiguousarray(values, dtype=np.int64)


def word_weights(board: Board) -> Array:
    """The weights in 64 bits. A weight beyond every cap acts like any other beyond it."""
    weight = board.weight
    return _words(weight.clip(-LARGEST_CAP - 1, LARGEST_CAP + 1) if weight.dtype == object else weight)


class Region:
    """A pointer to each state's set."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.sets = np.zeros(kernel.size, dtype=np.uintp)

    def __del__(self) -> None:
        if self.kernel.handle:
            self.kernel.call("region_free", self.sets)


@dataclass(frozen=True)
class Settings:
    memory: int
    effort: Effort
    instructions: str = "avx512"  # the widest instruction set that the kernel may use
    threads: int = 1
    tables: bool = False
    patience: int = 0  # unless it is 0, lists raise `TooWide` once an update costs more


class Kernel:
    handle = 0

    def __init__(self, board: Board, box: Extent, settings: Settings) -> None:
        self.board = board
        self.size = board.size
        self.width = len(box.caps) + 1
        self.native = library()
        self.effort = settings.effort
        self.everywhere = np.arange(board.size)
        in_start, in_edge = board.incoming
        layout = board.player, board.start, board.predecessors, board.target, word_weights(board), in_start, in_edge
        bottomless = box.bottomless or (False,) * len(box.caps)
        self.caps = np.array(box.caps, dtype=np.int64)
        self.arrays = [*map(_words, layout), self.caps, _words(bottomless), self.effort.left]
        pointers = np.array([array.ctypes.data for array in self.arrays], dtype=np.uintp)
        arguments: list[Array | int] = [
            board.size,
            len(box.caps),
            pointers,
            box.debts,
            box.banked,
            settings.tables,
            INSTRUCTIONS.index(settings.instructions),
            settings.memory,
            min(settings.patience, 1 << 48),
            settings.threads,
        ]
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
            raise _FAILURES[status]

    def uniform(self, full: bool) -> Region:
        region = Region(self)
        self.call("region_fill", region.sets, full)
        return region

    def above(self, rows: Array) -> Region:
        region = self.uniform(False)
        self._attempt("region_include", region.sets, _words(rows), len(rows))
        return region

    def holds(self, region: Region, rows: Array) -> Array:
        held = np.zeros(len(rows), dtype=bool)
        self.call("region_holds", region.sets, _words(rows), len(rows), held)
        return held

    def patched(self, region: Region, patch: Region, states: Array) -> Region:
        copy = Region(self)
        self.call("region_copy", copy.sets, region.sets, self.everywhere, self.size)
        self.call("region_copy", copy.sets, patch.sets, states, len(states))
        return copy

    def differing(self, smaller: Region, larger: Region) -> Array:
        differs = np.zeros(self.size, dtype=bool)
        self.call("region_differs", smaller.sets, larger.sets, differs)
        return np.flatnonzero(differs)

    def descend(self, region: Region, watch: Sought = None, changed: Array | None = None) -> None:
        self._settle(region, self.uniform(False), self.everywhere if changed is None else changed, _DESCEND, watch)

    def shrink(self, region: Region, floor: Region, changed: Array) -> None:
        self._settle(region, floor, changed, _SHRINK, None)

    def grow(self, region: Region, ceiling: Region, changed: Array, logging: bool, watch: Sought = None) -> None:
        self._settle(region, ceiling, changed, _GROW_AND_LOG if logging else _GROW, watch)

    def _settle(self, region: Region, bound: Region, changed: Array, mode: int, watch: Sought) -> None:
        self.effort.spend(CALL_EFFORT + self.size)
        state, *credit = watch or (-1,)
        first = self.board.first_updates(len(changed))
        waking = first, len(first), changed, len(changed)
        self._attempt("settle", region.sets, bound.sets, *waking, mode, state, _words(credit))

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


class ListKernel(Kernel):
    """The kernel on lists. Unlike tables, they can change their caps."""

    def recap(self, caps: Vector) -> None:
        self.caps[:] = caps
        self.call("lists_recap")

    def cut(self, region: Region, before: Vector) -> tuple[Region, Array]:
        within, shrunk = Region(self), np.zeros(self.size, dtype=bool)
        self.call("region_copy", within.sets, region.sets, self.everywhere, self.size)
        self._attempt("lists_cut", within.sets, shrunk)
        return within, np.flatnonzero(shrunk)
