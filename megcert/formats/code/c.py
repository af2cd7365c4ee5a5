"""A program as C99 that allocates nothing, and needs only <stdint.h>."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from arena.errors import InputError, printable
from arena.integers import Array, magnitude
from megcert.formats.code.program import Program, Words, filled, template

CONSTANT = r"(?m)^#define (?!CONTROLLER_)([A-Z_]++) (-?[0-9]++)$"
TABLE = r"(?m)^(?:static const \w++|/\* for the certifier:) (\w++)\[\] = \{([-0-9,\s]*+)\};"
_WORD = r'(?s)"(?:[^"\\]|\\.)*+"|/\*.*?\*/|[A-Za-z_]\w*+'  # a string, a comment or an identifier
_MOST_IDENTIFIERS = 1000
_FEWEST_SAFE_EDGES = 1 << 32
_POSITION = ["int64_t state;", "int64_t edge; /* the game's edge that was chosen last, or -1 */"]
_MEMORY = {
    "shield": ["int64_t goal;"],
    "machine": ["int64_t memory;"],
    "rules": ["int64_t memory, goal;"],
    "walk": ["int64_t stretch, lap, step;"],
    "steering": ["int64_t debts[CONTROLLER_AMOUNTS + 1];", "int64_t zone, strategy, left;"],
}


def commented(line: str) -> str:
    """For a comment. No name can end it, open another, or join two lines."""
    plain = printable(line).encode("ascii", "backslashreplace").decode()
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", plain).rstrip("\\ ")


def comment(lines: Sequence[str]) -> str:
    return "/*\n" + "".join(f" * {commented(line)}".rstrip() + "\n" for line in lines) + " */\n"


def with_prefix(text: str, prefix: str) -> str:
    """The code with the prefix in place of `controller`, in every name that it declares. Strings stay as they are."""
    words = {word for word in re.findall(_WORD, text) if word[0].isalpha()}
    renamed = {word: _renamed(word, prefix) for word in words}
    if clash := next((new for old, new in sorted(renamed.items()) if new != old and new in words), None):
        raise InputError(f"the code uses the name {clash} for something else", "choose another", "--prefix")
    return re.sub(_WORD, lambda found: renamed.get(found[0], found[0]), text)


def _renamed(word: str, prefix: str) -> str:
    return re.sub("^(?:(controller)|CONTROLLER)(?=_|$)", lambda found: prefix if found[1] else prefix.upper(), word)


def _string(text: str, also_escaped: str = "") -> str:
    if "\0" in text:
        raise InputError("C cannot hold a name with a null character", "rename it, or write .py")
    data, escaped = text.encode(errors="surrogatepass"), ('"\\?' + also_escaped).encode()
    return '"' + "".join(chr(b) if 32 <= b < 127 and b not in escaped else f"\\{b:03o}" for b in data) + '"'


def identifiers(prefix: str, names: Sequence[str]) -> list[str]:
    """Distinct names for the first 63 characters, which is all that C99 promises to tell apart. None for many."""
    if len(names) > _MOST_IDENTIFIERS:
        return []
    found: dict[str, None] = {}
    plains = [prefix + re.sub("[^A-Za-z0-9]+", "_", name).upper()[:36] for name in names]
    reserved = set(plains)  # so that the second of go and Go is not called GO_2 beside an action go_2
    for plain in plains:
        word, count = plain, 1
        while word in found or (count > 1 and word in reserved):
            count += 1
            word = f"{plain}_{count}"
        found[word] = None
    return list(found)


def _type(largest: int) -> str:
    """Signed, so that no comparison mixes signs."""
    for bits in (8, 16, 32, 64):
        if largest < 1 << (bits - 1):
            return f"int{bits}_t"
    raise InputError("this controller needs numbers of more than 64 bits", "scale the game down, or write .py")


def _array(declaration: str, items: Sequence[str]) -> str:
    """One entry more than the table has, since C has no empty arrays."""
    return f"{declaration}[] = {{\n{filled([*items, '0'])}\n}};"


def _table(name: str, table: Array) -> str:
    kind = "sorted_key" if name.endswith("_key") else _type(magnitude(table))
    return _array(f"static const {kind} {name}", list(map(str, table.tolist())))


def _enumeration(prefix: str, names: Sequence[str]) -> Iterator[str]:
    if words := identifiers(prefix, names):
        yield f"enum {{\n{filled(words)}\n}};"


def _signal_declarations(words: Words) -> Iterator[str]:
    yield "#define CONTROLLER_ERROR (-2)"
    yield f"#define CONTROLLER_INPUTS {len(words.inputs)}\n#define CONTROLLER_OUTPUTS {len(words.outputs)}\n"
    yield from _enumeration("CONTROLLER_IN_", words.inputs)
    yield from _enumeration("CONTROLLER_OUT_", words.outputs)
    yield "\ntypedef struct {\n    int64_t memory;\n} controller;\n"
    yield "void controller_start(controller *c);"
    yield "int controller_step(controller *c, const uint8_t *inputs, uint8_t *outputs);"


def _declarations(program: Program) -> Iterator[str]:
    words = program.words
    yield "#define CONTROLLER_WAIT (-1)\n#define CONTROLLER_ERROR (-2)\n#define CONTROLLER_DONE (-3)"
    yield f"#define CONTROLLER_STATES {len(words.states)}\n#define CONTROLLER_ACTIONS {len(words.actions)}"
    yield f"#define CONTROLLER_AMOUNTS {len(program.amounts)}"
    if words.variables:
        yield f"#define CONTROLLER_VARIABLES {len(words.variables)}"
    yield ""
    yield from _enumeration("CONTROLLER_DO_", words.actions)
    yield from _enumeration("CONTROLLER_AT_", () if words.variables else words.states)
    is_shield = program.kind == "shield"
    yield "\ntypedef struct {"
    yield from (f"    {field}" for field in ([] if is_shield else _POSITION) + _MEMORY[program.kind])
    yield "} controller;\n"
    yield "void controller_start(controller *c);"
    if is_shield:
        yield "int32_t controller_allowed(controller *c, int32_t state, const int64_t *levels, uint8_t *mask);"
    else:
        yield "int32_t controller_observe(controller *c, int32_t state, const int64_t *amounts);"
    if words.variables:
        yield "int32_t controller_state_with(const int64_t *values); /* -1 if there is none */"
    else:
        yield "int32_t controller_state_named(const char *name); /* -1 if there is none */"
    yield "extern const char *const controller_action_names[];"


def _names(words: Words) -> Iterator[str]:
    yield _array("const char *const controller_action_names", list(map(_string, words.actions)))
    if words.values is None:
        yield _array("static const char *const state_names", list(map(_string, words.states)))
    else:
        yield _table("state_values", words.values.ravel())


def code(program: Program) -> str:
    words, tables, over_signals = program.words, program.tables, program.kind == "signals"
    _type(max(part.largest for part in program.parts))  # every sum and product is made in int64_t
    lines = ["#ifndef CONTROLLER_DECLARED", "#define CONTROLLER_DECLARED", "#include <stdint.h>", ""]
    lines += _signal_declarations(words) if over_signals else _declarations(program)
    lines += ["#endif", "", "#ifndef CONTROLLER_HEADER_ONLY", "typedef int64_t number;"]
    if keys := [magnitude(table) for name, table in tables.items() if name.endswith("_key")]:
        lines.append(f"typedef {_type(max(keys))} sorted_key;")
    lines += ["", *(f"#define {name} {value}" for name, value in program.constants.items())]
    lines += ["", "/* Each table has a last entry of 0 that is never read. */"]
    templates = program.templates
    if not over_signals:
        lines += _names(words)
        templates.insert(0, "names" if words.values is None else "values")
    lines += [_table(name, table) for name, table in tables.items()]
    for name, table in program.hints.items():
        lines.append(_array(f"/* for the certifier: {name}", list(map(str, table.tolist()))) + " */")
    return "\n".join([*lines, "", *(template(f"{name}.c.in") for name in templates), "#endif", ""])


def entries(text: str) -> list[str]:
    """Those of a table, from what `TABLE` finds."""
    return text.replace(",", " ").split()[:-1]


def example(program: Program) -> list[str]:
    words, lines = program.words, ["controller c;", "controller_start(&c);"]
    if program.kind == "signals":
        lines.append("uint8_t inputs[CONTROLLER_INPUTS + 1] = {0}, outputs[CONTROLLER_OUTPUTS + 1] = {0};")
        return [*lines, 'if (controller_step(&c, inputs, outputs) == 0) printf("%d\\n", outputs[0]);']
    if words.values is None:
        lines.append(f"int32_t state = controller_state_named({_string(words.states[program.start], '*/')});")
    else:
        lines.append(f"int64_t values[] = {{{', '.join(map(str, words.values[program.start].tolist()))}}};")
        lines.append("int32_t state = controller_state_with(values);")
    if program.kind in ("rules", "shield"):
        lines.append(f"int64_t levels[] = {{{', '.join(map(str, program.full_levels)) or 0}}};")
    if program.kind == "shield":
        lines.append("uint8_t mask[CONTROLLER_ACTIONS + 1];")
        return [*lines, 'printf("%d\\n", (int)controller_allowed(&c, state, levels, mask));']
    lines.append(f"int32_t action = controller_observe(&c, state, {'levels' if program.kind == 'rules' else 'NULL'});")
    return [*lines, "if (action >= 0) puts(controller_action_names[action]);"]


def usage(program: Program) -> Iterator[str]:
    results = "0" if program.kind == "signals" else "an action's number, CONTROLLER_WAIT at the opponent's turn,"
    if program.kind == "shield":
        results = "how many actions it allows, each of which gets a 1 among the CONTROLLER_ACTIONS entries of `mask`,"
    yield (
        f"It returns {results} or CONTROLLER_ERROR. After an error nothing has changed. To include this file as a "
        "header, define CONTROLLER_HEADER_ONLY."
    )
    if program.ends and program.kind != "shield":
        yield "Where the mission ends, it returns CONTROLLER_DONE. Any later call is an error."
    scales = zip(program.amounts, program.scale, strict=True)
    if units := [f"{name} in units of {1 / Fraction(scale)}" for name, scale in scales if scale != 1]:
        yield f"Amounts are integers: {', '.join(units)}."
    if program.kind == "steering":
        yield _room_for_debts(program)


def _room_for_debts(program: Program) -> str:
    edges = program.constants["MOST_DEBT"] // max(1, -int(program.tables["edge_pays"].min(initial=0)))
    if edges < _FEWEST_SAFE_EDGES:
        raise InputError("the debts of this controller may need more than 64 bits", "scale the game down, or write .py")
    return (
        "No integer overflows: observe gives an error before a debt passes MOST_DEBT. Even if every edge added the "
        f"most that one can, and nothing were ever paid off, that would take {edges:,} edges."
    )
