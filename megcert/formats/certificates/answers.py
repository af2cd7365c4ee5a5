"""Each question's answer, with the wins and losses that it needs. These mirror the questions of the checker."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from arena.claim import Credit, fraction_texts, spelled
from arena.integers import Vector
from certify.core.rule_replay import RuledOut
from certify.core.theorems import Peeled, Refuted
from certify.covering import Covering, Terms, cover
from megcert.formats.certificates.controllers import controller_fields, source_fields
from megcert.formats.certificates.fields import Document
from megcert.formats.certificates.walks import play_part
from megcert.strategies.kind import Kind


class Stated(NamedTuple):
    """An answer, and the covering that has picked its evidence."""

    covering: Covering
    question: str
    verdict: str
    fields: Document
    parts: Sequence[Document] = ()  # beside those that the covering has picked
    terms: Terms | None = None  # of the claim, if they are not those that were asked
    strategy: Kind | None = None  # that the answer is about, so that each part that is picked is about it
    controllers: Sequence[Document] = ()  # beside those of the parts that are picked


def solved(covering: Covering, winner: int, strategy: Kind | None) -> Stated:
    """Where several starts or fair chance were rewritten, an opponent's evidence is about no strategy of the user's."""
    covering.need_game(winner, covering.asked, [covering.credit])
    fields = {"winner": winner} | ({} if strategy is None else {"controller": 0})
    return Stated(covering, "solve", "win" if winner == 1 else "lose", fields, strategy=strategy)


def accepted(covering: Covering, strategy: Kind, player: int, lowest: Credit | None = None) -> Stated:
    starts = covering.game.starts
    covering.need(player, covering.asked, starts, [covering.credit] * len(starts))
    fields: Document = {"player": player}
    if lowest is not None:  # where the credit is any, only 0 is a floor
        fields["lowest"] = [level or 0 for level in lowest]
    return Stated(covering, "check", "accepted", fields, strategy=strategy)


def rejected(covering: Covering, strategy: Kind, player: int) -> Stated | None:
    """None if the rejection has no play."""
    for evidence in (part.evidence for part in covering.parts):
        if isinstance(evidence, Refuted | RuledOut):
            graph = evidence.product if isinstance(evidence, Refuted) else evidence.places
            stated = Stated(covering, "check", "rejected", {"player": player}, [play_part(covering.game, evidence)])
            return stated._replace(controllers=[controller_fields(graph) | source_fields(strategy)])
    return None


def uncovered(covering: Covering, question: str, verdict: str, kind: str) -> Stated:
    """An answer that rests on evidence which the checker refuses by name."""
    return Stated(covering, question, verdict, {}, [{"kind": kind}])


def all_states(covering: Covering, winners: Sequence[int]) -> Stated:
    for player in (1, 2):
        states = np.flatnonzero(np.array(winners) == player)
        covering.need(player, covering.asked, states, [covering.credit] * len(states))
    is_won = all(winners[state] == 1 for state in covering.game.starts)
    return Stated(covering, "all-states", "win" if is_won else "lose", {"winners": winners})


def regions_accepted(covering: Covering, strategy: Kind) -> Stated:
    """For both players' strategies, each from all of its region."""
    winners = np.zeros(covering.game.size, dtype=np.int64)
    for evidence in (part.evidence for part in covering.parts):
        if isinstance(evidence, Peeled):
            winners[evidence.product.state] = evidence.product.player
    return all_states(covering, winners.tolist())._replace(question="check", verdict="accepted", strategy=strategy)


def _front(count: int, credits: Sequence[Vector], complete: bool) -> tuple[Document, list[Credit]]:
    """With the credits that must lose: in a complete front, all outside it, and those just below one in it."""
    if not complete:
        return {"credits": credits, "cover": None}, []
    top = (None,) * count
    tree, outside = cover(((0,) * count, top), {at: (credit, top) for at, credit in enumerate(credits)})
    outside += [(*c[:d], c[d] - 1, *c[d + 1 :]) for c in credits for d in range(count) if c[d] > 0]
    return {"credits": credits, "cover": tree}, list(dict.fromkeys(outside))


def front(covering: Covering, credits: Sequence[Vector], complete: bool) -> Stated:
    document, losing = _front(len(covering.game.dimensions), credits, complete)
    covering.need_game(1, covering.asked, credits)
    covering.need_game(2, covering.asked, losing)
    return Stated(covering, "credits", "win" if credits else "lose", document)


def every_front(covering: Covering, credits: Sequence[Sequence[Vector]], complete: bool) -> Stated:
    """The states after those that have credits are a model's helpers, and are left open."""
    game = covering.game
    documents, losing = zip(*(_front(len(game.dimensions), front, complete) for front in credits), strict=True)
    for player, listed in ((1, credits), (2, losing)):
        states = [state for state, front in enumerate(listed) for _ in front]
        covering.need(player, covering.asked, states, [credit for front in listed for credit in front])
    verdict = "win" if all(credits[state] for state in game.starts) else "lose" if complete else "unknown"
    helpers = [_front(0, [], False)[0]] * (game.size - len(credits))
    return Stated(covering, "fronts", verdict, {"fronts": [*documents, *helpers]})


class Points(NamedTuple):
    """Caps, or mean payoffs, in some of the dimensions. The claim gives those of the others."""

    dimensions: Sequence[int]
    capacities: bool
    winning: Sequence[Sequence[Any]]
    losing: Sequence[Sequence[Any]]


def bounded(covering: Covering, question: str, points: Points, **more: Any) -> Stated:
    """The answers that consist of winning and losing points: a least cap, a value and a Pareto curve."""
    cap, threshold = covering.asked
    claimed: tuple[Any, ...] = cap if points.capacities else threshold or (None,) * len(cap)

    def terms_at(point: Sequence[Any]) -> Terms:
        given = dict(zip(points.dimensions, point, strict=True))
        varied = tuple(given.get(d, each) for d, each in enumerate(claimed))
        return Terms(varied, threshold) if points.capacities else Terms(cap, varied)

    fields: Document = {"dimensions": list(points.dimensions)}
    for player, key, listed in ((1, "winning", points.winning), (2, "losing", points.losing)):
        for point in listed:
            covering.need_game(player, terms_at(point), [covering.credit])
        fields[key] = [spelled(tuple(point)) if points.capacities else fraction_texts(point) for point in listed]
    own = tuple(claimed[d] for d in points.dimensions)
    if own not in map(tuple, points.winning):
        own = (None,) * len(own)
    verdict = "lose" if own in map(tuple, points.losing) else "unknown"
    return Stated(covering, question, "win" if points.winning else verdict, fields | more, terms=terms_at(own))


def least_cap(covering: Covering, axes: Sequence[int], lower: int | None, upper: int | None) -> Stated:
    """With neither bound, no cap wins. A game without a dimension has no cap, so its answer is who wins."""
    if not axes:
        return solved(covering, 2 if upper is None else 1, None)
    winning = [] if upper is None else [(upper,) * len(axes)]
    losing = [] if lower is None and upper is not None else [(lower,) * len(axes)]
    least = upper if upper == (0 if lower is None else lower + 1) else None
    return bounded(covering, "least-cap", Points(axes, True, winning, losing), least=least)


def value(covering: Covering, axis: int, lower: Fraction | None, upper: Fraction | None, exact: str | None) -> Stated:
    """With neither bound, no threshold wins."""
    winning = [] if lower is None else [(lower,)]
    losing = [] if upper is None and lower is not None else [(upper,)]
    return bounded(covering, "value", Points([axis], False, winning, losing), value=exact)
