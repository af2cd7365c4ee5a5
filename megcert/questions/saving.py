"""A strategy's file is certified as it reads back, so that what is written is what was proved."""

from arena.errors import Fault, InputError
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.prepare import under
from megcert.formats.code.reserved import CodeNames
from megcert.formats.detect import read_strategy
from megcert.formats.output import encoded
from megcert.formats.source import File
from megcert.formats.writing import is_code, strategy_text
from megcert.strategies.strategy import Strategy, kind_of
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, supervised


def certified_file(
    game: Prepared, strategy: Strategy, path: str, budget: Budget, names: CodeNames = CodeNames()
) -> bytes:
    """The content of the file for a strategy that is certified for the game's claim."""

    def job() -> bytes:
        announce("writing the strategy")
        kind = kind_of(strategy)
        if is_code(path):
            from megcert.questions.shipping import certified_code

            return encoded(certified_code(game, kind, path, names), path)
        kind.made_for = question_of(game).to_json()
        data = encoded(strategy_text(kind, path, game.plain), path)
        try:
            again = read_strategy(File(path, data))
            if kind.is_same(again):
                return data
            ruling = again.judged(game if again.player == 1 else under(game, semantics="sure"), 1)
        except InputError as error:
            raise Fault(f"the strategy does not read back: {error}") from None
        if not ruling.accepted:
            raise Fault("the strategy as written is rejected")
        return data

    return supervised(budget, job)
