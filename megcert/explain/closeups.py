"""One state as SVG: on its left where the play comes from, and on its right each move with its action and weights."""

from collections.abc import Sequence

from arena.errors import counted
from arena.game import Game
from megcert.explain.moves import Arrow, Arrows, weights_label
from megcert.explain.pictures import state_notes
from megcert.explain.svg import ACCENT, FAINT, INK, MUTED, arrow, frame, placed, text, wrapped

_MOST_MOVES = 12
_MOST_ARRIVALS = 3
_NAME_WIDTH, _NAME_LINES = 22, 4  # in characters, and lines
_LONGEST_LABEL = 46
_LETTER, _LINE, _GAP, _BEND = 6.8, 14, 8, 44  # in pixels


class _Column:
    """Boxes of one size, one below the other, centred on y = 0."""

    def __init__(self, game: Game, states: Sequence[int], left: float) -> None:
        self.game, self.states, self.left = game, states, left
        self.lines = [wrapped(game.names[state], _NAME_WIDTH, _NAME_LINES) for state in states]
        for name, note in zip(self.lines, state_notes(game, states), strict=True):
            if note:
                name += wrapped(note, _NAME_WIDTH, 1)
        self.width = 22 + _LETTER * max((len(line) for name in self.lines for line in name), default=0)
        self.height = 10 + _LINE * max(map(len, self.lines), default=1)
        self.right, self.extent = left + self.width, len(states) * (self.height + _GAP) / 2

    def y(self, row: int) -> float:
        return (row - (len(self.states) - 1) / 2) * (self.height + _GAP)

    def boxes(self, role: str) -> str:
        return "".join(self._box(row, role) for row in range(len(self.states)))

    def _box(self, row: int, role: str) -> str:
        game, state, lines = self.game, self.states[row], self.lines[row]
        fill, rounding = ("white", 12) if game.player[state] == 1 else ("#eef1f5", 0)
        if game.model and game.model.avoided[state]:
            fill = "#fbdcdc"
        corner = complex(self.left, self.y(row) - self.height / 2)
        size = f'width="{self.width:.0f}" height="{self.height}" rx="{rounding}"'
        top = complex(self.left + self.width / 2, self.y(row) + 4 - _LINE * (len(lines) - 1) / 2)
        name = "".join(f"<text {placed(top + 1j * _LINE * at)}>{text(line)}</text>" for at, line in enumerate(lines))
        shape = f'<rect class="shape" {placed(corner)} {size} fill="{fill}" stroke="{INK}"/>'
        return f'<g class="node {role}" data-state="{state}"><title>{text(game.names[state])}</title>{shape}{name}</g>'


def closeup(moves: Arrows, state: int, arrivals: Sequence[int], played: set[int], marked: set[int]) -> str:
    """One state with its moves, as SVG. `arrivals` are the states from which a play comes here.

    If there are too many moves, those with `played` or `marked` edges are kept first.
    """
    game = moves.game
    drawn, left_out = _chosen(moves, state, played, marked)
    labels = [_label(game, move) for move in drawn]
    before = _Column(game, [other for other in arrivals if other != state][:_MOST_ARRIVALS], 0)
    here = _Column(game, [state], before.right + _BEND if before.states else 0)
    room = _BEND + 24 + 6 * max((len(wrapped(label, _LONGEST_LABEL, 1)[0]) for label in labels), default=0)
    after = _Column(game, [move.head for move in drawn], here.right + room)
    body = [
        f'<g stroke="{FAINT}" fill="{FAINT}">{_curve(complex(before.right, before.y(row)), here.left, 0)}</g>'
        for row in range(len(before.states))
    ]
    for row, (move, label) in enumerate(zip(drawn, labels, strict=True)):
        colour, width = (ACCENT, 2.4) if move.is_among(marked) else (FAINT, 1.2)
        where = placed(complex(here.right + _BEND + 4, after.y(row) - 5))
        words = text(wrapped(label, _LONGEST_LABEL, 1)[0])
        body += [
            f'<g class="link" data-edge="{" ".join(map(str, move.edges))}" stroke="{colour}" fill="{colour}" ',
            f'stroke-width="{width}"><title>{text(label)}</title>{_curve(here.right, after.left, after.y(row))}',
            f'<text {where} text-anchor="start" font-size="11" stroke="none" fill="{INK}">{words}</text></g>',
        ]
    body += [before.boxes("before"), here.boxes("here"), after.boxes("after")]
    reach = max(before.extent, here.extent, after.extent) + 8
    if left_out:
        where = placed(complex(after.right, reach + 4))
        body.append(f'<text {where} text-anchor="end" fill="{MUTED}">and {counted(left_out, "more move")}</text>')
    title = f"the moves at {game.names[state]}"
    return frame(-4, -reach, after.right + 8, 2 * reach + (12 if left_out else 0), "".join(body), title)


def _chosen(moves: Arrows, state: int, played: set[int], marked: set[int]) -> tuple[list[Arrow], int]:
    """The moves to draw, in the game's order, and how many others there are."""
    found = moves.listed(moves.leaving(state).tolist())
    wanted = sorted(found, key=lambda move: (played.isdisjoint(move.edges), not move.is_among(marked)))
    kept = set(wanted[:_MOST_MOVES])
    return [move for move in found if move in kept], len(found) - len(kept)


def _label(game: Game, move: Arrow) -> str:
    """A move's action and weights. The weights have their dimensions' names where there is room for them."""
    named, bare = (
        ": ".join(filter(None, [move.action, weights_label(game, move, with_names)])) for with_names in (True, False)
    )
    return named if len(named) <= _LONGEST_LABEL else bare


def _curve(start: complex, right: float, y: float) -> str:
    """An arrow that bends to the height `y`, and then runs straight on."""
    x, half = start.real, start.real + _BEND / 2
    bend = f"C{half:.0f},{start.imag:.0f} {half - 8:.0f},{y:.0f} {x + _BEND - 10:.0f},{y:.0f}"
    return f'<path d="M{x:.0f},{start.imag:.0f}{bend}H{right - 3:.0f}" fill="none"/>{arrow(complex(right - 2, y), 1)}'
