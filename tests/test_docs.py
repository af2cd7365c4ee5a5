"""Every example in the README, the docs and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import importlib.util
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from samples import EXAMPLES, ROOT

from arena import limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli):
    if page.name == "tutorial.md" and importlib.util.find_spec("spot") is None:
        pytest.skip("Spot is not installed")
    shutil.copytree(EXAMPLES, "examples")
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:[^$\n].*\n|\n)*)", "".join(blocks(page, "console"))):
        if command.startswith("megcert "):
            words, _, target = command.partition(" > ")
            ran = cli(*shlex.split(words)[1:])
            printed = ran.err if target else ran.err + ran.out
            if target:
                Path(target).write_text(ran.out)
        else:
            printed = subprocess.run(command, shell=True, capture_output=True, text=True, check=True).stdout
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert not doctest.DocTestRunner().run(session).failed
    for source in blocks(page, "python"):
        exec(source, names := {})
        for name in [name for name in names if name.startswith("test_")]:
            names[name]()


WITH_EXAMPLES = [path for path in sorted((ROOT / "megcert").rglob("*.py")) if ">>> " in path.read_text()]


@pytest.mark.parametrize("module", [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in WITH_EXAMPLES])
def test_docstrings_run(module):
    results = doctest.testmod(importlib.import_module(module))
    assert results.attempted and not results.failed


def anchors(page):
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text())
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", prose)}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "proofs" / "README.md"], ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"


def test_the_readme_offers_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in PAGES[0].read_text()] == []


def test_the_limits_are_stated():
    page = "".join(page.read_text() for page in PAGES)
    numbers = [value for name, value in vars(limits).items() if name.isupper() and name != "FILE_BYTES"]
    assert all(f"{number:,}" in page for number in numbers) and f"{limits.FILE_BYTES >> 20} MiB" in page
