"""From an expression in the tree to its `Term`."""

from collections.abc import Callable
from typing import Any

from arena.errors import counted
from megcert.strategies.c import operators
from megcert.strategies.c.datatypes import VOID, Floating, Integer, PointerTo, Struct
from megcert.strategies.c.declarators import complete, size_of, type_of
from megcert.strategies.c.literals import literal
from megcert.strategies.c.places import Place, Undefined, refusal, unsupported
from megcert.strategies.c.scopes import Function, Scope, Variable
from megcert.strategies.c.syntax import Node, kind
from megcert.strategies.c.terms import Term, constant
from megcert.strategies.c.variables import initializer

_STEPS = {"++": "+", "--": "-", "p++": "+", "p--": "-"}  # the parser marks those that come after the operand with p


def term_of(node: Node, scope: Scope) -> Term:
    terms, place = scope.terms, scope.place(node)
    match kind(node):
        case "Constant":
            held, value = literal(node.value, terms.target, place)
            terms.has_floats |= isinstance(held, Floating)
            return constant(held, value, place)
        case "ID":
            return _named(node.name, scope, place)
        case "BinaryOp":
            return operators.binary(terms, node.op, term_of(node.left, scope), term_of(node.right, scope), place)
        case "UnaryOp":
            return _unary(node, scope, place)
        case "TernaryOp":
            condition, one, other = (term_of(each, scope) for each in (node.cond, node.iftrue, node.iffalse))
            return operators.conditional(terms, condition, one, other, place)
        case "Assignment":
            left, right = term_of(node.lvalue, scope), term_of(node.rvalue, scope)
            return operators.assignment(terms, node.op[:-1], left, right, place)
        case "ArrayRef":
            element = operators.binary(terms, "+", term_of(node.name, scope), term_of(node.subscript, scope), place)
            return terms.object_at(element, place)
        case "StructRef":
            whole = term_of(node.name, scope)
            whole = terms.object_at(terms.value(whole), place) if node.type == "->" else whole
            return operators.member(terms, whole, node.field.name, place)
        case "Cast":
            result = type_of(node.to_type, scope).type
            return discarded(node.expr, scope) if result == VOID else terms.converted(term_of(node.expr, scope), result)
        case "ExprList":
            return _in_sequence([discarded(each, scope) for each in node.exprs[:-1]], node.exprs[-1], scope, place)
        case "FuncCall":
            return _call(node, scope, place, needs_value=True)
        case "CompoundLiteral" if isinstance(struct := type_of(node.type, scope).type, Struct):
            return initializer(node.init, struct, scope)
    raise unsupported(place, "this kind of expression")


def discarded(node: Node, scope: Scope) -> Term:
    """An expression whose value nothing uses. `(void)level;` does not count as a use of the level."""
    place = scope.place(node)
    if kind(node) == "ID" and isinstance(scope.find(node.name, place), Variable):
        return constant(VOID, None, place)
    term = _call(node, scope, place, needs_value=False) if kind(node) == "FuncCall" else term_of(node, scope)
    return scope.terms.applied(VOID, lambda _: None, place, scope.terms.value(term))


def _named(name: str, scope: Scope, place: Place) -> Term:
    meaning = scope.find(name, place)
    if isinstance(meaning, Term):
        return constant(meaning.type, meaning.run(), place)
    if meaning is None:
        raise refusal(place, f"{name} is not declared", "declare it, or include the header that does")
    if not isinstance(meaning, Variable):
        raise unsupported(place, f"using {name} as a value")
    meaning.is_used = True
    address = Term(PointerTo(meaning.type), lambda: meaning.pointer, place, is_constant=meaning.is_static)
    return scope.terms.object_at(address, place)


def _unary(node: Node, scope: Scope, place: Place) -> Term:
    terms = scope.terms
    if node.op == "sizeof":
        measured = type_of(node.expr, scope) if kind(node.expr) == "Typename" else term_of(node.expr, scope)
        result = Integer(terms.target.trait("size_t", place), False)
        if (size := size_of(complete(measured.type, place), terms.target, place)[0]) > result.most:
            raise refusal(place, "this size does not fit a size_t")
        return constant(result, size, place)
    if node.op in _STEPS:
        one, gives_old = constant(terms.int, 1, place), node.op[0] == "p"
        return operators.assignment(terms, _STEPS[node.op], term_of(node.expr, scope), one, place, gives_old)
    if node.op not in ("&", "*", "!", "~", "+", "-"):
        raise unsupported(place, node.op)
    return operators.unary(terms, node.op, term_of(node.expr, scope), place)


def _in_sequence(first: list[Term], last: Node, scope: Scope, place: Place) -> Term:
    result = scope.terms.value(term_of(last, scope))
    runs = [term.run for term in (*first, result)]
    return scope.terms.made(result.type, lambda: [run() for run in runs][-1], place, *first, result)


def called(node: Node, scope: Scope) -> Function:
    place = scope.place(node)
    if kind(node.name) != "ID":
        raise unsupported(place, "a call through a pointer")
    if (function := scope.find(node.name.name, place)) is None:
        raise refusal(
            place, f"{node.name.name}() is not defined here, so what it does is unknown", "define it, or drop it"
        )
    if not isinstance(function, Function):
        raise refusal(place, f"{node.name.name} is not a function")
    return function


def _call(node: Node, scope: Scope, place: Place, needs_value: bool) -> Term:
    terms, function, given = scope.terms, called(node, scope), node.args.exprs if node.args else []
    if len(given) != len(function.parameters):
        raise refusal(place, f"{function.name}() takes {counted(len(function.parameters), 'argument')}")
    pairs = zip(given, function.parameters, strict=True)
    arguments = [terms.converted(term_of(each, scope), parameter.type) for each, parameter in pairs]
    call = with_value(function) if needs_value and function.result != VOID else function.call
    return terms.applied(function.result, call, place, *arguments, is_pure=function.is_pure)


def with_value(function: Function) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        if (result := function.call(*arguments)) is None:
            raise Undefined(f"begins {function.name}(), which ends without returning a value", function.place)
        return result

    return call
