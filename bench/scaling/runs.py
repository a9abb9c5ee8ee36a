"""The four problems, and running them to count or to time. Each run leaves a JSON file."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BLOCK = 32
FLOPS = ("product", "stream", "kernel", "window")
BYTES = ("direct", "collective")

Ledger = dict[str, dict[str, float]]
"""Amounts by phase and kind of cost, as in ledger.h."""


@dataclass(frozen=True)
class Problem:
    command: str
    method: str
    operands: tuple[str, ...]

    def files(self, n: int) -> list[str]:
        return [f"gallery:{operand.format(n=n, inputs=n // 4)}" for operand in self.operands]


PROBLEMS = (
    Problem("schur", "auto", ("random:{n}",)),
    Problem("sqrt", "schur", ("random:{n}:shift=2",)),
    Problem("lyap", "auto", ("random:{n}:shift=-2", "spd:{n}")),
    Problem("care", "doubling", ("random:{n}:shift=-1", "random:{n}x{inputs}:seed=1", "spd:{n}")),
)


def total(ledger: Ledger, kinds: tuple[str, ...], phase: str | None = None) -> float:
    phases = ledger.values() if phase is None else [ledger.get(phase, {})]
    return sum(amounts.get(kind, 0) for amounts in phases for kind in kinds)


@dataclass(frozen=True)
class Count:
    n: int
    ledgers: list[Ledger]
    path: Ledger
    peak_bytes: float

    @property
    def ranks(self) -> int:
        return len(self.ledgers)

    def mean(self, kinds: tuple[str, ...], phase: str | None = None) -> float:
        return sum(total(ledger, kinds, phase) for ledger in self.ledgers) / self.ranks

    def most(self, kinds: tuple[str, ...], phase: str | None = None) -> float:
        return max(total(ledger, kinds, phase) for ledger in self.ledgers)


@dataclass(frozen=True)
class Timing:
    seconds: float
    phases: dict[str, float]


class OutOfTime(Exception):
    pass


@dataclass(frozen=True)
class Lab:
    build: Path
    folder: Path
    """A run whose file is here already is not repeated."""
    deadline: float
    """No run starts after this, by time.monotonic()."""

    def _output(self, name: str, ranks: int, words: list[str]) -> Any:  # noqa: ANN401
        path = self.folder / f"{name}.json"
        if not path.exists():
            if time.monotonic() > self.deadline:
                raise OutOfTime
            print(name, file=sys.stderr, flush=True)
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
            options = ["--oversubscribe", "--mca", "pml", "ob1"]
            if ranks > 2:
                options += ["--bind-to", "none", "--mca", "mpi_yield_when_idle", "1"]
            command = ["mpirun", "-n", str(ranks), *options, str(self.build / words[0]), *words[1:]]
            output = subprocess.check_output(command, env=environment, stdin=subprocess.DEVNULL)
            path.write_bytes(output)
        return json.loads(path.read_bytes())

    def count(self, problem: Problem, n: int, ranks: int) -> Count:
        words = ["bench/scaling/scaling_count", problem.command, problem.method, str(BLOCK)]
        name = f"count-{problem.command}-{n}-{ranks}"
        found = self._output(name, ranks, words + problem.files(n))
        count = Count(n, found["ranks"], found["path"], found["peak_bytes"])
        # The reduction's flops are known, so they show whether a kernel has escaped the counter.
        # Its blocked form adds a share that falls as 1 / n.
        flops = ranks * count.mean(FLOPS, "hessenberg") / (10 / 3 * n**3)
        if "hessenberg" in count.path and (flops < 0.98 or (ranks == 1 and flops > 1 + 256 / n)):
            sys.exit(f"{name} has {flops:.2f} of the Hessenberg reduction's flops; see flops.c")
        return count

    def timing(self, problem: Problem, n: int, ranks: int, repeats: int) -> Timing:
        """The fastest run of the command itself."""
        words = ["schurly", problem.command, *problem.files(n), "--block", str(BLOCK)]
        words += ["--quiet", "--report", "-"]
        if problem.method != "auto":
            words += ["--method", problem.method]
        if problem.command == "schur":
            words += ["--vectors", str(self.folder / "z.npy")]
        reports = [
            self._output(f"time-{problem.command}-{n}-{ranks}-{repeat}", ranks, words)["seconds"]
            for repeat in range(repeats)
        ]
        (self.folder / "z.npy").unlink(missing_ok=True)
        fastest = min(reports, key=lambda seconds: seconds["solve"])
        return Timing(fastest["solve"], fastest["phases"])

    def pairs(self, n: int, ranks: int) -> int:
        """Of shifts, in a QR sweep."""
        program = self.build / "bench/scaling/scaling_pairs"
        return int(subprocess.check_output([str(program), str(n), str(ranks)]))

    def link(self) -> tuple[float, float]:
        """The seconds for a message, and for a byte."""
        found = self._output("link", 2, ["bench/scaling/scaling_link"])
        return found["message"], found["byte"]
