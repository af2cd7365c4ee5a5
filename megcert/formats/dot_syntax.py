"""The syntax of Graphviz DOT: a directed graph's nodes and edges, with the attributes that Graphviz gives them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from arena import limits
from arena.errors import InputError, line_of, shown
from megcert.formats.dot_tokens import Token, tokens

Attributes = dict[str, str]
_NAME = ("word", "string")


class Edge(NamedTuple):
    tail: str
    head: str
    attributes: Attributes
    key: str | None = None


@dataclass
class DotGraph:
    """Nodes and edges are in the order of their first mention."""

    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)


@dataclass
class _Subgraph:
    """What a subgraph remembers when it is opened again by its name. That name counts within its parent only."""

    own: dict[str, Attributes] = field(default_factory=lambda: {"graph": {}, "node": {}, "edge": {}})
    members: dict[str, None] = field(default_factory=dict)
    children: dict[str, _Subgraph] = field(default_factory=dict)


@dataclass
class _Scope:
    """A subgraph while it is open."""

    subgraph: _Subgraph
    defaults: dict[str, Attributes]  # the subgraph's own defaults, laid over those of the enclosing scope
    chain: list[Collection[str]] = field(default_factory=list)  # the ends so far of the statement being read

    def set(self, kind: str, attributes: Attributes) -> None:
        self.subgraph.own[kind].update(attributes)
        self.defaults[kind].update(attributes)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.graph = text, tokens(text), DotGraph()
        self.token = next(self.tokens)
        self.strict = bool(self.accept("strict"))
        self.scopes = [_Scope(_Subgraph(), {"graph": self.graph.attributes, "node": {}, "edge": {}})]
        self.identified: dict[tuple[str, str, str | None], Edge] = {}  # the edges that a statement can name again
        self.mentioned_edges = 0

    def error(self, cause: str, fix: str) -> InputError:
        return InputError(cause, fix, line_of(self.text, self.token.at))

    def accept(self, *kinds: str) -> Token | None:
        token = self.token
        if token.kind not in kinds:
            return None
        self.token = next(self.tokens)
        return token

    def expect(self, kind: str, wanted: str = "") -> Token:
        if token := self.accept(kind):
            return token
        found = shown(self.token.text) if self.token.kind else "the end of the file"
        fixes = {
            "graph": "a game is a digraph, with -> edges",
            "--": "a game is a digraph, with -> edges",
            "digraph": "a file holds one digraph; a name that is a keyword goes in quotes",
            "+": "+ joins only quoted strings",
        }
        fix = fixes.get(self.token.kind, "check the syntax there")
        raise self.error(f"expected {wanted or shown(kind)}, found {found}", fix)

    def name(self) -> str:
        if word := self.accept("word"):
            return word.text
        parts = [self.expect("string", "a name or a value").text]
        while self.accept("+"):
            parts.append(self.expect("string", "a quoted string").text)
        return "".join(parts)

    def optional_name(self) -> str | None:
        return self.name() if self.token.kind in _NAME else None

    def attributes(self) -> Attributes:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                self.expect("=", '"=" (a value with commas goes in quotes)')
                found[key] = self.name()
                self.accept(",", ";")
        return found

    def parse(self) -> DotGraph:
        self.expect("digraph")
        self.optional_name()
        self.expect("{")
        while self.scopes:
            scope = self.scopes[-1]
            if self.token.kind in ("subgraph", "{"):
                self.open_subgraph(scope)
            elif scope.chain or self.token.kind in _NAME:
                self.nodes_or_setting(scope)
            elif keyword := self.accept("node", "edge", "graph"):
                scope.set(keyword.kind, self.attributes())
            elif not self.accept(";"):
                self.close_subgraph()
        self.expect("", "the end of the file")
        return self.graph

    def open_subgraph(self, outer: _Scope) -> None:
        if len(self.scopes) > limits.NESTING:
            raise self.error(f"subgraphs are nested more than {limits.NESTING} deep", "flatten them")
        name = self.optional_name() if self.accept("subgraph") else None
        self.expect("{")
        subgraph = _Subgraph() if name is None else outer.subgraph.children.setdefault(name, _Subgraph())
        defaults = {kind: outer.defaults[kind] | own for kind, own in subgraph.own.items()}
        self.scopes.append(_Scope(subgraph, defaults))

    def close_subgraph(self) -> None:
        """As the end of an edge, a subgraph stands for the members that it has when the whole statement is read."""
        self.expect("}", 'a statement or "}"')
        closed = self.scopes.pop()
        if self.scopes:
            self.continue_statement(self.scopes[-1], closed.subgraph.members, is_subgraph=True)

    def nodes_or_setting(self, scope: _Scope) -> None:
        names = [self.name()]
        if not scope.chain and self.accept("="):
            scope.set("graph", {names[0]: self.name()})
            return
        while separator := self.accept(":", ","):
            port_or_node = self.name()
            if separator.kind == ",":
                names.append(port_or_node)
        for name in names:
            self.mention(name)
        self.continue_statement(scope, names, is_subgraph=False)

    def mention(self, name: str) -> None:
        """A node takes the defaults of its first mention, and joins every subgraph that is open."""
        if name not in self.graph.nodes:
            self.graph.nodes[name] = dict(self.scopes[-1].defaults["node"])
        for scope in reversed(self.scopes):
            if name in scope.subgraph.members:
                break
            scope.subgraph.members[name] = None

    def continue_statement(self, scope: _Scope, names: Collection[str], is_subgraph: bool) -> None:
        scope.chain.append(names)
        if self.accept("->"):
            return
        chain, scope.chain = scope.chain, []
        attributes = self.attributes()
        if len(chain) > 1:
            self.connect(chain, scope.defaults["edge"], attributes)
        elif not is_subgraph:
            for name in names:
                self.graph.nodes[name].update(attributes)

    def connect(self, chain: list[Collection[str]], defaults: Attributes, attributes: Attributes) -> None:
        self.mentioned_edges += sum(len(tails) * len(heads) for tails, heads in pairwise(chain))
        if self.mentioned_edges > limits.EDGES:
            raise self.error(f"the graph has more than {limits.EDGES:,} edges", "use a smaller game")
        key = attributes.pop("key", None)  # a key among the defaults identifies nothing
        for tails, heads in pairwise(chain):
            for tail, head in product(tails, heads):
                self.add_edge(Edge(tail, head, defaults | attributes, key), attributes)

    def add_edge(self, edge: Edge, stated: Attributes) -> None:
        """Adds an edge, or updates the edge that the statement names again, which keeps its earlier defaults.

        Two mentions name one edge if they have the same ends, and either the graph is strict or they have the same key.
        """
        known = edge
        if self.strict or edge.key is not None:
            known = self.identified.setdefault((edge.tail, edge.head, None if self.strict else edge.key), edge)
        if known is edge:
            self.graph.edges.append(edge)
        elif edge.key in (None, known.key):
            known.attributes.update(stated)
        else:  # Graphviz drops such an edge or doubles it, depending on the subgraph that it is in
            cause = f"the graph is strict, but the edge {shown(edge.tail)} -> {shown(edge.head)} comes with a new key"
            raise self.error(cause, "remove strict to have both edges, or the key to have one")


def parse_dot(text: str) -> DotGraph:
    return _Parser(text).parse()


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def displayed(text: str) -> str:
    """The text as Graphviz draws it, where a doubled backslash shows as one."""
    return text.replace("\\\\", "\\")


def renamed(graph: DotGraph, names: dict[str, str]) -> DotGraph:
    """The graph with a new name for every node, and with its nodes in the order of `names`."""
    nodes = {new: graph.nodes[old] for old, new in names.items()}
    edges = [Edge(names[tail], names[head], attributes, key) for tail, head, attributes, key in graph.edges]
    return DotGraph(dict(graph.attributes), nodes, edges)
