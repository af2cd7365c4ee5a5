"""Energy against time, and fronts of credits, as SVG."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import count, pairwise

from arena.claim import Amount
from arena.integers import round_step
from arena.units import spelled_amount
from megcert.explain.svg import ACCENT, FAINT, MUTED, frame, text
from megcert.explain.trace import Trace

Points = Sequence[Sequence[Amount]]
_WIDTH, _LEFT = 460, 52
_TOP, _BOTTOM = 24, 250  # the top and the bottom of a front's chart, in pixels
_MOST_LABELS, _MOST_LINES = 12, 2000


def _scaled(value: Amount, low: Amount, high: Amount, start: float, end: float) -> float:
    return start + (end - start) * float(Fraction(value - low) / (high - low or 1))


def _number(value: Amount) -> str:
    exact = spelled_amount(value)
    return exact if len(exact) <= 7 else f"{Decimal(value.numerator) / value.denominator:.3g}".replace("e+", "e")


def label(x: float, y: float, content: object, anchor: str = "middle", bold: bool = False) -> str:
    style = 'font-weight="600"' if bold else f'font-size="11" fill="{MUTED}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{text(content)}</text>'


def _line(points: Sequence[tuple[float, float]], style: str) -> str:
    return f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" fill="none" {style}/>'


def energy_chart(trace: Trace, d: int) -> str:
    """One level of a play against time. Each step that is shown has a dot, which the page's script lights.

    The axis also counts the steps that are left out.
    """
    game, cap, top, bottom = trace.game, trace.question.caps(len(trace.absolute))[d], 28, 104
    levels = [step.levels[d] for step in trace.steps]  # None after a refill that no cap stops
    known = [0, *(level for level in levels if level is not None)]
    low, high = min(known), max(known)
    is_cap_near = cap is not None and trace.absolute[d] and cap <= 4 * high
    if cap is not None and is_cap_near:
        high = max(high, cap)
    last = trace.steps[-1].number
    values = [high if level is None else level for level in levels]
    xs = [_scaled(step.number, 0, last, _LEFT, _WIDTH - 16) for step in trace.steps]
    ys, zero = [_scaled(value, low, high, bottom, top) for value in values], _scaled(0, low, high, bottom, top)
    name = game.dimensions[d]
    body = [label(_LEFT, 14, name + ("" if trace.absolute[d] else ", on top of the credit"), "start", bold=True)]
    if (start := trace.cycle_start) is not None:
        body.append(
            f'<rect x="{xs[start]:.1f}" y="{top - 6}" width="{xs[-1] - xs[start]:.1f}" '
            f'height="{bottom - top + 12}" fill="#fff4dc"/>'
        )
    body.append(_line([(_LEFT, zero), (xs[-1], zero)], f'stroke="{FAINT}" stroke-dasharray="3 3"'))
    if is_cap_near:
        full = _scaled(cap or 0, low, high, bottom, top)
        body.append(_line([(_LEFT, full), (xs[-1], full)], f'stroke="{FAINT}" stroke-dasharray="3 3"'))
        body.append(label(xs[-1], top - 10, "cap", "end"))
    marks: dict[Amount, float] = {low: bottom, high: top} if high > low else {0: bottom}
    if top + 12 < zero < bottom - 12:
        marks[0] = zero
    body += [label(_LEFT - 9, y + 4, _number(value), "end") for value, y in marks.items()]
    stride = math.ceil(round_step(Fraction(max(last, 1), 4)))
    numbers = [*(number for number in range(0, last, stride) if last - number > stride // 2), last]
    body += [label(_scaled(number, 0, last, _LEFT, _WIDTH - 16), bottom + 22, _number(number)) for number in numbers]
    points = list(zip(xs, ys, strict=True))
    gaps = [at for at in range(1, len(points)) if trace.steps[at].number > trace.steps[at - 1].number + 1]
    body += [_line(points[a:b], f'stroke="{ACCENT}" stroke-width="2"') for a, b in pairwise([0, *gaps, len(points)])]
    body += [_line(points[at - 1 : at + 1], f'stroke="{ACCENT}" stroke-dasharray="2 3"') for at in gaps]
    for at, (x, y) in enumerate(zip(xs, ys, strict=True)):
        colour = "#c62828" if trace.short(trace.steps[at])[d] or trace.over(trace.steps[at])[d] else ACCENT
        body.append(
            f'<circle class="dot" data-step="{at}" cx="{x:.1f}" cy="{y:.1f}" '
            f'r="{3 if len(xs) < 60 else 1}" fill="{colour}"/>'
        )
    return frame(0, 0, _WIDTH, 134, "".join(body), f"{name} against time")


def band_chart(
    name: str, low: Sequence[Amount], high: Sequence[Amount], cap: Amount | None, lowest: Amount | None
) -> str:
    """The levels that some play has at each step, with the cap and the least level of any play as lines."""
    top, bottom, right, last = 28, 150, _WIDTH - 16, len(low) - 1
    least, most = min(0, *low), max(*high, cap or 0, 1)

    def point(step: int, level: Amount) -> tuple[float, float]:
        return _scaled(step, 0, last, _LEFT, right), _scaled(level, least, most, bottom, top)

    outline = [*map(point, count(), high), *reversed(list(map(point, count(), low)))]
    body = [label(_LEFT, 14, name, "start", bold=True), label(right, bottom + 34, "step", "end")]
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in outline)
    body.append(f'<polygon points="{corners}" fill="#e3eefb" stroke="{ACCENT}" stroke-linejoin="round"/>')
    for words, level, colour in (("cap", cap, MUTED), ("lowest", lowest, "#c62828")):
        if level is not None:
            body.append(_line([point(0, level), point(last, level)], f'stroke="{colour}" stroke-dasharray="3 3"'))
            body.append(
                label(right, point(0, level)[1] + (-5 if words == "cap" else 12), f"{words} {_number(level)}", "end")
            )
    body.append(_line([(_LEFT, top), (_LEFT, bottom), (right, bottom)], f'stroke="{FAINT}"'))
    for step in ticks(0, last, whole=True):
        x = point(int(step), 0)[0]
        body += [_line([(x, bottom), (x, bottom + 4)], f'stroke="{FAINT}"'), label(x, bottom + 17, _number(step))]
    for level in ticks(least, most):
        y = point(0, level)[1]
        body += [
            _line([(_LEFT - 4, y), (_LEFT, y)], f'stroke="{FAINT}"'),
            label(_LEFT - 8, y + 4, _number(level), "end"),
        ]
    return frame(0, 0, _WIDTH, 192, "".join(body), f"the levels of {name} that plays reach")


def ticks(low: Amount, high: Amount, whole: bool = False) -> list[Amount]:
    """A few round values between the two."""
    step = round_step(Fraction(high - low or 1, 1) / 3)
    step = Fraction(math.ceil(step)) if whole else step
    return [step * at for at in range(math.ceil(low / step), math.floor(high / step) + 1)]


def front_chart(dimensions: Sequence[str], credits: Sequence[Sequence[Amount]]) -> str:
    """A front as SVG. In two dimensions it is a staircase with the winning credits shaded, else a line for each
    credit.
    """
    highs = [max(column) + max(column) // 5 + 1 for column in zip(*credits, strict=True)]
    parts = _staircase if len(dimensions) == 2 else _parallel_axes
    return frame(0, 0, _WIDTH, 296, "".join(parts(dimensions, credits, highs)), "the minimal credits")


def _staircase(names: Sequence[str], credits: Sequence[Sequence[Amount]], highs: Sequence[Amount]) -> Iterator[str]:
    right = _WIDTH - 20
    points = [(_scaled(a, 0, highs[0], _LEFT, right), _scaled(b, 0, highs[1], _BOTTOM, _TOP)) for a, b in credits]
    stairs = [corner for (_, above), (x, y) in pairwise([(0, _TOP), *points]) for corner in ((x, above), (x, y))]
    stairs.append((right, points[-1][1]))
    yield f'<polygon points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in [*stairs, (right, _TOP)])}" fill="#e3eefb"/>'
    yield _line(stairs, f'stroke="{ACCENT}"')
    yield _line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (right, _BOTTOM)], f'stroke="{FAINT}"')
    yield label(right, _BOTTOM + 34, names[0], "end", bold=True)
    yield label(_LEFT, 14, names[1], "start", bold=True)
    yield label(_LEFT - 8, _BOTTOM + 16, 0)
    yield label(right, _BOTTOM + 16, _number(highs[0]))
    yield label(_LEFT - 8, _TOP + 4, _number(highs[1]), "end")
    for (x, y), credit in zip(points, credits, strict=True):
        title = f"<title>{', '.join(map(spelled_amount, credit))}</title>"
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{ACCENT}">{title}</circle>'
        if len(credits) <= _MOST_LABELS:
            yield label(x + 6, y - 6, ", ".join(map(_number, credit)), "start")


def _parallel_axes(names: Sequence[str], credits: Sequence[Sequence[Amount]], highs: Sequence[Amount]) -> Iterator[str]:
    xs = [_WIDTH * (d + 0.5) / len(names) for d in range(len(names))]
    for x, name, high in zip(xs, names, highs, strict=True):
        yield _line([(x, _TOP), (x, _BOTTOM)], f'stroke="{FAINT}"')
        yield label(x, _TOP - 8, _number(high))
        yield label(x, _BOTTOM + 16, 0)
        yield label(x, _BOTTOM + 34, name[: 64 // len(xs) + 1], bold=True)
    style = f'stroke="{ACCENT}" stroke-opacity="{max(0.1, len(credits) ** -0.4):.2f}" stroke-width="1.5"'
    for credit in credits[:_MOST_LINES]:
        ys = [_scaled(amount, 0, high, _BOTTOM, _TOP) for amount, high in zip(credit, highs, strict=True)]
        yield _line(list(zip(xs, ys, strict=True)), style)
        if len(credits) <= _MOST_LABELS:
            for x, y, amount in zip(xs, ys, credit, strict=True):
                yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{ACCENT}"/>'
                yield label(x + 8, y - 5, _number(amount), "start")


def curve_chart(names: Sequence[str], winning: Points, losing: Points, more_wins: bool) -> str:
    """A trade-off as SVG, in which the winning and the losing points each shade the points that they imply.

    Points far out along a flat end are drawn at the frame.
    """
    right, ranges = _WIDTH - 20, [_plotted_range(winning, losing, d, more_wins) for d in (0, 1)]

    def place(point: Sequence[Amount]) -> tuple[float, float]:
        x, y = (min(max(amount, low), high) for amount, (low, high) in zip(point, ranges, strict=True))
        return _scaled(x, *ranges[0], _LEFT, right), _scaled(y, *ranges[1], _BOTTOM, _TOP)

    areas, dots = [], []
    for points, verdict, colour, shade in (
        (winning, "wins", ACCENT, "#e3eefb"),
        (losing, "loses", "#c62828", "#fbe6e3"),
    ):
        far_x, far_y = (right, _TOP) if (verdict == "wins") == more_wins else (_LEFT, _BOTTOM)
        for point in points:
            x, y = place(point)
            size = f'width="{abs(x - far_x):.1f}" height="{abs(y - far_y):.1f}"'
            areas.append(f'<rect x="{min(x, far_x):.1f}" y="{min(y, far_y):.1f}" {size} fill="{shade}"/>')
            title = f"<title>{', '.join(map(spelled_amount, point))} {verdict}</title>"
            dots.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}">{title}</circle>')
    axes = [
        _line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (right, _BOTTOM)], f'stroke="{FAINT}"'),
        label(right, _BOTTOM + 34, names[0], "end", bold=True),
        label(_LEFT, 14, names[1], "start", bold=True),
        label(_LEFT, _BOTTOM + 34, "blue wins, red loses, white is open", "start"),
    ]
    for step in range(5):
        x_value, y_value = (low + (high - low) * Fraction(step, 4) for low, high in ranges)
        x, y = place((x_value, y_value))
        axes += [label(x, _BOTTOM + 16, _number(x_value)), label(_LEFT - 8, y + 4, _number(y_value), "end")]
    return frame(0, 0, _WIDTH, 296, "".join([*areas, *axes, *dots]), "the trade-off")


def _plotted_range(winning: Points, losing: Points, d: int, more_wins: bool) -> tuple[Amount, Amount]:
    """Four round steps that hold the bend of the curve. The far end of a flat stretch is left out."""
    values = sorted({point[d] for point in (*winning, *losing)})
    if not more_wins and len(values) > 8:
        bend = values[-1] - values[len(values) // 8 + 1]
        values = [value for value in values if values[-1] - value <= 2 * bend]
    low, high = values[0], values[-1]
    width = Fraction(high - low) or abs(Fraction(high)) or Fraction(1)
    power = Fraction(10) ** (len(str(width.numerator)) - len(str(width.denominator)) - 2)
    for step in (power * 10**digits * factor for digits in count() for factor in (1, 2, Fraction(5, 2), 4, 5)):
        start = (low - width / 20) // step * step
        start = max(start, Fraction(0)) if more_wins else start
        if start + 4 * step >= high + width / 20:
            break
    return start, start + 4 * step
