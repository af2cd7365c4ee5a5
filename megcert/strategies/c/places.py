"""Places in C source, and the two ways in which reading stops at one."""

from typing import NamedTuple

from arena.errors import InputError

STANDARD = "\0"  # begins the name of a standard header


class Place(NamedTuple):
    file: str
    line: int

    @property
    def is_standard(self) -> bool:
        """Whether it lies in our text of a standard header. No path holds the character that marks those."""
        return self.file.startswith(STANDARD)

    def named_from(self, file: str) -> str:
        """For a message that is about this file."""
        return f"line {self.line}" if self.file == file else f"line {self.line} of {self.file}"


def refusal(place: Place, cause: str, fix: str = "") -> InputError:
    return InputError(cause, fix, f"line {place.line}", place.file.removeprefix(STANDARD))


def unsupported(place: Place, what: str, fix: str = "the docs on checking C list what is") -> InputError:
    return refusal(place, f"{what} is not supported", fix)


class Undefined(Exception):
    """The call has no result. It is a gap in the controller, and no error in the input.

    `deed` completes a sentence about a line, such as "divides by zero". The innermost expression sets the place.
    """

    def __init__(self, deed: str, place: Place | None = None) -> None:
        super().__init__(deed)
        self.deed, self.place = deed, place


class RuledOut(InputError):
    """An #error or a static assertion stops the file from compiling on a platform."""
