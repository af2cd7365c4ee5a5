"""The standalone checker says "valid" only for a true claim, whatever the bytes."""

import ast
import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from checker_cases import WIN
from handmade import altered, answer, is_answered
from hypothesis import given, settings
from hypothesis import strategies as st
from version_2_cases import CASES, FILES

from certify import checker

VALID = [json.dumps(document).encode() for _, document, said in CASES if said.startswith("valid: ")]


@pytest.mark.parametrize(
    ("document", "said"), [pytest.param(document, said, id=name) for name, document, said in CASES + FILES]
)
def test_each_obligation_refuses_its_own_bad_certificate(document, said):
    assert is_answered(document, said), answer(document)


def test_it_imports_the_standard_library_alone_and_asserts_nothing():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text(encoding="utf-8"))))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Assert) for node in nodes)


@pytest.mark.parametrize(
    ("content", "status", "said"),
    [
        (json.dumps(altered(WIN, {"game.dimensions": ["\x1b[2J\ud800é"]})), 0, "valid: The controller wins"),
        (json.dumps(altered(WIN, {"verdict": "lose"})), 3, "invalid: verdict"),
        ("", 3, "invalid: malformed file"),
        (None, 2, ""),
    ],
)
def test_on_its_own_it_exits_with_its_answer(tmp_path, content, status, said):
    if content is not None:
        (tmp_path / "file").write_text(content)
    done = subprocess.run([sys.executable, "-I", "-S", "-O", checker.__file__, tmp_path / "file"], capture_output=True)
    assert (done.returncode, done.stdout[: len(said)].decode()) == (status, said)
    assert all(line.isprintable() for line in done.stdout.decode("ascii").split(os.linesep))


@settings(max_examples=300)
@given(st.binary() | st.binary().map(gzip.compress) | st.binary().map(b"\x1f\x8b".__add__))
def test_arbitrary_bytes_are_malformed(data):
    assert answer(data).startswith("malformed")


@settings(max_examples=1000)
@given(st.sampled_from(VALID), st.integers(0, 2000), st.integers(0, 9), st.binary(max_size=3) | st.sampled_from(VALID))
def test_damaged_bytes_raise_nothing_but_a_refusal(data, at, removed, added):
    at %= len(data)
    assert answer(data[:at] + added[at % 7 : at % 7 + 9] + data[at + removed :])
