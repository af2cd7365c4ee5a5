"""Small certificates written by hand, and the means to alter them."""

import copy
import json

from certify import checker

GONE = Ellipsis


def game(states, edges, dimensions=1):
    """States are (player, priority), and are named a, b, c... Edges are ("ab", weights...)."""
    return {
        "format": "megcert-game",
        "version": 1,
        "dimensions": dimensions,
        "initial": "a",
        "states": [
            {"name": "abcdef"[at], "player": p, "priority": priority} for at, (p, priority) in enumerate(states)
        ],
        "edges": [{"from": ends[0], "to": ends[1], "weight": list(weight)} for ends, *weight in edges],
    }


def certificate(game, question, verdict, answer, parts, **claim):
    plain = {"credit": "any", "cap": None, "threshold": None, "semantics": "sure", "strategies": "finite-memory"}
    head = {"format": "megcert-certificate", "version": 1, "question": question, "claim": plain | claim}
    return copy.deepcopy(head | {"verdict": verdict, "answer": answer, "game": game, "parts": parts})


def graph(player, state, steps):
    tail, edge, head = ([step[at] for step in steps] for at in range(3))
    return {"player": player, "state": state, "tail": tail, "edge": edge, "head": head}


def machine(player, state, steps, bound, layers, roots, cap=None, threshold=None):
    labels = {"bound": bound, "layers": layers, "roots": roots}
    return {"kind": "machine", "cap": cap, "threshold": threshold} | graph(player, state, steps) | labels


def play(player, state, steps, prefix, cycle):
    return {"kind": "play", "start": 0, "prefix": prefix, "cycle": cycle} | graph(player, state, steps)


def layer(kind, values, *weightings, choices=None):
    fields = {"kind": kind, "nodes": list(range(len(values))), "values": values}
    return fields | ({"weightings": list(weightings), "choices": choices or [0] * len(values)} if weightings else {})


def altered(document, changes):
    """Each key is a path such as "parts.0.bound". The value GONE removes it, and a list grows if it must."""
    document = json.loads(json.dumps(document))
    for path, value in changes.items():
        holder = document
        *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
        for key in way:
            holder = holder[key]
        if value is GONE:
            del holder[last]
        elif last == len(holder):
            holder.append(copy.deepcopy(value))
        else:
            holder[last] = copy.deepcopy(value)
    return document


def is_answered(document, said, checker=checker):
    """`said` is how the answer begins. After a ~ it has words that come later."""
    beginning, _, later = said.partition("~")
    given = answer(document, checker)
    return given.startswith(beginning) and later in given


def answer(document, checker=checker):
    """Why the checker refuses the certificate, or else "valid" and what it proves."""
    data = document if isinstance(document, bytes) else json.dumps(document).encode()
    try:
        return f"valid: {checker.Certificate(data).statement}"
    except checker.Invalid as error:
        return str(error)
