"""The strategies of Storm, PRISM and dtControl, each written here as its tool's source writes it."""

import json
import os
import random
from pathlib import Path

import pytest
from damage import damaged
from samples import CASES, EXAMPLES, parsed

import megcert
from arena.errors import LimitReached
from certify.core.prepare import prepare
from megcert import InputError
from megcert.strategies.strategy import kind_of

COURIER = EXAMPLES / "courier.toml"
STATES = ["0,false", "1,false", "1,true", "2,false", "3,false"]
SUCCESSORS = {"ridge": {1: 0.9, 2: 0.1}, "valley": {3: 1}, "fly": {4: 1}, "home": {0: 1}}


def actions(first):
    return [first, "fly", "fly", "fly", "home"]


def drawing(nodes, is_reduced=False):
    """Each node is its values, its action, and its successors with their probabilities."""
    lines = ["digraph M {", 'node [label="",shape="box"];']
    for at, (values, action, successors) in enumerate(nodes):
        lines.append(f'{at} [label="{at}\\n({values})"];')
        suffix = f":{action}" if action else ""
        if is_reduced:
            lines += [f'{at} -> {to} [label="{chance}{suffix}"];' for to, chance in successors.items()]
            continue
        lines.append(f'{at} -> n{at}_0  [label="0{suffix}",arrowhead="none"];')
        lines.append(f'n{at}_0 [ shape=point,width=0.1,height=0.1,label="" ];')
        lines += [f'n{at}_0 -> {to} [label="{chance}"];' for to, chance in successors.items()]
    return "\n".join([*lines, "}\n"])


def lines(pattern, first):
    return "".join(pattern.format(*pair) + "\n" for pair in zip(STATES, actions(first), strict=True))


def nodes(first):
    return [(state, action, SUCCESSORS[action]) for state, action in zip(STATES, actions(first), strict=True)]


FORMS = {
    "list": lambda first: lines("({})={}", first),
    "list of 4.8": lambda first: lines("({}):{}", first),
    "randomized list": lambda first: lines("({})=1.0:{}", first),
    "restricted": lambda first: drawing(nodes(first)),
    "reduced": lambda first: drawing(nodes(first), is_reduced=True),
    "reduced without actions": lambda first: drawing([(state, "", to) for state, _, to in nodes(first)], True),
    "dtcontrol": lambda first: "#NON-PERMISSIVE\n#BEGIN 2 1\n" + lines("{},{}", first).replace("false", "0.0"),
    "plain": lambda first: "at,gust,action\n" + lines("{},{}", first),
    "spreadsheet": lambda first: f"Routes;;;\n\nAction;GUST;note;At\n{first.upper()};FALSE;by day;0\n",
    "storm": lambda first: (EXAMPLES / "courier-storm.json").read_text().replace("ridge", first),
}


def strategy(text):
    return parsed(text, "strategy", name="strategy.csv")


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_accepted_or_refuted_by_what_it_chooses(form):
    assert megcert.check(COURIER, strategy(FORMS[form]("valley"))).accepted
    assert megcert.check(COURIER, strategy(FORMS[form]("ridge"))).counterexample.reason == "energy"


@pytest.mark.parametrize(
    "text",
    [
        "(0,false)=0.9999:valley+1.0E-4:ridge",
        "#PERMISSIVE\n#BEGIN 2 1\n0,0,valley\n0,0,ridge\n",
        "at,gust,action\n0,false,valley\n0,false,ridge\n",
    ],
)
def test_a_strategy_must_win_with_every_choice_that_it_allows(text):
    assert megcert.check(COURIER, strategy(text)).accepted is False
    result = megcert.check(COURIER, strategy(text), cap=6500)
    assert result.accepted and any("several choices at 1 state" in note for note in result.to_json()["assumed"])
    with pytest.raises(InputError, match="leaves choices free"):
        megcert.minimize(COURIER, strategy(text), cap=6500)


def test_a_state_that_is_left_out_is_a_rejection_unless_it_has_one_choice():
    assert megcert.check(COURIER, strategy("(0,false)=valley")).accepted
    assert megcert.check(COURIER, strategy("(3,false)=home")).counterexample.reason == "move"
    undefined = json.dumps([{"s": {"at": 0, "gust": False}, "c": "undefined"}])
    assert megcert.check(COURIER, strategy(undefined)).counterexample.reason == "move"


def test_states_beyond_an_avoided_one_are_harmless_and_goals_share_a_states_choice(cli):
    Path("p.toml").write_text(f'model = {json.dumps(str(CASES / "cart.prism"))}\navoid = "at=1"')
    result = megcert.check("p.toml", CASES / "cart.storm.json")
    assert result.accepted and "1 state of the strategy that the game does not have" in str(result)
    Path("p.toml").write_text(f'model = {json.dumps(str(EXAMPLES / "courier.prism"))}\nvisit = ["at=2", "at=3"]')
    assert [megcert.check("p.toml", strategy(FORMS["list"](way))).accepted for way in ("valley", "ridge")] == [
        True,
        False,
    ]


def test_the_opponent_keeps_its_choices_whatever_the_file_says():
    game = parsed("""smg player we [stay], [go] endplayer player they [kind], [mean] endplayer
        module m x:[0..1]; [stay] x=0 -> true; [go] x=0 -> (x'=1); [kind] x=1 -> (x'=0); [mean] x=1 -> (x'=0); endmodule
        rewards "e" [mean] true : -1; endrewards""")
    result = megcert.check(game, strategy("(0)=go\n(1)=kind"))
    assert result.accepted is False and "where the opponent moves" in str(result)


TWINS = """mdp module m x:[0..2];
    [go] x=0 -> (x'=1); [go] x=0 -> 0.5:(x'=1) + 0.5:(x'=2); [] x=0 -> true; [same] x=1 -> (x'=0); [same] x=1 -> (x'=0);
    endmodule rewards "e" x=2 : -1; endrewards"""


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("(0)=", True),
        ("(0):null", True),
        ("x,action\n0,m.3", True),
        ("x,action\n0,[]", True),
        ("x,action\n0,go#1\n1,same", True),
        ("x,action\n0,go#2\n1,same", False),
        (drawing([(0, "go", {1: 1}), (1, "same", {0: 2})]), True),
        (drawing([(0, "go", {1: 0.5, 2: 0.5}), (1, "same", {0: 2}), (2, "", {2: 1})]), False),
        ("(0)=go", 'line 1: the choice at "x=0" cannot be identified: it may be any of "go, go#2"'),
        ("x,action\n0,go", "row 2: .*write go#1 or go#2"),
        (drawing([(0, "go", {1: 1.5, 2: 0.5}), (1, "same", {0: 2}), (2, "", {2: 1})]), "any of"),
        (drawing([(0, "go", {0: 1})]), "no such choice of the model has the successors"),
    ],
    ids=lambda case: str(case)[-30:],
)
def test_a_choice_is_identified_for_sure_or_refused(text, verdict):
    if isinstance(verdict, bool):
        assert megcert.check(parsed(TWINS), strategy(text)).accepted is verdict
    else:
        with pytest.raises(InputError, match=verdict):
            megcert.check(parsed(TWINS), strategy(text))


def test_a_doubt_that_no_play_meets_is_harmless():
    game = parsed(TWINS.replace("[same] x=1 -> (x'=0);", "[same] x=1 -> true;", 1))
    assert megcert.check(game, strategy("(0)=\n(1)=same")).accepted


SWING = "mdp module m x:[0..0]; [up] true -> true; [down] true -> true; endmodule"
SWING += ' rewards "e" [up] true : 5; [down] true : -5; endrewards'


def remembering(*rows):
    """Storm's entries for the one state, each from a memory, a label and the next memory."""
    return [
        {"s": {}, "m": m, "c": [{"labels": [label], "prob": 1, "memory-updates": [{"s'": {}, "m'": then}]}]}
        for m, label, then in rows
    ]


def test_a_drawing_has_its_memory_last_and_starts_at_its_first_node():
    for first, second, credit in [("up", "down", (0,)), ("down", "up", (5,))]:
        result = megcert.check(parsed(SWING), strategy(drawing([("0,7", first, {1: 1}), ("0,3", second, {0: 1})])))
        assert result.credit == credit and "and then the strategy's memory" in str(result)


def test_no_verdict_rests_on_a_guess_at_the_initial_memory():
    game, entries = parsed(SWING), remembering((0, "down", 1), (1, "up", 0))

    def checked(credit, entries=entries):
        return megcert.check(game, strategy(json.dumps(entries)), credit=credit)

    assert checked(5).accepted and 'may be any of "0, 1"' in str(checked(5))
    with pytest.raises(InputError, match=r'depends on the initial memory.*"initial": true'):
        checked(0)
    assert checked(0, [entries[0], entries[1] | {"initial": True}]).accepted
    assert checked(0, [entries[0] | {"initial": True}, entries[1]]).accepted is False
    assert checked(0, remembering((0, "down", 1), (1, "down", 0))).accepted is False


def test_no_verdict_rests_on_a_guess_at_the_next_memory():
    entries = json.loads(FORMS["storm"]("valley"))[:1]
    entries[0]["m"], entries[0]["c"][0]["memory-updates"] = 0, [{"s'": {"at": 2, "gust": False}, "m'": 0}]
    with pytest.raises(InputError, match='does not give the memory after the step from "at=2,gust=false"'):
        megcert.check(COURIER, strategy(json.dumps(entries)))


def test_dtcontrols_configuration_names_the_columns_and_the_actions(cli):
    Path("c.csv").write_text("#NON-PERMISSIVE\n#BEGIN 2 1\n1.0,0.0,1.0\n")
    config = {"x_column_names": ["gust", "at"], "x_category_names": {"gust": ["true", "false"], "1": ["depot"]}}
    for names, status in [(["ridge", "valley"], 0), (["valley", "ridge"], 3), (["valley"], 2)]:
        Path("c_config.json").write_text(json.dumps(config | {"y_category_names": {"0": names}}))
        assert cli("check", COURIER, "c.csv").status == status
    Path("c_config.json").write_text(json.dumps(config | {"y_category_names": {"u_0": ["ridge", "valley"]}}))
    assert "also an input" in cli("check", COURIER, "c.csv", "--certificate", "c_config.json").err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("(0)=valley", "line 1: the state has 1 value, and the model has 2"),
        ("(false,0)=valley", '"at" is a whole number, but is given as "false"'),
        ("(9,true)=valley", "none of the states"),
        ("(0,false)=vally", 'no action "vally".*did you mean "valley"'),
        ("(0,false),0=valley", r"has a memory.*FILE\.dot"),
        ("(0,false)={0=0.5, 1=0.5}", "only numbers its choices"),
        ("(0,false)=0.5:valley", "do not sum to 1"),
        ("0,0=valley\n0,1=ridge\n", "only numbers its states.*states=true"),
        (drawing(nodes("valley")).replace("\\n(0,false)", ""), "does not show the state's values.*states=true"),
        (drawing(nodes("valley"), True).replace("\\n(0,false)", ""), "does not show the state's values"),
        ("at,action\n0,valley", 'no value for the variable "gust"'),
        ("at,gust,wind,action\n0,0,0,valley", 'no variable "wind"'),
        ("at,gust,battery,action\n0,0,0,valley", "table of rules"),
        ("at,gust,action\n*,0,valley", "row 2.*table of rules"),
        ("at,gust,action\n0.5,0,valley", "whole number"),
        ("at,gust,action\n0,2,valley", "true or false"),
        ("at,gust,action\n1,000,0,valley", "row 2: it has 4 cells"),
        ("# cap: 100\nat,gust,action\n0,0,valley", "row 1.*--cap"),
        ("at,gust,action\n0,0,valley\n#N/A,0,ridge", 'row 3: .*"#N/A"'),
        ("state,when,action\n#REF!,,ridge\n*,,valley", 'row 2: .*"#REF!"'),
        ("state,whn,action\n*,,valley", 'did you mean "when"'),
        ("#PERMISSIVE\n#BEGIN 2 2\n0,0,1,1", "2 inputs"),
        ("#PERMISSIVE\n0,0,valley", "#BEGIN"),
        (
            '[{"s": {"at": 0, "gust": false}, "c": []}, {"s": {"at": 1}, "c": []}]',
            "entry 2.*does not have the variables",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_a_file_that_does_not_fit_is_refused_with_the_reason(text, said):
    with pytest.raises(InputError, match=said):
        megcert.check(COURIER, strategy(text))


def test_an_exported_strategy_is_played_certified_and_minimized(cli):
    Path("valley.dot").write_text(FORMS["restricted"]("valley"))
    assert cli("check", COURIER, "valley.dot", "--certificate", "F").status == cli("verify", "F").status == 0
    assert cli("play", COURIER, "valley.dot", "--random").status == 0
    assert (
        cli("minimize", COURIER, "valley.dot", "-o", "ours.csv").status == cli("check", COURIER, "ours.csv").status == 0
    )
    assert cli("check", CASES / "cart.prism", CASES / "cart-strategy.dot").status == 0
    assert "no variables" in cli("check", EXAMPLES / "rover.json", "valley.dot").err


WITH_ORIGINS = (CASES / "cart.prism").read_text().replace("[go] ", "[plug]"), (CASES / "cart.storm.json").read_text()
DAMAGED = {name: (None, FORMS[name]("ridge")) for name in ("randomized list", "restricted", "dtcontrol", "plain")}
DAMAGED["origins"] = WITH_ORIGINS[0], json.dumps(json.loads(WITH_ORIGINS[1])[:1])
DAMAGED["memory"] = SWING, json.dumps(remembering((0, "down", 1), (1, "up", 0)))
DAMAGED["drawn memory"] = SWING, drawing([("0,7", "up", {1: 1}), ("0,3", "down", {0: 1})], is_reduced=True)


@pytest.mark.parametrize("name", DAMAGED)
def test_any_bytes_give_a_product_or_a_clean_error(name):
    model, text = DAMAGED[name]
    game, draw, outcomes = prepare(parsed(model) if model else megcert.load(COURIER)), random.Random(0), set()
    for _ in range(int(os.environ.get("MEGCERT_DAMAGES", "500"))):
        try:
            outcomes.add(kind_of(strategy(damaged(text.encode(), draw))).product(game).size > 0)
        except (InputError, LimitReached):
            outcomes.add(False)
    assert outcomes == {True, False}


def test_a_row_is_not_left_aside_for_how_it_spells_a_value(cli):
    game = megcert.explore(("FAST", 0.5), lambda s: [("rest", {"e": 0}, s), ("work", {"e": -1}, s)])
    text = "v1,v2,action\nFAST,0.5,rest\n%s,work\n"
    assert megcert.check(game, parsed(text % "SLOW,0.5", name="t.csv")).accepted
    assert megcert.check(game, parsed(text % "FAST,0.50", name="t.csv")).accepted is False
    for cell in ("fast", "Mode.FAST", "*", "", "!=SLOW"):
        with pytest.raises(InputError, match='"v1" is never'):
            megcert.check(game, parsed(text % f"{cell},0.5", name="t.csv"))
