import pytest
from foreign_texts import GYM
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CAREFUL, EXAMPLES, ROOT, ROVER, parsed, refusal, shape

from arena import limits
from arena.game import changed
from megcert import Game, InputError, check, credits, load, save, solve
from megcert.formats import dot
from megcert.formats.dot import write_game
from megcert.testing import games

CASES = ROOT / "tests" / "data" / "cases"
TEXTS = st.text(st.characters(codec="utf-8", exclude_characters="\0\r")) | st.text('\\"n\n<>& ')
COORDINATES = st.floats(allow_nan=False, allow_infinity=False)


@pytest.mark.parametrize(
    ("name", "verdict"), [("reopened", "lose"), ("reopened-edge", "lose"), ("key", "lose"), ("hash", "win")]
)
def test_a_file_is_the_game_that_graphviz_sees(name, verdict):
    assert solve(CASES / f"{name}.dot").verdict == verdict


def test_a_start_that_the_file_leaves_open_is_named_with_its_flag():
    (words,) = load(CASES / "first.dot").origin.assumed
    assert 'starts at "s"' in words and "--initial" in words


def test_nothing_is_assumed_of_a_file_that_says_all():
    assert load(EXAMPLES / "rover.dot").origin.assumed == load(CASES / "hash.dot").origin.assumed == ()


@pytest.mark.parametrize(("name", "unread"), [("player0-edge-weights", "edge weights"), ("discounted", "discounts")])
def test_what_is_not_read_of_game_graph_gym_is_named(name, unread):
    for dialect in (None, "ggg"):
        message = refusal((CASES / f"{name}.dot").read_text(), dialect=dialect)
        assert "Game Graph Gym's dialect" in message and unread in message and "not read" in message


def test_a_discount_in_our_dialect_is_not_passed_over_in_silence():
    (words,) = parsed("digraph { a [player=1]; a -> a [weight=1, discount=0.5] }").origin.assumed
    assert "discount" in words


def test_a_guessed_dialect_and_an_open_tie_are_said():
    text = "digraph { a [player=0, weight=1]; a -> a }"
    ties, guess = parsed(text).origin.assumed
    assert "exactly 0" in ties and "--dialect ggg-mse" in ties and "Game Graph Gym" in guess and "--dialect" in guess
    assert parsed(text, dialect="ggg").origin.assumed == (ties,)
    assert parsed(text, dialect="ggg-msca").origin.assumed == ()
    assert parsed(text.replace("{", '{ dialect="ggg-mse"')).origin.assumed == ()


@pytest.mark.parametrize("start", ["initial=b", "b [initial=true]"])
def test_a_stated_start_holds_in_every_dialect(start):
    game = parsed(f"digraph {{ node [player=0, priority=0] a -> a; b -> b; {start} }}", dialect="ggg")
    assert (game.initial, game.origin.assumed) == (1, ())


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("a -> a [weight=1+2]", "joins only quoted strings"),
        ("a ->\u00a0a", "U+00A0"),
        ('a [label="\0"]', "null character"),
        ("a [label=<<b>x]", "never closed"),
        ("} digraph {", "one digraph"),
    ],
)
def test_text_that_graphviz_reads_otherwise_is_refused_with_its_cause(body, message):
    assert message in refusal(f"digraph {{ a [player=2]; a -> a; {body} }}")


def test_a_new_key_in_a_strict_graph_is_refused():
    assert "comes with a new key" in refusal("strict digraph { a [player=2]; a -> a; a -> a [key=k, weight=-1] }")


def test_edges_that_merge_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "EDGES", 10)
    assert "more than 10 edges" in refusal("strict digraph { subgraph s {a b}" + " -> subgraph s {}" * 3 + "}")


def test_edges_keep_the_order_of_their_mention_whatever_their_keys():
    game = parsed("digraph { node [player=2] a b; a -> {b a} [weight=1]; b -> a [key=1]; b -> a [key=0, weight=2] }")
    assert (game.target.tolist(), game.weight.ravel().tolist()) == ([1, 0, 0, 0], [1, 1, 0, 2])


def test_nodes_that_differ_by_a_backslash_stay_apart():
    game = parsed(r'digraph { node [player=2] initial="a\\b"; "a\b" -> "a\\b" -> "a\b" }')
    assert (game.names, game.initial) == ([r"a\b", r"a\\b"], 1)


def test_numbers_of_5000_digits_are_written_and_read(tmp_path):
    game = Game([("a", 1, 10**5000)], [("a", "a", [-(10**5000), 7])])
    save(game, tmp_path / "large.dot")
    assert shape(load(tmp_path / "large.dot")) == shape(game)


@settings(max_examples=60)
@given(TEXTS.filter(bool), COORDINATES, COORDINATES)
def test_actions_and_positions_are_written_and_read(action, x, y):
    game = Game([("a", 1, 0, (x, y)), ("b", 2)], [("a", "b", None, action), ("b", "a")])
    again = parsed(write_game(game))
    assert shape(again) == shape(game) and list(again.actions) == [action, ""]
    assert again.positions[0].tolist() == [x, y] and str(again.positions[1, 0]) == "nan"


def test_an_action_that_dot_cannot_hold_is_refused():
    with pytest.raises(InputError, match="carriage return"):
        write_game(Game([("a", 1)], [("a", "a", None, "go\r")]))


@pytest.mark.parametrize(
    ("attributes", "found"),
    [
        ('pos="1,2.5"', [[1, 2.5]]),
        ('position="(3, -4)", pos="1,2!"', [[3, -4]]),
        ("position=left", None),
        ('pos="1,2,3"', None),
        ('pos="nan,1"', None),
    ],
)
def test_only_a_point_is_a_position(attributes, found):
    positions = parsed(f"digraph {{ a [player=2, {attributes}]; a -> a }}").positions
    assert (None if positions is None else positions.tolist()) == found


def test_the_dot_example_is_the_json_one():
    typed, game = load(EXAMPLES / "rover.dot"), load(ROVER)
    assert credits(typed).credits == credits(game).credits and check(typed, CAREFUL)


@given(
    games(),
    st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\0\r")), min_size=7, max_size=7, unique=True),
)
def test_dot_keeps_any_names(game, names):
    game = changed(game, names=names[: game.size], dimensions=tuple(names[5 : 5 + len(game.dimensions)]))
    assert shape(parsed(dot.write_game(game))) == shape(game)


def test_dot_syntax():
    text = """# a line of the preprocessor
    strict DiGraph "g" { graph [initial="a" + "b"]; node [player=2, label=<<b>x</b>>]
      subgraph s { node [player=1] ab:n:w, c }  /* comment */ d  // comment
      ab -> {c d} -> ab [weight="(1, 2)"][color=red]; d -> ab [weight="3 4"] }"""
    assert shape(parsed(text)) == (
        ["ab", "c", "d"],
        ("e1", "e2"),
        0,
        [1, 1, 2],
        [0] * 3,
        [0, 0, 1, 2],
        [1, 2, 0, 0],
        [[1, 2]] * 3 + [[3, 4]],
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph { a [player=1, priority=1]; a -> a }", "pass --dialect"),
        ("digraph { a [player=0]; a -> a [weight=1] }", "there is no player 0"),
        ("digraph { a [player=2, weight=1]; a -> a }", "pass --dialect"),
        ("digraph { a [player=2]; a -> b; b -> a }", 'node "b": it has no player'),
        ("digraph { a [player=2, priorty=1]; a -> a }", 'did you mean "priority"'),
        ("digraph { a [player=2]; a -> a [weight=1,2] }", "goes in quotes"),
        ("digraph { a [player=2]; b [player=1]; a -> b }", 'node "b": state "b" has no successor'),
        ("graph { a -- b }", "a game is a digraph"),
        ("digraph {" + "{" * 9999, "nested more than"),
    ],
)
def test_bad_dot_is_refused(text, message):
    assert message in refusal(text)


def test_game_graph_gym_asks_only_where_its_solvers_disagree():
    assert [solve(parsed(GYM % weight)).verdict for weight in (-2, -4)] == ["win", "lose"]
    with pytest.raises(InputError, match="ggg-msca"):
        solve(parsed(GYM % -3))
    assert [solve(parsed(GYM % -3, dialect=dialect)).verdict for dialect in ("ggg-msca", "ggg-mse")] == ["win", "lose"]


def test_the_dialect_says_which_priority_decides():
    text = "digraph { node [player=1] a [priority=1] b [priority=2] a -> b -> a }"
    assert [solve(parsed(text, dialect=dialect)).verdict for dialect in ("megcert", "ggg")] == ["lose", "win"]


def test_an_empty_dot_attribute_is_not_set():
    game = parsed('digraph { node [priority="", initial=""]; a [player=1]; b [player=2, initial=true]; a -> b -> a }')
    assert (game.initial, game.priority.tolist()) == (1, [0, 0])
    assert "write true or false" in refusal("digraph { a [player=2, initial=flase]; a -> a }")


@pytest.mark.parametrize("change", [('label="back"', "discount=0.5"), ("weight=3", "wieght=3")])
def test_game_graph_gym_attributes_that_would_change_the_game_are_refused(change):
    assert change[1].partition("=")[0] in refusal((GYM % 1).replace(*change))


@pytest.mark.parametrize("statement", ['a -> a [label="-1"]', "a -> a [cost=-1]", "a [prio=1]", "start=a"])
def test_dot_that_means_more_than_is_read_is_refused(statement):
    assert refusal(f"digraph {{ a [player=2]; a -> a; {statement} }}")
