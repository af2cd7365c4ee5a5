"""The names that a user gives to written code, and the words that C and Python keep for themselves."""

import keyword
import re
from typing import NamedTuple

from arena.errors import InputError, shown
from megcert.formats.source import plain_suffix

# Keywords up to C23 and of C++, which may include the file; then what compilers and common headers define.
_IN_C = (
    "alignas|alignof|asm|auto|bool|break|case|char|const|constexpr|continue|default|do|double|else|enum|extern|false"
    "|float|for|goto|if|inline|int|long|nullptr|register|restrict|return|short|signed|sizeof|static|static_assert"
    "|struct|switch|thread_local|true|typedef|typeof|typeof_unqual|union|unsigned|void|volatile|while"
    "|and|catch|class|delete|friend|namespace|new|not|operator|or|private|public|template|this|throw|try|virtual|xor"
    "|main|linux|unix|i386|AVR|NULL|EOF|errno|assert|stdin|stdout|stderr|offsetof|defined"
    "|_[_A-Z].*|u?int[a-z_0-9]*_t|(?:size|ptrdiff|wchar)_t|(?:U?INT|SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC).*_(?:MIN|MAX|C|WIDTH)"
)
# A function of the C library, or a global of it, may share its name with a parameter, but not with our function.
_IN_LIBRARY = (
    "(?:a?(?:sin|cos|tan)h?|atan2|exp(?:2|10|m1)?|log(?:2|10|1p|b)?|pow|sqrt|cbrt|hypot|fabs|floor|ceil|l{0,2}round|trunc"
    "|l{0,2}rint|fmod|fmin|fmax|fma|fdim|remainder|modf|nan|erfc?|[lt]?gamma|[jy][01n]|conj|carg|finite)[fl]?"
    "|l{0,2}(?:abs|div)|[cm]alloc|realloc|alloca|free|exit|abort|s?rand|random|time|clock|signal|raise|system|remove|rename"
    "|r?index|fork|read|write|open|close|select|sleep|v?(?:f|s|sn)?(?:printf|scanf)|f?(?:put|get)(?:s|c|char)|fwrite"
    "|mem(?:cpy|move|set|cmp|chr)|str(?:len|n?cpy|n?cmp|n?cat|r?chr|str|dup)|is(?:alnum|alpha|digit|inf|nan|space)"
)
_IN_PYTHON = "|".join([*keyword.kwlist, "memory", "round", "str", "getattr", "object", "__.*"])


def is_reserved(word: str, suffix: str) -> bool:
    return re.fullmatch(_IN_C if suffix == ".c" else _IN_PYTHON, word) is not None


class CodeNames(NamedTuple):
    """With a `function`, the code is that one function. The `prefix` begins every other name that it declares."""

    function: str | None = None
    prefix: str | None = None

    def checked(self, path: str | None) -> "CodeNames":
        """Refuses names that do not suit this output. A prefix may end in `_`, which is then left off."""
        suffix, names = plain_suffix(path or ""), list[str | None]()
        for flag, name in zip(("--function", "--prefix"), self, strict=True):
            names.append(name.removesuffix("_") if flag == "--prefix" and isinstance(name, str) else name)
            if name is None:
                continue
            if suffix != ".c" and not (suffix == ".py" and self.function):
                languages = ".c or .py" if flag == "--function" else ".c"
                raise InputError(f"{flag} names written code", f"write to a {languages} file, or leave it out")
            if not isinstance(name, str) or not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,30}", name):
                fix = "use up to 31 ASCII letters, digits and _, and begin with a letter"
                raise InputError(f"{shown(name)} is no identifier", fix, flag)
            word = str(names[-1])
            if is_reserved(word, suffix) or (suffix == ".c" and re.fullmatch(_IN_LIBRARY, word)):
                raise InputError(f"{shown(word)} is taken by the language or its library", "choose another name", flag)
        return CodeNames(*names)
