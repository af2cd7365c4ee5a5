"""The shared-resource arbiter of Bohy, Bruyère, Filiot and Raskin (2013), as Acacia+'s pair of files."""

from itertools import combinations
from pathlib import Path


def write_arbiter(folder: Path, clients: int, threshold: str, credit: int = 0, thrifty: bool = False) -> Path:
    """Waiting costs 1, and 2 for the second client. If `thrifty`, a dimension a client forbids needless grants."""
    everyone = range(1, clients + 1)
    formulas = [f"G((r{i}=1) -> X((w{i}=1) U (g{i}=1)));" for i in everyone]
    formulas += [f"G((g{i}=0) + (g{j}=0));" for i, j in combinations(everyone, 2)]

    def vector(first: object, client: int = 0, own: int = 0, others: int = 0) -> str:
        return f"({','.join(map(str, [first, *(own if i == client else others for i in everyone if thrifty)]))})"

    partition = {
        ".inputs": [f"r{i}" for i in everyone],
        ".outputs": [f"{signal}{i}" for signal in "gw" for i in everyone],
        ".values_i": [vector(0, i, 1) for i in everyone],
        ".values_o": [*(vector(0, i, -1) for i in everyone), *(vector(-2 if i == 2 else -1) for i in everyone)],
        ".nu": [vector(threshold)],
        ".c_start": [vector(credit, others=1)],
        ".c_bound": [vector(credit, others=1)],
    }
    (folder / "arbiter.part").write_text("".join(f"{key} {' '.join(words)}\n" for key, words in partition.items()))
    (folder / "arbiter.ltl").write_text("\n".join(formulas) + "\n")
    return folder / "arbiter.ltl"
