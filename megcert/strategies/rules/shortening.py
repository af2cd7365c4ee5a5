"""The conditions that are one part shorter than a given one. They keep the user's spelling of what remains."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from megcert.models.expressions.syntax import RELATIONS
from megcert.strategies.rules.words import Word, is_always, phrases

_DEEPEST = 8  # levels of brackets; whatever lies deeper stays as it is


def shorter(when: str) -> Iterator[str]:
    """The condition less one alternative, one comparison or one end of a chain, in each possible way.

    The caller must check that the result is still a valid condition.
    """
    words = [] if is_always(when) else phrases(when)
    if words and not _outermost(words, ("|", "&")):
        yield ""
    for start, end in _droppable(words, 0):
        yield (when[:start] + when[end:]).strip()


def _outermost(words: Sequence[Word], signs: Sequence[str]) -> list[int]:
    """The positions of these signs outside all brackets."""
    depths = accumulate({"(": 1, ")": -1}.get(word.text, 0) if word.kind == "sign" else 0 for word in words)
    return [at for at, depth in enumerate(depths) if not depth and words[at].kind == "sign" and words[at].text in signs]


def _droppable(words: Sequence[Word], depth: int) -> Iterator[tuple[int, int]]:
    """The spans of the text that can be dropped, each with the sign that joins it to the rest."""
    if joints := _outermost(words, ("|",)) or _outermost(words, ("&",)):
        parts = [words[a + 1 : b] for a, b in pairwise([-1, *joints, len(words)])]
        yield parts[0][0].start, parts[1][0].start
        yield from ((before[-1].end, part[-1].end) for before, part in pairwise(parts))
        for part in parts:
            yield from _droppable(part, depth)
    elif len(relations := _outermost(words, RELATIONS)) > 1:
        yield next(word.start for word in words if word[:2] != ("sign", "!")), words[relations[0] + 1].start
        yield words[relations[-1] - 1].end, words[-1].end
    elif depth < _DEEPEST and words and words[-1][:2] == ("sign", ")"):
        opening = next(at for at, word in enumerate(words) if word[:2] != ("sign", "!"))
        if words[opening][:2] == ("sign", "(") and _outermost(words, (")",)) == [len(words) - 1]:
            yield from _droppable(words[opening + 1 : -1], depth + 1)
