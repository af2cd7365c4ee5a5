"""Energy against time, and fronts of credits, as SVG."""

from collections.abc import Sequence
from fractions import Fraction

from arena.integers import Vector
from megcert.explain.svg import ACCENT, FAINT, frame, text
from megcert.explain.trace import Trace

_WIDTH, _LEFT = 460, 52


def _scaled(value: int, low: int, high: int, start: float, end: float) -> float:
    return start + (end - start) * float(Fraction(value - low, high - low or 1))


def _number(value: int) -> str:
    digits = str(abs(value))
    return str(value) if len(digits) <= 6 else f"{'-' * (value < 0)}{digits[0]}.{digits[1]}e{len(digits) - 1}"


def _label(x: float, y: float, content: object, anchor: str = "middle", bold: bool = False) -> str:
    style = 'font-weight="600"' if bold else 'font-size="11" fill="#5b636e"'
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{text(content)}</text>'


def _line(points: Sequence[tuple[float, float]], style: str) -> str:
    return f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" fill="none" {style}/>'


def energy_chart(trace: Trace, d: int) -> str:
    """Each step has a dot, which the page's script lights. Skipped laps take the room of one step."""
    values = [step.energy[d] for step in trace.steps]
    low, high, top, bottom = min(0, *values), max(0, *values), 28, 104
    xs = [_scaled(at, 0, len(values) - 1, _LEFT, _WIDTH - 16) for at in range(len(values))]
    ys, zero = [_scaled(value, low, high, bottom, top) for value in values], _scaled(0, low, high, bottom, top)
    name = trace.game.dimensions[d]
    body = [_label(_LEFT, 14, name + ("" if trace.absolute[d] else ", on top of the credit"), "start", bold=True)]
    if (start := trace.cycle_start) is not None:
        body.append(
            f'<rect x="{xs[start]:.1f}" y="{top - 6}" width="{xs[-1] - xs[start]:.1f}" '
            f'height="{bottom - top + 12}" fill="#fff4dc"/>'
        )
    body.append(_line([(_LEFT, zero), (xs[-1], zero)], f'stroke="{FAINT}" stroke-dasharray="3 3"'))
    marks: dict[int, float] = {low: bottom, high: top} if high > low else {0: bottom}
    marks |= {0: zero} if top + 12 < zero < bottom - 12 else {}
    body += [_label(_LEFT - 9, y + 4, _number(value), "end") for value, y in marks.items()]
    body += [
        _label(xs[at], bottom + 22, _number(trace.steps[at].number)) for at in range(0, len(xs), len(xs) // 10 + 1)
    ]
    body.append(_line(list(zip(xs, ys, strict=True)), f'stroke="{ACCENT}" stroke-width="2"'))
    for at, (x, y) in enumerate(zip(xs, ys, strict=True)):
        colour = "#c62828" if trace.short(trace.steps[at])[d] else ACCENT
        body.append(
            f'<circle class="dot" data-step="{at}" cx="{x:.1f}" cy="{y:.1f}" '
            f'r="{3 if len(xs) < 60 else 1}" fill="{colour}"/>'
        )
    return frame(0, 0, _WIDTH, 134, "".join(body), f"{name} against time")


def front_chart(dimensions: Sequence[str], credits: Sequence[Vector]) -> str:
    """Two dimensions give a staircase with the winning credits shaded. Others give a line for each credit."""
    highs = [max(1, max(column) + max(column) // 5 + 1) for column in zip(*credits, strict=True)]
    top, bottom, body = 24, 250, list[str]()
    if len(dimensions) == 2:
        right = _WIDTH - 20
        points = [(_scaled(a, 0, highs[0], _LEFT, right), _scaled(b, 0, highs[1], bottom, top)) for a, b in credits]
        stairs = [
            corner
            for (x, y), (_, above) in zip(points, [(0, top), *points], strict=False)
            for corner in ((x, above), (x, y))
        ]
        stairs.append((right, points[-1][1]))
        body.append(
            f'<polygon points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in [*stairs, (right, top)])}" fill="#e3eefb"/>'
        )
        body += [
            _line(stairs, f'stroke="{ACCENT}"'),
            _line([(_LEFT, top), (_LEFT, bottom), (right, bottom)], f'stroke="{FAINT}"'),
        ]
        body += [
            _label(right, bottom + 34, dimensions[0], "end", True),
            _label(_LEFT, 14, dimensions[1], "start", True),
        ]
        body += [
            _label(_LEFT - 8, bottom + 16, 0),
            _label(right, bottom + 16, _number(highs[0])),
            _label(_LEFT - 8, top + 4, _number(highs[1]), "end"),
        ]
        for (x, y), credit in zip(points, credits, strict=True):
            body.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{ACCENT}"><title>{credit}</title></circle>')
            body += [_label(x + 6, y - 6, ", ".join(map(_number, credit)), "start")] * (len(credits) <= 12)
    else:
        xs = [_WIDTH * (d + 0.5) / len(dimensions) for d in range(len(dimensions))]
        for x, name, high in zip(xs, dimensions, highs, strict=True):
            body += [
                _line([(x, top), (x, bottom)], f'stroke="{FAINT}"'),
                _label(x, top - 8, _number(high)),
                _label(x, bottom + 16, 0),
            ]
            body.append(_label(x, bottom + 34, name[: 64 // len(xs) + 1], bold=True))
        for credit in credits[:2000]:
            points = [
                (x, _scaled(amount, 0, high, bottom, top)) for x, amount, high in zip(xs, credit, highs, strict=True)
            ]
            body.append(
                _line(
                    points,
                    f'stroke="{ACCENT}" stroke-opacity="{max(0.1, len(credits) ** -0.4):.2f}" stroke-width="1.5"',
                )
            )
            for (x, y), amount in zip(points, credit, strict=True) if len(credits) <= 12 else ():
                body += [
                    f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{ACCENT}"/>',
                    _label(x + 8, y - 5, _number(amount), "start"),
                ]
    return frame(0, 0, _WIDTH, 296, "".join(body), "the minimal credits")
