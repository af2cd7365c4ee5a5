"""Recognizes files of other tools that megcert does not read. The error names the format, and what to do instead."""

import re
from typing import NamedTuple

from arena.errors import InputError

PROPERTY_SUFFIXES = (".props", ".pctl", ".csl", ".prop")
WITH_STATES = "run PRISM with -explicit -exportstrat FILE:type=actions,states=true"

_FROM_SOURCE = "give the PRISM model that it was made from, or write the model in Python"
_AS_PROBLEM = (
    'ask the question in a problem file: model = "MODEL.prism", visit = [\'"goal"\'], [dimensions.NAME] cap = 10'
)


class _Foreign(NamedTuple):
    signature: str  # a pattern for how such a file begins
    what: str
    fix: str


_PROPERTIES = _Foreign(
    r'(?:\s|//[^\n]*+|(?:const|label|formula)\b[^\n]*+)*+(?:"[^"\n]*+"\s*+:\s*+)?(?:<<[^>\n]*+>>\s*+)?'
    r"(?:filter\s*+\(|multi\s*+\(|(?:[PRS]|LRA|T)(?:\{[^}\n]*+\})?(?:min|max)?\s*+(?:=\s*+\?|[<>]=?\s*+[\w.]++)\s*+\[)",
    "a PRISM property file",
    _AS_PROBLEM,
)
_TEXTS = (
    _Foreign(r'\s*+\{(?!\s*+"format").*?"jani-version"\s*+:', "a JANI model", _FROM_SOURCE),
    _Foreign(r'\s*+\{[^\n]*?"format"\s*+:\s*+"megcert-certificate"', "a certificate", "check it with `megcert verify`"),
    _Foreign(r'\s*+\{[^\n]*?"format"\s*+:\s*+"megcert-play"', "a saved play", "give it to `megcert play --replay`"),
    _Foreign(r"(?:\s|//[^\n]*+)*+@type\s*+:", "a model in Storm's DRN format", _FROM_SOURCE),
    _Foreign(
        r"\s*+_{20,}+\s*+(?:Fully|Partially) defined ",
        "a scheduler of Storm as text",
        "export it to a file whose name ends in .json",
    ),
    _Foreign(
        r"\s*+(?:[0-9]++(?:,[0-9]++)?[=:]\S*+\s*+)++\Z", "a strategy of PRISM that only numbers its states", WITH_STATES
    ),
    _Foreign(
        r"(?:#[^\n]*+\n)*+[0-9]++(?: [0-9]++){1,2}\n[0-9]++ [0-9]++ [0-9][^;]*+\Z",
        "a model or strategy in PRISM's explicit .tra format",
        f"it only numbers its states; give the PRISM model itself, and for a strategy {WITH_STATES}",
    ),
    _Foreign(
        r'\s*+\[\s*+(?:\{(?!\s*+"(?:[csm]|initial)"\s*+:)|[\[0-9]|"[^"\n]*+"\s*+,)',
        "JSON that is not megcert's",
        'ours begins with {"format": ...',
    ),
    _PROPERTIES,
)


def refuse_foreign(text: str, suffix: str) -> None:
    for signature, what, fix in _TEXTS:
        is_named = what == _PROPERTIES.what and suffix in PROPERTY_SUFFIXES
        is_own_game = what == "a JANI model" and '"megcert-' in text[:4096]
        if is_named or (not is_own_game and re.match(signature, text, re.DOTALL)):
            raise InputError(f"this is {what}, which is not read here", fix)


def refuse_binary(data: bytes) -> None:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or another archive", "save the sheet as CSV, or unpack the archive")
    if data[257:262] == b"ustar":
        if b"index.json" in data:
            raise InputError("this is a model in the UMB format, which is not read here", _FROM_SOURCE)
        raise InputError("this is a tar archive", "unpack it")
