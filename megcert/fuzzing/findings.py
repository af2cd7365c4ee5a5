"""What a trial on one game can show."""

from dataclasses import dataclass

from arena.game import Game
from arena.machine import Machine


@dataclass(frozen=True)
class Finding:
    kind: str
    detail: str
    game: Game
    proof: Machine | None = None  # the winner's certified strategy


@dataclass(frozen=True)
class Trial:
    verdict: str = "unknown"
    finding: Finding | None = None
