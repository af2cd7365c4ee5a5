import random
import re
from fractions import Fraction

import pytest
from prism_texts import PLANT, contents, random_model
from samples import CORPUS, needs_corpus

from arena import limits
from arena.errors import InputError
from megcert.formats.source import decode
from megcert.formats.table import FORMATS
from megcert.models.prism import exploration
from megcert.models.prism.reader import read_prism

GAME = """smg
player robot [left], [right] endplayer
player wind gusts endplayer
global turn : [0..1];
module walker
  x : [0..2] init 1;
  [left] turn=0 & x>0 -> (x'=x-1) & (turn'=1);
  [right] turn=0 & x<2 -> (x'=x+1) & (turn'=1);
  [rest] turn=1 -> (turn'=0);
endmodule
module gusts
  [] turn=1 & x=2 -> (turn'=0);
endmodule
"""


def module(body, before="", after="", variables="x : [0..3];"):
    """The body is on line 4."""
    return f"mdp {before}\nmodule m\n{variables}\n{body}\nendmodule\n{after}"


def refusal(text, **constants):
    with pytest.raises(InputError) as caught:
        read_prism(text, constants)
    return str(caught.value)


def column(model, name):
    return next(variable.column.tolist() for variable in model.variables if variable.name == name)


COUNT = "[go] x<3 -> (x'=x+1);"
OTHER = "module n y : bool; [go] true -> {}; endmodule"
MISTAKES = [
    (
        module("[] true -> (x'=x+1);"),
        "line 4, column 13: the update sets x to 4, outside its range [0..3], in the state x=3",
    ),
    (module("[] true -> (x'=x-1);"), "sets x to -1, outside its range [0..3], in the state x=0"),
    (module("[] true -> (x'=pow(10,30));"), "sets x to 1000000000000000000000000000000"),
    (module("[] 1/(2-x)>0 -> (x'=x+1);"), "line 4, column 5: this divides by zero, in the state x=2"),
    (module("[] x<3 -> 0.5:(x'=x+1) + 0.4:true;"), "line 4, column 1: the probabilities sum to 0.9, in the state x=0"),
    (module("[] x<3 -> 1-x:(x'=x+1) + x:(x'=x+1);"), "the probability is -1, in the state x=2"),
    (module("[] true -> (x'=0) + (x'=1);"), "one of several updates has no probability"),
    (module("[] x -> true;"), "line 4, column 4: type error: a guard must be a bool, but is an int"),
    (module("[] true -> (x'=x/2);"), "type error: the new value of x must be an int, but is a double"),
    (module("[] true -> (x'=1)&(x'=2);"), "x is assigned twice"),
    (module("[] true -> (z'=1);"), 'there is no variable "z"'),
    (module("[] true -> x'=1;"), "an assignment has no brackets"),
    (module("[] true -> (x=1);"), "an assignment has no prime"),
    (module("[] true -> (x'=1)"), 'line 5, column 1: expected ";", but found "endmodule"'),
    (
        module("[] x<N -> true;", "const N; const K;"),
        "line 4, column 6: the constant N is undefined; give it a value, as in --const N=...,K=...",
    ),
    (module(COUNT, "const int N = 0.5;"), "the constant N must be an int"),
    (module(COUNT, "const N = x;"), "the constant N depends on a variable"),
    (module(COUNT, "formula a = b; formula b = a;"), "is defined in terms of itself"),
    (module(COUNT, "const x = 1;"), 'the name "x" is declared twice, also at line 1'),
    (module(COUNT, variables="x : [3..0];"), "the range of x, [3..0], is empty"),
    (module(COUNT, variables="x : [0..3] init 4;"), "the initial value of x, 4, is outside its range"),
    (module(COUNT, variables="x : [0..pow(2,70)];"), "more than 62 bits"),
    (module(COUNT, after=OTHER.format("(x'=0)")), "the module n assigns to x, which belongs to m"),
    (
        module("[go] true -> (g'=true);", "global g : bool;", OTHER.format("(g'=false)")),
        "two modules assign to the global g",
    ),
    (module(COUNT, after="module n = m [go=run] endmodule"), "does not rename the variable x"),
    (module(COUNT, after="module n = mm [x=y] endmodule"), 'there is no module "mm"; did you mean "m"?'),
    (module(COUNT, after="module n = n [x=y] endmodule"), "is itself a copy"),
    (module(COUNT, after="rewards [goo] true : 1; endrewards"), 'there is no action "goo"; did you mean "go"?'),
    (
        module(COUNT, after="rewards true : 1/(x-1); endrewards"),
        "line 6, column 17: this divides by zero, in the state x=1",
    ),
    (module(COUNT, after='label "a" = true; label "a" = false;'), 'the label "a" is declared twice'),
    (module(COUNT, after="init x>3 endinit"), "no state satisfies the init block"),
    (module(COUNT, after="init x=7 endinit"), "no state satisfies the init block"),
    (module(COUNT, after="init 1/x=1 endinit"), "divides by zero, in the state x=0"),
    (module(COUNT, after="init x=1 endinit", variables="x : [0..3] init 1;"), "there is an init block"),
    (module(COUNT, after="init x>0 endinit", variables="x : int;"), "too many states to try"),
    (module(COUNT, "player p m endplayer"), "only an smg has players"),
    (module(COUNT).replace("mdp", "smg"), "the smg has no player"),
    (module(COUNT).replace("mdp", "MDP"), 'did you mean "mdp"?'),
    (module(COUNT, after="system m endsystem"), "line 6, column 1: a system block is not supported"),
    (module(COUNT, variables="x : clock;"), "a clock variable is not supported"),
    (module("[] true -> [0.1,0.2]:true;"), "an interval of probabilities is not supported"),
    *[(module(COUNT).replace("mdp", kind), f"the model type {kind} is not") for kind in ("dtmc", "ctmc", "pta", "csg")],
    ("mdp", "the model has no module"),
    (GAME.replace("turn=1 & x=2", "x=2"), "the players robot and wind both have a choice, in the state turn=0,x=2"),
    (
        GAME.replace("wind gusts", "wind"),
        "several choices and no player owns any, in the state turn=1,x=2; list [rest]",
    ),
    (GAME.replace("wind gusts", "wind [left]"), "[left] belongs to robot already"),
    (GAME.replace("wind gusts", "wind left"), 'there is no module "left"; did you mean "[left]"?'),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES, ids=range(len(MISTAKES)))
def test_a_mistake_is_named_with_its_line_and_its_state(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        module(COUNT + " [] x>3 -> (x'=9);", variables="x : [0..5];"),
        module("[] true -> (x<3 ? 1 : 0):(x'=x+1) + (x<3 ? 0 : 1):true;"),
        module("[go] true -> (x'=x+1);", after="module n [go] x<3 -> true; endmodule"),
        module("[] x<3 -> 0.333333:(x'=x+1) + 0.333333:true + 0.333333:true;"),
        module(COUNT, "const unused; const twice = 2*unused;"),
        module(COUNT, after="rewards [go] true : 1/(3-x); endrewards"),
    ],
)
def test_what_never_happens_is_no_mistake(text):
    assert column(read_prism(text).model, "x") == [0, 1, 2, 3]


def test_constants_are_given_as_text_or_as_values():
    text = module("[] b & x<N -> p:(x'=x+1) + 1-p:true;", "const N; const double p; const bool b; const K=1;")
    for given in ({"N": "2", "p": "1/4", "b": "true"}, {"N": 2, "p": 0.25, "b": True}, {"N": 2.0, "p": 1, "b": "True"}):
        assert read_prism(text, given).model.size == 3
    assert "N is an int, but is given 0.5" in refusal(text, N=0.5)
    assert "N is an int, but is given True" in refusal(text, N=True)
    assert 'p is a double, but is given "half"' in refusal(text, p="half")
    assert "b is a bool, but is given 1" in refusal(text, b=1)
    assert 'no constant "M"; it leaves open "N, p, b"' in refusal(text, M=1)
    assert "K has a value in the model already" in refusal(text, K=2)


def test_a_deadlock_loops_with_the_states_reward_and_is_reported():
    model = read_prism(module("[] x<3 -> (x'=x+1);", after="rewards true : 0.1; [] true : x/3; endrewards")).model
    assert [model.actions[action] for action in model.choice_action] == ["m.1", "m.1", "m.1", "(deadlock)"]
    assert model.outcome_target.tolist() == [1, 2, 3, 3]
    assert (model.rewards["rewards1"].of_choice.tolist(), model.rewards["rewards1"].denominator) == ([3, 13, 23, 3], 30)
    assert model.assumed == ("a deadlock loops, as in PRISM: no command is enabled in the state x=3",)


def test_conventions_are_listed_only_where_they_are_needed():
    assert read_prism(module("[] true -> 0.5:(x'=1) + 0.5:(x'=1);")).model.assumed == ()
    assumed = read_prism(module("[] x<pow(10,0.5) -> 0.5:(x'=1) + 0.5:true;")[3:]).model.assumed
    assert [words.split()[:3] for words in assumed] == [
        ["the", "model", "states"],
        ["chance", "belongs", "to"],
        ["an", "irrational", "power"],
    ]


def test_a_state_belongs_to_the_owner_of_its_choices():
    model = read_prism(GAME).model
    states = zip(column(model, "turn"), column(model, "x"), model.owner, strict=True)
    assert {(turn, x) for turn, x, owner in states if model.players[owner] == "wind"} == {(1, 2)}
    assert model.players == ("robot", "wind") and 'no player owns "[rest]"' in model.assumed[0]


def test_an_init_block_fixes_the_start_or_says_which_was_taken():
    variables = "x : int; y : [0..9]; b : bool;"
    one = read_prism(module(COUNT, after="init x=2 & y+x=7 & !b endinit", variables=variables)).model
    assert (column(one, "x"), column(one, "y"), column(one, "b")) == ([2, 3], [5, 5], [False, False])
    several = read_prism(module(COUNT, after="init x=2 & (y=1 | y=4 & b) endinit", variables=variables)).model
    assert several.labels["init"].tolist() == [True] * 3 + [False] * 3
    assert "allows 3 states, of which x=2,y=1,b=false is taken" in several.assumed[0]


def test_conditions_see_constants_formulas_and_labels():
    read = read_prism(PLANT)
    a, b, jobs = (column(read.model, name) for name in ("a", "b", "jobs"))
    expected = [(x == y == 1) or (x == 0 and n == 2) for x, y, n in zip(a, b, jobs, strict=True)]
    assert read.condition('"busy" | idle & jobs=N').tolist() == expected
    with pytest.raises(InputError, match='did you mean "busy"'):
        read.condition('"bussy"')


def test_rewards_beyond_64_bits_are_exact():
    reward = read_prism(module(COUNT, after='rewards "r" true : pow(10,30)+1/(x+1); endrewards')).model.rewards["r"]
    amounts = [Fraction(amount, reward.denominator) for amount in reward.of_choice]
    assert amounts == [10**30 + Fraction(1, x + 1) for x in range(4)]


@pytest.mark.parametrize("seed", range(8))
def test_the_model_does_not_depend_on_how_it_is_explored(seed, monkeypatch):
    text = random_model(random.Random(seed))
    expected = contents(read_prism(text).model)
    assert contents(read_prism(re.sub(r"\[-1\.\.2\]", "[-pow(2,40)..pow(2,60)]", text)).model) == expected
    for narrow in (0, 10**9):
        monkeypatch.setattr(exploration, "_NARROW", narrow)
        assert contents(read_prism(text).model) == expected


def test_a_long_counter_takes_few_batches():
    heard = []
    text = module("[] x<50000 -> (x'=x+1);", variables="x : int;")
    assert read_prism(text, progress=lambda *counts: heard.append(counts)).model.size == 50_001
    assert len(heard) < 5 and heard[-1] == (50_001, 50_001)


def test_long_chains_of_definitions_need_no_recursion():
    formulas = "formula f0 = x;" + "".join(f"formula f{at + 1} = (f{at}+f{at})/2;" for at in reversed(range(1500)))
    assert read_prism(module("[] f1500<3 -> (x'=x+1);", formulas)).model.size == 4


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("PRISM_STATES", "more than 1,000 states; use smaller constants or ranges; x takes the most values"),
        ("PRISM_VALUES", "states times variables exceeds 1,000"),
        ("EDGES", "more than 1,000 outcomes"),
    ],
)
def test_an_endless_model_stops_at_a_limit(limit, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 1000)
    assert message in refusal(module("[] true -> (x'=x+1) & (b'=!b);", variables="b : bool; x : int;"))


def test_a_product_of_many_modules_is_refused_before_it_is_built():
    copies = "".join(f"module m{at} = m [x=x{at}] endmodule\n" for at in range(60))
    assert "more than 20,000,000 outcomes" in refusal(module("[go] true -> .5:(x'=0) + .5:(x'=1);", after=copies))


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_line_endings_make_no_difference(ending):
    text = ("// a plant\n" + PLANT).replace("\n", ending)
    assert looks_like_prism(text) and contents(read_prism(text).model) == contents(read_prism(PLANT).model)


@pytest.mark.parametrize(
    "text", ["digraph { a -> b }", "// mdp\ngraph {}", '{"mdp": 1}', "parity 3;", 'model = "a.nm"']
)
def test_other_formats_do_not_look_like_prism(text):
    assert not looks_like_prism(text)


def looks_like_prism(text):
    (signature,) = (each.signature for each in FORMATS if each.name == "prism")
    return re.match(signature, decode(text.encode()).text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("sample", [PLANT, GAME], ids=["mdp", "smg"])
def test_a_damaged_model_is_read_or_refused_with_its_line(sample):
    chance, tokens = random.Random(1), re.findall(r"\w+|\s+|->|\.\.|.", sample)
    spare = [*tokens, "init", "endinit", "pow", "log", "^", "?", "1e30", "0.0", "\0", "é", '"', "int", "-"]
    read = 0
    for _ in range(700):
        damaged = tokens.copy()
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(damaged))
            damaged[at : at + chance.randint(0, 2)] = chance.sample(spare, chance.randint(0, 1))
        try:
            read += read_prism("".join(damaged)).model.size > 0
        except InputError as error:
            assert error.place.startswith("line") and error.fix
    assert 30 < read < 600


@needs_corpus
@pytest.mark.parametrize(
    ("name", "constants", "states"),
    [
        ("dice.prism", {"N": 10}, 5755),
        ("investors2.prism", {"vmax": 20}, 568_790),
        ("task_graph6.prism", {"k1": 10, "k2": 10}, 467_638),
        ("eajs.2.prism", {"energy_capacity": 100}, 12_828),
        ("resource-gathering.pm", {"GOLD_TO_COLLECT": 0, "GEM_TO_COLLECT": 0, "B": 0}, 94),
        ("gw_5_full.prism", {}, 25),
        ("gw_50_full.prism", {}, 2500),
    ],
)
def test_public_models_have_their_published_sizes(name, constants, states):
    text = (CORPUS / "models" / "prism" / name).read_text(encoding="utf-8")
    assert looks_like_prism(text) and read_prism(text, constants).model.size == states
