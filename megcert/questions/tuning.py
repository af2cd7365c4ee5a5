"""The result of `tune`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from arena.claim import Amount, json_amount
from arena.errors import counted, printable
from arena.integers import Vector
from arena.prepared import Prepared
from arena.units import spelled_amount
from megcert.explain.account import Account, Fact
from megcert.explain.claims import labelled
from megcert.questions.check_result import Check
from megcert.questions.evidence import stated
from megcert.questions.result import Basis, Result, account, account_of, always_true, basis_of, rebased
from megcert.strategies.rules.holes import Hole
from megcert.strategies.strategy import Strategy
from megcert.synthesis.candidates import Narrowed

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated


@dataclass(frozen=True, repr=False, kw_only=True)
class Tuning(Result):
    """The answer of `tune`. `verdict` is "win" if `values` are certified, "lose" if no values win, or "unknown"."""

    verdict: str = "unknown"
    values: Mapping[str, Amount] | None = None  # by the name of each hole, in the table's order
    least: bool = False  # whether all smaller values are proved to lose
    strategy: Strategy | None = None  # the table with its holes filled
    _holes: Sequence[Hole] = ()
    _found: Narrowed | None = None
    _check: Check | None = None

    @property
    def certified(self) -> bool:
        return self.verdict != "unknown"

    def __bool__(self) -> bool:
        return always_true(self, self.verdict != "win", ".verdict")

    def to_json(self) -> dict[str, Any]:
        ranges = {
            hole.name: {"from": hole.least, "to": hole.value(hole.steps), "step": hole.step} for hole in self._holes
        }
        entries = {
            "verdict": self.verdict,
            "certified": self.certified,
            "values": self.values and _in_json(self.values),
            "least": self.least,
            "holes": {name: _in_json(each) for name, each in ranges.items()},
            "plays": self._found.plays if self._found else 0,
        }
        idle = {"never_fire": self._check.to_json()["never_fire"]} if self._check else {}
        return entries | idle | super().to_json()


def _in_json(amounts: Mapping[str, Amount]) -> dict[str, Any]:
    return {name: json_amount(amount) for name, amount in amounts.items()}


def tuning_of(
    game: Prepared, holes: Sequence[Hole], found: Narrowed | None, accepted: Check | None, reason: str
) -> Tuning:
    """`accepted` is the check of the table with the best values, if there are any."""
    if found is None or found.best is None or accepted is None:
        verdict = "lose" if found and found.least_open is None else "unknown"
        return Tuning(Basis(game), verdict=verdict, reason=reason, _holes=holes, _found=found)
    return Tuning(
        basis_of(accepted),
        verdict="win",
        values={hole.name: hole.value(steps) for hole, steps in zip(holes, found.best, strict=True)},
        least=found.is_least,
        strategy=accepted.strategy,
        reason="" if found.is_least else reason,
        _holes=holes,
        _found=found,
        _check=accepted,
    )


@stated.register(Tuning)
def _stated(result: Tuning) -> "Stated | None":
    """The certificate is that of a check of the filled table. It does not say that the values are the least."""
    return stated(result._check) if result._check else None


@account_of.register
def _account(result: Tuning) -> Account:
    facts = list(_facts(result))
    if result._check is None or result._found is None or result._found.best is None:
        lost = f"lose: the table loses with every value of its {'holes' if result._holes[1:] else 'hole'}"
        return account(result, lost if result.certified else f"unknown: {result.reason}", facts)
    told = account_of(rebased(result._check, game=basis_of(result).game))
    values = _words(result._holes, result._found.best)
    return replace(
        told,
        headline=f"win: {values}, " + ("and nothing less wins" if result.least else "but less may win too"),
        facts=[("accepted", told.headline.removeprefix("accepted: ")), *facts, *told.facts],
        caveats=[*[("stopped", result.reason)] * bool(result.reason), *told.caveats],
    )


def _words(holes: Sequence[Hole], point: Vector) -> str:
    pairs = zip(holes, point, strict=True)
    return printable(", ".join(f"?{hole.name} = {spelled_amount(hole.value(steps))}" for hole, steps in pairs))


def _facts(result: Tuning) -> Iterator[Fact]:
    ranges = []
    for hole in result._holes:
        least, most, step = map(spelled_amount, (hole.least, hole.value(hole.steps), hole.step))
        ranges.append(printable(f"?{hole.name} from {least} to {most}, in steps of {step}"))
    yield from labelled("holes" if ranges[1:] else "hole", ranges)
    if (found := result._found) and found.plays and (found.least_open is None or any(found.least_open)):
        which = (
            "all values" if found.least_open is None else f"all values before {_words(result._holes, found.least_open)}"
        )
        yield "excluded", f"{which}, by {counted(found.plays, 'lost play')}"
