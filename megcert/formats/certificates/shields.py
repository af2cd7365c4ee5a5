"""A shield's certificate: each state's won levels, and the parts that prove them won and the others lost."""

from collections.abc import Iterator

from arena.claim import Credit
from arena.game import noted
from arena.prepared import Prepared
from certify.core.aims import Aimed
from certify.core.rules import Boxed
from certify.core.splits import Splits
from certify.covering import Covering
from certify.search.rules.space import splits_of
from certify.shields import Divided, rates_of
from megcert.formats.certificates.answers import Stated
from megcert.formats.certificates.cells import cells_part
from megcert.formats.certificates.controllers import controller_fields, source_fields
from megcert.formats.certificates.fields import Document
from megcert.formats.certificates.files import picked_parts
from megcert.strategies.kind import Kind, Ruling


def stated_shield(game: Prepared, decided: Divided, shield: Kind, table: tuple[Kind, Ruling] | None = None) -> Stated:
    """With a repaired `table`, the answer also says that it wins."""
    if any(game.errors):
        game = noted(
            game, assumed=["the shield is for the true levels, and only the table allows for the sensor error"]
        )
    covering, order = Covering(game, decided.proved.parts), tuple(range(len(game.dimensions)))
    trees = [splits_of(levels, order) for levels in decided.won.levels]
    fields: Document = {"winner": decided.winner, "won": trees} | source_fields(shield)
    answer = Stated(covering, "shield", "win" if decided.winner == 1 else "lose", fields)
    if game.claim.overflows:
        controllers = list[Document]()
        answer = answer._replace(parts=list(_cells(covering, decided.winner, controllers)), controllers=controllers)
    else:
        covering.need_game(decided.winner, covering.asked, [covering.credit])
        for player in (1, 2):
            corners = [(state, each) for state, tree in enumerate(trees) for each in _corners(game, tree, player)]
            covering.need(player, covering.asked, [state for state, _ in corners], [each for _, each in corners])
    if table is None:
        return answer
    own = Covering(game, table[1].proved.parts)
    own.need_game(1, own.asked, [own.credit])
    return answer._replace(
        covering=own,
        fields=fields | {"controller": len(answer.controllers)},
        parts=[*answer.parts, *picked_parts(covering, None, [])],
        strategy=table[0],
    )


def _corners(game: Prepared, tree: Splits, player: int) -> Iterator[Credit]:
    """The least corner of each leaf that the controller wins, or else the greatest of each that it loses."""
    pending: list[tuple[Credit, Credit]] = [((0,) * len(game.dimensions), game.caps)]
    rates = rates_of(game)
    for entry in tree:
        low, high = pending.pop()
        if isinstance(entry, tuple):
            d, level = entry
            pending += [((*low[:d], level, *low[d + 1 :]), high), (low, (*high[:d], level - 1, *high[d + 1 :]))]
        elif entry == 2 - player:
            yield tuple(None if d in rates else level for d, level in enumerate((low, high)[player - 1]))


def _cells(covering: Covering, winner: int, controllers: list[Document]) -> Iterator[Document]:
    """The loser's part is there for its cells alone, so it proves no fact about the claim's start."""
    for evidence in (part.evidence for part in covering.parts):
        assert isinstance(evidence, Boxed | Aimed)
        player = 1 if isinstance(evidence, Boxed) else 2
        credit = covering.credit if player == winner else evidence.start
        part = cells_part(covering.on_terms(player, covering.asked, credit), evidence, covering.asked, credit)
        if isinstance(evidence, Boxed):
            nothing = [0] * len(credit)
            part |= {"controller": len(controllers)} | ({} if winner == 1 else {"credit": nothing, "start": nothing})
            controllers.append(controller_fields(evidence.places) | ({} if winner == 1 else {"roots": []}))
        yield part
