"""Runs the inner loops, which are written once in Python and run either compiled or interpreted.

A module with a `.pxd` file beside it is plain Python that the build also compiles for 64-bit arrays.
The source itself runs when there was no compiler, or when an array holds larger integers.
"""

import functools
import runpy
import sys
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def run_loop(loop: Callable[..., T], *arguments: Any) -> T:
    """Call a loop on integers and flat arrays. It writes its results into the arrays."""
    if any(isinstance(a, np.ndarray) and a.dtype == object for a in arguments):
        loop = _source(loop.__module__)[loop.__name__]
    # Indexing a memoryview gives Python integers, which cannot overflow.
    return loop(*(a.data if isinstance(a, np.ndarray) and a.dtype != object else a for a in arguments))


def int32_table(size: int) -> "array[int]":
    """An array of `size` 32-bit integers, all −1.

    A compiled loop that calls this function as its tables grow also lets Python notice a time limit or Ctrl-C.
    """
    return array("i", [-1]) * size


@functools.cache
def _source(module: str) -> dict[str, Any]:
    folder = Path(str(sys.modules[module].__file__)).parent
    return runpy.run_path(str(folder / f"{module.rpartition('.')[2]}.py"))
