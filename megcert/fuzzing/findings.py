"""What a trial on one game can show."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from arena.game import Game
from arena.machine import Machine

Disagreements = Iterator[tuple[str, str]]  # each is a kind of finding, and its detail


@dataclass(frozen=True)
class Finding:
    kind: str
    detail: str
    game: Game | None  # None for a model, which is in `files`
    proof: Machine | None = None  # the winner's certified strategy
    files: Mapping[str, str] = field(default_factory=dict)  # a model and its controllers, by name


@dataclass(frozen=True)
class Trial:
    verdict: str = "unknown"
    finding: Finding | None = None
    timed_out: Game | None = None  # the game, if megcert's own trial reached its limit
