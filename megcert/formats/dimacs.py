"""A formula in DIMACS CNF."""

from arena import limits
from arena.errors import InputError, located
from arena.integers import integer
from megcert.formats.source import File, decode


def read_clauses(file: File) -> list[list[int]]:
    clauses: list[list[int]] = [[]]
    with located(file.name):
        for number, line in enumerate(decode(file.data).text.partition("\n%")[0].split("\n"), 1):
            if line.lstrip()[:1] not in ("c", "p"):
                with located(place=f"line {number}"):
                    _extend(clauses, line)
        if not clauses[0]:
            raise InputError("there is no clause", "give a DIMACS file")
        if 2 * len({abs(literal) for clause in clauses for literal in clause}) > limits.DIMENSIONS:
            raise InputError(f"there are more than {limits.DIMENSIONS // 2} variables", "use fewer")
    return [clause for clause in clauses if clause]


def _extend(clauses: list[list[int]], line: str) -> None:
    """Adds a line's literals to the last clause. A 0 ends that clause, and begins an empty one."""
    for literal in map(integer, line.split()):
        if literal:
            clauses[-1].append(literal)
        elif clauses[-1]:
            clauses.append([])
        else:
            raise InputError("a clause is empty", "remove it")
