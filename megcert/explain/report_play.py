"""The report's table of a play, with buttons to step through it and each level against time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from arena import limits
from arena.errors import counted
from megcert.explain import table
from megcert.explain.charts import energy_chart
from megcert.explain.plays import observations
from megcert.explain.svg import text
from megcert.explain.trace import Step, Trace

_MOST_STEPS = 1000
_MOST_CHARTS = 16
_BUTTONS = {"first": "First", "back": "← Back", "next": "Next →", "last": "Last", "run": "Run"}


def shortened(trace: Trace, plays: int) -> Trace:
    """The trace with only both ends of a long play. The more `plays` share the page, the less is kept of each."""
    half = min(_MOST_STEPS, max(20, 3 * _MOST_STEPS // plays)) // 2
    steps = trace.steps
    return trace if len(steps) <= 2 * half else replace(trace, steps=steps[:half] + steps[-half:])


def play_section(title: str, trace: Trace, is_sample: bool) -> Iterator[str]:
    """The report's section on one play.

    `is_sample` says that it is a random play of the strategy, and not evidence.
    """
    cells, start = table.tabulated(trace), trace.cycle_start
    yield f'<section class="play" data-cycle="{-1 if start is None else start}"><h2>{text(title)}</h2><nav>'
    yield from (f'<button data-go="{where}">{words}</button>' for where, words in _BUTTONS.items())
    yield '<span class="note">or use the arrow keys</span></nav><div class="steps"><table><thead><tr>'
    yield _cells("th", cells.header, cells.numeric) + "<th></th></tr></thead><tbody>"
    for at, (step, values) in enumerate(zip(trace.steps, cells.rows, strict=True)):
        if at and step.number > trace.steps[at - 1].number + 1:
            yield f'<tr><td colspan="{len(values) + 1}" class="note">{_gap(trace.steps[at - 1], step)}</td></tr>'
        note = table.remark(trace, step) or ("cycle" if at == start else "")
        data = f'data-state="{step.state}" data-edges="{" ".join(map(str, step.edges))}"'
        yield f'<tr class="step {_mood(trace, step)}" {data}>{_cells("td", values, cells.numeric)}'
        yield f'<td class="note">{text(note)}</td></tr>'
    yield "</tbody></table></div>"
    if len(trace.steps) <= trace.steps[-1].number:
        yield f'<p class="note cut">{text(_how_to_get_all(trace, is_sample))}</p>'
    yield from (f'<p class="note">{text(line)}</p>' for line in observations(trace))
    order = sorted(range(len(trace.game.dimensions)), key=lambda d: d != trace.play.dimension)
    yield from (energy_chart(trace, d) for d in order[:_MOST_CHARTS])
    yield "</section>"


def _cells(tag: str, values: Sequence[str], numeric: Sequence[bool]) -> str:
    roles = (' class="number"' if right else "" for right in numeric)
    return "".join(f"<{tag}{role}>{text(value)}</{tag}>" for value, role in zip(values, roles, strict=True))


def _mood(trace: Trace, step: Step) -> str:
    if any(trace.short(step)) or any(trace.over(step)):
        return "short"
    return "cycle" if step.in_cycle and step.edges else ""


def _gap(before: Step, after: Step) -> str:
    words = counted(after.number - before.number - 1, "more step")
    return f"{words}, which repeat those above" if after.skipped_laps else words


def _how_to_get_all(trace: Trace, is_sample: bool) -> str:
    shown = f"{len(trace.steps):,} of {trace.steps[-1].number + 1:,} steps are shown."
    if is_sample:
        return f"{shown} megcert play GAME STRATEGY --random --steps N -o FILE.csv writes every step of such a play."
    if trace.play.walk.length > limits.LISTED_STEPS:
        return f"{shown} megcert check --play FILE.json writes all of the play, with a count for each repeated part."
    return f"{shown} megcert check --play FILE.csv writes them all."
