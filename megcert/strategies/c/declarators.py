"""From the declarators and specifiers in the tree to types (C11 6.7)."""

from arena import limits
from megcert.strategies.c.datatypes import (
    BOOL,
    VOID,
    ArrayOf,
    Enumeration,
    Floating,
    Integer,
    Member,
    PointerTo,
    Struct,
    Type,
)
from megcert.strategies.c.headers import INTEGER_TYPES, SIZE_TYPES
from megcert.strategies.c.places import Place, refusal, unsupported
from megcert.strategies.c.platforms import Target
from megcert.strategies.c.scopes import Scope, TypeName
from megcert.strategies.c.syntax import Node, kind
from megcert.strategies.c.terms import constant

_NOT_READ = {"Union": "a union", "FuncDecl": "a pointer to a function, or its declaration in a block,"}


def type_of(node: Node, scope: Scope) -> TypeName:
    """For a declaration, or any part of its type."""
    place, qualifiers = scope.place(node), getattr(node, "quals", None) or ()
    if "volatile" in qualifiers:
        raise refusal(place, "a volatile variable can change unseen", "take its value as a parameter")
    match kind(node):
        case "Decl" | "Typedef" | "Typename":
            return type_of(node.type, scope)
        case "TypeDecl":
            found = type_of(node.type, scope)
            return TypeName(found.type, found.is_constant or "const" in qualifiers)
        case "PtrDecl":
            return TypeName(PointerTo(type_of(node.type, scope).type), "const" in qualifiers)
        case "ArrayDecl":
            element = type_of(node.type, scope)
            length = scope.terms.number(scope.term(node.dim), "the length of the array") if node.dim else None
            array = ArrayOf(complete(element.type, place), length)
            return TypeName(array if length is None else complete(array, place), element.is_constant)
        case "IdentifierType":
            return _named(node.names, scope, place)
        case "Struct" | "Enum":
            return TypeName(_tagged(node, scope, place))
    raise unsupported(place, _NOT_READ.get(kind(node), "this type"))


def complete(type: Type, place: Place) -> Type:
    """Refuses a type of which there can be no variable."""
    if type.cells <= 0:
        raise refusal(place, f"{type} has no size here")
    if type.cells > limits.C_CELLS:
        raise refusal(place, f"this variable holds more than {limits.C_CELLS:,} numbers", "make it smaller")
    return type


def standard_type(name: str, target: Target, place: Place) -> Type:
    if name not in INTEGER_TYPES | SIZE_TYPES:
        raise unsupported(place, name)
    width, signed = (INTEGER_TYPES | SIZE_TYPES)[name]
    if width == "fast":
        return Integer(target.trait("fast", place)[0 if "8" in name else 1 if "16" in name else 2], signed)
    return Integer(width if isinstance(width, int) else target.trait(width, place), signed)


def _named(words: list[str], scope: Scope, place: Place) -> TypeName:
    target, signs = scope.terms.target, [word for word in words if word in ("signed", "unsigned")]
    rest, signed = " ".join(sorted(word for word in words if word not in signs)), "unsigned" not in signs
    match rest if len(signs) < 2 else None:
        case "char":
            return TypeName(Integer(8, signed if signs else target.trait("char", place) == "signed"))
        case "short" | "int short":
            return TypeName(Integer(16, signed))
        case "" | "int":
            return TypeName(Integer(target.platform.int_bits, signed))
        case "long" | "int long":
            return TypeName(Integer(target.trait("long", place), signed))
        case "long long" | "int long long":
            return TypeName(Integer(64, signed))
        case "float" | "double" if not signs:
            scope.terms.has_floats = True
            return TypeName(Floating(32 if rest == "float" else target.trait("double", place)))
        case "_Bool" | "void" if not signs:
            return TypeName(BOOL if rest == "_Bool" else VOID)
    if len(words) == 1 and isinstance(found := scope.find(words[0], place), TypeName):
        return found
    raise unsupported(place, f"the type {' '.join(words)}")


def _tagged(node: Node, scope: Scope, place: Place) -> Type:
    """Several declarators may share one definition, which is read once."""
    tag, known = f"{kind(node).lower()} {node.name}", scope.unit.types
    if getattr(node, "underlying_type", None):
        raise unsupported(place, "an enum with a type after its name", "remove the type")
    if node in known:
        return known[node]
    if (node.decls if kind(node) == "Struct" else node.values) is None:
        if not isinstance(found := scope.find(tag, place), TypeName):
            raise refusal(place, f"{tag} is not defined", "define it in this file, or in one that it includes")
        return found.type
    known[node] = defined = Struct(node.name or "") if kind(node) == "Struct" else _enum(node, scope, place)
    if node.name:
        scope.declare(tag, TypeName(defined), place)
    if isinstance(defined, Struct):
        _read_members(defined, node, scope)
    return defined


def _read_members(struct: Struct, node: Node, scope: Scope) -> None:
    cells = 0
    for member in node.decls:
        place = scope.place(member)
        if kind(member) != "Decl" or member.bitsize or not member.name:
            raise unsupported(place, "a bit-field" if getattr(member, "bitsize", None) else "a member without a name")
        if member.name in struct.members:
            raise refusal(place, f"the member {member.name} is declared twice", "keep one")
        struct.members[member.name] = Member(held := complete(type_of(member, scope).type, place), cells)
        cells += held.cells
    struct.cells = cells


def _enum(node: Node, scope: Scope, place: Place) -> Integer:
    terms, enum, value = scope.terms, Enumeration(place), -1
    for each in node.values.enumerators:
        at = scope.place(each)
        value = terms.number(scope.term(each.value), f"the value of {each.name}") if each.value else value + 1
        if not terms.int.least <= value <= terms.int.most:
            raise refusal(at, f"{each.name} is {value}, which does not fit an int", "use a macro")
        scope.declare(each.name, constant(terms.int, value, at), at)
        enum.constants[each.name] = value
    scope.unit.enumerations.append(enum)
    style, low, high = terms.target.platform.enum, min(enum.constants.values()), max(enum.constants.values())
    widths = (8, 16, 32) if style == "short" else (terms.int.bits,)
    options = (Integer(bits, low < 0 or style == "int", enum) for bits in widths)
    return next(option for option in options if option.least <= low and high <= option.most)


def size_of(type: Type, target: Target, place: Place) -> tuple[int, int]:
    """The size and the alignment, in bytes."""
    if isinstance(type, ArrayOf):
        size, alignment = size_of(type.element, target, place)
        return size * (type.length or 0), alignment
    if isinstance(type, Struct):
        end, most = 0, 1
        for member in type.members.values():
            size, alignment = size_of(member.type, target, place)
            alignment = min(alignment, target.trait("alignment", place))
            end, most = end + -end % alignment + size, max(most, alignment)
        return end + -end % most, most
    if isinstance(type, Integer) and type.enum:
        target.trait("enum", place)
    size = max(1, (type.bits if isinstance(type, Integer | Floating) else target.trait("size_t", place)) // 8)
    return size, size
