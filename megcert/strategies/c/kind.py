"""A C function as a kind of strategy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arena.errors import InputError, located
from arena.prepared import Prepared
from arena.rules import Rules
from megcert.strategies.c.guard import guarded
from megcert.strategies.c.places import RuledOut
from megcert.strategies.c.platforms import PLATFORMS, Platform, Target
from megcert.strategies.c.preprocessor import Files
from megcert.strategies.c.reading import Compiled, Reading
from megcert.strategies.kind import Remarks, Ruling
from megcert.strategies.rules.kind import RulesKind, judged_rules


class _Read(NamedTuple):
    rules: Rules
    assumed: tuple[str, ...]
    guard: str  # what the compiled function has confirmed, or why it has not run


class CKind(RulesKind):
    """The function `name` in a text of C. It raises `InputError` for C outside the subset, without needing a game.

    `included` gives the text of a file that `#include "x.h"` names, by its path, or None if there is no such file.
    """

    code_options = ("function", "int_bits")
    row_title = "line"

    def __init__(
        self,
        text: str,
        name: str | None,
        int_bits: int = 32,
        file: str = "controller.c",
        included: Callable[[str], str | None] | None = None,
    ) -> None:
        self.function, self.int_bits, self.file = name, int_bits, file
        self._texts = Files(file, {file: text}, included)
        self.sources = {file: text.encode()}
        self._latest: tuple[Prepared, _Read] | None = None
        with self._reading():
            for _ in self._on_each_platform([]):
                pass
        self._texts.find = None  # what is certified is the files as they are now

    def summary(self) -> str:
        return f"as the C function {self.function}()"

    def bound(self, game: Prepared) -> Rules:
        return self._read(game).rules

    def judged(self, game: Prepared, plays: int) -> Ruling:
        rules, assumed, guard = self._read(game)
        ruling = judged_rules(game, rules, plays)[0]
        facts, entries = (*ruling.facts, ("guard", guard)), {**ruling.entries, "guard": guard}
        return replace(ruling, assumed=(*ruling.assumed, *assumed), facts=facts, entries=entries)

    def remarks(self, game: Prepared) -> Remarks:
        return Remarks(self._read(game).assumed)

    def _read(self, game: Prepared) -> _Read:
        if self._latest is None or self._latest[0] is not game:
            with self._reading():
                self._latest = game, self._read_anew(game)
        return self._latest[1]

    def _read_anew(self, game: Prepared) -> _Read:
        ruled_out: list[Platform] = []
        each = self._on_each_platform(ruled_out)
        readings = [first := Reading(game, next(each))]
        rules, assumed = first.rules, list(first.assumed())
        for compiled in each:
            with _on(compiled.target.platform):
                readings.append(Reading(game, compiled, first))
            readings[-1].require_same_answers(first)
        excepted = f"; the file does not compile for {' or '.join(each.name for each in ruled_out)}" * bool(ruled_out)
        return _Read(rules, (f"int has {self.int_bits} bits{excepted}", *assumed), guarded(readings, self._texts))

    def _on_each_platform(self, ruled_out: list[Platform]) -> Iterator[Compiled]:
        """Leaves out a platform that an earlier reading holds for, by all that has been noted when its turn comes."""
        done, errors = list[Target](), []
        for platform in PLATFORMS:
            if platform.int_bits == self.int_bits and all(target.differences(platform) for target in done):
                try:
                    with _on(platform if done else None):
                        compiled = Compiled(self._texts, self.function, platform)
                except RuledOut as error:
                    errors.append(error)
                    ruled_out.append(platform)
                    continue
                done.append(compiled.target)
                yield compiled
        if not done:
            raise errors[0]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with located(self.file), np.errstate(all="ignore"):
            try:
                yield
            except RecursionError:
                cause = "statements, operators or declarations are nested too deeply"
                raise InputError(cause, "split long chains of operators or of `else if`") from None


@contextmanager
def _on(platform: Platform | None) -> Iterator[None]:
    """Names the platform in an error that the first one has not had."""
    try:
        yield
    except InputError as error:
        if platform is None or isinstance(error, RuledOut):
            raise
        raise InputError(f"on {platform.name}, {error.cause}", error.fix, error.place, error.file) from None
