"""A result as one self-contained HTML page, or as one picture."""

import base64
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from importlib.resources import files

from arena.errors import InputError, counted
from certify.core.prepare import under
from megcert.explain.account import Account, ShownPlay
from megcert.explain.obligations import OBLIGATIONS
from megcert.explain.report_game import game_section, still_picture
from megcert.explain.report_play import play_section, shortened
from megcert.explain.svg import text
from megcert.explain.threshold_chart import threshold_section
from megcert.explain.trace import traced
from megcert.strategies.kind import Listing
from megcert.strategies.rules.kind import RulesKind

_MOST_FACTS, _MOST_ROWS = 300, 1000
_MOODS = {"win": "good", "accepted": "good", "lose": "bad", "rejected": "bad", "unknown": "open"}


def _scene(account: Account) -> tuple[set[int], list[ShownPlay]]:
    """The strategy's edges, and the plays to show."""
    marked, plays = set[int](), list(account.plays)
    if account.strategy:
        game = under(account.prepared, credit=account.prepared.claim.credit or account.credit)
        with suppress(InputError):  # a rejected solution may name edges that do not exist
            marked = account.strategy.own_edges(game)
            plays = plays or [
                ShownPlay("One play of the strategy", traced(game, account.strategy.unrolling(game).sample()))
            ]
    return marked, [ShownPlay(play.title, shortened(play.trace, len(plays))) for play in plays]


def account_svg(account: Account) -> str:
    if account.chart_first and account.charts:
        return account.charts[0].drawing()
    marked, plays = _scene(account)
    return still_picture(account.game, [play.trace for play in plays], marked, account.headline)


def page(account: Account, title: str) -> str:
    marked, plays = _scene(account)
    style, script = (
        files(__package__).joinpath(name).read_text(encoding="utf-8") for name in ("report.css", "report.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>{text(title)}: {text(account.headline.partition(': ')[0])}</title><style>{style}</style></head><body>",
        *_header(account, title),
        "<main>",
        *game_section(account.game, [play.trace for play in plays], marked),
        "<div>",
        *(_thresholds(account) if not account.plays else ()),
        *(part for play in plays for part in play_section(play.title, play.trace, is_sample=not account.plays)),
        *(_thresholds(account) if account.plays else ()),
        *_sections(account),
        *_proof(account),
        f"</div></main><script>{script}</script></body></html>\n",
    ]
    return "\n".join(parts)


def _header(account: Account, title: str) -> Iterator[str]:
    """The page's header: the verdict, then every caveat, then the other facts."""
    verdict, _, rest = account.headline.partition(": ")
    heading = text(account.headline)
    if verdict in _MOODS:
        heading = f'<span class="verdict {_MOODS[verdict]}">{verdict}</span> {text(rest)}'
    yield f'<header><p class="files">megcert · {text(title)}</p><h1>{heading}</h1>'
    for role, facts in (("caveat", account.caveats), ("facts", account.facts[:_MOST_FACTS])):
        if facts:
            yield f'<dl class="{role}">'
            yield from (f"<dt>{text(label)}</dt><dd>{text(fact)}</dd>" for label, fact in facts)
            yield "</dl>"
    if len(account.facts) > _MOST_FACTS:
        yield f'<p class="note">{counted(len(account.facts) - _MOST_FACTS, "more line")}; --json gives them all.</p>'
    yield "</header>"


def _thresholds(account: Account) -> Iterator[str]:
    if isinstance(account.strategy, RulesKind):
        with suppress(InputError):
            yield from threshold_section(account.prepared, account.strategy.bound(account.prepared))


def _sections(account: Account) -> Iterator[str]:
    own = account.strategy.listing(account.game) if account.strategy else None
    listings = [*account.listings, own] if own and own not in account.listings else account.listings
    tables = [part for listing in listings for part in _listing(listing)]
    charts = [f'<section id="{c.name}"><h2>{text(c.title)}</h2>{c.drawing()}</section>' for c in account.charts]
    yield from charts + tables if account.chart_first else tables + charts


def _listing(listing: Listing) -> Iterator[str]:
    yield f'<section class="listing"><h2>{text(listing.title)}</h2><div class="steps"><table><thead><tr>'
    yield "".join(f"<th>{text(cell)}</th>" for cell in listing.header) + "</tr></thead><tbody>"
    for row in listing.rows[:_MOST_ROWS]:
        yield "<tr>" + "".join(f"<td>{text(cell)}</td>" for cell in row) + "</tr>"
    yield "</tbody></table></div>"
    if len(listing.rows) > _MOST_ROWS:
        yield f'<p class="note">{len(listing.rows) - _MOST_ROWS:,} more rows are left out; -o FILE writes them all.</p>'
    yield f'<p class="note">{text(listing.note)}</p></section>'


def _proof(account: Account) -> Iterator[str]:
    yield '<section id="proof"><h2>What was proved</h2>'
    if account.obligations:
        yield "<table><thead><tr><th>obligation</th><th class=number>facts</th><th>meaning</th></tr></thead><tbody>"
        for name, count in account.obligations.items():
            yield f"<tr><td>{name}</td><td class=number>{count:,}</td><td>{text(OBLIGATIONS.get(name, ''))}</td></tr>"
        yield "</tbody></table>"
    else:
        yield f"<p>{'Each play was replayed in exact integers.' if account.plays else 'Nothing.'}</p>"
    yield "</section>"
