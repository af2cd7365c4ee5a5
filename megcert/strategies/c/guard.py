"""Compiles the user's file and runs it at the ends of the cases. It guards the reader, and no proof depends on it."""

import os
import struct
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from arena import limits
from arena.errors import Fault, InputError, LimitReached, counted, printable, shown
from arena.integers import Array
from megcert.strategies.c.datatypes import Floating, Integer
from megcert.strategies.c.platforms import Target
from megcert.strategies.c.preprocessor import Files
from megcert.strategies.c.reading import Reading
from megcert.strategies.c.tours import Tours, Trial

_WORD = "typedef union { long long whole; double real; } megcert_word;\n"

# Each tour runs in a process of its own, which starts with the static variables as the file initializes them.
_DRIVER = """
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
long long megcert_call(const megcert_word *);
int main(void) {
  for (long long calls; fread(&calls, sizeof calls, 1, stdin) == 1;) {
    int status = 1;
    megcert_word *words = malloc(sizeof *words * WIDTH * calls);
    if (!words || fread(words, sizeof *words * WIDTH, calls, stdin) != (size_t)calls) return 2;
    pid_t child = fork();
    if (child == 0) {
      alarm(SECONDS);
      for (long long at = 0; at < calls; at++) {
        long long result = megcert_call(words + WIDTH * at);
        fwrite(&result, sizeof result, 1, stdout);
      }
      _exit(fflush(stdout) != 0);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) return 2;
    if (status) return 1;
    free(words);
  }
  return 0;
}
"""
_OPTIONS = "-std=gnu11", "-O0", "-w", "-ffp-contract=off", "-fgnu89-inline", "-ffunction-sections", "-fdata-sections"
_WITHOUT_UNUSED = "-Wl,-dead_strip" if sys.platform == "darwin" else "-Wl,--gc-sections"  # those may call the hardware


class _NotRun(Exception):
    """Says why."""


def guarded(readings: Sequence[Reading], files: Files) -> str:
    """What was confirmed, or why nothing was. The readings agree, and one for a platform like this machine is tried."""
    try:
        reading = next((each for each in readings if _is_like_here(each.compiled.target)), None)
        if reading is None:
            raise _NotRun("this machine's C has other widths")
        tours = Tours(reading.calls.answers)
        with tempfile.TemporaryDirectory(prefix="megcert-") as folder:
            _confirm(reading, list(tours.planned()), _built(reading, files, Path(folder)))
    except (_NotRun, OSError) as why:
        return printable(f"not run, since {why}")
    if tours.left_out:
        return f"the compiled function agrees at {tours.wanted - tours.left_out:,} of {tours.wanted:,} ends of cases"
    return f"the compiled function agrees at both ends of each case ({counted(tours.wanted, 'call')})"


def _is_like_here(target: Target) -> bool:
    """Options can set the sign of char and the size of an enum, and nothing else."""
    platform, word = target.platform, 8 * struct.calcsize("l")
    fast = (8, word, word) if sys.platform == "linux" else (8, 16, 32)
    here = {"long": word, "size_t": word, "fast": fast}
    is_same = all(getattr(platform, trait) == here[trait] for trait in target.noted if trait in here)
    return platform.int_bits == 32 and is_same and not (platform.enum == "int" and "enum" in target.noted)


def _built(reading: Reading, files: Files, folder: Path) -> Path:
    """Compiles copies of the texts that were read, so that the files may change meanwhile."""
    function, platform = reading.function, reading.compiled.target.platform
    compiler = os.environ.get("CC", "cc").split()
    if not compiler:
        raise _NotRun("CC is empty")
    copies = folder / "copies"
    for path, text in files.texts.items():
        (copy := copies / os.path.abspath(path).lstrip(os.sep)).parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, encoding="utf-8")
    members = ("real" if isinstance(each.type, Floating) else "whole" for each in function.parameters)
    arguments = ", ".join(f"megcert_words[{at}].{member}" for at, member in enumerate(members))
    caller = copies / os.path.dirname(os.path.abspath(files.main)).lstrip(os.sep) / "megcert-caller.c"
    caller.write_text(
        f"{files.texts[files.main]}\n\n#undef whole\n#undef real\n{_WORD}"
        f"long long megcert_call(const megcert_word *megcert_words) {{ return {function.name}({arguments}); }}\n",
        encoding="utf-8",
    )
    sizes = f"#define WIDTH {len(function.parameters) + 1}\n#define SECONDS {limits.GUARD_SECONDS + 1}\n"
    (folder / "driver.c").write_text(sizes + _WORD + _DRIVER)
    own = "-Dmain=megcert_main", f"-f{platform.char}-char", *(["-fshort-enums"] if platform.enum == "short" else [])
    if _ran([*compiler, "-c", "driver.c"], folder).returncode:
        raise _NotRun(f"{compiler[0]} cannot build a program for this machine")
    if (compiling := _ran([*compiler, *_OPTIONS, *own, "-c", "-o", "caller.o", str(caller)], folder)).returncode:
        said = compiling.stderr.decode(errors="replace").replace(str(caller), files.main).replace(str(copies), "")
        first = next((line for line in said.splitlines() if "error" in line), said)[:300]
        raise InputError(
            f"{compiler[0]} does not compile it: {first}", "mend it, or set CC to nothing to skip the guard"
        )
    if _ran([*compiler, _WITHOUT_UNUSED, "-o", "guard", "driver.o", "caller.o", "-lm"], folder).returncode:
        raise _NotRun("the file does not link on its own")
    return folder / "guard"


def _ran(command: Sequence[str], folder: Path, given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(command, input=given, cwd=folder, capture_output=True, timeout=limits.GUARD_SECONDS)
    except OSError as error:
        raise _NotRun(f"{os.path.basename(command[0])} cannot be started: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise LimitReached(f"compiling or running the C function took more than {limits.GUARD_SECONDS} s") from None


def _confirm(reading: Reading, tours: Sequence[Sequence[Trial]], program: Path) -> None:
    trials = [trial for tour in tours for trial in tour]
    if not trials:
        return
    columns = reading.parameters.at_points([each.combination for each in trials], [each.levels for each in trials])
    words = np.stack([*map(_words, columns), np.zeros(len(trials), dtype=np.uint64)], axis=1)
    parts = np.split(words, np.cumsum([len(tour) for tour in tours])[:-1])
    ran = _ran([str(program)], program.parent, b"".join(struct.pack("q", len(each)) + each.tobytes() for each in parts))
    if ran.returncode == 2:
        raise _NotRun("the system would not start it")
    is_signed = isinstance(result := reading.function.result, Integer) and (result.signed or result.bits < 64)
    found = np.frombuffer(ran.stdout[: len(ran.stdout) // 8 * 8], dtype=np.int64 if is_signed else np.uint64).tolist()
    for at, (value, trial) in enumerate(zip(found, trials, strict=False)):
        if value != trial.ending.value:
            arguments = ", ".join(str(column[at]) for column in columns)
            call, place = f"{reading.function.name}({arguments})", trial.ending.places[0]
            read = f"{place.named_from(reading.compiled.main)} returns {trial.ending.value}"
            raise Fault(
                f"compiled, {call} returns {value}, but as megcert reads {shown(reading.compiled.main)}, {read}"
            )
    if ran.returncode or len(found) != len(trials):
        raise Fault(f"compiled, {reading.function.name}() stops on a call whose result megcert reads as defined")


def _words(column: Array) -> Array:
    if column.dtype == object:
        return np.array([each % (1 << 64) for each in column.tolist()], dtype=np.uint64)
    return column.view(np.uint64)
