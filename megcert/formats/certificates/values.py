"""The states and actions of a Python model as JSON, so that a function can be called with them again.

A tuple is a list. A named tuple, a dataclass or an Enum's member is an object that names its class. Reading takes
that class from the module of the user's function, and never imports or calls anything else.
"""

import contextlib
import dataclasses
import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

from arena.errors import InputError, shown


class Unwritable(Exception):
    """The value is of a type that has no form here."""


def written_value(value: Any) -> Any:
    kind = type(value)
    if value is None or kind in (bool, int) or (kind is float and math.isfinite(value)):
        return value
    if kind is str and value.isprintable():
        return value
    if kind is tuple:
        return list(map(written_value, value))
    if isinstance(value, Enum) and value.name in type(value).__members__:
        return {"class": kind.__name__, "member": value.name}
    if (fields := _fields(kind)) is not None:
        return {"class": kind.__name__, "fields": {name: written_value(getattr(value, name)) for name in fields}}
    raise Unwritable


def _fields(kind: Any) -> list[str] | None:
    """Of a class whose values are made from their fields alone."""
    if dataclasses.is_dataclass(kind):
        fields = dataclasses.fields(kind)
        return [field.name for field in fields] if all(field.init for field in fields) else None
    return list(kind._fields) if issubclass(kind, tuple) and hasattr(kind, "_fields") else None


def read_value(written: Any, namespace: Mapping[str, Any]) -> Any:
    if isinstance(written, list):
        return tuple(read_value(each, namespace) for each in written)
    if not isinstance(written, dict):
        return written
    name, fields = str(written.get("class")), written.get("fields")
    if isinstance(kind := namespace.get(name), type):
        if issubclass(kind, Enum) and (member := str(written.get("member"))) in kind.__members__:
            return kind[member]
        if isinstance(fields, dict) and list(fields) == _fields(kind):
            values = {key: read_value(each, namespace) for key, each in fields.items()}
            with contextlib.suppress(Exception):  # the user's class may refuse the values in any way
                if written_value(value := kind(**values)) == written:
                    return value
    raise InputError(f"the function's module has no class {shown(name)} that makes the model's values", "give --game")
