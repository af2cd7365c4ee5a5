"""The picture of a table's thresholds against the state."""

from collections import Counter
from xml.etree import ElementTree

import pytest
from samples import EXAMPLES, parsed

from megcert import Game, check, load
from megcert.explain.report import page
from megcert.explain.thresholds import thresholds
from megcert.models.asking import Given, posed
from megcert.questions.result import account_of
from megcert.strategies.strategy import kind_of

HOSTILE = "</title></svg><script>&"


@pytest.mark.parametrize(
    ("when", "holds"),
    [
        ("battery < 10*period & diesel >= 4", lambda period, battery, diesel: battery < 10 * period and diesel >= 4),
        ("2*battery < 9*period + diesel", lambda period, battery, diesel: 2 * battery < 9 * period + diesel),
    ],
)
def test_the_bands_are_what_the_table_does(when, holds):
    game = posed(load(EXAMPLES / "microgrid.prism"), Given(cap=[40, 10]))
    table = parsed(f"state,when,action\n*,{when},generator\n*,,idle\n", name="rules.csv")
    found = thresholds(game, kind_of(table).bound(game))
    assert (found.variable, found.labels) == ("period", ["1", "2", "3"])
    assert {panel.dimension for panel in found.panels} == {0, 1}
    for panel in found.panels:
        words = panel.where.split()
        other = int(words[0]) if words[1] == "≤" else 0 if words[1] == "<" else int(words[2])
        for period, column in enumerate(panel.columns, 1):
            drawn = [band.actions for band in column for _ in range(band.low, band.end)]
            points = [(level, other)[:: 1 - 2 * panel.dimension] for level in range(game.caps[panel.dimension] + 1)]
            assert drawn == [Counter({"generator" if holds(period, *point) else "idle": 2}) for point in points]


def test_the_report_of_a_function_draws_it_and_names_stay_text():
    edges = [(HOSTILE, HOSTILE, [700], f"charge{HOSTILE}"), (HOSTILE, HOSTILE, [-1000], "go")]
    result = check(
        Game([(HOSTILE, 1)], edges, [HOSTILE]),
        lambda state, levels: "go" if levels[0] >= 1234 else f"charge{HOSTILE}",
        cap=5000,
    )
    html = page(account_of(result), "report")
    start = html.index('<section id="thresholds"')
    section = ElementTree.fromstring(html[start : html.index("</section>", start)] + "</section>")
    assert f"state = {HOSTILE}, {HOSTILE} < 1234: charge{HOSTILE}" in section.itertext()
