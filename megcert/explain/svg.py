"""Draws a picture as SVG. Points are complex numbers."""

import cmath
import html
import re
from collections import Counter
from collections.abc import Mapping

from arena.errors import printable
from megcert.explain.layout import positions
from megcert.explain.pictures import Link, Node, Picture

INK, MUTED, FAINT, ACCENT = "#22262b", "#5b636e", "#8b939e", "#1a66c2"
_NAME_WIDTH, _NAME_LINES = 14, 3  # in characters, and lines
_LONGEST_LABEL = 40


def text(content: object) -> str:
    return html.escape(printable(str(content)))


def frame(left: float, top: float, width: float, height: float, body: str, title: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" '
        f'width="{width:.0f}" height="{height:.0f}" font-family="system-ui, sans-serif" font-size="12" '
        f'text-anchor="middle" fill="{INK}" role="img" aria-label="{text(title)}">'
        f'<rect x="{left:.0f}" y="{top:.0f}" width="100%" height="100%" fill="white"/>{body}</svg>'
    )


def spelled_point(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def placed(point: complex) -> str:
    return f'x="{point.real:.1f}" y="{point.imag:.1f}"'


def wrapped(name: str, width: int, most_lines: int) -> list[str]:
    """A name as lines, which break after a comma or a space. What does not fit ends in an ellipsis."""
    lines = [""]
    for part in re.findall(r"[^, ]*+[, ]|[^, ]++", printable(name)):
        if lines[-1] and len(lines[-1] + part) > width and len(lines) < most_lines:
            lines.append("")
        lines[-1] += part
    return [line if len(line) <= width else line[: width - 1] + "…" for line in lines]


def _name_and_note(node: Node) -> tuple[list[str], list[str]]:
    return wrapped(node.label, _NAME_WIDTH, _NAME_LINES), wrapped(node.note, _NAME_WIDTH, 1) if node.note else []


def _radius(node: Node) -> float:
    name, note = _name_and_note(node)
    return max(21, abs(complex(3.4 * max(map(len, name + note)), 6 * (len(name + note) - 1))) + 8)


class _Drawing:
    def __init__(self, picture: Picture) -> None:
        self.picture, self.nodes = picture, {node.key: node for node in picture.nodes}
        self.radius = max(map(_radius, picture.nodes))
        widest = max((len(line) for link in picture.links for line in link.label.split("\n")), default=0)
        room_for_labels = 0 if picture.depths else 36 + min(4 * widest, 110)
        spacing = 4.2 * self.radius + room_for_labels + 24
        self.point: Mapping[int, complex] = {key: at * spacing for key, at in positions(picture).items()}
        self.extent = [at + (self.radius + 12) * corner for at in self.point.values() for corner in (1 + 1j, -1 - 1j)]
        self.parallel = Counter[tuple[int, int]]()
        self.pairs = {(link.tail, link.head) for link in picture.links}

    def rim(self, key: int, towards: complex) -> complex:
        direction = (towards - self.point[key]) / abs(towards - self.point[key])
        square = 0.9 / max(abs(direction.real), abs(direction.imag)) if self.nodes[key].player == 2 else 1
        return self.point[key] + direction * (self.radius * square + 1)

    def free_side(self, key: int, taken: int) -> complex:
        """The direction from a node that is furthest from its links, or the next best after `taken` of them."""
        here = self.point[key]
        used = [self.point[a + b - key] - here for a, b in self.pairs if key in (a, b) and a != b]
        for _ in range(taken + 1):
            sides = [-cmath.rect(1, turn * cmath.pi / 8) for turn in range(16)]
            used.append(max(sides, key=lambda side: round(min((abs(side - u / abs(u)) for u in used), default=0), 6)))
        return used[-1]

    def curve(self, link: Link) -> tuple[complex, complex, complex, complex]:
        start, end, earlier = self.point[link.tail], self.point[link.head], self.parallel[link.tail, link.head]
        self.parallel[link.tail, link.head] += 1
        if link.tail == link.head:
            side = self.free_side(link.tail, earlier + self.nodes[link.tail].initial) * (1.3 * self.radius + 46)
            first, second = start + side * cmath.rect(1, -0.5), start + side * cmath.rect(1, 0.5)
        else:
            span = end - start
            bend = 24.0 * (earlier + 1 if (link.head, link.tail) in self.pairs else earlier)
            others = [(at - start) / span for key, at in self.point.items() if key not in (link.tail, link.head)]
            if blocking := [o for o in others if 0 < o.real < 1 and abs(o.imag * span) < 1.15 * self.radius]:
                outwards = (start + end) / 2 - sum(self.point.values()) / len(self.point)
                away = -(outwards / span).imag if link.dashed else blocking[0].imag
                detour = 2.2 * self.radius + (0.12 * abs(span) if link.dashed else 0)
                bend += detour if away >= 0 or bend else -detour
            first, second = (start + span * share - 1j * bend * span / abs(span) for share in (1 / 3, 2 / 3))
        return self.rim(link.tail, first), first, second, self.rim(link.head, second)

    def link(self, link: Link) -> tuple[str, str]:
        a, b, c, d = self.curve(link)
        middle, colour = (a + 3 * b + 3 * c + d) / 8, ACCENT if link.marked else FAINT
        dashes = ' stroke-dasharray="5 4"' if link.dashed else ""
        stroke = f'stroke-width="{2.4 if link.marked else 1.2}"{dashes}'
        start, first, second, end = map(spelled_point, (a, b, c, d))
        path = f'<path d="M{start}C{first} {second} {end}" fill="none" {stroke}/>'
        title = f"<title>{text(link.label.replace(chr(10), '; '))}</title>"
        shape = f'<g class="link" data-edge="{" ".join(map(str, link.edges))}" stroke="{colour}" fill="{colour}">'
        shape += f"{title}{path}{arrow(d, d - c)}</g>"
        lines = [wrapped(line, _LONGEST_LABEL, 1)[0] for line in link.label.split("\n") if line]
        half = complex(3.3 * max(map(len, lines), default=0) + 4, 7 * len(lines) + 2)
        if link.tail == link.head:
            side = (middle - self.point[link.tail]) / abs(middle - self.point[link.tail])
            middle += complex(side.real * half.real, side.imag * half.imag)
        self.extent += [middle + half + 10 + 10j, middle - half - 10 - 10j]
        rows = (
            f"<text {placed(middle + 1j * (13 * at - 6.5 * len(lines) + 10))}>{text(line)}</text>"
            for at, line in enumerate(lines)
        )
        size = f'width="{2 * half.real - 4:.0f}" height="{2 * half.imag - 4:.0f}"'
        plate = f'<rect {placed(middle - half + 2 + 2j)} {size} rx="4" fill="white"/>' if lines else ""
        return shape, plate + "".join(rows)

    def node(self, node: Node) -> str:
        at, r = self.point[node.key], self.radius
        dashes = ' stroke-dasharray="4 3"' if node.cut else ""
        style = f'fill="{"#eef1f5" if node.player == 2 else "white"}" stroke="{INK}" stroke-width="1.3"{dashes}'
        shape = f'<circle class="shape" cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{r:.1f}" {style}/>'
        if node.player == 2:
            corner, side = placed(at - 0.9 * r * (1 + 1j)), f"{1.8 * r:.1f}"
            shape = f'<rect class="shape" {corner} width="{side}" height="{side}" {style}/>'
        if node.initial:
            way = -1j if self.picture.depths else self.free_side(node.key, 0)
            tip = self.rim(node.key, at + way)
            shape += f'<path d="M{spelled_point(tip + 28 * way)}L{spelled_point(tip)}" stroke="{INK}"/>'
            shape += arrow(tip, -way)
            self.extent.append(tip + 38 * way)
        name, note = _name_and_note(node)
        top = at + 4j - 6.5j * (len(name + note) - 1)
        for row, line in enumerate(name + note):
            small = f' font-size="10" fill="{MUTED}"' if row >= len(name) else ""
            shape += f"<text {placed(top + 13j * row)}{small}>{text(line)}</text>"
        title = f"<title>{text(node.label)} {text(node.note)}</title>"
        return f'<g class="node" data-state="{node.key}">{title}{shape}</g>'


def arrow(tip: complex, direction: complex) -> str:
    back = -9 * direction / abs(direction)
    corners = "L".join(map(spelled_point, (tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j))))
    return f'<path d="M{corners}Z"/>'


def svg(picture: Picture, title: str = "") -> str:
    drawing = _Drawing(picture)
    links = [drawing.link(link) for link in sorted(picture.links, key=lambda link: link.marked)]
    body = "".join([*(shape for shape, _ in links), *map(drawing.node, picture.nodes)])
    body += '<g font-size="11">'
    body += "".join(label for _, label in links) + "</g>"
    xs, ys = [at.real for at in drawing.extent], [at.imag for at in drawing.extent]
    notes = [note for note in (title, picture.caption) if note]
    centre, width = (min(xs) + max(xs)) / 2, max(max(xs) - min(xs), *(6.5 * len(note) + 20 for note in notes), 0)
    body += "".join(
        f"<text {placed(complex(centre, max(ys) + 14 + 16 * at))}>{text(note)}</text>" for at, note in enumerate(notes)
    )
    return frame(centre - width / 2, min(ys), width, max(ys) - min(ys) + 22 * len(notes), body, title or "a graph")
