"""A game whose states have positions, as a map in SVG. Points are complex numbers, and y points up as on paper."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from arena.game import Game
from arena.integers import Array, grouped, spans
from megcert.explain.moves import Arrows
from megcert.explain.svg import ACCENT, MUTED, frame, placed, spelled_point, text, wrapped

_WIDTH, _HEIGHT, _MARGIN = 640, 420, 30
_MOST_PLACES = 20_000  # a larger map keeps the places nearest to the play
_MOST_ROADS = 40_000
_MOST_NAMES = 30
_AVOID, _GAIN, _GOAL = "#c62828", "#1b7a3d", "#7b3fb5"


def has_map(game: Game) -> bool:
    if game.positions is None:
        return False
    known = game.positions[~np.isnan(game.positions[:, 0].astype(float))]
    return bool((known != known[:1]).any())


class Map:
    """The map of a game, with some plays on it. States with the same position share a place."""

    def __init__(self, moves: Arrows, plays: Sequence[Sequence[int]]) -> None:
        self.game, self._moves, self._plays = moves.game, moves, plays
        positions = np.asarray(self.game.positions, dtype=float)
        located = np.flatnonzero(~np.isnan(positions[:, 0]))
        self._places, index = np.unique(positions[located, 0] + 1j * positions[located, 1], return_inverse=True)
        self._place = np.full(self.game.size, -1)  # each state's place, or -1 if it is not drawn
        self._place[located] = index
        self.places = len(self._places)
        if self.places > _MOST_PLACES:
            self._keep_near_the_plays()
        self._points = _fitted(self._places)
        spread = max(np.ptp(self._points.real), 1) * max(np.ptp(self._points.imag), _HEIGHT / 4)
        self._radius = float(np.clip(np.sqrt(spread / len(self._points)) / 5, 1.5, 9))

    @property
    def drawn(self) -> int:
        return len(self._places)

    def _keep_near_the_plays(self) -> None:
        visited = self._place[[self.game.initial, *(state for play in self._plays for state in play)]]
        visited = visited[visited >= 0] if (visited >= 0).any() else np.zeros(1, dtype=np.int64)
        places = self._places / 4  # so that no difference overflows
        offset = places - (places[visited] / len(visited)).sum()
        distance = np.maximum(abs(offset.real), abs(offset.imag))
        distance[visited] = -1
        kept = np.argsort(distance, kind="stable")[:_MOST_PLACES]
        renumbered = np.full(len(places) + 1, -1)
        renumbered[kept] = np.arange(len(kept))
        self._places, self._place = self._places[kept], renumbered[self._place]

    def route(self, play: Sequence[int]) -> list[complex]:
        """Where the play is at each step. At a state without a position, it is where it last was."""
        places = self._place[list(play)].tolist()
        last = next((place for place in places if place >= 0), None)
        if last is None:
            return []
        found = []
        for place in places:
            last = place if place >= 0 else last
            found.append(complex(self._points[last]))
        return found

    def svg(self) -> str:
        points, radius = self._points, self._radius
        body = [f'<path d="{self._roads()}" stroke="#dde1e6" stroke-width="{min(radius / 2, 2):.1f}" fill="none"/>']
        body.append(_dots(points, radius, "#c3c9d1", "places"))
        body += [self._trail(number, play) for number, play in enumerate(self._plays)]
        marks = [(name, colour, places) for name, colour, places in self._marks() if len(places)]
        for _, colour, places in marks:
            body.append(_dots(points[places], radius + (4 if colour == _GOAL else 1), colour, "marks"))
        body += self._names()
        if start := self.route(self._plays[0] if self._plays else [self.game.initial]):
            body.append(
                f'<circle class="marker" r="{max(radius, 5) + 3:.1f}" fill="#ffd9a8" fill-opacity="0.7" '
                f'stroke="#e8710a" stroke-width="3" transform="translate({spelled_point(start[0])})"/>'
            )
        bottom = points.imag.max() + _MARGIN
        body += self._axes(bottom)
        body += _legend([(name, colour) for name, colour, _ in marks], bottom + 22)
        left = (points.real.max() - _WIDTH) / 2 - 2 * _MARGIN
        return frame(left, -_MARGIN, _WIDTH + 4 * _MARGIN, bottom + _MARGIN + 34, "".join(body), "the map")

    def _roads(self) -> str:
        """The SVG path of the roads between places. A road may pass one state that has no position."""
        graph, place = self._moves.graph, self._place
        start, order = grouped(graph.tail, graph.size)
        leaving = np.flatnonzero(place[graph.tail] >= 0)
        tail, head = place[graph.tail[leaving]], graph.head[leaving]
        onward = np.flatnonzero(place[head] < 0)[:_MOST_ROADS]
        owner, further = spans(start[head[onward]], np.diff(start)[head[onward]].clip(max=16))
        tail = np.concatenate([tail, tail[onward][owner]])
        head = place[np.concatenate([head, graph.head[order[further]]])]
        low, high = np.minimum(tail, head), np.maximum(tail, head)
        pairs = np.unique((low * self.drawn + high)[(low >= 0) & (low < high)])[:_MOST_ROADS]
        ends = (self._points[end].tolist() for end in np.divmod(pairs, self.drawn))
        return "".join(f"M{spelled_point(a)}L{spelled_point(b)}" for a, b in zip(*ends, strict=True))

    def _marks(self) -> Iterator[tuple[str, str, Array]]:
        game, graph, place = self.game, self._moves.graph, self._place
        if len(goals := self._places_of(self._goals())) <= max(1, self.drawn // 4):
            yield "a goal", _GOAL, goals
        first, last = self._moves.first, self._moves.last
        stays = np.flatnonzero(place[graph.tail] == place[graph.head])
        gaining = graph.tail[stays[(game.weight[last[stays]] > 0).any(axis=1)]]
        refilling = [graph.tail[np.isin(first, edges)] for edges in game.refills.values()]
        yield "a gain or a refill", _GAIN, self._places_of(np.concatenate([gaining, *refilling]))
        if game.model:
            avoided = game.model.avoided
            always = np.setdiff1d(self._places_of(np.flatnonzero(avoided)), self._places_of(np.flatnonzero(~avoided)))
            yield "to be avoided", _AVOID, always

    def _goals(self) -> Array:
        """The states whose visits count: those of the least priority, if it is even, or that advance a model's goal."""
        game, graph = self.game, self._moves.graph
        least = game.priority.min()
        counts = (game.priority == least) & (least % 2 == 0) & (game.priority % 2).any()
        if game.model and game.model.goal:
            memory = game.model.goal.column
            advances = (memory[graph.tail] != memory[graph.head]) & ~game.model.avoided[graph.head]
            counts[graph.tail[advances]] = True
        return np.flatnonzero(counts)

    def _places_of(self, states: Array) -> Array:
        places = np.unique(self._place[states])
        return np.asarray(places[places >= 0])

    def _trail(self, number: int, play: Sequence[int]) -> str:
        """One play on the map. The page's script moves the marker along `data-route`, and lights the part behind it."""
        route = self.route(play)
        moves = "".join(f"M{spelled_point(a)}L{spelled_point(b)}" for a, b in pairwise(route))
        style = 'fill="none" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"'
        return (
            f'<g class="trail" data-play="{number}" data-route="{" ".join(map(spelled_point, route))}" {style}>'
            f'<path d="{moves}" stroke="{ACCENT}" stroke-opacity="0.55"/><polyline stroke="#e8710a"/></g>'
        )

    def _names(self) -> Iterator[str]:
        states = np.flatnonzero(self._place >= 0)
        if self.game.model is None and len(states) == self.drawn <= _MOST_NAMES:
            for state in states.tolist():
                above = self._points[self._place[state]] - 1j * (self._radius + 8)
                yield f"<text {placed(above)}>{text(wrapped(self.game.names[state], 16, 1)[0])}</text>"

    def _axes(self, bottom: float) -> Iterator[str]:
        style, xs, ys = f'font-size="11" fill="{MUTED}"', self._places.real, self._places.imag
        if np.ptp(self._points.real) > 80:
            for at in {int(xs.argmin()), int(xs.argmax())}:
                yield f"<text {placed(complex(self._points[at].real, bottom))} {style}>x={xs[at]:g}</text>"
        if np.ptp(self._points.imag) > 20:
            for at in {int(ys.argmin()), int(ys.argmax())}:
                where = placed(complex(-18, self._points[at].imag + 4))
                yield f'<text {where} text-anchor="end" {style}>y={ys[at]:.4g}</text>'


def _fitted(places: Array) -> Array:
    """The places in pixels from the top left, with one scale for both axes."""
    x, y = places.real / 2 - places.real.min() / 2, places.imag.max() / 2 - places.imag / 2
    span = max(x.max(), y.max()) or 1
    x, y = x / span, y / span
    return np.asarray((x + 1j * y) / (max(x.max() / _WIDTH, y.max() / _HEIGHT) or 1))


def _dots(points: Array, radius: float, colour: str, role: str) -> str:
    """Dots as a single SVG path, in which each is a line of no length with round ends."""
    path = "".join(f"M{spelled_point(point)}h0" for point in points.tolist())
    return f'<path class="{role}" d="{path}" stroke="{colour}" stroke-width="{2 * radius:.1f}" stroke-linecap="round"/>'


def _legend(entries: Sequence[tuple[str, str]], y: float) -> Iterator[str]:
    x = 0.0
    for name, colour in entries:
        yield _dots(np.array([complex(x, y - 4)]), 5, colour, "key")
        yield f'<text {placed(complex(x + 10, y))} text-anchor="start" font-size="11" fill="{MUTED}">{name}</text>'
        x += 34 + 6 * len(name)
