"""The table of all file formats, and that of our own JSON documents.

Readers and writers are named in strings and imported on first use, so that a command loads only those it needs.
"""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

_COMMENTS = r"(?:\s|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
_TOML = _COMMENTS + r"(?:\[(?!spec_unit|\])|version\s*+=|[\w\"'.-]++\s*+=\s*+[\[\"'{])"
_PROBLEM_KEY = r"[ \t]*+[\"']?(?:model|constants|controller|avoid|visit)[\"']?[ \t]*+[=.]"
PROBLEM = rf"(?={_TOML}|{_COMMENTS}constants\.)(?:(?![ \t]*+\[)[^\n]*+\n)*?{_PROBLEM_KEY}"  # above the first table

_RULES = r"""(?i)(?:[^\n]*+\n){0,50}?#?[ ,;\t"]*+(?:(?:state|memory|when|action|next)[ ,;\t"]*+){3,5}$"""
_BY_VARIABLES = r"""(?i)(?:#[^\n]*+\n|\n)*+(?:[\w" ]++[,;\t])++[" ]*+action[" ]*+$"""
_PRISM_ACTIONS = r"(?i)\s*+\((?:[-0-9, ]|true|false)++\) *+(?:,[0-9]++)?[=:]"
_PRISM_DRAWING = (
    r"""\s*+digraph\s++(?:M|MDP|DTMC|SMG|STPG)\s*+\{\s*+(?:node\s*+\[(?:label="",)?shape="?box"?\];\s*+)?"""
    r"""0\s*+(?:\[label="0\\n\([^()"]*+\)"\];|\[label="0"\];\s*+0 -> (?:n0_0\b|[0-9]++ \[label="[0-9.]++[:"]))"""
)


@dataclass(frozen=True)
class Format:
    """One file format.

    A reader takes a `Source` and a `Reading`. A writer takes a game, or a `Kind` and its game if that is known.
    """

    name: str
    reader: str = ""
    signature: str = ""  # a pattern for how the format's files begin
    suffixes: tuple[str, ...] = ()  # a file without any signature is tried in the format of its suffix
    options: tuple[str, ...] = ()  # the fields of `Reading` that the format heeds, beside `initial`
    game_writers: Mapping[str, str] = field(default_factory=dict)  # by suffix
    strategy_writers: Mapping[str, str] = field(default_factory=dict)
    requires: str = ""  # a function that refuses a game whose strategies the format cannot hold


FORMATS = (
    Format(
        "json",
        "formats.native:read",
        r"\s*+\{",
        (".json",),
        game_writers={".json": "formats.native:write_game"},
        strategy_writers={".json": "formats.documents:write_document"},
    ),
    Format("storm", "formats.exported.storm:read", r'\s*+\[\s*+\{\s*+"(?:[csm]|initial)"\s*+:'),
    Format("prism-actions", "formats.exported.prism:read_actions", _PRISM_ACTIONS),
    Format("prism-drawing", "formats.exported.prism:read_drawing", _PRISM_DRAWING),
    Format("dtcontrol", "formats.exported.tables:read_dtcontrol", r'(?i)[\s,;"]*+#\s*+(?:NON-)?PERMISSIVE[ \t,;"]*+$'),
    Format(
        "dot",
        "formats.dot:read_file",
        _COMMENTS + r"(?i:strict|(?:di)?graph)\b(?!\s*+=)",
        options=("dialect",),
        game_writers=dict.fromkeys([".dot", ".gv"], "formats.dot:write_game"),
    ),
    Format(
        "pgsolver",
        "formats.pgsolver:read_game_file",
        r"\s*+(?:(?:parity|start)\s++[0-9]|[0-9]++\s++[0-9]++\s++[0-9])",
        (".pg",),
        game_writers=dict.fromkeys([".pg", ".gm"], "formats.pgsolver:write_game"),
    ),
    Format(
        "hoa",
        "formats.signals.files:read_hoa",
        r"\s*+(?:/\*.*?)?HOA:",
        options=("weights", "first"),
        game_writers=dict.fromkeys([".hoa", ".ehoa"], "formats.signals.files:write_hoa_game"),
        strategy_writers={".hoa": "formats.signals.files:write_hoa_machine"},
        requires="formats.signals.files:require_signals",
    ),
    Format(
        "aiger",
        "formats.signals.files:read_aiger",
        r"\s*+a[ai]g[ \t]",
        strategy_writers={".aag": "formats.signals.files:write_aag", ".aig": "formats.signals.files:write_aig"},
        requires="formats.signals.files:require_signals",
    ),
    Format(
        "solution",
        "formats.pgsolver:read_solution_file",
        r"\s*+paritysol\b",
        (".sol",),
        strategy_writers={".sol": "formats.pgsolver:write_solution"},
        requires="strategies.regions:require_parity_only",
    ),
    Format(
        "rules",
        "formats.rules:read",
        _RULES,
        (".csv", ".tsv"),
        strategy_writers={".csv": "formats.rules:write"},
        requires="strategies.rules.kind:require_states",
    ),
    Format("by-variables", "formats.rules:read", _BY_VARIABLES),
    Format("partition", "formats.signals.files:refuse_partition", _COMMENTS + r"\.(?:inputs|outputs|values_|nu\b|c_)"),
    Format("problem", "formats.problems:read_problem", PROBLEM, options=("const", "costs")),
    Format("toml", "formats.signals.files:read_toml", _TOML, (".toml",), options=("weights", "first")),
    Format(
        "prism",
        "formats.problems:read_model",
        r"(?:\s|//[^\n]*+)*+[a-z]++[\s/\"].*?\bendmodule\b",
        (".prism", ".nm", ".pm", ".sm", ".smg"),
        options=("const", "costs"),
    ),
    Format("python", "formats.python_files:read", suffixes=(".py",)),
    Format("c", "formats.c_files:read", suffixes=(".c", ".h")),
    Format("acacia", "formats.signals.files:read_acacia", suffixes=(".ltl",), options=("part", "first")),
)

# From the "format" of one of our JSON files to the function that takes the parsed document.
DOCUMENTS = {
    "megcert-game": "formats.native:read_game",
    "megcert-strategy": "strategies.machines:from_document",
    "megcert-rules": "strategies.rules.kind:from_document",
    "megcert-steering": "strategies.steering:from_document",
    "megcert-shield": "strategies.shields.kind:from_document",
    "megcert-walk": "strategies.walks:from_document",
    "megcert-tree": "strategies.trees:from_document",
}

GAME_WRITERS = {suffix: writer for each in FORMATS for suffix, writer in each.game_writers.items()}
GAME_SUFFIXES = (*GAME_WRITERS, ".toml", ".ltl", ".prism", ".nm", ".smg")  # what a batch takes from a folder
CODE_SUFFIXES = (".c", ".py")  # generated code, which is written together with its claim
STRATEGY_FORMATS = {suffix: each for each in FORMATS for suffix in each.strategy_writers}


def function(name: str) -> Any:
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(f"megcert.{module}"), attribute)
