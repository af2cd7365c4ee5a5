"""A self-covering tree as a strategy, and its JSON."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from arena import limits
from arena.errors import located, shown
from arena.game import Game
from arena.machine import Machine
from arena.prepared import Prepared
from arena.tree import Node, Tree, pebble_machine
from arena.validation import check_keys, is_integer
from certify.core.prepare import under
from certify.trees import defect
from megcert.strategies.kind import Document, Kind, Ruling, TabulatedKind
from megcert.strategies.records import expect


class TreeKind(TabulatedKind):
    """A self-covering tree. It plays by moving a pebble down the tree, and back along the jumps."""

    name = "tree"
    tree: Tree

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    def summary(self) -> str:
        return f"as a self-covering tree of {len(self.tree.nodes):,} nodes"

    def named_states(self) -> Iterable[str]:
        return (node.state for node in self.tree.nodes)

    def machine(self, game: Game) -> Machine:
        with located(self.file):
            return pebble_machine(game, self.tree)

    def judged(self, game: Prepared, plays: int) -> Ruling:
        return replace(super().judged(game, plays), defect=defect(under(game, cap=None), self.tree))

    def document(self) -> Document:
        head: dict[str, Any] = {"merged": self.tree.merged}
        if self.tree.bonus is not None:
            head["bonus"] = self.tree.bonus
        return Document("megcert-tree", head, {"nodes": map(_record, self.tree.nodes)})


def _record(node: Node) -> dict[str, Any]:
    record = {"state": node.state, "energy": node.energy}
    if not node.children:
        return {**record, "jump": node.jump}
    return {**record, "children": [{"edge": edge, "node": child} for edge, child in node.children]}


def from_document(document: dict[str, Any]) -> Kind:
    check_keys(document, "", ["format", "version", "nodes"], ["merged", "bonus"])
    records, merged, bonus = document["nodes"], document.get("merged", False), document.get("bonus")
    expect(
        isinstance(records, list) and 0 < len(records) <= limits.DAG_NODES, f"1 to {limits.DAG_NODES:,} nodes", "nodes"
    )
    expect(isinstance(merged, bool), "true or false", "merged")
    expect(bonus is None or (is_integer(bonus) and bonus > 0), "a positive integer", "bonus")
    return TreeKind(Tree([_node(record, at, len(records)) for at, record in enumerate(records)], merged, bonus))


def _node(record: Any, at: int, count: int) -> Node:
    check_keys(record, place := f"nodes[{at}]", ["state", "energy"], ["children", "jump"])
    energy, children, jump = record["energy"], record.get("children", []), record.get("jump")
    expect(isinstance(record["state"], str), f"a string, found {shown(record['state'])}", f"{place}.state")
    expect(isinstance(energy, list) and all(map(is_integer, energy)), "a list of integers", f"{place}.energy")
    expect(isinstance(children, list) and bool(children) == (jump is None), "either children or a jump", place)
    expect(jump is None or (is_integer(jump) and 0 <= jump < at), "the index of an earlier node", f"{place}.jump")
    for child in children:
        check_keys(child, f"{place}.children", ["edge", "node"])
        later = all(map(is_integer, child.values())) and at < child["node"] < count
        expect(later, "the indices of an edge and of a later node", f"{place}.children")
    return Node(record["state"], tuple(energy), [(child["edge"], child["node"]) for child in children], jump)
