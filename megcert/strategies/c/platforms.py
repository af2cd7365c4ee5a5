"""What C leaves to the compiler, beside the width of `int`.

A function is read for one platform, and each trait that the reading depends on is noted. It is then read for every
other platform that differs in such a trait, and refused unless it answers alike on all.
"""

from dataclasses import dataclass, field
from typing import Any, Literal

from megcert.strategies.c.places import Place

Trait = Literal["long", "size_t", "char", "enum", "double", "fast", "alignment"]

ADVICE: dict[Trait, tuple[str, str]] = {
    "long": ("the width of long", "use int32_t or int64_t"),
    "size_t": ("the width of size_t", "cast it to uint32_t"),
    "char": ("whether char is signed", "use int8_t or uint8_t"),
    "enum": ("the integer type of an enum", "cast it to int, and store only its constants in it"),
    "double": ("the width of double", "use float, and constants such as 0.5f"),
    "fast": ("the width of the fast integer types", "use int32_t and its like"),
    "alignment": ("the size of a struct", "use a constant"),
}


@dataclass(frozen=True)
class Platform:
    name: str
    int_bits: int
    long: int
    size_t: int  # pointers have the same width
    char: Literal["signed", "unsigned"]
    enum: Literal["unsigned", "int", "short"]  # the type of one without negative constants; short is the narrowest
    fast: tuple[int, int, int]  # the widths of int_fast8_t, int_fast16_t and int_fast32_t
    double: int = 64
    alignment: int = 8  # in bytes, the most that a member of a struct needs


PLATFORMS = (
    Platform("x86-64 Linux", 32, 64, 64, "signed", "unsigned", (8, 64, 64)),
    Platform("32-bit ARM", 32, 32, 32, "unsigned", "short", (32, 32, 32)),
    Platform("64-bit ARM Linux", 32, 64, 64, "unsigned", "unsigned", (8, 64, 64)),
    Platform("64-bit Windows", 32, 32, 64, "signed", "int", (8, 32, 32)),
    Platform("AVR", 16, 32, 16, "signed", "unsigned", (8, 16, 32), double=32, alignment=1),
    Platform("MSP430", 16, 32, 16, "unsigned", "int", (16, 16, 32), alignment=2),
)
PREPROCESSOR = Platform("the preprocessor", 64, 64, 64, "signed", "int", (64, 64, 64))  # #if counts in intmax_t


@dataclass
class Target:
    """A platform, with the first place at which a reading depended on each of its traits."""

    platform: Platform
    noted: dict[Trait, Place] = field(default_factory=dict)

    def trait(self, name: Trait, place: Place) -> Any:
        self.noted.setdefault(name, place)
        return getattr(self.platform, name)

    def differences(self, other: Platform) -> list[Trait]:
        """Without any, the reading holds for the other platform too."""
        return [name for name in self.noted if getattr(self.platform, name) != getattr(other, name)]
