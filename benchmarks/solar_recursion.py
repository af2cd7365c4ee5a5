"""The least battery of `solar.build(DAYS, quiet=True, water=False)` by a backward recursion in NumPy, without proof.

It shares only the site's data with megcert. Run it as `solar_recursion.py DAYS`.
"""

import sys

import numpy as np
import solar

_LOST = 1 << 40


def _gains(days: int) -> np.ndarray:
    """What the battery gains under the highest load, by hour, by whether the day is dark and the generator runs."""
    error = max(solar.LOAD_ERRORS)
    gains = [
        [[solar.stored(sun + power - hour.load * error) for power in (0, solar.GENERATOR)] for sun in hour[:2]]
        for hour in solar.YEAR[: 24 * days]
    ]
    return np.array(gains)[..., None, None]


def wins(gains: np.ndarray, cap: int) -> bool:
    """Goes back through the hours, lap after lap, with the least level for each sky, past and run of the generator."""
    pasts, runs = 1 << solar.WINDOW - 1, np.arange(solar.LEAST_RUN + 1)
    shifted = (2 * np.arange(pasts) + np.array([[0], [1]])) % pasts
    may_be_dark = (np.array([past.bit_count() for past in range(pasts)]) < solar.MOST_DARK)[shifted, None]
    must_run, longer = (runs > 0) & (runs < solar.LEAST_RUN), np.minimum(runs + 1, solar.LEAST_RUN)
    level, before = np.zeros((2, pasts, len(runs)), dtype=np.int64), None
    while level[0, 0, 0] <= cap and not np.array_equal(level, before):
        before = level
        for step in reversed(range(len(gains))):
            if step % 24 == 23:
                level = np.maximum(level[0, shifted], level[1, shifted] * may_be_dark)
            resting, running = level[:, :, :1] - gains[step, :, 0], level[:, :, longer] - gains[step, :, 1]
            free = np.minimum(resting, running) if step % 24 in solar.LOUD_HOURS else resting
            level = np.maximum(np.where(must_run, running, free), 0)
            level[level > cap] = _LOST
    return bool(level[0, 0, 0] <= cap)


def least_battery(days: int) -> int:
    gains, low, high = _gains(days), 4096, 8192
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if wins(gains, middle) else (middle, high)
    return high


if __name__ == "__main__":
    print(least_battery(int(sys.argv[1])))
