"""A picture as the content of a file, within a budget."""

import shutil
import subprocess
from collections.abc import Callable

from arena.errors import InputError, LimitReached
from arena.game import Game
from megcert.explain import pictures
from megcert.explain.maps import Map, has_map
from megcert.explain.moves import Arrows
from megcert.explain.svg import svg
from megcert.explain.trace import traced
from megcert.formats.output import encoded, extension
from megcert.models.asking import Given, posed
from megcert.strategies.kind import Kind
from megcert.workers.budget import Budget
from megcert.workers.supervision import supervised

EXTENSIONS = (".dot", ".gv", ".svg", ".png", ".pdf")
_MOST_NODES = 300  # in a picture with a layout; DOT has them all


def rendered(picture: Callable[[int | None], pictures.Picture], path: str, budget: Budget) -> bytes:
    """The bytes of a picture in the format of `path`. `picture` is called with the most nodes that it may have."""
    suffix = extension(path, EXTENSIONS)
    if suffix in (".png", ".pdf") and not shutil.which("dot"):
        fix = "install it (`apt install graphviz` or `brew install graphviz`), or write .svg, which needs nothing"
        raise InputError(f"{suffix} needs Graphviz, and its `dot` is missing", fix, file=path)
    writer, most = svg if suffix == ".svg" else pictures.dot, None if suffix in (".dot", ".gv") else _MOST_NODES
    data = supervised(budget, lambda: writer(picture(most))).encode()
    if suffix in (".png", ".pdf"):
        with budget.enforced():
            done = subprocess.run(["dot", f"-T{suffix[1:]}"], input=data, capture_output=True, check=False)
        if done.returncode:
            raise LimitReached(f"Graphviz failed: {done.stderr.decode(errors='replace')[:200].strip()}")
        data = done.stdout
    return encoded(data, path)


def rendered_map(game: Game, kind: Kind | None, path: str, budget: Budget) -> bytes:
    """The game's map as SVG. With a strategy, the map also shows one of its plays."""
    extension(path, (".svg",))
    if not has_map(game):
        raise InputError("the game has no map", "give its states positions, or its model variables named x and y")

    def drawing() -> str:
        traces = []
        if kind is not None:
            prepared = posed(game, Given(), *kind.saved_claims(game))
            traces = [traced(prepared, kind.unrolling(prepared).sample())]
        return Map(Arrows.of(game), [[step.state for step in trace.steps] for trace in traces]).svg()

    return encoded(supervised(budget, drawing), path)
