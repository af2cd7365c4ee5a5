"""A controller as C or Python. What the file says at its top is what was proved of its tables, as they read back."""

from collections.abc import Iterator

from arena.errors import Fault, InputError, located
from arena.game import Game
from arena.integers import long_numbers
from arena.prepared import Prepared
from arena.units import user_levels
from megcert.explain.claims import claim_facts, labelled, success
from megcert.formats.code import text
from megcert.formats.code.kinds import coding_for
from megcert.formats.source import plain_suffix
from megcert.installation import VERSION
from megcert.models.asking import Given, Saved, posed, saved_amounts
from megcert.strategies.kind import Kind, Ruling


def certified_code(game: Prepared, kind: Kind, path: str) -> str:
    suffix = plain_suffix(path)
    with located(path), long_numbers():
        coding = coding_for(game, kind)
        program = coding.program_of(game, kind)
        body = text.body(program, suffix)
        again = coding.controller_of(game, text.parsed(body, suffix))
        if text.body(coding.program_of(game, again), suffix) != body:
            raise Fault("the code does not read back")
        ruling = again.judged(game, 1)
        if ruling.judgement.accepted:
            return text.heading(program, suffix, list(_proved(game, kind, ruling))) + body
        if kind.judged(game, 1).judgement.accepted:
            raise Fault("the controller as written is rejected")
        fix = "give the --cap, --credit or --mean-payoff that it is for; `megcert check` shows how it loses"
        raise InputError("this controller does not win, so no code is written", fix)


def posed_for_code(game: Game, kind: Kind, given: Given = Given()) -> Prepared:
    """The game that generated code is certified for.

    What is not given comes from the strategy's file, or else the game.
    """
    amounts = saved_amounts(kind.made_for or {})
    return posed(game, given, Saved("the strategy's file", amounts, True, file=kind.file), *kind.saved_claims(game))


def _proved(game: Game, kind: Kind, ruling: Ruling) -> Iterator[str]:
    claim, credit = ruling.question, user_levels(game, ruling.judgement.credit or ())
    yield f"The controller {success(game, claim, credit, kind.credit_is_a_bound)}."
    facts = [*claim_facts(game, claim), *labelled("assumed", game.origin.assumed), ("proved by", f"megcert {VERSION}")]
    if game.rounds and game.rounds.formula:
        facts.append(("trusted", "Spot's translation of the formula"))
    yield from (f"  {label:9} {fact}" for label, fact in facts)
