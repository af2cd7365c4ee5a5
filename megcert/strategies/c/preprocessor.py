"""Carries out the directives of a C file, and gives its tokens with every macro expanded."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from arena import limits
from arena.errors import InputError, shown
from megcert.strategies.c.headers import MACRO_TRAITS, OTHER_MACROS, header_text
from megcert.strategies.c.macros import Macros
from megcert.strategies.c.places import STANDARD, Place, RuledOut, refusal, unsupported
from megcert.strategies.c.platforms import Target
from megcert.strategies.c.tokens import Token, is_name, lines_of

_HARMLESS_PRAGMA = re.compile(r"(?:(?:GCC|clang) diagnostic|message|mark|region|endregion)\b")
_COMPILERS_OWN = re.compile(r"_[A-Z_]")
_GUARD_NAME = re.compile(r"\w+_(H|H_INCLUDED|INCLUDED|GUARD)_*")  # no compiler defines such a name


@dataclass
class Files:
    """The text of each file by its path. `find` gives that of another file, or None if there is none."""

    main: str
    texts: dict[str, str]
    find: Callable[[str], str | None] | None = None

    def text(self, path: str) -> str | None:
        if path not in self.texts and self.find and (found := self.find(path)) is not None:
            self.texts[path] = found
        return self.texts.get(path)


@dataclass
class _Group:
    """An #if whose #endif has not come yet."""

    place: Place
    is_active: bool = False
    is_settled: bool = False  # no later branch can become active
    has_else: bool = False


@dataclass
class Preprocessor:
    """`holds` evaluates the condition of an #if, once only constants are left in it."""

    files: Files
    target: Target
    holds: Callable[[list[Token]], bool]
    tokens: list[Token] = field(default_factory=list)
    unset: dict[str, None] = field(default_factory=dict)  # names that were tested, and that a build could define

    def __post_init__(self) -> None:
        self._macros, self._included_once = Macros(self._note), set[str]()
        self._has_headers = False
        self._read(self.files.texts[self.files.main], self.files.main, 0)

    def _note(self, macro: Token) -> None:
        if macro.text in MACRO_TRAITS:
            self.target.trait(MACRO_TRAITS[macro.text], macro.place)

    def _read(self, text: str, file: str, depth: int) -> None:
        groups, plain, lines = list[_Group](), list[Token](), []
        self._macros.count(len(text) // 10, Place(file, 1))
        for line in lines_of(text, file):
            self._macros.count(len(line), line[0].place)
            lines.append(line)
        for at, line in enumerate(lines):
            is_active = not groups or groups[-1].is_active
            if line[0].text != "#":
                plain += line if is_active else []
            elif len(line) > 1:
                self.tokens += self._macros.expanded(plain)
                plain = []
                if line[1].text in ("if", "ifdef", "ifndef"):
                    groups.append(_Group(line[0].place, is_settled=not is_active))
                if line[1].text in ("if", "ifdef", "ifndef", "elif", "elifdef", "elifndef", "else", "endif"):
                    self._branch(groups, line[1], line[2:], lines[at + 1 : at + 2])
                elif is_active:
                    self._obey(line[1], line[2:], depth)
        if groups:
            raise refusal(groups[-1].place, "this #if never ends", "close it with #endif")
        self.tokens += self._macros.expanded(plain)

    def _branch(self, groups: list[_Group], word: Token, rest: list[Token], following: Sequence[list[Token]]) -> None:
        if not groups or (groups[-1].has_else and word.text != "endif"):
            raise refusal(word.place, f"this #{word.text} has no #if")
        if word.text in ("elifdef", "elifndef"):
            raise unsupported(word.place, f"#{word.text}", "write #elif defined(NAME)")
        group = groups.pop() if word.text == "endif" else groups[-1]
        if group.is_settled or word.text in ("else", "endif"):
            group.is_active = not group.is_settled
        elif word.text in ("if", "elif"):
            group.is_active = self.holds(self._constants(word, rest))
        else:
            name = self._name(word, rest)
            is_guard = [token.text for line in following for token in line] == ["#", "define", name.text]
            is_guard &= not _COMPILERS_OWN.match(name.text) or bool(_GUARD_NAME.fullmatch(name.text))
            is_defined = name.text in self._macros if is_guard else self._is_defined(name)
            group.is_active = is_defined == (word.text == "ifdef")
        group.is_settled |= group.is_active
        group.has_else = word.text == "else"

    def _is_defined(self, name: Token) -> bool:
        if name.text not in self._macros and name.text != "__cplusplus":
            if _COMPILERS_OWN.match(name.text) or (self._has_headers and OTHER_MACROS.fullmatch(name.text)):
                cause = f"whether {name.text} is defined depends on the compiler"
                raise refusal(name.place, cause, "keep only the branch that ships")
            self.unset[name.text] = None
        return name.text in self._macros

    def _constants(self, word: Token, rest: list[Token]) -> list[Token]:
        """A condition without `defined`, macros or other names."""
        pending, tokens = rest[::-1], []
        while pending:
            if (token := pending.pop()).text == "defined":
                is_bracketed = [each.text for each in pending[-1:-4:-2]] == ["(", ")"]
                operand = [pending.pop() for _ in range(min(len(pending), 3 if is_bracketed else 1))]
                token = token._replace(text=str(int(self._is_defined(self._name(word, operand[is_bracketed:])))))
            tokens.append(token)
        if not (tokens := self._macros.expanded(tokens)):
            raise refusal(word.place, f"#{word.text} has no condition")
        for at, token in enumerate(tokens):
            if token.text == "defined":
                raise unsupported(word.place, "a macro that expands to `defined`", "write it in the #if itself")
            if is_name(token.text):
                self._is_defined(token)
                tokens[at] = token._replace(text="0")
        return tokens

    def _name(self, word: Token, rest: Sequence[Token]) -> Token:
        if not rest or not is_name(rest[0].text) or rest[0].text == "defined":
            raise refusal(word.place, f"#{word.text} needs the name of a macro")
        return rest[0]

    def _obey(self, word: Token, rest: list[Token], depth: int) -> None:
        said = "".join(" " * token.spaced + token.text for token in rest).strip()
        if word.text == "define":
            self._macros.define(self._name(word, rest), rest[1:])
        elif word.text == "undef":
            self._macros.forget(self._name(word, rest).text)
        elif word.text == "include":
            self._include(said, word.place, depth)
        elif word.text == "error":
            raise RuledOut(f"the file stops with #error {shown(said)}", "", f"line {word.place.line}", word.place.file)
        elif word.text == "pragma" and said == "once":
            self._included_once.add(os.path.abspath(word.place.file))
        elif word.text != "warning" and not (word.text == "pragma" and _HARMLESS_PRAGMA.match(said)):
            raise unsupported(word.place, shown(f"#{word.text} {said}".strip()), "remove it")

    def _include(self, said: str, place: Place, depth: int) -> None:
        if not re.fullmatch(r'<[^<>]+>|"[^"\0]+"', said):
            raise unsupported(place, "this form of #include", 'write #include "file.h" or #include <stdint.h>')
        if depth >= limits.NESTING:
            raise refusal(place, f"includes are nested more than {limits.NESTING} deep", "add an include guard")
        name = said[1:-1]
        path = os.path.join(os.path.dirname(place.file), name)
        if said[0] == '"' and (text := self.files.text(path)) is not None:
            if os.path.abspath(path) not in self._included_once:
                self._read(text, path, depth + 1)
        elif (text := header_text(name, self.target.platform)) is None:
            raise _missing(said, place)
        elif name not in self._included_once:
            self._has_headers = True
            self._included_once.update([] if name == "assert.h" else [name])
            try:
                self._read(text, STANDARD + name, depth + 1)
            except InputError as error:
                raise refusal(place, error.cause, error.fix) from None


def _missing(said: str, place: Place) -> InputError:
    if said[0] == '"':
        return refusal(place, f"there is no file {shown(said[1:-1])} beside this one", "give its path from here")
    return unsupported(place, f"the header {shown(said[1:-1])}", "move the controller to a file that needs none such")
