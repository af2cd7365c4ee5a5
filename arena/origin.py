"""What a game's file said, or left open, beside its states and edges."""

from dataclasses import dataclass, replace

from arena.claim import Question

CHANCE_OF_THE_OPPONENT = "chance belongs to the opponent, so a win holds on every run, whatever the probabilities"


@dataclass(frozen=True)
class Origin:
    format: str = ""  # empty for a game that was built in Python
    files: tuple[str, ...] = ()  # the real paths of all files that it was read from, which no output may replace
    asked: Question = Question()  # the threshold, credit or cap that the file asks for
    assumed: tuple[str, ...] = ()  # each convention that reading needed, in words, with the flag that changes it
    assumed_start: str = ""  # the entry of `assumed` that says where play starts, if the file does not say
    ignored: tuple[str, ...] = ()  # each option that was given and had no effect, in words
    ties_open: bool = False  # the file leaves open who wins a mean payoff of exactly 0
    mirror: int | None = None  # in a file whose highest priority decides, priority p is written mirror − p
    row_title: str = "row"  # the title of the column that shows which row of the strategy fires in a play

    def written_priority(self, priority: int) -> int:
        return int(priority if self.mirror is None else self.mirror - priority)

    def with_start_chosen(self) -> "Origin":
        """The origin without its assumption about where play starts, for when the user has chosen that."""
        kept = tuple(words for words in self.assumed if words != self.assumed_start)
        return replace(self, assumed=kept, assumed_start="")

    def with_chance(self, fair: bool) -> "Origin":
        """The origin without its assumption about chance, for when the user has said whether coins are fair."""
        kept = tuple(words for words in self.assumed if words != CHANCE_OF_THE_OPPONENT)
        return replace(self, assumed=kept, asked=replace(self.asked, fair=fair, semantics="sure"))
