"""The monitors for a formula: it is split into cases, and each case into parts that are small enough to translate."""

from arena.signals.automata import Signals
from arena.signals.diagrams import Diagrams
from arena.signals.formulas import TEMPORAL, Formula, Token, beginnings, temporal_size
from arena.signals.monitors import Monitor, Watch
from megcert.formats.signals.spot import buchi_automata, spelled
from megcert.formats.signals.windows import StandIns, window_of

_SMALL = 6  # temporal operators of a part that is translated as it is
_MOST_CASES = 1000


def watch_for(player: int, formula: Formula, signals: Signals, diagrams: Diagrams) -> Watch:
    """The monitors that accept the words on which the player loses.

    The controller loses where the formula fails, and the environment where it holds.
    """
    cases = _cases(_negated(formula) if player == 1 else formula)
    stand_ins = StandIns(signals)
    cases = [[piece for part in case for piece in stand_ins.pieces(part)] for case in cases]
    signals = stand_ins.signals
    by_text = [{spelled(part, signals): part for part in case} for case in cases]
    parts = {text: part for case in by_text for text, part in case.items()}
    monitors: dict[str, Monitor] = {}
    for text, part in parts.items():
        if temporal_size(part) > _SMALL and (window := window_of(part, signals, diagrams)):
            monitors[text] = window
    rest = [text for text in parts if text not in monitors]
    monitors.update(zip(rest, buchi_automata(rest, diagrams), strict=True))
    return Watch(player, [[monitors[text] for text in case] for case in by_text])


def _negated(formula: Formula) -> Formula:
    return formula[:-1] if formula[-1].kind == "!" else [*formula, Token("!")]


def _cases(formula: Formula) -> list[list[Formula]]:
    """Splits a formula into cases, such that it holds exactly if all the parts of some case do."""
    done: list[list[Formula]] = []
    pending = [_all_of(formula)]
    while pending:
        case = pending.pop()
        large = [at for at, part in enumerate(case) if len(case) == 1 or temporal_size(part) > _SMALL]
        for at in sorted(large, key=lambda at: -len(case[at])):
            ways = [_negated(part) for part in _all_of(_negated(case[at]), equivalences=True)]
            if len(ways) > 1 and (not done or len(done) + len(pending) + len(ways) <= _MOST_CASES):
                pending += [[*case[:at], *case[at + 1 :], *_all_of(way)] for way in reversed(ways)]
                break
        else:
            done.append(case)
    return done


def _all_of(formula: Formula, equivalences: bool = False) -> list[Formula]:
    """The conjuncts of a formula, however "and" is spelt, and also under "always".

    A part without a temporal operator stays whole.
    """
    first = beginnings(formula)
    temporal_before = [0]
    for token in formula:
        temporal_before.append(temporal_before[-1] + (1 if token.kind in TEMPORAL else 0))
    found: list[Formula] = []
    pending = [(len(formula) - 1, True, False)]
    while pending:
        last, holds, always = pending.pop()
        kind, right = formula[last].kind, last - 1
        temporal = temporal_before[last + 1] > temporal_before[first[last]]
        if kind == "!":
            pending.append((right, not holds, always))
        elif kind == ("G" if holds else "F"):
            pending.append((right, holds, True))
        elif kind in (("&",) if holds else ("|", "->")) and (temporal or always):
            pending += [(right, holds, always), (first[right] - 1, holds or kind == "->", always)]
        elif kind in ("<->", "xor") and equivalences and temporal and not always:
            a, b = formula[first[last] : first[right]], formula[first[right] : last]
            b = b if holds == (kind == "<->") else _negated(b)
            found += [[*a, *b, Token("->")], [*b, *a, Token("->")]]
        else:
            part = formula[first[last] : last + 1]
            part = part if holds else _negated(part)
            found.append([*part, Token("G")] if always else part)
    return found
