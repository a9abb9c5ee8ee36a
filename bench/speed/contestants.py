"""Runs one side once, and checks its answer."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from checks import RESIDUALS
from rows import Row

WORST_RESIDUAL = 1e-9


@dataclass(frozen=True)
class Run:
    seconds: float
    residual: float
    resident_bytes: float  # of all ranks together
    cores: str  # ranks x threads
    blas: str
    method: str = ""
    phases: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Bench:
    build: Path
    scratch: Path
    ranks: int

    def launch(self, ranks: int, program: str, *words: object) -> tuple[dict[str, Any], str]:
        """A program's JSON, and the BLAS kernel that it announced."""
        command = ["mpirun", "-n", str(ranks), str(self.build / program), *map(str, words)]
        settings = {**os.environ, "OPENBLAS_VERBOSE": "2", "OPENBLAS_NUM_THREADS": "1"}
        done = subprocess.run(command, env=settings, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{program} failed: {done.stderr.strip()}")
        kernels = [line[6:] for line in done.stderr.splitlines() if line.startswith("Core: ")]
        return json.loads(done.stdout), f"system OpenBLAS {kernels[0]}" if kernels else "unknown"

    def files(self, row: Row) -> list[Path]:
        return [self.scratch / f"input{k}.npy" for k in range(len(row.inputs))]

    def prepare(self, row: Row) -> None:
        for name, file in zip(row.inputs, self.files(row), strict=True):
            source = "gallery:" + name.format(n=row.n, quarter=row.n // 4)
            self.launch(self.ranks, "schurly", "convert", source, "-o", file, "--report", "-")

    def residual(self, row: Row) -> float:
        outputs = sorted(self.scratch.glob("output?.npy"))
        value = RESIDUALS[row.command](*map(np.load, self.files(row) + outputs))
        for file in outputs:
            file.unlink()
        return value

    def schurly(self, row: Row, ranks: int) -> Run:
        outputs = ["-o", self.scratch / "output0.npy"]
        if row.command == "schur":
            outputs += ["--vectors", self.scratch / "output1.npy"]
        words = [row.command, *self.files(row), *outputs, "--report", "-"]
        report, blas = self.launch(ranks, "schurly", *words)
        seconds, resident = report["seconds"], ranks * report["peak_resident_bytes_per_rank"]
        cores = f"{ranks}x{report['threads']}"
        return Run(
            seconds["solve"], self.residual(row), resident, cores, blas, report["method"],
            seconds["phases"],
        )  # fmt: skip

    def program(self, ranks: int, name: str, *words: object) -> Run:
        told, blas = self.launch(ranks, f"bench/speed/{name}", *words)
        cores = f"{ranks}x{told['threads']}"
        return Run(told["seconds"], told["residual"], told["bytes"], cores, blas)

    def peer(self, name: str, row: Row) -> Run:
        script = Path(__file__).with_name("peer.py")
        command = [sys.executable, script, name, self.scratch / "output", *self.files(row)]
        settings = {**os.environ, "OPENBLAS_NUM_THREADS": str(self.ranks)}
        told = json.loads(subprocess.check_output(list(map(str, command)), env=settings))
        cores = f"1x{told['threads']}"
        return Run(told["seconds"], self.residual(row), told["bytes"], cores, told["blas"])

    def run(self, side: str, row: Row) -> Run:
        ranks = 1 if side == "one-rank" else self.ranks
        if side == "pdgemm":
            run = self.program(ranks, "stage_rates", side, row.n)
        elif row.command.startswith("stage:"):
            run = self.program(ranks, "stage_rates", row.command.removeprefix("stage:"), row.n)
        elif side == "scalapack":
            run = self.program(ranks, "scalapack_schur", *self.files(row))
        elif side in ("schurly", "one-rank"):
            run = self.schurly(row, ranks)
        else:
            run = self.peer(side, row)
        if not run.residual <= WORST_RESIDUAL:
            raise RuntimeError(f"{side} is wrong on {row.title}: residual {run.residual:.1e}")
        return run
