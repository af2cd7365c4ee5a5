"""What a release saved still opens, and what it offered is still there. Each folder of the data is one release."""

import inspect
import json
import re
import shutil

import pytest
from samples import CORPUS, RELEASES, needs_corpus, needs_spot

import megcert
import megcert.testing

RECORDS = {folder: json.loads((folder / "record.json").read_text()) for folder in sorted(RELEASES.iterdir())}
_OF_THE_PROCESS = {"exit", "seconds", "stderr"}


def entries(is_wanted):
    return [
        pytest.param(folder, key, recorded, id=key, marks=[needs_spot] if re.search(r"^\w+ \w+\.toml", key) else [])
        for folder, record in RECORDS.items()
        for key, recorded in record.items()
        if is_wanted(key)
    ]


@pytest.mark.parametrize(("folder", "command", "recorded"), entries(lambda key: " " in key and "--help" not in key))
def test_a_command_gives_its_keys_and_its_answer(cli, folder, command, recorded):
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    ran = cli(*command.split(), "--json")
    printed = ran.lines[0] | {"exit": ran.status}
    assert {entry for entry in recorded if "=" not in entry} - _OF_THE_PROCESS <= printed.keys()
    values = {key: json.loads(value) for key, _, value in (entry.partition("=") for entry in recorded) if value}
    assert {key: printed[key] for key in values} == values


@pytest.mark.parametrize(("folder", "command", "recorded"), entries(lambda key: "--help" in key))
def test_a_command_has_its_flags(cli, folder, command, recorded):
    assert set(recorded) <= set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", cli(*command.split()).out))


@pytest.mark.parametrize(("folder", "name", "recorded"), entries(lambda key: " " not in key))
def test_a_name_has_its_attributes_and_its_arguments_in_order(folder, name, recorded):
    module = megcert if name in megcert.__all__ else megcert.testing
    assert name in module.__all__
    thing = getattr(module, name)
    offered = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
    assert {entry for entry in recorded if entry[0] != "("} <= offered
    if arguments := [entry.strip("()") for entry in recorded if entry[0] == "("]:
        parameters = inspect.signature(thing).parameters
        assert [name for name in parameters if name in arguments] == arguments
        added = [parameter for name, parameter in parameters.items() if name not in arguments]
        assert all(parameter.default is not parameter.empty for parameter in added)


@pytest.mark.parametrize("folder", RECORDS, ids=lambda folder: folder.name)
def test_the_commands_open_every_saved_file(folder):
    opened = {word for command in RECORDS[folder] for word in command.split()}
    assert {file.name for file in folder.iterdir()} - opened == {"record.json"}


@needs_corpus
def test_the_copies_are_those_of_the_corpus():
    def contents(root):
        return {file.relative_to(root): file.read_bytes() for file in root.glob("*/*")}

    assert contents(RELEASES) == contents(CORPUS / "released")
    assert {path.parts[0] for path in contents(RELEASES)} == {"5bdfe12", "a74ba89"}
