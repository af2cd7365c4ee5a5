"""Each question's answer, with the wins and losses that it needs. These mirror the questions of the checker."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from arena.claim import Credit, fraction_texts, spelled
from arena.integers import Vector
from certify.core.rule_replay import RuledOut
from certify.core.theorems import Peeled, Refuted
from certify.covering import Covering, Terms, cover
from megcert.formats.certificates.fields import Document
from megcert.formats.certificates.machines import play_part
from megcert.formats.certificates.walks import ruled_out_part


class Stated(NamedTuple):
    """An answer, and the covering that has picked its evidence."""

    covering: Covering
    question: str
    verdict: str
    fields: Document
    parts: Sequence[Document] = ()  # beside those that the covering has picked
    terms: Terms | None = None  # of the claim, if they are not those that were asked


def solved(covering: Covering, winner: int) -> Stated:
    covering.need(winner, covering.asked, [covering.game.initial], [covering.credit])
    return Stated(covering, "solve", "win" if winner == 1 else "lose", {"winner": winner})


def accepted(covering: Covering, player: int) -> Stated:
    covering.need(player, covering.asked, [covering.game.initial], [covering.credit])
    return Stated(covering, "check", "accepted", {"player": player})


def rejected(covering: Covering, player: int) -> Stated | None:
    """None if the rejection has no play."""
    for evidence in (part.evidence for part in covering.parts):
        if isinstance(evidence, Refuted):
            return Stated(covering, "check", "rejected", {"player": player}, [play_part(evidence)])
        if isinstance(evidence, RuledOut):
            return Stated(covering, "check", "rejected", {"player": 1}, [ruled_out_part(covering.game, evidence)])
    return None


def uncovered(covering: Covering, question: str, verdict: str, kind: str) -> Stated:
    """An answer that rests on evidence which the checker refuses by name."""
    return Stated(covering, question, verdict, {}, [{"kind": kind}])


def all_states(covering: Covering, winners: Sequence[int]) -> Stated:
    for player in (1, 2):
        states = np.flatnonzero(np.array(winners) == player)
        covering.need(player, covering.asked, states, [covering.credit] * len(states))
    return Stated(
        covering, "all-states", "win" if winners[covering.game.initial] == 1 else "lose", {"winners": winners}
    )


def regions_accepted(covering: Covering) -> Stated:
    """For both players' strategies, each from all of its region."""
    winners = np.zeros(covering.game.size, dtype=np.int64)
    for evidence in (part.evidence for part in covering.parts):
        if isinstance(evidence, Peeled):
            winners[evidence.product.state] = evidence.product.player
    return all_states(covering, winners.tolist())._replace(question="check", verdict="accepted")


def fronts(covering: Covering, credits: Mapping[int, Sequence[Vector]], complete: bool) -> list[Document]:
    """Each state's credits win. In a complete front, so does nothing outside them, and nothing just below one."""
    count = len(covering.game.dimensions)
    documents, top = [], (None,) * count
    needed: dict[int, list[tuple[int, Credit]]] = {1: [], 2: []}
    for state, front in credits.items():
        needed[1] += [(state, credit) for credit in front]
        tree = None
        if complete:
            tree, outside = cover(((0,) * count, top), {at: (credit, top) for at, credit in enumerate(front)})
            outside += [(*c[:d], c[d] - 1, *c[d + 1 :]) for c in front for d in range(count) if c[d] > 0]
            needed[2] += [(state, credit) for credit in dict.fromkeys(outside)]
        documents.append({"credits": front, "cover": tree})
    for player, starts in needed.items():
        covering.need(player, covering.asked, [state for state, _ in starts], [credit for _, credit in starts])
    return documents


def front(covering: Covering, credits: Sequence[Vector], complete: bool) -> Stated:
    (document,) = fronts(covering, {covering.game.initial: credits}, complete)
    return Stated(covering, "credits", "win" if credits else "lose", document)


def every_front(covering: Covering, credits: Sequence[Sequence[Vector]], complete: bool) -> Stated:
    verdict = "lose" if complete else "unknown"
    if credits[covering.game.initial]:
        verdict = "win"
    helpers: list[Document] = [{"credits": [], "cover": None}] * (
        covering.game.size - len(credits)
    )  # of a model, and left open
    listed = fronts(covering, dict(enumerate(credits)), complete) + helpers
    return Stated(covering, "fronts", verdict, {"fronts": listed})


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
            covering.need(player, terms_at(point), [covering.game.initial], [covering.credit])
        fields[key] = [spelled(tuple(point)) if points.capacities else fraction_texts(point) for point in listed]
    own = tuple(claimed[d] for d in points.dimensions)
    if own not in map(tuple, points.winning):
        own = (None,) * len(own)
    verdict = "lose" if own in map(tuple, points.losing) else "unknown"
    return Stated(covering, question, "win" if points.winning else verdict, fields | more, terms=terms_at(own))


def least_cap(covering: Covering, axes: Sequence[int], lower: int | None, upper: int | None) -> Stated:
    """With neither bound, no cap wins."""
    winning = [] if upper is None else [(upper,) * len(axes)]
    losing = [] if lower is None and upper is not None else [(lower,) * len(axes)]
    least = upper if upper == (0 if lower is None else lower + 1) else None
    return bounded(covering, "least-cap", Points(axes, True, winning, losing), least=least)


def value(covering: Covering, axis: int, lower: Fraction | None, upper: Fraction | None, exact: str | None) -> Stated:
    """With neither bound, no threshold wins."""
    winning = [] if lower is None else [(lower,)]
    losing = [] if upper is None and lower is not None else [(upper,)]
    return bounded(covering, "value", Points([axis], False, winning, losing), value=exact)
