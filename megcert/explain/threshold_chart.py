"""Draws a controller's thresholds against the state, as a section of the report."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from arena.errors import counted
from arena.prepared import Prepared
from arena.rules import Rules
from arena.units import spelled_amount, to_user
from megcert.explain.charts import label, ticks
from megcert.explain.svg import FAINT, frame, text
from megcert.explain.thresholds import Panel, Thresholds, level_words, thresholds

_WIDTH, _LEFT, _RIGHT, _TOP = 586, 52, 528, 26
_LETTER = 6.2  # the width of a letter in a label, in pixels
_LONGEST_LABEL = 18
_COLOURS = ("#9cc7ec", "#e69f00", "#009e73", "#d55e00", "#0072b2", "#cc79a7", "#f0e442", "#6b4fa0")  # for all eyes
_OTHER, _NO_RULE = "#aab0b8", "#eef0f3"

_Colours = Mapping[str | None, str]


def threshold_section(game: Prepared, rules: Rules) -> Iterator[str]:
    if (found := thresholds(game, rules)) is None:
        return
    bands = [band for panel in found.panels for column in panel.columns for band in column]
    areas = Counter[str | None]()
    for band in bands:
        areas.update({action: count * (band.end - band.low) for action, count in band.actions.items()})
    named = [action for action, _ in areas.most_common() if action is not None]
    colours: _Colours = dict(zip(named, _COLOURS, strict=False)) | {None: _NO_RULE}
    keys = [(action or "no rule", colour) for action, colour in colours.items() if action in areas]
    keys += [("another action", _OTHER)] * (len(named) > len(_COLOURS))
    yield f'<section id="thresholds"><h2>What the controller does, by {text(found.variable)}</h2><p class="legend">'
    yield from (f'<span><i style="background:{colour}"></i>{text(name)}</span>' for name, colour in keys)
    yield "</p>"
    yield from (_panel(game, found, panel, colours) for panel in found.panels)
    notes = ["These are the states with a choice and a rule, whether or not a play comes to them."]
    if any(len(band.actions) > 1 for band in bands):
        notes.append("Where a column is split, its states act differently, and each action has its share of them.")
    if found.drawn < found.among:
        notes.append(f"This shows {found.drawn:,} of {counted(found.among, 'state')}.")
    yield f'<p class="note">{" ".join(notes)} Point at a band for its numbers.</p></section>'


def _panel(game: Prepared, found: Thresholds, panel: Panel, colours: _Colours) -> str:
    d, order, width = panel.dimension, list(colours), (_RIGHT - _LEFT) / len(found.labels)
    bottom, end = (_TOP + 30, 1) if d is None else (_TOP + 130, (game.caps[d] or 0) + 1)
    title = ", where ".join(filter(None, ["at any level" if d is None else game.dimensions[d], panel.where]))

    def height(level: int) -> float:
        return bottom - (bottom - _TOP) * float(Fraction(level, end))

    body, gap = [label(_LEFT, 14, title, "start", bold=True)], min(3.0, width / 8)
    for at, (value, column) in enumerate(zip(found.labels, panel.columns, strict=True)):
        for band in column:
            x, states = _LEFT + at * width + gap / 2, band.actions.total()
            levels = "" if d is None else level_words(game, d, band.low, band.end)
            where = ", ".join(filter(None, [f"{found.variable} = {value}", levels]))
            for action in sorted(band.actions, key=lambda each: order.index(each) if each in colours else len(order)):
                count, share = band.actions[action], (width - gap) * band.actions[action] / states
                words = f"{where}: {action or 'no rule'}" + f", at {count:,} of {states:,} states" * (count < states)
                size = f'width="{share:.2f}" height="{height(band.low) - height(band.end):.2f}"'
                body.append(
                    f'<rect x="{x:.2f}" y="{height(band.end):.2f}" {size} fill="{colours.get(action, _OTHER)}">'
                    f"<title>{text(words)}</title></rect>"
                )
                x += share
    if d is not None:
        cap = to_user(game, d, end - 1)
        for amount in ticks(0, cap) if cap else [0]:
            y = bottom - (bottom - _TOP) * float(amount / to_user(game, d, end))
            body += [_dash(_LEFT - 4, y), label(_LEFT - 8, y + 4, spelled_amount(amount), "end")]
        taken = list[float]()  # the commonest thresholds get their numbers, as far as there is room
        for level, _ in Counter(band.low for column in panel.columns for band in column if band.low).most_common():
            if all(abs(height(level) - other) >= 11 for other in taken):
                taken.append(y := height(level))
                body += [_dash(_RIGHT, y), label(_RIGHT + 7, y + 4, spelled_amount(to_user(game, d, level)), "start")]
    axis, room = _axis(found, bottom, width)
    return frame(0, 0, _WIDTH, bottom + room, "".join(body + axis), f"the action by {found.variable}: {title}")


def _dash(x: float, y: float) -> str:
    return f'<path d="M{x},{y:.1f}h4" stroke="{FAINT}"/>'


def _axis(found: Thresholds, bottom: float, width: float) -> tuple[list[str], float]:
    """The labels of the columns and the room that they take. Numbers are thinned out to fit, and names are slanted."""
    names = [name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…" for name in found.labels]
    longest, places = _LETTER * max(map(len, names)), [_LEFT + (at + 0.5) * width for at in range(len(names))]
    if longest + 4 <= width or all(name.lstrip("-").replace(".", "").isdigit() for name in names):
        every, room = math.ceil((longest + 4) / width), 14.0
        labels = [label(x, bottom + 14, name) for x, name in list(zip(places, names, strict=True))[::every]]
    else:
        room = 14 + 0.85 * longest
        labels = [
            f'<g transform="rotate(-55 {x:.1f} {bottom + 8})">{label(x, bottom + 12, name, "end")}</g>'
            for x, name in zip(places, names, strict=True)
        ]
    return [*labels, label(_RIGHT, bottom + room + 14, found.variable, "end")], room + 20
