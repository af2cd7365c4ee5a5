"""How time passes in a game whose rounds are several edges long."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from arena.integers import Array, Vector


@dataclass(frozen=True)
class Clock:
    """Says which edges take time. A mean payoff is measured per round, and without a clock every edge is a round."""

    tick: Array  # 1 on the edges that a threshold is charged on, and else 0
    per_round: int = 1  # ticks in a round
    unit: Vector = ()  # if given, a divisor of each dimension's weights; credits count in the largest whole unit
    own_ticks: Mapping[int, Array] = field(default_factory=dict)  # dimension -> its own `tick`, for ratios or decimals
    own_rounds: Mapping[int, int] = field(default_factory=dict)  # dimension -> its own `per_round`, for a resolution
