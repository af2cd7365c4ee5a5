"""The meaning of HOA's labels."""

import re
from collections.abc import Iterator, Sequence

from arena.errors import shown
from arena.signals.diagrams import FALSE, Diagrams, balanced
from arena.signals.formulas import BOOLEAN, Token, letters_of, postfix
from megcert.formats.signals.hoa_syntax import HoaFile, Span

_LITERAL = r"\s*+!?[0-9]{1,9}+\s*+"
_SUM_OF_PRODUCTS = re.compile(rf"{_LITERAL}(?:[&|]{_LITERAL})*+")


class Labels:
    """The sets of letters that labels denote, when signal i is at levels[i]."""

    def __init__(self, file: HoaFile, diagrams: Diagrams, levels: Sequence[int]) -> None:
        self.file, self.diagrams, self.levels = file, diagrams, levels
        self._known: dict[str | int, int] = {}
        self._aliases: dict[str, int] = {}
        for name, span in file.aliases.items():
            self._aliases[name] = self.letters(span)

    def letters(self, label: Span | int) -> int:
        key = label if isinstance(label, int) else label.text
        if key not in self._known:
            self._known[key] = self._implicit(label) if isinstance(label, int) else self._explicit(label)
        return self._known[key]

    def _implicit(self, number: int) -> int:
        letter = sum(1 << level for i, level in enumerate(self.levels) if number >> i & 1)
        return self.diagrams.cube(sum(1 << level for level in self.levels), letter)

    def _explicit(self, label: Span) -> int:
        if _SUM_OF_PRODUCTS.fullmatch(label.text):  # most labels have this form, whose cubes take one pass
            return balanced(self.diagrams.either, (self._cube(cube, label.at) for cube in label.text.split("|")))
        formula = postfix(self._tokens(label), BOOLEAN, self.file.place, label.at + len(label.text))
        return letters_of(formula, self.diagrams, lambda atom: int(atom[0]))

    def _cube(self, text: str, at: int) -> int:
        if text not in self._known:
            masks = [0, 0]
            for literal in text.split("&"):
                masks["!" not in literal] |= 1 << self._level(int(literal.replace("!", "").strip()), at)
            self._known[text] = FALSE if masks[0] & masks[1] else self.diagrams.cube(masks[0] | masks[1], masks[1])
        return self._known[text]

    def _level(self, signal: int, at: int) -> int:
        if signal >= len(self.levels):
            raise self.file.error(f"there is no signal {signal}", f"AP: has {len(self.levels)}, counted from 0", at)
        return self.levels[signal]

    def _tokens(self, label: Span) -> Iterator[Token]:
        for match in re.finditer(r"([0-9]{1,9}+(?![0-9]))|@[\w-]+|\w+|\S", label.text):
            word, at = match[0], label.at + match.start()
            if word in ("!", "&", "|", "(", ")"):
                yield Token(word, at=at)
            elif word in ("t", "f"):
                yield Token("atom", word == "t", at)
            elif match[1] or word in self._aliases:
                diagram = self.diagrams.signal(self._level(int(word), at)) if match[1] else self._aliases[word]
                yield Token("atom", (diagram,), at)
            else:
                raise self.file.error(
                    f"unexpected {shown(word)} in a label", "use signal numbers and earlier aliases", at
                )
