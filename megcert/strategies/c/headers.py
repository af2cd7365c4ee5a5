"""Our own text of the standard headers. It holds only what the reader understands, and names that it must parse."""

import re

from megcert.strategies.c.platforms import Platform, Trait

EXACT_MATH = ("fabs", "floor", "ceil", "trunc", "round", "sqrt", "fmin", "fmax")
FAILED_ASSERTION = "__megcert_assertion"
_WIDTHS = (8, 16, 32, 64)

# The header gives each of these types as `int`, for the parser's sake. Its width is a number, or a trait's.
INTEGER_TYPES: dict[str, tuple[int | Trait, bool]] = {
    f"{sign}int{form}{bits}_t": ("fast" if form == "_fast" and bits < 64 else bits, not sign)
    for sign in ("", "u")
    for form in ("", "_least", "_fast")
    for bits in _WIDTHS
} | {"intmax_t": (64, True), "uintmax_t": (64, False), "intptr_t": ("size_t", True), "uintptr_t": ("size_t", False)}
SIZE_TYPES: dict[str, tuple[int | Trait, bool]] = {"size_t": ("size_t", False), "ptrdiff_t": ("size_t", True)}

MACRO_TRAITS: dict[str, Trait] = {
    "LONG_MIN": "long",
    "LONG_MAX": "long",
    "ULONG_MAX": "long",
    "SIZE_MAX": "size_t",
    "CHAR_MIN": "char",
    "CHAR_MAX": "char",
    "DBL_MAX": "double",
    "DBL_EPSILON": "double",
}

# Real headers may define these, and ours do not. So an #if that tests one cannot be decided.
OTHER_MACROS = re.compile(
    r"(?:U?INT(?:_FAST[0-9]+|PTR|MAX)|PTRDIFF|WCHAR|WINT|SIG_ATOMIC|RAND|MB_LEN|PATH)_(?:MIN|MAX|C)"
    r"|(?:FLT|L?DBL|FP|HUGE|EXIT|SEEK)_[A-Z0-9_]+|M_(?:E|PI\w*|[12]_\w+|LN\w+|LOG\w+|SQRT\w+)|(?:PRI|SCN)[diouxX]\w+"
    r"|NAN|INFINITY|EOF|BUFSIZ|BYTE_ORDER|(?:BIG|LITTLE)_ENDIAN|offsetof|isnan|isinf|isfinite|signbit"
)


def header_text(name: str, platform: Platform) -> str | None:
    """None if it is not one of ours."""
    match name:
        case "stdint.h":
            return _typedefs(INTEGER_TYPES) + _defines(_stdint(platform))
        case "inttypes.h":
            return "#include <stdint.h>\n" + _defines({f"PRI{x}{bits}": '""' for x in "diuxX" for bits in _WIDTHS})
        case "stdbool.h":
            return _defines({"bool": "_Bool", "true": "1", "false": "0"})
        case "stddef.h":
            return _typedefs(SIZE_TYPES) + "#undef NULL\n#define NULL ((void *)0)\n"
        case "limits.h":
            return _defines(_limits(platform))
        case "float.h":
            single = {"MAX": "0x1.fffffep127", "EPSILON": "0x1p-23"}
            double = {"MAX": "0x1.fffffffffffffp1023", "EPSILON": "0x1p-52"} if platform.double == 64 else single
            return _defines({f"FLT_{key}": x + "f" for key, x in single.items()}) + _defines(
                {f"DBL_{key}": x for key, x in double.items()}
            )
        case "stdlib.h":
            return "#include <stddef.h>\nint abs(int); long labs(long); long long llabs(long long);\n"
        case "math.h":
            return "".join(
                f"{real} {function}{suffix}({', '.join([real] * (2 if function in ('fmin', 'fmax') else 1))});\n"
                for function in EXACT_MATH
                for real, suffix in (("double", ""), ("float", "f"))
            )
        case "assert.h":
            return (
                f"void {FAILED_ASSERTION}(void);\n#define static_assert _Static_assert\n#undef assert\n"
                "#ifdef NDEBUG\n#define assert(holds) ((void)0)\n"
                f"#else\n#define assert(holds) ((holds) ? (void)0 : {FAILED_ASSERTION}())\n#endif\n"
            )
        case "stdio.h":
            return "#include <stddef.h>\ntypedef struct __megcert_file FILE;\n"
        case "string.h":
            return "#include <stddef.h>\n"
    return None


def _typedefs(names: dict[str, tuple[int | Trait, bool]]) -> str:
    return f"typedef int {', '.join(names)};\n"


def _defines(macros: dict[str, str]) -> str:
    return "".join(f"#define {name} {body}\n" for name, body in macros.items())


def _suffixes(bits: int, platform: Platform) -> tuple[str, str]:
    """Those that give a constant the promoted type of a signed and an unsigned integer of this width."""
    length = "" if bits <= platform.int_bits else "L" if bits == 32 else "LL"
    return length, "" if bits < platform.int_bits else f"U{length}"


def _range(signed: str, unsigned: str, bits: int, suffixes: tuple[str, str]) -> dict[str, str]:
    most = f"{2 ** (bits - 1) - 1}{suffixes[0]}"
    return {f"{signed}_MIN": f"(-{most} - 1)", f"{signed}_MAX": most, f"{unsigned}_MAX": f"{2**bits - 1}{suffixes[1]}"}


def _stdint(platform: Platform) -> dict[str, str]:
    macros = {"SIZE_MAX": f"{2**platform.size_t - 1}{_suffixes(platform.size_t, platform)[1]}"}
    for bits in _WIDTHS:
        suffixes = _suffixes(bits, platform)
        macros |= _range(f"INT{bits}", f"UINT{bits}", bits, suffixes)
        macros |= _range(f"INT_LEAST{bits}", f"UINT_LEAST{bits}", bits, suffixes)
        for sign, suffix in zip(("", "U"), suffixes, strict=True):
            macros[f"{sign}INT{bits}_C(value)"] = f"value ## {suffix}" if suffix else "value"
    return macros


def _limits(platform: Platform) -> dict[str, str]:
    is_signed = platform.char == "signed"
    return (
        {"CHAR_BIT": "8", "CHAR_MIN": "(-128)" if is_signed else "0", "CHAR_MAX": "127" if is_signed else "255"}
        | _range("SCHAR", "UCHAR", 8, ("", ""))
        | _range("SHRT", "USHRT", 16, _suffixes(16, platform))
        | _range("INT", "UINT", platform.int_bits, ("", "U"))
        | _range("LONG", "ULONG", platform.long, ("L", "UL"))
        | _range("LLONG", "ULLONG", 64, ("LL", "ULL"))
    )
