"""The `when` of a rule as an expression of PRISM's language, in which each name has its meaning in one game."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from arena.errors import InputError, shown, suggestion
from megcert.models.expressions.syntax import RELATIONS, Expression, Item, read_whole
from megcert.models.expressions.tokens import Place
from megcert.strategies.rules.vocabulary import Meaning, Vocabulary
from megcert.strategies.rules.words import InRow, Word, Words, is_always

_TRUTHS = ("true", "false")
_ON_TRUTHS = ("!", "&", "|", "=>", "<=>")


class Condition(NamedTuple):
    """A parsed `when`. Its expression is plain PRISM: a chain is written out, and a literal is a number or a truth.

    A name whose meaning is a definition, or a label of a PRISM model, stands for `Declared.definitions[name]`.
    """

    expression: Expression
    names: Mapping[str, Meaning]  # of each name in the expression
    numbers: Sequence[tuple[int, int]]  # the span in the text of each literal that is one whole side of a comparison

    def named(self, kind: str) -> list[str]:
        return [meaning.name for meaning in self.names.values() if meaning.kind == kind]


def condition(when: str, vocabulary: Vocabulary) -> Condition:
    if is_always(when):
        place = InRow(when, 0)
        return Condition(Expression((Item("literal", "true", place),), place), {}, ())
    words = Words(when, vocabulary.is_known)
    return _Naming(vocabulary, words.words).condition(read_whole(words, chains=True))


class _Operand(NamedTuple):
    word: Word | None  # None for the result of an operator
    place: Place
    items: list[Item]  # filled in by its operator, since a word's meaning depends on how it is used


class _Naming:
    def __init__(self, vocabulary: Vocabulary, words: Mapping[int, Word]) -> None:
        self._vocabulary, self._words = vocabulary, words
        self._names: dict[str, Meaning] = {}
        self._numbers: dict[tuple[int, int], bool] = {}  # a number in the middle of a chain may be a text to one side

    def condition(self, parsed: Expression) -> Condition:
        parts, stack = list[list[Item]](), list[_Operand]()
        for item in parsed.items:
            if not item.operands:
                parts.append([])
                stack.append(_Operand(self._words[item.place.offset], item.place, parts[-1]))
                continue
            operands = stack[-item.operands :]
            stack[-item.operands :] = [_Operand(None, item.place, [])]
            parts.append([item._replace(text=item.text.lower())])
            if item.text not in RELATIONS or not self._is_plain(item.text, *operands):
                for at, operand in enumerate(operands):
                    self._name(operand, is_truth=item.text in _ON_TRUTHS or (item.text, at) == ("?", 0))
        self._name(stack[0], is_truth=True)
        expression = Expression(tuple(item for part in parts for item in part), parsed.place)
        return Condition(expression, self._names, [span for span, is_number in self._numbers.items() if is_number])

    def _write(self, operand: _Operand, *parts: Meaning | str) -> None:
        """Gives a word its items: names, literals, and the operators = and ?."""
        for part in parts:
            if isinstance(part, Meaning):
                self._names[part.key] = part
                operand.items.append(Item("name", part.key, operand.place))
            elif part in ("=", "?"):
                operand.items.append(Item("operator", part, operand.place, 2 if part == "=" else 3))
            else:
                operand.items.append(Item("literal", part, operand.place))

    def _is_plain(self, relation: str, left: _Operand, right: _Operand) -> bool:
        """Whether this compares a level or a variable with one of its values. If so, both operands get their items.

        Here no constant, formula or label hides a level or a variable, so a table keeps its meaning if a model has one.
        """
        vocabulary = self._vocabulary
        for subject, other in ((left, right), (right, left)):
            if subject.word is None or other.word is None or (found := vocabulary.measured(subject.word)) is None:
                continue
            is_number, is_boolean = other.word.kind in ("number", "hole"), vocabulary.is_boolean(found)
            if vocabulary.has_texts(found) and not (is_number and vocabulary.numbers(found.name)):
                if not self._is_text(relation, found.name, subject, other, other.word):
                    continue
            elif is_number:
                self._write(subject, found, *(("1", "0", "?") if is_boolean else ()))
                self._name(other)
            elif is_boolean and other.word.text.casefold() in _TRUTHS:
                self._write(subject, found)
                self._write(other, other.word.text.casefold())
            else:
                continue
            vocabulary.taken(subject.word, found)
            return True
        return False

    def _is_text(self, relation: str, variable: str, subject: _Operand, other: _Operand, word: Word) -> bool:
        """Whether this compares a variable of texts with one of them, or with another such variable.

        If so, it is read.
        """
        vocabulary = self._vocabulary
        if word.kind == "hole":
            raise InputError(f"a hole is a number, and the values of {shown(variable)} are texts", "write one of them")
        value, is_numeric = vocabulary.value(variable, word), vocabulary.numbers(variable) is not None
        if is_numeric and (value is None or relation not in ("=", "!=")):
            return False
        if value is None and vocabulary.has_texts(second := vocabulary.measured(word)) and second:
            value = Meaning("text", vocabulary.taken(word, second).name)
        if value is None:
            texts = vocabulary.variables[variable].texts
            fix = suggestion(word.text, texts, f"its values are {shown(', '.join(texts))}")
            raise InputError(f"{shown(variable)} is never {shown(word.text)}", fix)
        if relation not in ("=", "!="):
            raise InputError(f"the values of {shown(variable)} have no order", "compare it by = or !=")
        self._write(subject, Meaning("text", variable))
        self._write(other, value)
        self._numbers[word.start, word.end] = False
        return True

    def _name(self, operand: _Operand, is_truth: bool = False) -> None:
        word, vocabulary = operand.word, self._vocabulary
        if word is None:
            return
        if word.kind == "number":
            self._numbers.setdefault((word.start, word.end), True)
        if word.kind in ("number", "literal"):
            self._write(operand, word.text)
        elif word.kind == "hole":
            self._write(operand, Meaning("hole", word.text))
        elif word.kind == "bare" and word.text.lower() in _TRUTHS and not vocabulary.is_name(word):
            self._write(operand, word.text.lower())
        elif not (is_truth and self._is_flag(operand, word)):
            meaning = vocabulary.meaning(word, is_truth)
            if vocabulary.has_texts(meaning) and (is_truth or vocabulary.numbers(meaning.name) is None):
                example = f"{meaning.name} = {vocabulary.variables[meaning.name].texts[0]}"
                raise InputError(f"the values of {shown(meaning.name)} are texts", f"compare it as in {shown(example)}")
            self._write(operand, meaning)

    def _is_flag(self, operand: _Operand, word: Word) -> bool:
        """Whether the word is a variable that stands alone and can be true. If so, the operand gets its items."""
        vocabulary = self._vocabulary
        if (found := vocabulary.measured(word)) is None:
            return False
        if vocabulary.is_boolean(found):
            self._write(operand, found)
        elif vocabulary.has_texts(found) and (true := vocabulary.value(found.name, word._replace(text="true"))):
            self._write(operand, Meaning("text", found.name), true, "=")
        else:
            return False
        vocabulary.taken(word, found)
        return True
