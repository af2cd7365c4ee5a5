"""PGSolver's games and solutions. In these files player 0 is the controller, and the highest priority decides."""

import re
from typing import Any

import numpy as np

from arena.errors import InputError, line_of, printable, shown
from arena.game import Game, assembled, noted
from arena.integers import Array, spans
from arena.model import Numbered
from arena.origin import Origin
from megcert.formats.source import Reading, Source
from megcert.strategies.kind import Kind
from megcert.strategies.regions import RegionKind, Regions, positions_among, require_parity_only, vertex_ids

_BLANK = 0
_N = r"[0-9]{1,18}+"
_VERTICES = re.compile(rf'(?a)(?:\s*+{_N}\s++{_N}\s++[01]\s++{_N}(?:\s*+,\s*+{_N})*+\s*+(?:"[^"]*+"\s*+)?;)*+\s*+')
_WINNERS = re.compile(rf"(?a)(?:\s*+{_N}\s++[01](?:\s++{_N})?\s*+;)*+\s*+")


def _records(text: str, at: int, grammar: re.Pattern[str], shape: str) -> tuple[Array, Array, Array]:
    """All numbers from `at` on, with where each record starts among them and how long it is."""
    end = match.end() if (match := grammar.match(text, at)) else at
    if end < len(text) or not text[at:].strip():
        found = shown(text[end : end + 60].splitlines()[0]) if end < len(text) else "nothing"
        raise InputError(f"expected a vertex, found {found}", f"write {shape}", line_of(text, end))
    body = re.sub(r'"[^"]*+"', "", text[at:]) if '"' in text else text[at:]
    numbers = np.fromstring(body.replace(",", " ").replace(";", " -1 "), dtype=np.int64, sep=" ")
    ends = np.flatnonzero(numbers < 0)
    first = np.append(0, ends[:-1] + 1)
    return numbers, first, ends - first


def _sorted_once(vertex: Array) -> Array:
    order = np.argsort(vertex, kind="stable")
    repeated = vertex[order][1:][np.diff(vertex[order]) == 0]
    if len(repeated):
        raise InputError(f"vertex {repeated[0]} is repeated", "list each vertex once")
    return order


def read_game(text: str) -> Game:
    header = re.match(rf"(?a)(?:\s*+parity\s++({_N})\s*+;)?(?:\s*+start\s++({_N})\s*+;)?", text)
    announced, start = header.groups() if header else (None, None)
    shape = 'id priority owner successor,successor "name"; with owner 0 or 1 and the semicolon'
    numbers, first, length = _records(text, header.end() if header else 0, _VERTICES, shape)
    listed_first = int(numbers[0])
    order = _sorted_once(numbers[first])
    first, length = first[order], length[order]
    ids, priority = numbers[first], numbers[first + 1]
    source, position = spans(first + 3, length - 3)
    target = positions_among(ids, numbers[position])
    if (target < 0).any():
        edge = np.argmax(target < 0)
        cause = f"its successor {numbers[position[edge]]} is not listed"
        raise InputError(cause, "is the file cut short?", f"vertex {ids[source[edge]]}")
    assumed = [] if announced is None else _header_assumptions(int(announced), ids)
    initial = int(positions_among(ids, np.array([int(start or ids[0])]))[0])
    if initial < 0:
        raise InputError(f"the start vertex {start} is not listed", "name one that is")
    game = assembled(
        names=Numbered(ids),
        player=numbers[first + 2] + 1,
        **mirrored(priority),
        source=source,
        target=target,
        weight=np.zeros((len(source), 0), dtype=np.int64),
        dimensions=(),
        initial=initial,
    )
    if start is None and game.size > 1:
        words = _start_assumption(int(ids[0]), listed_first)
        return noted(game, assumed=[words, *assumed], assumed_start=words)
    return noted(game, assumed=assumed)


def _header_assumptions(announced: int, ids: Array) -> list[str]:
    """Checks the number in the header, and says how it was read.

    PGSolver writes the highest id there, and Oink the number of vertices.
    """
    highest = int(ids[-1])
    if announced == highest:
        return []
    if announced in (highest + 1, len(ids)):
        meaning = f"the header counts the vertices, as Oink's does, and no vertex is missing after {highest}"
        return [f"{meaning}; `parity {highest};` in the file says so"]
    if announced > highest:
        cause = f"the header says {announced}, but the highest vertex is {highest}"
        raise InputError(cause, "is the file cut short?", "line 1")
    if announced + 1 < len(ids):
        cause = f"there are more vertices than the header allows: it says {announced}, but {len(ids)} are listed"
    else:
        cause = f"vertex {highest} is higher than the header allows: it says {announced}"
    raise InputError(cause, f"write `parity {highest};`", "line 1")


def _start_assumption(lowest: int, listed_first: int) -> str:
    if listed_first == lowest:
        return f"play starts at vertex {lowest}, the lowest; --initial ID changes that"
    spot = f"Spot would mean the vertex listed first, which is --initial {listed_first}"
    return f"play starts at vertex {lowest}, the lowest; {spot}"


def mirrored(priority: Array) -> dict[str, Any]:
    """A game's fields that turn "highest decides" into "least decides" or back, keeping each priority's parity."""
    mirror = int(priority.max() + priority.max() % 2)
    return {"priority": mirror - priority, "origin": Origin(mirror=mirror)}


def read_solution(text: str) -> Regions:
    header = re.match(rf"(?a)\s*+paritysol\s++{_N}\s*+;", text)
    numbers, first, length = _records(
        text, header.end() if header else 0, _WINNERS, "id winner successor; with winner 0 or 1"
    )
    _sorted_once(numbers[first])
    return Regions(numbers[first], numbers[first + 1] + 1, np.where(length > 2, numbers[first + 2], -1))


def write_game(game: Game) -> str:
    require_parity_only(game)
    ids, priority = vertex_ids(game).tolist(), mirrored(game.priority)["priority"].tolist()
    start, order = game.outgoing
    if max(priority) >= 10**18:
        raise InputError("a priority is too large for PGSolver", "write the game as .json")
    successors, start, owner = [str(ids[t]) for t in game.target[order].tolist()], start.tolist(), game.player.tolist()
    lines = [f"parity {max(ids)};"]
    if ids[game.initial] != 0:  # not every tool reads this line
        lines.append(f"start {ids[game.initial]};")
    for s, name in enumerate(game.names):
        label = "" if name == str(ids[s]) else ' "' + printable(name).replace('"', "'") + '"'
        lines.append(f"{ids[s]} {priority[s]} {owner[s] - 1} {','.join(successors[start[s] : start[s + 1]])}{label};")
    return "\n".join([*lines, ""])


def read_game_file(source: Source, reading: Reading) -> Game:
    return read_game(source.text)


def read_solution_file(source: Source, reading: Reading) -> Kind:
    return RegionKind(read_solution(source.text))


def write_solution(kind: Kind, game: Game | None) -> str:
    if not isinstance(kind, RegionKind):
        raise InputError("a .sol file holds both players' strategies", "use `solve -o` to write one")
    regions = kind.regions
    space, end = (np.tile(np.frombuffer(text, np.uint8), (len(regions.vertex), 1)) for text in (b" ", b";\n"))
    move = np.hstack([space, _digits(regions.successor)])
    move[regions.successor < 0] = _BLANK
    lines = np.hstack([_digits(regions.vertex), space, _digits(regions.winner - 1), move, end])
    return f"paritysol {regions.vertex.max()};\n" + str(lines[lines != _BLANK].tobytes(), "ascii")


def _digits(numbers: Array) -> Array:
    """A row of characters for each number, blank on the left."""
    width = len(str(numbers.max()))
    characters, rest = np.empty((width, len(numbers)), dtype=np.uint8), numbers
    for place in range(width):
        rest, digit = np.divmod(rest, 10)
        characters[width - 1 - place] = digit + ord("0")
        if place:
            characters[width - 1 - place, numbers < 10**place] = _BLANK
    return characters.T
