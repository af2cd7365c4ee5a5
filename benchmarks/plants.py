"""Engineers' rules on plants of real size, as whole processes with the proof, and the search beside a C++ yardstick."""

from argparse import Namespace
from pathlib import Path

import cubesat
from timing import agree, call, heading, megcert, process, row

from certify.core.places import places_of
from certify.rules import RuleSearch
from certify.search.rules.closure import Closure
from megcert import load
from megcert.models.asking import Given, posed
from megcert.strategies.strategy import kind_of

_HERE = Path(__file__).parent
_CASES, _CUBESAT, _TANK = _HERE.parent / "tests/data/cases", _HERE / "cubesat.py", _HERE / "tank.py"
_FLIGHT = _CUBESAT, "--function", "flight", "--cap", cubesat.CAPS
_PUMP = _TANK, "--function", "rule", "--cap", 10000, "--credit", 5000
_PUMP_AND_ROOM = _TANK, "--function", "rule", "--cap", "10000,10000", "--credit", "5000,5000"
_ROWS = {  # the words of `check`, and whether it accepts
    "CubeSat": ((_CUBESAT, *_FLIGHT), True),
    "CubeSat, ranges": ((f"{_CUBESAT}:ranged", *_FLIGHT), True),
    "CubeSat, sensor error 100": ((f"{_CUBESAT}:ranged", *_FLIGHT, "--sensor-error", "battery=100"), True),
    "CubeSat, sensor error 800": ((f"{_CUBESAT}:ranged", *_FLIGHT, "--sensor-error", "battery=800"), False),
    "CubeSat, margins": ((_CUBESAT, *_FLIGHT, "--margins"), True),
    "tank": ((_TANK, *_PUMP), True),
    "tank, margins": ((_TANK, *_PUMP, "--margins"), True),
    "tank, as two stores": ((f"{_TANK}:mirrored", *_PUMP_AND_ROOM), True),
    "a drain over 2,178 steps": ((_CASES / "orbit.prism", _CASES / "orbit-low.csv", "--cap", 10000), False),
    "one play of 77,221 steps": ((_CASES / "three-stores.json", _CASES / "three-stores.csv"), True),
}


def _bins(folder: Path, width: int) -> Path:
    lows = range(0, 2000, width)
    bins = (f"*,battery>={low} & battery<{low + width},{'generator' if low < 1180 else 'idle'}" for low in lows)
    (folder / "bins.csv").write_text("\n".join(["state,when,action", "*,period=3,generator", *bins, "*,,idle"]))
    return folder / "bins.csv"


def _ring(folder: Path, states: int) -> tuple[Path, Path]:
    """A day in so many steps, of which the first half is sunny, and a rule with one threshold."""
    (folder / "day.prism").write_text(
        f"mdp module day t : [0..{states - 1}]; [work] true -> (t'=mod(t+1, {states}));"
        f" [rest] true -> (t'=mod(t+1, {states})); endmodule"
        f' rewards "battery" t < {states // 2} : 7; true : -2; [work] true : -4; endrewards'
    )
    (folder / "day.csv").write_text(f"state,when,action\n*,battery < {states + 10},rest\n*,,work\n")
    return folder / "day.prism", folder / "day.csv"


def rules(options: Namespace, folder: Path) -> None:
    heading("Rules on plants", "check", "s", "MiB", "ratio to start-up")
    start_up = megcert("info", _CASES / "orbit.prism").seconds
    rows = _ROWS | {"1,000 rows": ((_CASES / "microgrid.prism", _bins(folder, 2), "--cap", "2000,10"), True)}
    for name, (words, accepted) in rows.items():
        run = megcert("check", *words, "--timeout", 120)
        agree(run.json["accepted"], accepted, name)
        row(name, run.seconds, run.mebibytes, run.seconds / start_up)
    heading("Ten times as much", "of", "s", "s with ten times as many", "ratio")
    sizes = {
        "100 rows": lambda k: (_CASES / "microgrid.prism", _bins(folder, 20 // k), "--cap", "2000,10"),
        "5,000 states": lambda k: (*_ring(folder, 5000 * k), "--cap", 20000 * k),
    }
    for name, words in sizes.items():
        small, large = (megcert("check", *words(k)) for k in (1, 10))
        agree((small.json["accepted"], large.json["accepted"]), (True, True), name)
        row(name, small.seconds, large.seconds, large.seconds / small.seconds)


def search(options: Namespace, folder: Path) -> None:
    """The backward search alone, on the CubeSat. The yardstick takes `backward RANGES ERROR`."""
    if not options.slabs:
        return
    heading("The backward search", "ranges", "sensor error", "s", "yardstick, s", "ratio")
    for is_ranged, error in ((False, 0), (True, 0), (True, 100), (True, 800)):
        given = Given(cap=cubesat.CAPS, sensor_error={"battery": error})
        game = posed(cubesat.ranged() if is_ranged else cubesat.game(), given)
        space = RuleSearch(game, places_of(game, kind_of(load(_CUBESAT, function="flight")).bound(game))).space()
        ours = call(lambda space=space: sum(Closure(space, space.failing).sweep()))
        theirs = process(options.slabs, "backward", int(is_ranged), error).seconds
        row("yes" if is_ranged else "no", error, ours, theirs, ours / theirs)
