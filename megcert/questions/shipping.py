"""A controller as C or Python. What the file says at its top is what was proved of the code, as it reads back."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from arena.claim import Question
from arena.errors import Fault, InputError, located
from arena.game import Game
from arena.integers import long_numbers
from arena.prepared import Prepared
from arena.rules import Rules
from arena.units import question_of, user_levels
from megcert.explain.account import Fact
from megcert.explain.claims import claim_facts, labelled, success
from megcert.formats.code import shields, text
from megcert.formats.code.kinds import coding_for
from megcert.formats.code.reserved import CodeNames
from megcert.formats.source import plain_suffix
from megcert.installation import VERSION
from megcert.models.asking import Given, Saved, posed, saved_amounts
from megcert.questions.result import basis_of
from megcert.questions.shield_check import judged_shield
from megcert.questions.tables import fewest_rules
from megcert.strategies.kind import Kind
from megcert.strategies.rules.kind import RulesKind, TableKind, require_states
from megcert.strategies.rules.table import Table
from megcert.strategies.shields.kind import ShieldKind, shield_facts
from megcert.strategies.strategy import kind_of
from megcert.workers.budget import Budget
from megcert.workers.supervision import is_worker

_FIRST_LINES = {
    ".c": "A controller written by megcert. It was read back as C and certified, where int has 16 bits or 32.",
    ".py": "A controller written by megcert. It was read back as Python and certified.",
}


def certified_code(game: Prepared, kind: Kind, path: str, names: CodeNames = CodeNames()) -> str:
    suffix = plain_suffix(path)
    if isinstance(kind, ShieldKind):
        if defect := judged_shield(game, kind, Budget.of().memory).defect:
            raise InputError(f"no code is written, since {defect}", "give the --cap that the shield is for")
        return shield_code(game, kind, path, names)
    with located(path), long_numbers():
        coding = coding_for(game, kind)
        if names.function:
            return _function(game, kind, path, names.function, names.prefix or names.function)
        program = coding.program_of(game, kind)
        body = text.body(program, suffix, names.prefix)
        again = coding.controller_of(game, text.parsed(body, suffix))
        if text.body(coding.program_of(game, again), suffix, names.prefix) != body:
            raise Fault("the code does not read back")
        return text.heading(program, suffix, list(_proved(game, kind, again)), names.prefix) + body


def shield_code(game: Prepared, kind: ShieldKind, path: str, names: CodeNames) -> str:
    """The code of a shield that is certified for the game's claim. Its tables must read back as that shield."""
    suffix, allowed = plain_suffix(path), kind.bound(game)
    with located(path), long_numbers():
        if names.function:
            raise InputError("a shield is written as tables, and not as a plain function", "leave out --function")
        body = text.body(program := shields.program_of(game, kind, allowed), suffix, names.prefix)
        if shields.allowed_in(game, text.parsed(body, suffix)) != {e: x for e, x in allowed.items() if x is not False}:
            raise Fault("the code does not read back")
        facts = _fact_lines(game, question_of(game), shield_facts(game))
        proved = ["The shield allows exactly the actions that keep the game won.", *facts]
        return text.heading(program, suffix, proved, names.prefix) + body


def _function(game: Prepared, kind: Kind, path: str, name: str, prefix: str) -> str:
    """The claim at the top is known only once the code is certified, so the whole text is then read once more."""
    from megcert.formats.code.function.text import function_text, readers
    from megcert.strategies.c.reading import NO_RESULT

    game, table = _as_table(game, kind)
    with located(kind.file if isinstance(kind, TableKind) else ""):
        body, usage = function_text(game, table, name, prefix, suffix := plain_suffix(path))
    first, last = readers(name, suffix)
    with _reading_back():
        rules = (read := first(body)).bound(game)
    if any(why.endswith(NO_RESULT) for excuses in rules.excuses.values() for _, _, why in excuses):  # only by overflow
        raise InputError("a condition computes with more than 64 bits", "use smaller numbers, or write .py")
    whole = text.top_comment(suffix, _FIRST_LINES[suffix], list(_proved(game, kind, read)), usage) + body
    with _reading_back():
        if not _are_alike(rules, (again := last(whole)).bound(game)) and not again.judged(game, 1).accepted:
            raise Fault("the function as written is rejected")
    return whole


def _as_table(game: Prepared, kind: Kind) -> tuple[Prepared, Table]:
    """With the game under the table's claim. A machine's table may need caps that the question left open."""
    require_states(game)
    if isinstance(kind, RulesKind):
        return game, kind.table if isinstance(kind, TableKind) else kind.as_table(game)
    if not kind.judged(game, 1).accepted:
        raise _loses()
    found = fewest_rules(game, kind, replace(Budget.of(), inherited=is_worker()))
    assert found.strategy
    return _as_table(basis_of(found).game, kind_of(found.strategy))


@contextmanager
def _reading_back() -> Iterator[None]:
    """The place of an error is left out, since it is in a file that will not be written."""
    try:
        yield
    except InputError as error:
        raise InputError(f"the function cannot be certified: {error.cause}", error.fix) from None


def _are_alike(one: Rules, other: Rules) -> bool:
    columns = ("tested", "node", "low", "high", "edge", "then", "size")
    return one.linear == other.linear and all(np.array_equal(getattr(one, at), getattr(other, at)) for at in columns)


def _loses() -> InputError:
    fix = "give the --cap, --credit or --mean-payoff that it is for; `megcert check` shows how it loses"
    return InputError("this controller does not win, so no code is written", fix)


def posed_for_code(game: Game, kind: Kind, given: Given = Given()) -> Prepared:
    """The game that generated code is certified for.

    What is not given comes from the strategy's file, or else the game.
    """
    amounts = saved_amounts(kind.made_for or {})
    return posed(game, given, Saved("the strategy's file", amounts, True, file=kind.file), *kind.saved_claims(game))


def _proved(game: Prepared, kind: Kind, written: Kind) -> Iterator[str]:
    """Certifies the controller as it was written from `kind`, and says what holds of it."""
    if not (ruling := written.judged(game, 1)).judgement.accepted:
        raise Fault("the controller as written is rejected") if kind.judged(game, 1).judgement.accepted else _loses()
    claim, credit = ruling.question, user_levels(game, ruling.judgement.credit or ())
    yield f"The controller {success(game, claim, credit, kind.credit_is_a_bound)}."
    yield from _fact_lines(game, claim)


def _fact_lines(game: Game, claim: Question, first: Iterable[Fact] = ()) -> Iterator[str]:
    facts = [*first, *claim_facts(game, claim), *labelled("assumed", game.origin.assumed)]
    facts.append(("proved by", f"megcert {VERSION}"))
    if game.rounds and game.rounds.formula:
        facts.append(("trusted", "Spot's translation of the formula"))
    yield from (f"  {label:9} {fact}" for label, fact in facts)
