"""From the body of a function in the tree to a Python function that runs it (C11 6.8)."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any

from megcert.strategies.c.datatypes import VOID, Integer, Struct
from megcert.strategies.c.declarators import type_of
from megcert.strategies.c.exact import compared, holds
from megcert.strategies.c.expressions import called, discarded
from megcert.strategies.c.places import Place, RuledOut, refusal, unsupported
from megcert.strategies.c.scopes import Function, Scope, Variable
from megcert.strategies.c.syntax import Node, kind
from megcert.strategies.c.terms import Term
from megcert.strategies.c.variables import local_variable, static_variable


class _Jump(Enum):
    BREAK = auto()
    CONTINUE = auto()
    RETURN = auto()


_Run = Callable[[], _Jump | None]  # a statement, which says how it has ended unless it has run to its end
_NOT_READ = {"Goto": "goto", "Label": "a label"} | dict.fromkeys(("Case", "Default"), "a case inside another statement")


def compile_body(function: Function, body: Node, scope: Scope) -> None:
    """Sets `function.call`. The scope holds its parameters."""
    interpreter, parameters = scope.terms.interpreter, function.parameters
    block = _Block(function, scope, frozenset())
    block.add_all(body.block_items)

    def call(*arguments: Any) -> Any:
        interpreter.step(function.place, 3)
        for parameter, value in zip(parameters, arguments, strict=True):
            parameter.begin(list(value) if isinstance(parameter.type, Struct) else [value])
        jump = interpreter.as_one_step(block.run)
        _end(parameters)
        return interpreter.result if jump else None

    function.call = call


def _end(variables: Sequence[Variable]) -> None:
    for variable in variables:
        variable.pointer.live().cells = []


def require_assertion(node: Node, scope: Scope) -> None:
    if not scope.terms.number(scope.term(node.cond), "the static assertion"):
        place = scope.place(node)
        raise RuledOut("this static assertion fails", "", f"line {place.line}", place.file)


class _Block:
    """Its variables exist from its start, since a `case` may jump over their declarations."""

    def __init__(self, function: Function, scope: Scope, jumps: frozenset[_Jump]) -> None:
        self._function, self._scope, self._jumps = function, scope, jumps
        self._interpreter = scope.terms.interpreter
        self._variables: list[Variable] = []
        self._statements: list[_Run] = []

    def run(self, start: int = 0) -> _Jump | None:
        jump = None
        for variable in self._variables:
            variable.begin([None] * variable.type.cells)
            self._interpreter.steps += 1 + (variable.type.cells >> 4)
        self._interpreter.steps += len(self._statements) >> 2
        for statement in self._statements[start:]:
            if jump := statement():
                break
        _end(self._variables)
        return jump

    def add_all(self, nodes: Sequence[Node] | None) -> None:
        for node in nodes or ():
            if isinstance(node, list):  # as some versions of the parser give a static assertion
                self.add_all(node)
            elif kind(node) in ("Decl", "Typedef", "StaticAssert"):
                self._declare(node)
            elif kind(node) != "EmptyStatement":
                self._statements.append(self._statement(node))

    def _declare(self, node: Node) -> None:
        scope, place = self._scope, self._scope.place(node)
        if kind(node) == "StaticAssert":
            require_assertion(node, scope)
        elif kind(node) == "Typedef":
            scope.declare(node.name, type_of(node, scope), place)
        elif node.name is None:
            if kind(node.type) == "Struct" and node.type.decls is None:
                raise unsupported(place, "a struct without members in a block")
            type_of(node, scope)
        elif node.storage == ["static"]:
            static_variable(node, scope)
        elif node.storage in ([], ["auto"], ["register"]):
            variable, reached = local_variable(node, scope)
            self._variables.append(variable)
            self._statements.append(reached)
        else:
            raise unsupported(place, f"{' '.join(node.storage)} in a block", "take the value as a parameter")

    def _inner(self, nodes: Sequence[Node] | None, *jumps: _Jump) -> "_Block":
        """`jumps` are those that become legal in it."""
        block = _Block(self._function, self._scope.inner(), self._jumps.union(jumps))
        block.add_all(nodes)
        return block

    def _nested(self, node: Node, *jumps: _Jump) -> _Run:
        return self._inner(node.block_items if kind(node) == "Compound" else [node] if node else [], *jumps).run

    def _statement(self, node: Node) -> _Run:
        place = self._scope.place(node)
        match kind(node):
            case "Compound":
                return self._nested(node)
            case "If":
                return self._inner([])._if(node)
            case "While" | "DoWhile" | "For":
                return self._inner([])._loop(node, place)
            case "Switch":
                return self._inner([], _Jump.BREAK)._switch(node, place)
            case "Return":
                return self._return(node, place)
            case "Break" | "Continue":
                if (jump := _Jump[kind(node).upper()]) not in self._jumps:
                    raise refusal(place, f"this {kind(node).lower()} is in no loop")
                return lambda: jump
            case other if other in _NOT_READ:
                raise unsupported(place, _NOT_READ[other])
        return discarded(node, self._scope).run

    def _condition(self, node: Node) -> Callable[[], bool]:
        return self._scope.terms.truth(self._scope.term(node))

    def _if(self, node: Node) -> _Run:
        is_met, one, other = self._condition(node.cond), self._nested(node.iftrue), self._nested(node.iffalse)
        return lambda: one() if is_met() else other()

    def _loop(self, node: Node, place: Place) -> _Run:
        """This block is the loop's own, and holds the variables that a `for` declares."""
        start: Node = getattr(node, "init", None)
        step, interpreter = getattr(node, "next", None), self._interpreter
        self.add_all(start.decls if kind(start) == "DeclList" else [start] if start else [])
        goes_on = self._condition(node.cond) if node.cond else lambda: True
        advance, body = self._nested(step), self._nested(node.stmt, _Jump.BREAK, _Jump.CONTINUE)
        tests_first = kind(node) != "DoWhile"

        def loop() -> _Jump | None:
            is_due = not tests_first or goes_on()
            while is_due:
                interpreter.step(place, 3)
                if (jump := body()) in (_Jump.BREAK, _Jump.RETURN):
                    return None if jump is _Jump.BREAK else jump
                advance()
                is_due = goes_on()
            return None

        self._statements.append(loop)
        return self.run

    def _switch(self, node: Node, place: Place) -> _Run:
        """This block is the body of the switch. A case is the index of the statement at which it starts."""
        terms, subject = self._scope.terms, self._scope.term(node.cond)
        promoted, starts = terms.whole(subject, for_equality=True), dict[int | None, int]()
        if kind(node.stmt) != "Compound":
            raise unsupported(place, "a switch without braces")
        body = self._inner([])
        body._add_cases(node.stmt.block_items, promoted, starts)
        choose, otherwise = terms.converted(subject, promoted).run, starts.pop(None, None)

        def switch() -> _Jump | None:
            if type(value := choose()) is not int:
                self._interpreter.steps += 20 * len(starts)
                value = next((case for case in starts if holds(compared("==", value, case))), None)
            start = starts.get(value, otherwise)
            jump = None if start is None else body.run(start)
            return None if jump is _Jump.BREAK else jump

        return switch

    def _add_cases(self, nodes: Sequence[Node] | None, promoted: Integer, starts: dict[int | None, int]) -> None:
        terms = self._scope.terms
        for node in nodes or ():
            if kind(node) not in ("Case", "Default"):
                self.add_all([node])
                continue
            label: Term | None = self._scope.term(node.expr) if kind(node) == "Case" else None
            if label:
                terms.number(label, "this case")
            if (value := terms.converted(label, promoted).run() if label else None) in starts:
                raise refusal(self._scope.place(node), "this case comes twice", "keep one")
            starts[value] = len(self._statements)
            self._add_cases(node.stmts, promoted, starts)

    def _return(self, node: Node, place: Place) -> _Run:
        function, scope, interpreter = self._function, self._scope, self._interpreter
        if (node.expr is None) != (function.result == VOID):
            raise refusal(place, f"{function.name}() must return {function.result}")
        result = scope.terms.converted(scope.term(node.expr), function.result).run if node.expr else lambda: None
        source = node.expr
        while kind(source) == "Cast":
            source = source.expr
        callee = called(source, scope) if kind(source) == "FuncCall" else None
        passes_on = callee is not None and not callee.is_pure
        if callee and passes_on:
            function.returning_files |= callee.returning_files
            function.returned_names |= callee.returned_names
        else:
            function.returning_files.add(place.file)
            function.returned_names.update(_results(source))

        def leave() -> _Jump:
            interpreter.result = result()
            interpreter.returns = (*interpreter.returns, place) if passes_on else (place,)
            return _Jump.RETURN

        return leave


def _results(node: Node) -> list[str]:
    """The names whose values an expression may give as they are."""
    if kind(node) == "TernaryOp":
        return _results(node.iftrue) + _results(node.iffalse)
    return [node.name] if kind(node) == "ID" else []
