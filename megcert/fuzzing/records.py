"""A campaign's findings as files, as text and as JUnit XML."""

import hashlib
import json
import shlex
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from arena.errors import counted, printable
from megcert.formats.documents import write_document
from megcert.formats.native import write_game
from megcert.formats.output import make_folder, write_whole
from megcert.fuzzing.campaign import Summary
from megcert.fuzzing.findings import Finding
from megcert.strategies.machines import machine_kind

SUFFIX = ".game.json"


def recorded(finding: Finding, folder: Path | None, flags: list[str]) -> dict[str, Any]:
    """A finding as JSON. With a folder, it is also saved there. `flags` are those of the command that repeats it."""
    if finding.game is None:
        return _recorded_model(finding, folder)
    text = write_game(finding.game)
    record: dict[str, Any] = {
        "kind": finding.kind,
        "detail": finding.detail,
        "states": finding.game.size,
        "game": json.loads(text),
    }
    if folder is None:
        return record
    stem = folder / f"{finding.kind}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
    record["file"] = f"{stem}{SUFFIX}"
    record["command"] = shlex.join(["megcert", "fuzz", "--case", record["file"], *flags])
    write_whole(record["file"], text)
    if finding.proof:
        record["proof"] = f"{stem}.proof.json"
        write_whole(record["proof"], write_document(machine_kind(finding.game, finding.proof)))
    write_whole(f"{stem}.txt", finding_text(record))
    return record


def _recorded_model(finding: Finding, folder: Path | None) -> dict[str, Any]:
    record: dict[str, Any] = {"kind": finding.kind, "detail": finding.detail, "files": dict(finding.files)}
    if folder is not None:
        own = make_folder(folder / f"{finding.kind}-{hashlib.sha256(finding.detail.encode()).hexdigest()[:8]}")
        for name, text in finding.files.items():
            write_whole(own / name, text)
        record["folder"] = str(own)
    return record


def finding_text(record: dict[str, Any]) -> str:
    lines = [f"{record['kind']}: {printable(record['detail'])}"]
    if game := record.get("game"):
        for state in game["states"]:
            edges = (f"{e['to']} {e.get('weight', '')}".strip() for e in game["edges"] if e["from"] == state["name"])
            name = f"{state['name']} (initial)" if state["name"] == game["initial"] else state["name"]
            head = f"{name}, player {state['player']}, priority {state['priority']}"
            lines.append(printable(f"  {head} -> {', '.join(edges)}"))
    if "folder" in record:
        lines.append(printable(f"  files:  {record['folder']}"))
    if "proof" in record:
        lines.append(printable(f"  proof:  {shlex.join(['megcert', 'check', record['file'], record['proof']])}"))
    if "command" in record:
        lines.append(printable(f"  repeat: {record['command']}"))
    return "\n".join([*lines, ""])


def junit(summary: Summary, findings: list[dict[str, Any]]) -> bytes:
    attributes = {
        "name": "megcert fuzz",
        "tests": str(len(findings) or 1),
        "failures": str(len(findings)),
        "errors": "0",
    }
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", attributes, time=f"{summary.seconds:.1f}")
    for number, record in enumerate(findings, 1):
        case = ElementTree.SubElement(suite, "testcase", classname="megcert.fuzz", name=f"{record['kind']} {number}")
        ElementTree.SubElement(
            case, "failure", type=record["kind"], message=printable(record["detail"])
        ).text = finding_text(record)
    if not findings:
        ElementTree.SubElement(
            suite, "testcase", classname="megcert.fuzz", name=counted(summary.counts.total(), "game")
        )
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
