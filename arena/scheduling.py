"""Searches that take turns by the effort they have spent. Effort is counted, not timed, so the result is repeatable."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")
Found = TypeVar("Found", covariant=True)
Search = Iterator[int | T]  # a search yields efforts, in units of about ten nanoseconds, then perhaps a result


@dataclass(frozen=True)
class Charged(Generic[Found]):
    """A search whose efforts count `rate` times over, and that starts as if it had spent `first`."""

    search: Search[Found]
    rate: int = 1
    first: int = 0


def in_turns(*searches: Search[T] | Charged[T]) -> Search[T]:
    """Always advances the search that has spent least, and yields each result. A search ends with its result."""
    entries = [each if isinstance(each, Charged) else Charged(each) for each in searches]
    spent = {at: entry.first for at, entry in enumerate(entries)}
    while spent:
        at = min(spent, key=spent.__getitem__)
        step = next(entries[at].search, None)
        if isinstance(step, int):
            spent[at] += step * entries[at].rate
        else:
            del spent[at]
        if step is not None:
            yield step


def result_of(search: Search[T], most: int | None = None) -> T | None:
    """Runs a search to its result. Returns None if it ends without one, or spends more effort than `most`."""
    spent = 0
    for step in search:
        if not isinstance(step, int):
            return step
        spent += step
        if most is not None and spent > most:
            break
    return None
