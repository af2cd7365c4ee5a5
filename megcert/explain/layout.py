"""Places a picture's nodes, about one unit apart, with no help from Graphviz."""

from collections import defaultdict

import numpy as np

from arena.integers import Array
from megcert.explain.pictures import Picture

_CLEARANCE = 0.62


def positions(picture: Picture) -> dict[int, complex]:
    index = {node.key: at for at, node in enumerate(picture.nodes)}
    pairs = [(index[link.tail], index[link.head]) for link in picture.links if not link.dashed]
    points = _levels(picture, pairs) if picture.depths else _by_stress(len(index), pairs)
    first = next((at for at, node in enumerate(picture.nodes) if node.initial), 0)
    if not picture.depths and points[first].real > points.real.mean():
        points = -points.conjugate()
    return dict(zip(index, points.tolist(), strict=True))


def _levels(picture: Picture, pairs: list[tuple[int, int]]) -> Array:
    """Lays a tree out in levels. Each node goes above the middle of the nodes that it is the first to reach."""
    children = defaultdict[int, list[int]](list)
    for child, parent in {head: tail for tail, head in reversed(pairs)}.items():
        children[parent].append(child)
    leaves = np.ones(len(picture.nodes))
    for at in reversed(range(len(leaves))):
        leaves[at] = max(1, leaves[children[at]].sum())
    left = np.zeros(len(leaves))
    for at in range(len(leaves)):
        below = sorted(children[at])
        left[below] = left[at] + np.cumsum(leaves[below]) - leaves[below]
    return np.asarray((left + leaves / 2) * 0.9 + 0.62j * np.array(picture.depths))


def _by_stress(size: int, pairs: list[tuple[int, int]]) -> Array:
    """Stress majorization from classical scaling: distances on the page approach those in the graph."""
    distance = np.where(np.eye(size), 0, np.inf)
    for tail, head in pairs:
        distance[tail, head] = distance[head, tail] = tail != head
    for via in range(size):
        np.minimum(distance, distance[:, via, None] + distance[via], out=distance)
    distance[np.isinf(distance)] = distance[np.isfinite(distance)].max() + 1
    centred = distance**2 - (distance**2).mean(axis=0)
    values, vectors = np.linalg.eigh(-(centred - centred.mean(axis=1, keepdims=True)) / 2)
    axes = vectors * np.sqrt(values.clip(0))
    points = axes[:, -1] + 1j * axes[:, max(size - 2, 0)] + 0.1 * np.exp(2.4j * np.arange(size))
    pull = np.where(distance > 0, 1 / distance.clip(1) ** 2, 0)
    if size == 1:
        return np.asarray(points)
    for _ in range(300):
        offset = points[:, None] - points
        wanted = (pull * (points + distance * offset / abs(offset).clip(1e-9))).sum(axis=1) / pull.sum(axis=1)
        points = (points + 3 * wanted) / 4
    points *= np.exp(-0.5j * np.angle(((points - points.mean()) ** 2).sum()))  # the long way goes across
    for _ in range(200):
        offset = points[:, None] - points
        points += (offset / abs(offset).clip(1e-9) * (_CLEARANCE - abs(offset)).clip(0)).sum(axis=1) / 3
    return np.asarray(points)
