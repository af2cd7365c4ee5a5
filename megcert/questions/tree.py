"""`tree`: a winning controller as a self-covering tree."""

from dataclasses import replace

from arena.errors import Fault
from arena.prepared import Prepared
from arena.tree import Tree
from arena.units import user_levels
from megcert.questions.result import rebased
from megcert.questions.solution import Solution
from megcert.questions.solve import Method, solved
from megcert.strategies.strategy import kind_of, strategy_of
from megcert.strategies.trees import TreeKind
from megcert.synthesis.trees import unfolded_tree
from megcert.workers.budget import Budget
from megcert.workers.supervision import supervised


def as_tree(game: Prepared, merged: bool, budget: Budget) -> tuple[Solution, Tree | None]:
    """Solves the game. If the controller wins, the solution's strategy is a tree, and is certified as one."""
    solution = solved(game, Method(machine_only=True), budget)
    if solution.verdict != "win" or solution.strategy is None:
        return solution, None
    machine = kind_of(solution.strategy).machine(game)
    kind = TreeKind(supervised(budget, lambda: unfolded_tree(game, machine, merged)))
    ruling = supervised(budget, lambda: kind.judged(game, 1))
    if not ruling.accepted:
        raise Fault(f"the tree is rejected: {ruling.defect}")
    credit, memory = user_levels(game, ruling.judgement.credit or ()), kind.machine(game).size
    solution = replace(solution, strategy=strategy_of(kind), credit=credit, memory=memory)
    return rebased(solution, proved=ruling.proved), kind.tree
