"""A table of rules in our JSON. Every value is a text, as in the CSV file."""

from typing import Any

from arena import limits
from arena.errors import InputError, located, shown
from arena.validation import check_keys
from megcert.strategies.kind import Document
from megcert.strategies.rules.table import CLAIM_KEYS, Rule, Table


def document_of(table: Table) -> Document:
    head: dict[str, Any] = {key.replace("-", "_"): list(amounts) for key, amounts in table.stated.items()}
    if table.initial_memory is not None:
        head["initial_memory"] = table.initial_memory
    records = (
        {
            "state": rule.state,
            "memory": rule.memory,
            "when": rule.when or None,
            "action": rule.action,
            "next": rule.then,
            "columns": {title: own if own[1:] else own[0] for title, own in rule.cells_by_title().items()} or None,
        }
        for rule in table.rules
    )
    rows = [{key: value for key, value in record.items() if value is not None} for record in records]
    return Document("megcert-rules", head, {"rules": rows})


def table_of(document: dict[str, Any]) -> Table:
    keys = {key.replace("-", "_"): key for key in CLAIM_KEYS}
    check_keys(document, "", ["format", "version", "rules"], [*keys, "initial_memory"])
    stated: dict[str, list[str]] = {}
    for key in (key for key in keys if key in document):
        with located(place=key):
            stated[keys[key]] = list(map(str, _list(document[key])))
    with located(place="rules"):
        if len(records := _list(document["rules"])) > limits.RULE_ROWS:
            raise InputError(f"the table has more than {limits.RULE_ROWS:,} rows", "use a machine for this game")
    with located(place="initial_memory"):
        initial = _text(document["initial_memory"]) if "initial_memory" in document else None
    return Table([_rule(number, record) for number, record in enumerate(records, 1)], stated, initial)


def _rule(number: int, record: Any) -> Rule:
    check_keys(record, f"row {number}", ["action"], ["state", "memory", "when", "next", "columns"])
    with located(place=f"row {number}"):
        cells = {key: _text(value) for key, value in record.items() if key != "columns"}
        if not isinstance(others := record.get("columns", {}), dict):
            raise InputError(f"found {shown(others)}", "give each column's cell by its title")
        when = cells.get("when", "").strip()
        naming = (
            cells["action"],
            cells.get("memory"),
            cells.get("next"),
            tuple(
                (title, _text(cell))
                for title, own in others.items()
                for cell in (own if isinstance(own, list) else [own])
            ),
        )
        return Rule(number, cells.get("state"), when, *naming)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"found {shown(value)}", "write a list")
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"found {shown(value)}", "write a text in quotation marks")
    return value
