"""What every kind of strategy can do: move, be judged, and be written as JSON."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from arena import limits
from arena.claim import Question
from arena.errors import InputError
from arena.game import Game, rounds_of
from arena.integers import Array
from arena.machine import Machine
from arena.prepared import Prepared
from arena.signals.rounds import named_as_plain
from arena.signals.transducers import Transducer
from arena.tree import Tree
from arena.units import question_of
from certify.core.prepare import prepare, under
from certify.core.product import Product
from certify.core.prover import Proof
from certify.judge import LEAST_START, Judgement, judge_product, with_definite_start
from certify.parts import Proved
from certify.randomized import judge_randomized
from certify.search.reach import reachable_product
from megcert.models.asking import Saved
from megcert.strategies.advice import advice
from megcert.strategies.mealy import Mealy, MealyTransducer, of_machine
from megcert.strategies.unrolling import Move, Position, Unrolling

if TYPE_CHECKING:
    from certify.margins import Margins
    from certify.search.bands import Band
    from certify.shields import Divided

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Ruling:
    """The certifier's judgement on a strategy, with the question that it decided and what to tell the user."""

    player: int
    question: Question
    judgement: Judgement  # stripped of its proof, which is as large as the product; see `proved`
    proved: Proved = field(default_factory=Proved)
    defect: str = ""  # a flaw in the strategy's form, which rejects it whatever its plays do
    assumed: tuple[str, ...] = ()  # conventions that were needed to fit the strategy to the game
    ignored: tuple[str, ...] = ()  # parts of the strategy's file that cannot change the verdict
    facts: tuple[tuple[str, str], ...] = ()  # further lines for the text, each with its label
    entries: Mapping[str, Any] = field(default_factory=dict)  # further keys for the JSON
    listings: tuple["Listing", ...] = ()  # tables that help to read the plays
    opponent_exists: bool | None = None  # if it was asked whether a memoryless opponent beats the controller
    opponent: Array | None = None  # that opponent's edge at each state
    shield: "Divided | None" = None  # for a shield that is accepted, what it follows from

    @staticmethod
    def of(game: Prepared, player: int, judgement: Judgement, **more: Any) -> "Ruling":
        proved = Proved.by(judgement.proof, game)
        more["assumed"] = (
            *more.get("assumed", ()),
            *(words for words in game.origin.assumed if words.endswith(LEAST_START)),
        )
        return Ruling(player, question_of(game), replace(judgement, proof=Proof()), proved, **more)

    @property
    def accepted(self) -> bool:
        return self.judgement.accepted and not self.defect


@dataclass(frozen=True)
class Document:
    """The content of one of our JSON files. Each list is written with one record a line."""

    format: str
    head: Mapping[str, Any]
    lists: Mapping[str, Iterable[Row]]


@dataclass(frozen=True)
class Listing:
    """A table to show."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


class Remarks(NamedTuple):
    """The sentences about how a strategy was read, for a result's `assumed` and `ignored`."""

    assumed: Sequence[str] = ()
    ignored: Sequence[str] = ()

    def on(self, ruling: Ruling) -> Ruling:
        assumed = dict.fromkeys([*ruling.assumed, *self.assumed])
        return replace(ruling, assumed=tuple(assumed), ignored=(*ruling.ignored, *self.ignored))


class Kind(ABC):
    """A strategy in the form that its author gave it, since that form is what gets certified.

    A kind defines `summary` and `unrolling`. The other methods derive from those, and are overridden for speed.
    """

    name: ClassVar[str]
    player = 1
    file = ""  # the file that the strategy was read from, for messages
    files: tuple[str, ...] = ()  # the real paths of all files that it was read from, which no output may replace
    sources: Mapping[str, bytes] = MappingProxyType({})  # name -> content of each file read, its own first
    function_name = ""  # the name of the function in those files that is the controller
    code_options: tuple[str, ...] = ()  # which of the options `function` and `int_bits` its reader heeds
    row_title = "row"  # what the numbers in `Move.row` count: the rows of a table, or the lines of a file
    game: Game | None = None  # the game that the strategy was found for
    made_for: Mapping[str, Any] | None = None  # the claim that its file states, as in a result's JSON
    tree: Tree | None = None  # the tree, if the strategy is a self-covering tree
    of_both_players = False
    over_signals = False  # whether it reads and sets signals, and knows no state of the game
    reads_levels = False  # whether it is a table of rules, or can become one
    credit_is_a_bound = False  # whether the credit that its proof gives is only a bound, far above what it needs

    @abstractmethod
    def summary(self) -> str:
        """What follows "Strategy" in its `repr`."""

    @abstractmethod
    def unrolling(self, game: Prepared) -> Unrolling:
        """How the strategy moves in this game. Raises `InputError` if it does not fit the game."""

    def machine(self, game: Game) -> Machine:
        """The strategy as a machine. Raises `InputError` if it does not fit the game, or has no such form."""
        if machine := self.unrolling(prepare(game)).machine(limits.UNROLLED_NODES):
            return machine
        raise InputError("this strategy is too large for a machine, or leaves choices free", "keep it as it is")

    def document(self) -> Document:
        raise InputError("this strategy has no form in our JSON", "write it in the format that it came in")

    def rows(self) -> tuple[list[Row], list[Row]]:
        """The rows of moves and of updates, if the strategy is a machine."""
        return [], []

    @property
    def initial_memory(self) -> int | str:
        return 0

    def named_states(self) -> Iterable[str]:
        return ()

    def own_game(self, game: Game) -> Game:
        """The game whose states the strategy names.

        It differs from `game` only if that has a formula's other translation.
        """
        rounds = game.rounds
        if rounds is None or rounds.retranslate is None or game.initial != rounds.automaton.initial:
            return game
        plain = named_as_plain(self.named_states())
        if plain in (None, named_as_plain(game.names)):
            return game
        return rounds.retranslate(game, plain)  # type: ignore[no-any-return]

    def tosses(self, game: Game) -> bool:
        return False

    def saved_claims(self, game: Game) -> list[Saved]:
        """The claims that the strategy's file states, which fill in what the question leaves open."""
        return []

    def product(self, game: Prepared) -> Product:
        return self.unrolling(game).product()

    def judged(self, game: Prepared, plays: int) -> Ruling:
        """Proves the strategy, or rejects it with up to `plays` counterexamples."""
        game = under(game, semantics="sure")
        product = self.product(game)
        game = with_definite_start(game, lambda: product)
        return Ruling.of(game, product.player, judge_product(product, game.claim, (), plays))

    def margins(self, game: Prepared) -> "Margins":
        """The least level of each store on any play. The controller must have been accepted under this claim."""
        from certify.margins import machine_margins

        return machine_margins(game, self.product(game))

    def band(self, game: Prepared) -> "Band":
        """The levels that the plays of an accepted controller reach, step by step."""
        from certify.search.bands import machine_band

        return machine_band(game, self.product(game))

    def own_edges(self, game: Prepared) -> set[int]:
        """For a picture: the edges that the strategy may take."""
        product = self.product(game)
        return set(product.edge[game.player[game.source[product.edge]] == product.player].tolist())

    def is_same(self, other: "Kind") -> bool:
        """Whether both strategies are sure to be judged alike, so that a file which was read back needs no new
        proof.
        """
        return False

    def facts(self, game: Game) -> Sequence[tuple[str, str]]:
        """Lines about the strategy for a result's text, each with its label."""
        return ()

    def listing(self, game: Game) -> Listing | None:
        """For the report: the strategy as a table, if it reads well as one."""
        return None

    def mealy(self, game: Game | None) -> Mealy:
        """The same strategy over the game's signals."""
        if game is None:
            raise InputError("only the game says which signals an edge stands for", "pass it with --game")
        return of_machine(game, rounds_of(game), self.machine(game))

    def transducer(self, game: Game) -> Transducer:
        return MealyTransducer(self.mealy(game))


class TabulatedKind(Kind):
    """A kind that comes down to the tables of a `Machine`, whose product is built in arrays."""

    @abstractmethod
    def machine(self, game: Game) -> Machine: ...

    def unrolling(self, game: Prepared) -> Unrolling:
        machine, certain = self.machine(game), Fraction(1)

        def moves(position: Position) -> list[Move]:
            state, memory, _ = position
            node = state * machine.size + memory
            edges = [(edge, certain) for edge in game.edges_from(state)]
            if game.player[state] == machine.player and len(edges) > 1:
                edges = machine.moves.outcomes(node) or machine.defaults.outcomes(state)
            at_state = machine.state_updates.outcomes(node) or [(memory, certain)]
            return [
                Move(edge, then, chance * odds)
                for edge, chance in edges
                for then, odds in machine.edge_updates.outcomes(edge * machine.size + memory) or at_state
            ]

        return Unrolling(game, machine.player, 0, moves, machine.label)

    def product(self, game: Prepared) -> Product:
        return reachable_product(game, self.machine(game))

    def judged(self, game: Prepared, plays: int) -> Ruling:
        machine = self.machine(game)
        if machine.player == 2 and game.claim.is_about_tosses:
            raise InputError("an opponent is checked on every play", "use --semantics sure")
        game = with_definite_start(game, lambda: self.product(game))
        return Ruling.of(game, machine.player, judge_randomized(game, machine, plays, advice))


def require_one_start_and_spill(game: Prepared) -> None:
    """Refuses further initial states and overflow that loses, which no proof about counters covers."""
    if game.also_from or game.claim.overflows:
        cause = "a controller with counters cannot be checked from several starts, or where overflow loses"
        raise InputError(cause, "`solve` finds another kind of controller for this question")
