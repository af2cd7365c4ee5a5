"""A C file as one platform compiles it. Only the declarations that the controller needs are read."""

from collections import defaultdict
from collections.abc import Iterator

from arena.errors import InputError, shown, suggestion
from megcert.strategies.c.datatypes import VOID, ArrayOf, Enumeration
from megcert.strategies.c.declarators import standard_type, type_of
from megcert.strategies.c.expressions import term_of
from megcert.strategies.c.library import library_function
from megcert.strategies.c.places import Place, RuledOut, refusal, unsupported
from megcert.strategies.c.platforms import PREPROCESSOR, Platform, Target
from megcert.strategies.c.preprocessor import Files, Preprocessor
from megcert.strategies.c.scopes import Function, Meaning, Scope, TypeName, Unit, Variable
from megcert.strategies.c.statements import compile_body, require_assertion
from megcert.strategies.c.syntax import Node, Syntax, kind, walk
from megcert.strategies.c.terms import Term, Terms
from megcert.strategies.c.tokens import Token
from megcert.strategies.c.variables import parameter, static_variable


class CProgram(Unit):
    def __init__(self, tokens: list[Token], target: Target) -> None:
        super().__init__(Syntax(tokens), Terms(target))
        self.target, self._scope = target, Scope(self)
        self._declared = defaultdict[str, list[Node]](list)  # the nodes that declare each name at file scope
        self._position: dict[str, int] = {}  # of the first declaration that gives a function's parameters
        self._compiling: list[Node] = []  # the definitions of functions that are being read, the innermost last
        for node in self.syntax.declarations:
            for name, declaring in _names(node):
                self._declared[name] += [] if declaring in self._declared[name] else [declaring]
                if kind(declaring) == "FuncDef" or getattr(getattr(declaring, "type", None), "args", None):
                    self._position.setdefault(name, declaring.coord.line)
        for node in self.syntax.declarations:
            if kind(node) == "StaticAssert":
                require_assertion(node, self._scope)

    @property
    def definitions(self) -> dict[str, Node]:
        return {node.decl.name: node for node in self.syntax.declarations if kind(node) == "FuncDef"}

    def function(self, name: str) -> Function:
        if name not in (defined := self.definitions):
            fix = f"it defines {shown(', '.join(defined))}" if defined else "it defines none"
            raise InputError(f"the file defines no function {shown(name)}", suggestion(name, defined, fix))
        found = self._scope.find(name, self.syntax.place(defined[name]))
        assert isinstance(found, Function)
        return found

    def enumerations_with(self, names: set[str]) -> list[Enumeration]:
        """Those that have one of these constants, whether or not the function has needed them."""
        for name in [name for name in self._declared if name in names]:
            self._scope.find(name, self.syntax.place(self._declared[name][0]))
        return [enum for enum in self.enumerations if not names.isdisjoint(enum.constants)]

    @property
    def constant_names(self) -> list[str]:
        """Those of every enum at file scope, and in the functions that have been read."""
        unread = (name for name, nodes in self._declared.items() if kind(nodes[0]) == "Enum" and " " not in name)
        return list(dict.fromkeys([*unread, *(name for enum in self.enumerations for name in enum.constants)]))

    def other_writers(self, variable: Variable) -> list[str]:
        """The functions that the controller does not call, and that seem to change this static variable."""
        if self._scope.names.get(variable.name) is not variable:
            return []
        others = ((name, node) for name, node in self.definitions.items() if name not in self._scope.names)
        is_array = isinstance(variable.type, ArrayOf)
        return [name for name, node in others if variable.name in _changed_names(node, is_array)]

    def term(self, node: Node, scope: Scope) -> Term:
        return term_of(node, scope)

    def at_file_scope(self, name: str, place: Place) -> Meaning | None:
        nodes, scope = self._declared.get(name), self._scope
        if not nodes:
            return None
        defining = [node for node in nodes if kind(node) not in ("Decl", "Typedef") or getattr(node, "init", None)]
        if len(defining) > 1 or len({kind(node) in ("Decl", "FuncDef") or kind(node) for node in nodes}) > 1:
            raise refusal(scope.place(nodes[-1]), f"{name} is defined twice", "keep one")
        node = (defining or nodes)[-1]
        if kind(node) in ("Struct", "Enum"):
            type_of(node, scope)
        elif kind(node) == "Typedef":
            is_standard = scope.place(node).is_standard
            meaning = TypeName(standard_type(name, self.target, place)) if is_standard else type_of(node, scope)
            scope.names[name] = meaning
        elif kind(node) == "FuncDef" or kind(node.type) == "FuncDecl":
            return self._function(name, node, nodes, place)
        else:
            self._variable(node, nodes)
        return scope.names[name]

    def _variable(self, node: Node, declarations: list[Node]) -> None:
        place, storage = (
            self._scope.place(node),
            {word for each in declarations for word in getattr(each, "storage", ())},
        )
        if not storage <= {"static", "extern"}:
            raise unsupported(place, " ".join(sorted(storage)))
        variable = static_variable(node, self._scope)
        if "static" not in storage and not (variable.is_constant and node.init):
            fix = "declare it static if it is the controller's memory, or take its value as a parameter"
            raise refusal(place, f"other files can set {node.name}", fix)

    def _function(self, name: str, node: Node, declarations: list[Node], place: Place) -> Function | None:
        library = [each for each in declarations if self._scope.place(each).is_standard]
        if library and kind(node) == "FuncDef":
            raise refusal(self._scope.place(node), f"{name}() belongs to the standard library", "give it another name")
        if kind(node) != "FuncDef" and not library:
            return None
        if node in self._compiling:
            raise unsupported(place, f"recursion, as in this call of {name}(),", "use a loop with a constant bound")
        if self._compiling and self._position[name] > self._compiling[-1].coord.line:
            raise refusal(place, f"{name}() is called before its parameters are declared", "put a prototype above")
        declarator, scope = (library[0] if library else node.decl).type, self._scope.inner()
        if kind(declarator) != "FuncDecl":
            raise refusal(scope.place(node), f"{name} has a body, and no list of parameters", "add (void)")
        result, parameters = type_of(declarator.type, self._scope).type, _parameters(declarator, scope)
        if isinstance(result, ArrayOf):
            raise refusal(scope.place(node), "a function cannot return an array")
        function = Function(name, result, parameters, scope.place(node), is_pure=bool(library) and result != VOID)
        if library:
            function.call = library_function(name, result)
        else:
            self._compiling.append(node)
            compile_body(function, node.body, scope)
            self._compiling.pop()
        self._scope.names[name] = function
        return function


def _parameters(declarator: Node, scope: Scope) -> list[Variable]:
    nodes, found = declarator.args.params if declarator.args else [], []
    if len(nodes) == 1 and kind(nodes[0]) == "Typename" and type_of(nodes[0], scope).type == VOID:
        return []
    for node in nodes:
        if kind(node) not in ("Decl", "Typename"):
            raise unsupported(scope.place(node), "a parameter without a type of its own")
        if getattr(node, "storage", []) not in ([], ["register"]):
            raise refusal(scope.place(node), f"a parameter cannot be {node.storage[0]}")
        found.append(each := parameter(node, scope))
        if each.name:
            scope.declare(each.name, each, each.place)
    return found


def _names(declaration: Node) -> Iterator[tuple[str, Node]]:
    """What a declaration at file scope declares. Several declarators may share a struct or an enum."""
    if kind(declaration) not in ("Decl", "Typedef", "FuncDef"):
        return
    node = declaration.decl if kind(declaration) == "FuncDef" else declaration
    if node.name:
        yield node.name, declaration
    pending = [node.type]
    while pending:
        if kind(node := pending.pop()) == "Enum" and node.values:
            yield from ((each.name, node) for each in node.values.enumerators)
        if (kind(node) == "Enum" and node.values) or (kind(node) == "Struct" and node.decls is not None):
            yield from [(f"{kind(node).lower()} {node.name}", node)] if node.name else []
        pending += [node.type] if kind(node) == "FuncDecl" else list(node)


def _changed_names(definition: Node, or_mentioned: bool) -> Iterator[str]:
    """Those that are assigned, or whose address is taken, in whole or in part. Any mention of an array may be so."""
    for node in walk(definition.body):
        is_changing = kind(node) == "UnaryOp" and node.op.lstrip("p") in ("++", "--", "&")
        changed: Node = node.lvalue if kind(node) == "Assignment" else node.expr if is_changing else None
        while kind(changed) in ("ArrayRef", "StructRef"):
            changed = changed.name
        if kind(changed := node if or_mentioned else changed) == "ID":
            yield changed.name


def preprocessed(files: Files, platform: Platform) -> Preprocessor:
    return Preprocessor(files, Target(platform), _holds)


def _holds(condition: list[Token]) -> bool:
    """Evaluates the condition of an #if, as a static assertion on a platform whose `int` has 64 bits."""
    place = condition[0].place
    if any(
        token.text in (";", "{", "}") or token.text.endswith(("'", '"')) or "." in token.text for token in condition
    ):
        raise unsupported(place, "anything but integers in #if")
    before, after = ([Token(word, place) for word in words.split()] for words in ("_Static_assert ( (", ') , "" ) ;'))
    try:
        CProgram([*before, *condition, *after], Target(PREPROCESSOR))
    except RuledOut:
        return False
    except InputError as error:
        raise refusal(place, "this condition is not an integer expression with a defined value", error.fix) from None
    return True
