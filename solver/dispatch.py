"""Runs a fixed point on the engine that suits it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from arena.integers import Vector
from solver.board import Board
from solver.engine import Effort, Engine, Extent
from solver.kernel.binding import LARGEST_CAP, Kernel, ListKernel, Settings, TooWide, library, table_bytes
from solver.levels import Levels
from solver.reference import Reference

ENGINES = ("reference", "lists", "tables", "levels")
T = TypeVar("T")


def on_best_engine(
    run: Callable[[Engine[Any]], T], board: Board, box: Extent, memory: int, effort: Effort, name: str, threads: int
) -> T:
    """Runs a fixed point on lists, and starts it again on tables once those would be faster. One dimension has levels.

    `name` may insist on one of `ENGINES`, followed by a slash and an instruction set.
    """
    storage, _, instructions = name.partition("/")
    if storage == "reference" or library() is None or max(box.caps, default=0) > LARGEST_CAP:
        return run(Reference(board, box, effort))
    if len(box.caps) == 1 and not box.banked and storage in ("", "levels"):
        return run(Levels(board, box, effort))
    settings = Settings(memory, effort, instructions or "avx512", threads)
    all_tables = _region_bytes(board, box.caps)
    tables_fit = all_tables is not None and all_tables * (3 if board.has_parity else 1) < 0.8 * memory
    if storage != "tables" or not tables_fit:
        patience = _table_work(board, box.caps) if tables_fit and not storage else 0
        kernel = ListKernel(board, box, replace(settings, patience=patience))
        try:
            found = run(kernel)
        except TooWide:
            del kernel
        else:
            kernel.call("kernel_persevere")
            return found
    effort.spend((all_tables or 0) // 16)
    return run(Kernel(board, box, replace(settings, tables=True)))


def _region_bytes(board: Board, caps: Vector) -> int | None:
    size = table_bytes(caps)
    return None if size is None else size * board.size


def _table_work(board: Board, caps: Vector) -> int:
    """Roughly what updating one table costs, in the units in which lists count their work."""
    *rest, columns, value = 0, *sorted(caps)
    vectors = math.prod(cap + 1 for cap in rest) * ((columns + 1) * (1 if value < 255 else 2) // 64 + 1)
    return (30 + vectors // 5) * (1 + len(board.source) // board.size)
