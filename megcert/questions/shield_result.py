"""The result of `shield`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from arena.errors import InputError, counted, printable
from arena.game import noted
from arena.prepared import Prepared
from arena.units import spelled_amount
from certify.core.prepare import prepare, under
from certify.shields import Divided
from megcert.explain.account import Account, Fact
from megcert.explain.claims import conditions, loss, success
from megcert.questions.evidence import covering_of, stated
from megcert.questions.result import Basis, Result, account, account_of, always_true, basis_of, given
from megcert.questions.shield_check import begun
from megcert.strategies.kind import Listing
from megcert.strategies.rules.kind import TableKind
from megcert.strategies.shields.kind import ShieldKind, shield_facts, with_own_values
from megcert.strategies.shields.permissions import OpenBox, Permissions, open_boxes
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.repair import Repaired

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated

_MOST_LISTED = 2000  # rows of the listing, which then says that the file has the rest


@dataclass(frozen=True, repr=False, kw_only=True)
class Shield(Result):
    """The answer of `shield`. The verdict is about the starts, and `allowed` about every state and all levels.

    After a win with a controller or a preference, `strategy` is a certified table. Its first `added_rules` rows
    overrule the others.
    """

    verdict: str = "unknown"
    strategy: Strategy | None = None
    _kind: ShieldKind | None = None
    _decided: Divided | None = None
    _repaired: Repaired | None = None

    @property
    def certified(self) -> bool:
        return self.verdict != "unknown"

    @property
    def added_rules(self) -> int | None:
        return None if self._repaired is None else self._repaired.added

    def allowed(self, state: Any, levels: Mapping[str, Any] | Sequence[Any] = ()) -> list[Any]:
        """The actions after which the game is still won, whatever their outcome.

        The list is empty where the game is lost, where a mission has ended, and at the opponent's turn. Any choice
        from it is safe, but goals are only kept attainable: a learner must still pursue them.

        Parameters:
            state: the model's own state, a mapping of its variables, or its name
            levels: by name or in order, in your units. One above a cap that spills counts as the cap.
        """
        return shield_kind(self).permissions.allowed(state, levels)

    def __bool__(self) -> bool:
        return always_true(self, self.verdict != "win", '.verdict == "win"')

    def to_json(self) -> dict[str, Any]:
        rules = None if self._repaired is None else len(self._repaired.table.rules)
        entries = {"verdict": self.verdict, "certified": self.certified}
        return entries | given(rules=rules, added_rules=self.added_rules) | super().to_json()


def shield_of(game: Prepared, found: Divided, kind: ShieldKind, table: Repaired | None) -> Shield:
    """A Python model's own values join the shield only here, since they may not pass from one process to another."""
    game, verdict = begun(game, found), "win" if found.winner == 1 else "lose"
    kind = ShieldKind(with_own_values(kind.permissions, game), game)
    found_for(kind, under(game, sensor_error=None))
    if table is None:
        return Shield(Basis(game, found.proved), verdict=verdict, _kind=kind, _decided=found)
    game = noted(prepare(game, table.ruling.question), assumed=table.ruling.assumed, ignored=table.ruling.ignored)
    basis, strategy = Basis(game, found.proved + table.ruling.proved), found_for(TableKind(table.table, game), game)
    return Shield(basis, verdict=verdict, strategy=strategy, _kind=kind, _decided=found, _repaired=table)


def shield_kind(result: Shield) -> ShieldKind:
    if result._kind is None:
        raise InputError(f"no shield was found: {result.reason}", "test .certified first")
    return result._kind


@stated.register(Shield)
def _stated(result: Shield) -> "Stated | None":
    from megcert.formats.certificates.shields import stated_shield

    if result._decided is None or result._kind is None:
        return None
    table = (kind_of(result.strategy), result._repaired.ruling) if result.strategy and result._repaired else None
    return stated_shield(covering_of(result).game, result._decided, result._kind, table)


@account_of.register
def _account(result: Shield) -> Account:
    kind = kind_of(result.strategy) if result.strategy else result._kind
    own = kind.listing(result.game) if kind and result.strategy else kind and _listing(shield_kind(result).permissions)
    return account(result, _headline(result), _facts(result), strategy=kind, listings=[own] if own and own.rows else [])


def _headline(result: Shield) -> str:
    game, claim = result.game, result.claim
    if not result.certified:
        return f"unknown: {result.reason}"
    if result.verdict == "lose":
        return f"lose: {loss(game, claim)}, so the shield cannot help from the start"
    if result.strategy:
        return f"win: the table {success(game, claim, claim.credit)}"
    states = counted(len(shield_kind(result).permissions.states), "state")
    return f"win: a shield for {states}{conditions(game, None, claim.cap)}"


def _facts(result: Shield) -> Iterator[Fact]:
    if not (repaired := result._repaired):
        yield from shield_facts(basis_of(result).game) if result._kind else ()
        return
    yield "controller", counted(len(repaired.table.rules), "rule")
    if not repaired.added:
        yield "overruled", "nowhere: it wins as it is"
        return
    rows = "the first row" if repaired.added == 1 else f"the first {repaired.added:,} rows"
    within = ", within the sensor error" if result.claim.sensor_error else ""
    yield "overruled", f"by {rows}, where the others have no action or would lose the game{within}"
    if repaired.urged_states:
        yield "", f"and at {counted(repaired.urged_states, 'state')} where they are safe, but never meet the goals"


def _listing(shield: Permissions) -> Listing:
    rows: list[list[str]] = []
    for name, by_goal in shield.states.items():
        if len(rows) > _MOST_LISTED:
            return Listing("The shield", ["state", "action", "allowed if"], rows, "`-o FILE.json` writes all states")
        for goal, permitted in by_goal.items():
            own = [
                ["", "" if at else action, _words(shield, box)]
                for action, levels in permitted.actions.items()
                for at, box in enumerate(open_boxes(levels, len(shield.dimensions)))
            ]
            rows += [[printable(shield.full_name(name, goal)), *row[1:]] for row in own[:1]] + own[1:]
    return Listing("The shield", ["state", "action", "allowed if"], rows, "An action that is not listed is blocked.")


def _words(shield: Permissions, box: OpenBox) -> str:
    tests = []
    for name, low, high in zip(shield.dimensions, *map(shield.in_user_units, box), strict=True):
        tests += [f"{name} >= {spelled_amount(low)}"] if low else []
        tests += [] if high is None else [f"{name} <= {spelled_amount(high)}"]
    return " & ".join(tests) or "always"
