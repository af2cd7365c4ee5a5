"""The declarations of a PRISM file, as they are written."""

from dataclasses import dataclass, field
from typing import NamedTuple

from arena.errors import InputError, shown, suggestion
from megcert.models.expressions.syntax import Expression, read_expression
from megcert.models.expressions.terms import Type
from megcert.models.expressions.tokens import END, Place, Tokens, is_name, is_quoted

_MODEL_TYPES = {"mdp": "mdp", "nondeterministic": "mdp", "smg": "smg"}
_ONLY = "only mdp and smg models are read"
_AS_MDP = "write mdp to read its choices as the controller's, and its chances as the opponent's"
_OTHER_TYPES = {"dtmc": _AS_MDP, "probabilistic": _AS_MDP, "lts": _AS_MDP} | dict.fromkeys(
    ("ctmc", "stochastic", "ctmdp", "ma", "pta", "tptg", "pomdp", "popta", "csg", "idtmc", "imdp", "ipomdp"), _ONLY
)
_CONSTANT_TYPES: dict[str, Type] = {"int": "int", "bool": "bool", "double": "double", "rate": "double"}
_CONSTANT_TYPES["prob"] = "double"
_DECLARATIONS = ("const", "formula", "global", "module", "label", "rewards", "player", "init")


class Name(NamedTuple):
    text: str
    place: Place


class Constant(NamedTuple):
    name: Name
    type: Type
    expression: Expression | None


class Named(NamedTuple):
    """A formula, a label, or an assignment to a variable."""

    name: Name
    expression: Expression


class Declared(NamedTuple):
    """A variable. An int need not have a range."""

    name: Name
    type: Type
    range: tuple[Expression, Expression] | None
    initial: Expression | None


class Update(NamedTuple):
    probability: Expression | None
    assignments: list[Named]


class Command(NamedTuple):
    action: Name  # empty if it has none
    guard: Expression
    updates: list[Update]


class Module(NamedTuple):
    name: Name
    variables: list[Declared]
    commands: list[Command]


class Copy(NamedTuple):
    name: Name
    original: Name
    renaming: dict[str, str]


class RewardItem(NamedTuple):
    action: Name | None  # None for a state's reward
    guard: Expression
    amount: Expression


class Rewards(NamedTuple):
    name: Name
    items: list[RewardItem]


class Player(NamedTuple):
    name: Name
    owns: list[Name]  # modules, and actions in their brackets


@dataclass
class File:
    type: Name | None = None
    constants: list[Constant] = field(default_factory=list)
    formulas: list[Named] = field(default_factory=list)
    labels: list[Named] = field(default_factory=list)
    globals: list[Declared] = field(default_factory=list)
    modules: list[Module | Copy] = field(default_factory=list)
    rewards: list[Rewards] = field(default_factory=list)
    players: list[Player] = field(default_factory=list)
    initial: Expression | None = None


def parse_file(text: str) -> File:
    tokens, file = Tokens(text), File()
    while tokens.next != END:
        _declaration(tokens, file)
    if not file.modules:
        raise tokens.place.error("the model has no module", "add one, between module NAME and endmodule")
    return file


def _declaration(tokens: Tokens, file: File) -> None:
    word, place = tokens.next, tokens.place
    if word not in (*_DECLARATIONS, *_MODEL_TYPES, "rate", "prob"):
        raise _refusal(tokens)
    tokens.take()
    if word in _MODEL_TYPES:
        if file.type is not None:
            raise place.error("the model's type is given twice", "keep one")
        file.type = Name(_MODEL_TYPES[word], place)
    elif word in ("const", "rate", "prob"):
        file.constants.append(_constant(tokens, "int" if word == "const" else "double"))
    elif word == "formula":
        file.formulas.append(Named(_name(tokens, "a formula's name"), _after(tokens, "=", ";")))
    elif word == "label":
        file.labels.append(Named(_quoted(tokens, "a label's name in double quotes"), _after(tokens, "=", ";")))
    elif word == "global":
        file.globals.append(_variable(tokens))
    elif word == "module":
        file.modules.append(_module(tokens))
    elif word == "rewards":
        file.rewards.append(_rewards(tokens, Name(f"rewards{len(file.rewards) + 1}", place)))
    elif word == "player":
        file.players.append(_player(tokens))
    elif file.initial is None:
        file.initial = _until(tokens, "endinit")
    else:
        raise place.error("there are two init blocks", "keep one")


def _refusal(tokens: Tokens) -> InputError:
    word, place = tokens.next, tokens.place
    if word in _OTHER_TYPES:
        return place.error(f"the model type {word} is not supported", _OTHER_TYPES[word])
    if word == "system":
        return place.error(
            "a system block is not supported",
            "without one, modules synchronise on the actions they share; to interleave them, give each its own names",
        )
    if word in ("observables", "observable"):
        return place.error(f"{word} is not supported: it belongs to a pomdp", _ONLY)
    error = tokens.unexpected("a declaration, such as const, module or rewards")
    fix = suggestion(word.lower(), [*_DECLARATIONS, *_MODEL_TYPES], error.fix)
    return place.error(error.cause, fix)


def _name(tokens: Tokens, what: str) -> Name:
    place = tokens.place
    return Name(tokens.name(what), place)


def _quoted(tokens: Tokens, what: str) -> Name:
    place = tokens.place
    if not is_quoted(tokens.next) or tokens.next == '""':
        raise tokens.unexpected(what)
    return Name(tokens.take()[1:-1], place)


def _until(tokens: Tokens, closing: str) -> Expression:
    expression = read_expression(tokens)
    tokens.expect(closing)
    return expression


def _after(tokens: Tokens, opening: str, closing: str) -> Expression:
    tokens.expect(opening)
    return _until(tokens, closing)


def _constant(tokens: Tokens, kind: Type) -> Constant:
    first, second = tokens.ahead(2)
    if first in _CONSTANT_TYPES and second not in ("=", ";"):
        kind = _CONSTANT_TYPES[tokens.take()]
    name = _name(tokens, "a constant's name")
    return Constant(name, kind, None if tokens.accept(";") else _after(tokens, "=", ";"))


def _variable(tokens: Tokens) -> Declared:
    name = _name(tokens, "a variable's name")
    tokens.expect(":")
    kind: Type = "bool" if tokens.next == "bool" else "int"
    bounds = None
    if tokens.accept("["):
        bounds = _until(tokens, ".."), _until(tokens, "]")
    elif tokens.next in ("clock", "double"):
        raise tokens.place.error(f"a {tokens.next} variable is not supported", "use a range such as [0..9], or bool")
    elif not tokens.accept(kind):
        raise tokens.unexpected("a range such as [0..9], or bool")
    initial = read_expression(tokens) if tokens.accept("init") else None
    tokens.expect(";")
    return Declared(name, kind, bounds, initial)


def _module(tokens: Tokens) -> Module | Copy:
    name = _name(tokens, "a module's name")
    if tokens.accept("="):
        return _copy(tokens, name)
    module = Module(name, [], [])
    while not tokens.accept("endmodule"):
        if tokens.next == "[":
            module.commands.append(_command(tokens))
        elif tokens.next == "invariant" and tokens.ahead(2)[1] != ":":
            raise tokens.place.error("an invariant is not supported: it belongs to a pta", _ONLY)
        elif is_name(tokens.next):
            module.variables.append(_variable(tokens))
        else:
            raise tokens.unexpected("a variable, a command or endmodule")
    return module


def _copy(tokens: Tokens, name: Name) -> Copy:
    copy = Copy(name, _name(tokens, "the name of the module to copy"), {})
    tokens.expect("[")
    while not copy.renaming or tokens.accept(","):
        old = _name(tokens, "a name to replace")
        if old.text in copy.renaming:
            raise old.place.error(f"{shown(old.text)} is renamed twice", "keep one")
        tokens.expect("=")
        copy.renaming[old.text] = tokens.name("the new name")
    tokens.expect("]")
    tokens.expect("endmodule")
    return copy


def _action(tokens: Tokens) -> Name:
    place = tokens.place
    tokens.expect("[")
    action = "" if tokens.next == "]" else tokens.name('an action\'s name or "]"')
    tokens.expect("]")
    return Name(action, place)


def _command(tokens: Tokens) -> Command:
    command = Command(_action(tokens), _until(tokens, "->"), [_update(tokens)])
    while tokens.accept("+"):
        command.updates.append(_update(tokens))
    tokens.expect(";")
    if len(command.updates) > 1 and any(update.probability is None for update in command.updates):
        raise command.action.place.error("one of several updates has no probability", "write it as in 0.5:(x'=1)")
    return command


def _update(tokens: Tokens) -> Update:
    first, second, third = tokens.ahead(3)
    if first == "[":
        raise tokens.place.error("an interval of probabilities is not supported", "give any probability inside it")
    if second == "'":
        raise tokens.place.error("an assignment has no brackets", "write it as in (x'=1)")
    if first == "(" and third == "=" and tokens.ahead(6)[4:] in ([")", ";"], [")", "&"]):
        raise tokens.place.error("an assignment has no prime", "write it as in (x'=1)")
    certain = (first, third) == ("(", "'") or (first == "true" and second != "?")
    update = Update(None if certain else _until(tokens, ":"), [])
    if tokens.accept("true"):
        return update
    while not update.assignments or tokens.accept("&"):
        tokens.expect("(")
        name = _name(tokens, "a variable's name")
        tokens.expect("'")
        update.assignments.append(Named(name, _after(tokens, "=", ")")))
    return update


def _rewards(tokens: Tokens, unnamed: Name) -> Rewards:
    rewards = Rewards(_quoted(tokens, "the rewards' name") if is_quoted(tokens.next) else unnamed, [])
    while not tokens.accept("endrewards"):
        action = _action(tokens) if tokens.next == "[" else None
        rewards.items.append(RewardItem(action, _until(tokens, ":"), _until(tokens, ";")))
    return rewards


def _player(tokens: Tokens) -> Player:
    player = Player(_name(tokens, "a player's name"), [])
    while not tokens.accept("endplayer"):
        if player.owns and not tokens.accept(","):
            raise tokens.unexpected('"," or endplayer')
        if tokens.next == "[":
            action = _action(tokens)
            player.owns.append(Name(f"[{action.text}]", action.place))
        else:
            player.owns.append(_name(tokens, "a module, an action in brackets or endplayer"))
    return player
