"""The type and the value of a constant, from its spelling (C11 6.4.4)."""

import re
from fractions import Fraction

from arena.errors import shown
from megcert.strategies.c.arithmetic import nearest
from megcert.strategies.c.datatypes import Arithmetic, Floating, Integer
from megcert.strategies.c.places import Place, refusal, unsupported
from megcert.strategies.c.platforms import Target

_WHOLE = re.compile(r"(?i)(0x[0-9a-f]{1,99}|0b[01]{1,99}|0[0-7]{0,99}|[1-9][0-9]{0,99})(u?l{0,2}|l{1,2}u)", re.ASCII)
_DECIMAL = re.compile(r"(?i)([0-9]{0,400})\.?([0-9]{0,400})(?:e([+-]?[0-9]{1,4}))?(f?)", re.ASCII)
_HEXADECIMAL = re.compile(r"(?i)0x([0-9a-f]{0,400})\.?([0-9a-f]{0,400})p([+-]?[0-9]{1,4})(f?)", re.ASCII)
_CHARACTER = re.compile(r"'(?:([ -&(-\[\]-~])|\\([0-7]{1,3})|\\x([0-9a-fA-F]{1,2})|\\([abfnrtv\\'\"?]))'")
_ESCAPES = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))


def literal(text: str, target: Target, place: Place) -> tuple[Arithmetic, int | float]:
    if whole := _WHOLE.fullmatch(text):
        return _whole(whole[1].lower(), whole[2].lower(), target, place)
    if character := _CHARACTER.fullmatch(text):
        plain, octal, hexadecimal, escaped = character.groups()
        code = int(octal, 8) if octal else int(hexadecimal, 16) if hexadecimal else None
        code = ord(plain or _ESCAPES.get(escaped, escaped)) if code is None else code
        if code < 256:
            is_negative = code > 127 and target.trait("char", place) == "signed"
            return Integer(target.platform.int_bits, True), code - 256 * is_negative
    is_hexadecimal = text[:2].lower() == "0x"
    if (real := (_HEXADECIMAL if is_hexadecimal else _DECIMAL).fullmatch(text)) and not text.isdigit():
        radix, base = (16, 2) if is_hexadecimal else (10, 10)
        number = Fraction(int(real[1] + real[2] or "0", radix), radix ** len(real[2]))
        bits = 32 if real[4] else target.trait("double", place)
        return Floating(bits), nearest(number * Fraction(base) ** int(real[3] or 0), bits)
    raise unsupported(place, "a string" if text.endswith('"') else f"the constant {shown(text)}")


def _whole(digits: str, suffix: str, target: Target, place: Place) -> tuple[Integer, int]:
    """Its type is the first that holds it, among those that its base and its suffix allow."""
    is_decimal = digits[0] != "0"
    value = int(digits, 0 if is_decimal or digits[:2] in ("0x", "0b") else 8)
    signs = [False] if "u" in suffix else [True] if is_decimal else [True, False]
    for length in range(suffix.count("l"), 3):
        bits = target.trait("long", place) if length == 1 else 64 if length else target.platform.int_bits
        for signed in signs:
            if value <= Integer(bits, signed).most:
                return Integer(bits, signed), value
    raise refusal(place, f"the constant {shown(digits)} fits no integer type")
