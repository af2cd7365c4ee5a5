"""Rates under caps, as whole processes with the proof."""

from argparse import Namespace
from fractions import Fraction
from pathlib import Path

from timing import agree, heading, megcert, row

_HERE = Path(__file__).parent
_SITE, _RULES = (_HERE.parent / "examples" / name for name in ("site.toml", "site-rules.csv"))
_DAY = f"{_HERE / 'solar.py'}:day_with_diesel", "--dimension", "diesel", "--cap", 10000
_ROWS = {  # the words of `value`, and a range that is known to hold the rate
    "site, to 1 ml/h": ((_SITE, "--precision", 1), (-97, -93)),
    "site, to 0.01 ml/h": ((_SITE,), (-97, -93)),
    "site, a given table": ((_SITE, "--controller", _RULES), (-1250, -93)),
    "day with a pump, to 20 ml/h": ((*_DAY, "--precision", 20), (-123, -81)),
}


def under_caps(options: Namespace, folder: Path) -> None:
    """The baseline is one `solve` on the site, at a threshold that wins."""
    heading("Rates under caps", "value", "lower", "upper", "s", "MiB", "ratio to one solve")
    baseline = megcert("solve", _SITE, "--mean-payoff", "diesel=-97")
    agree(baseline.json["verdict"], "win", "the site at 97 ml/h")
    for name, (words, (least, most)) in _ROWS.items():
        run = megcert("value", *words, "--timeout", 60, "--certificate", folder / "rate.json")
        lower, upper = Fraction(run.json["lower"]), Fraction(run.json["upper"])
        agree((run.json["certified"], lower <= most, least <= upper), (True, True, True), name)
        agree(megcert("verify", folder / "rate.json", repeats=1).json["valid"], True, name)
        row(name, f"{float(lower):g}", f"{float(upper):g}", run.seconds, run.mebibytes, run.seconds / baseline.seconds)
