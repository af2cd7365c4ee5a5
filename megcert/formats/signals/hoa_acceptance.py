"""The meaning of HOA's acceptance conditions."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import chain, combinations, pairwise
from typing import Any

from arena.errors import InputError, shown
from arena.signals.formulas import BOOLEAN, Formula, Token, fold, postfix
from megcert.formats.signals.hoa_syntax import HoaFile, Span

_COMPARED_COLOURS = 500


class Acceptance:
    """An acceptance condition, which gives each edge a priority.

    A parity condition is recognised from its formula, which has at each depth `Inf(c) |` or `Fin(c) &` and one rest.
    For a generalized Büchi or co-Büchi condition, a counter awaits the colours in turn.
    """

    def __init__(self, file: HoaFile) -> None:
        self.file = file
        self._seen: dict[int, int] = {}  # the priority of an edge that has this colour
        self._unseen: dict[int, int] = {}  # the priority of an edge that lacks this colour
        self._known: dict[tuple[int, str], tuple[int, int]] = {}
        span = file.acceptance
        formula = postfix(self._tokens(span), BOOLEAN, file.place, span.at + len(span.text))
        self.awaited, self._all_wanted = _generalized(formula)
        self._default = 1 if self.awaited else self._unwind(fold(formula, lambda atom: atom, lambda *node: node))

    @property
    def trivial(self) -> bool:
        return not self._seen and not self._unseen and self._default % 2 == 0

    def step(self, counter: int, colours: str, state: int) -> tuple[int, int]:
        """The counter after an edge with these colours, and the edge's priority."""
        if (counter, colours) not in self._known:
            words = colours.split()
            if any(len(word) > 18 or int(word) >= self.file.colours for word in words):
                cause = f"the colours {shown(colours.strip())} are not all declared"
                raise InputError(cause, f"Acceptance: announces {self.file.colours}", f"state {state}")
            self._known[counter, colours] = self._step(counter, set(map(int, words)))
        return self._known[counter, colours]

    def contradicts_its_name(self) -> bool:
        """Whether `acc-name:` and `Acceptance:` disagree on some set of colours.

        With more than ten colours, only the smallest sets, the largest, and pairs of neighbours are tried.
        """
        if (named := _named(self.file.acceptance_name)) is None:
            return False
        colours = range(min(self.file.colours, _COMPARED_COLOURS))
        sizes = range(len(colours) + 1) if len(colours) <= 10 else (0, 1, len(colours) - 1, len(colours))
        tried = chain(pairwise(colours), *(combinations(colours, size) for size in sizes))
        return any(named(each) != (self._step(0, each)[1] % 2 == 0) for each in map(set, tried))

    def _step(self, counter: int, colours: set[int]) -> tuple[int, int]:
        if not self.awaited:
            lacked = (priority for colour, priority in self._unseen.items() if colour not in colours)
            otherwise = next(lacked, self._default)
            return 0, min([otherwise, *(self._seen.get(colour, otherwise) for colour in colours)])
        while counter < len(self.awaited) and self.awaited[counter] in colours:
            counter += 1
        complete = 0 if self._all_wanted else 1
        return (0, complete) if counter == len(self.awaited) else (counter, complete + 1)

    def _unwind(self, node: Any) -> int:
        """Numbers the colours from the outside in, and returns the priority of edges with none of them."""
        priority = 0
        while not isinstance(node, bool):
            odd = node[0] in ("&", "Fin")
            operator, peeled = ("&", "Fin") if odd else ("|", "Inf")
            priority += priority % 2 != odd
            pending, rest = [node], []
            while pending:
                if (part := pending.pop()) is odd:
                    continue
                if isinstance(part, bool) or part[0] not in (operator, peeled):
                    rest.append(part)
                elif part[0] == operator:
                    pending += part[1:]
                else:
                    (self._unseen if part[1] else self._seen).setdefault(part[2], priority)
            if any(isinstance(part, bool) for part in rest):  # a constant decides the whole
                rest = [not odd]
            if len(rest) > 1:
                fix = "convert it with Spot's `autfilt --parity --deterministic`, and put controllable-AP: back"
                raise self.file.error(
                    "the acceptance condition is not a parity condition, nor generalized Büchi",
                    fix,
                    self.file.acceptance.at,
                )
            node = rest[0] if rest else odd
        return priority + 1 if priority % 2 == node else priority

    def _tokens(self, span: Span) -> Iterator[Token]:
        for match in re.finditer(r"(Inf|Fin)\s*+\(\s*+(!?)\s*+([0-9]{1,18})\s*+\)|\w+|\S", span.text):
            at = span.at + match.start()
            if match[1] and int(match[3]) < self.file.colours:
                yield Token("atom", (match[1], match[2], int(match[3])), at)
            elif match[0] in ("t", "f", "&", "|", "(", ")"):
                yield Token("atom", match[0] == "t", at) if match[0] in "tf" else Token(match[0], at=at)
            else:
                fix = f"use Inf, Fin, t, f, & and | with colours below {self.file.colours}"
                raise self.file.error(f"unexpected {shown(match[0])} in the acceptance condition", fix, at)


def _generalized(formula: Formula) -> tuple[list[int], bool]:
    """The colours of `Inf & Inf & ...` and True, or those of `Fin | Fin | ...` and False. Otherwise no colours."""
    atoms = [token.value for token in formula if token.kind == "atom"]
    operators = {token.kind for token in formula} - {"atom"}
    for kind, operator in (("Inf", "&"), ("Fin", "|")):
        if operators == {operator} and all(not isinstance(atom, bool) and atom[:2] == (kind, "") for atom in atoms):
            colours = list(dict.fromkeys(atom[2] for atom in atoms))
            return (colours if len(colours) > 1 else []), kind == "Inf"
    return [], True


def _named(words: Sequence[str]) -> Callable[[Collection[int]], bool] | None:
    """Whether the condition of this name accepts a run with these recurring colours. None for an unknown name."""
    name, count = " ".join(words), 1
    if words and re.fullmatch(r"[0-9]{1,18}", words[-1]):
        name, count = " ".join(words[:-1]), int(words[-1])

    def declared(colours: Collection[int], limit: int) -> list[int]:
        return [colour for colour in colours if colour < limit]

    def rabin(colours: Collection[int]) -> bool:
        return any(colour % 2 and colour - 1 not in colours for colour in declared(colours, 2 * count))

    meanings: dict[str, Callable[[Collection[int]], bool]] = {
        "all": lambda colours: True,
        "none": lambda colours: False,
        "Buchi": lambda colours: 0 in colours,
        "co-Buchi": lambda colours: 0 not in colours,
        "generalized-Buchi": lambda colours: len(declared(colours, count)) == count,
        "generalized-co-Buchi": lambda colours: len(declared(colours, count)) < count,
        "Rabin": rabin,
        "Streett": lambda colours: not rabin([colour ^ 1 for colour in colours]),
        "parity min even": lambda colours: min(declared(colours, count), default=count) % 2 == 0,
        "parity min odd": lambda colours: min(declared(colours, count), default=count) % 2 == 1,
        "parity max even": lambda colours: max(declared(colours, count), default=-1) % 2 == 0,
        "parity max odd": lambda colours: max(declared(colours, count), default=-1) % 2 == 1,
    }
    return meanings.get(name)
