"""A campaign: saved cases first, then generated games. Trials count in order, whichever worker ran them."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import count

from arena.errors import Fault, LimitReached
from arena.game import Game
from megcert.formats.native import write_game
from megcert.fuzzing.external import OtherSolver, external_trial
from megcert.fuzzing.findings import Finding, Trial
from megcert.fuzzing.generators import GameSizes, generated
from megcert.fuzzing.plant_trials import plant_trial
from megcert.fuzzing.rate_trials import rate_trial
from megcert.fuzzing.selfcheck import self_trial
from megcert.fuzzing.shield_trials import shield_trial
from megcert.fuzzing.shrinking import shrunk
from megcert.workers.budget import Budget
from megcert.workers.pool import Pool
from megcert.workers.supervision import race

# A chunk's place in the campaign, and either saved games or the numbers of generated ones.
_Chunk = tuple[int, Sequence[Game] | range]


@dataclass
class Summary:
    counts: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)
    seconds: float = 0
    timed_out: list[Game] = field(default_factory=list)


@dataclass(frozen=True)
class Campaign:
    seed: int
    bounds: GameSizes
    program: OtherSolver | None
    timeout: float
    models: bool = False  # start from models and controllers as users write them, and not from games

    def run(
        self,
        saved: Sequence[Game],
        games: int | None,
        seconds: float | None,
        most_findings: int,
        jobs: int | None,
        scheduler: str | None,
        progress: Callable[[str], None],
    ) -> Summary:
        began, summary, found = time.monotonic(), Summary(), list[Finding]()
        size = 4 if self.program else 20 if self.models else 50

        def chunks() -> Iterator[_Chunk]:
            yield from enumerate([game] for game in saved)
            for place, first in enumerate(count(0, size), len(saved)):
                if (games is not None and first >= games) or (seconds and time.monotonic() > began + seconds):
                    return
                yield place, range(first, first + size if games is None else min(first + size, games))

        with closing(Pool(self._chunk, jobs, scheduler).results(chunks())) as results:
            for trial in _in_order(results):
                summary.counts[trial.verdict] += 1
                progress(f"{summary.counts.total():,} games")
                if trial.finding:
                    found.append(trial.finding)
                if trial.timed_out:
                    summary.timed_out.append(trial.timed_out)
                if len(found) >= most_findings:
                    break
        progress("shrinking")
        shrunken = (self._shrunk_apart(finding, scheduler) if finding.game else finding for finding in found)
        small = {write_game(finding.game) if finding.game else finding.detail: finding for finding in shrunken}
        return replace(summary, findings=list(small.values()), seconds=time.monotonic() - began)

    def _chunk(self, chunk: _Chunk) -> list[Trial]:
        """Runs the trials of one chunk.

        Trials of megcert itself share a process while all goes well, since starting a process costs more than a trial.
        """
        games, saved = chunk[1], not isinstance(chunk[1], range)
        if self.models and isinstance(games, range):
            return self._models(games)
        games = [generated(self.seed, number, self.bounds) for number in games] if isinstance(games, range) else games
        if not self.program and not saved:
            try:
                if trials := race(Budget.of(self.timeout), lambda: list(map(self_trial, games))).answer:
                    return trials
            except Fault:
                pass
        trials = []
        for game in games:
            trials.append(self._trial(game, thorough=saved))
            if trials[-1].finding and self.program:  # the rest might each wait for the time limit
                break
        return trials

    def _models(self, numbers: range) -> list[Trial]:
        """Runs the trials on these generated models. After a time-out, each of them runs again alone."""
        trials = race(Budget.of(self.timeout), lambda: [_model_trial(self.seed, number) for number in numbers]).answer
        if trials or len(numbers) == 1:
            return trials or [Trial()]
        return [trial for number in numbers for trial in self._models(range(number, number + 1))]

    def _trial(self, game: Game, thorough: bool = True) -> Trial:
        if self.program:
            return external_trial(game, self.program, self.timeout)
        try:
            return race(Budget.of(self.timeout), lambda: self_trial(game, thorough)).answer or Trial(timed_out=game)
        except Fault as fault:
            return Trial(finding=Finding("fault", str(fault), game))

    def _shrunk(self, finding: Finding) -> Finding:
        return shrunk(finding, lambda game: self._trial(game).finding, self.bounds.min_dimensions)

    def _shrunk_apart(self, finding: Finding, scheduler: str | None) -> Finding:
        ((_, result),) = Pool(self._shrunk, 1, scheduler).results([finding])
        return finding if isinstance(result, Exception) else result


def _in_order(results: Iterator[tuple[_Chunk, list[Trial] | Exception]]) -> Iterator[Trial]:
    early, due = dict[int, list[Trial]](), 0
    for (place, games), trials in results:
        if isinstance(trials, Exception) and not isinstance(trials, LimitReached):
            raise trials
        early[place] = [Trial()] * len(games) if isinstance(trials, Exception) else trials
        while due in early:
            yield from early.pop(due)
            due += 1


def _model_trial(seed: int, number: int) -> Trial:
    return {7: rate_trial, 5: shield_trial, 1: shield_trial}.get(number % 8, plant_trial)(seed, number)
