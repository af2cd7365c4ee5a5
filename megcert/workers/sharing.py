"""Shares a supervised job's work among the cores."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from arena.errors import LimitReached
from megcert.workers.budget import cores
from megcert.workers.supervision import Child, silently

T = TypeVar("T")


def side_by_side(jobs: Sequence[Callable[[], T]]) -> list[T]:
    """Runs the jobs in parallel, and returns their results in order.

    All jobs but the first may run in child processes, so no job may rely on what another changes.
    """
    if cores() == 1 or not jobs:
        return [job() for job in jobs]
    children: list[Child] = []
    try:
        children.extend(Child.start(partial(silently, job)) for job in jobs[1:])
        return [jobs[0](), *map(_answer, children)]
    finally:
        for child in children:
            child.stop()


def _answer(child: Child) -> Any:
    while True:
        for kind, content in child.messages():
            if kind == "answer":
                return content
            if kind == "limit":
                raise LimitReached(content)
            if kind == "error":
                raise content
