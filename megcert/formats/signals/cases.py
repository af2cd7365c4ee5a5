"""The monitors for a formula: it is split into cases, and each case into parts that are small enough to translate."""

from collections.abc import Sequence

from arena import efforts
from arena.game import Game, rounds_of
from arena.signals.formulas import TEMPORAL, Formula, Token, beginnings, temporal_size
from arena.signals.monitors import Monitor, Watch
from arena.signals.transducers import Wiring
from megcert.formats.signals.needed_parts import needed_parts
from megcert.formats.signals.spot import buchi_automata, spelled
from megcert.formats.signals.windows import StandIns, reaches_of, window_of

_SMALL = 6  # temporal operators of a part that is translated as it is
_MOST_CASES = 1000


def watch_for(game: Game, wiring: Wiring) -> Watch:
    """The monitors that accept those plays of a machine that it loses.

    The controller loses where the formula fails, and the environment where it holds.
    """
    rounds = rounds_of(game)
    cases = _cases(_negated(rounds.formula) if wiring.player == 1 else rounds.formula)
    cases = [[_foreseeing(part, invariants) for part in case] for case in cases for invariants in [_invariants(case)]]
    stand_ins = StandIns(rounds.signals)
    pieces = {id(part): stand_ins.pieces(part) for case in cases for part in case}
    signals, diagrams = stand_ins.signals, rounds.diagrams
    texts = {key: [spelled(piece, signals) for piece in each] for key, each in pieces.items()}
    by_text = {text: piece for key in pieces for text, piece in zip(texts[key], pieces[key], strict=True)}
    monitors: dict[str, Monitor] = {}
    for text, piece in by_text.items():
        if temporal_size(piece) > _SMALL and (window := window_of(piece, signals, diagrams)):
            monitors[text] = window
    rest = [text for text in by_text if text not in monitors]
    monitors.update(zip(rest, automata := list(buchi_automata(rest, diagrams)), strict=True))
    guessing = {
        id(each) for each in automata if any(len(to) > 1 for step in each.steps for to in diagrams.values(step))
    }

    def monitors_of(case: Sequence[Formula]) -> list[Monitor]:
        return [monitors[text] for text in dict.fromkeys(text for part in case for text in texts[id(part)])]

    def lean(case: Sequence[Formula]) -> Sequence[Formula]:
        is_costly = sum(id(each) in guessing for each in monitors_of(case)) > efforts.GUESSING_MONITORS
        return needed_parts(game, wiring, case, monitors_of) if is_costly else case

    return Watch(wiring.player, [monitors_of(lean(case)) for case in cases])


def _invariants(case: Sequence[Formula]) -> list[Formula]:
    """The conditions on a single round that the case demands of every round."""
    return [part[:-1] for part in case if part[-1].kind == "G" and temporal_size(part) == 1]


def _foreseeing(part: Formula, invariants: Sequence[Formula]) -> Formula:
    """A part `G p` that looks far ahead, with the invariants on its signals demanded of each round that it sees.

    The case means the same, but its monitor stops as soon as it owes what an invariant forbids, and not rounds later.
    """
    if part[-1].kind != "G" or (reach := reaches_of(part)[-2]) is None or reach <= _SMALL:
        return part
    body, names = list(part[:-1]), _atoms(part)
    for invariant in invariants:
        if _atoms(invariant) <= names:
            body += [*[*invariant] * (reach + 1), *[Token("X"), Token("&")] * reach, Token("&")]
    return [*body, part[-1]]


def _atoms(formula: Formula) -> set[str]:
    return {token.value for token in formula if isinstance(token.value, str)}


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
