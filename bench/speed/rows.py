"""What is compared with what, and the ratio of the peer's time to ours that we aim for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    peers: tuple[str, ...]  # the fastest of them counts
    ratio: float | None


@dataclass(frozen=True)
class Row:
    title: str
    command: str  # of schurly, or "stage:NAME" of stage_rates
    n: int
    inputs: tuple[str, ...]  # gallery names, with {n} and {quarter}
    flops: float  # times n^3: the textbook count of the usual method, for the share of GEMM's rate
    targets: tuple[Target, ...]


RANDOM = "random:{n}"
SHIFTED = "random:{n}:shift=2"
CARE = (RANDOM, "random:{n}x{quarter}:seed=1", "identity:{n}")
ONE_RANK = Target(("one-rank",), 1.7)
REAL_SCHUR = (Target(("scalapack",), 2.5), Target(("lapack-schur",), 1.2))
SQRT = Target(("scipy-sqrt", "octave-sqrt"), 1.3)
COMPLEX_SCHUR = Target(("lapack-schur",), 1.2)
STAGE = (Target(("pdgemm",), 0.6),)

ROWS = (
    Row("real Schur", "schur", 2000, (RANDOM,), 25, REAL_SCHUR),
    Row("real Schur", "schur", 4000, (RANDOM,), 25, (*REAL_SCHUR, ONE_RANK)),
    Row("complex Schur", "schur", 1000, (RANDOM + ":complex",), 100,
        (Target(("scalapack",), 3), COMPLEX_SCHUR)),
    Row("complex Schur", "schur", 2000, (RANDOM + ":complex",), 100, (COMPLEX_SCHUR,)),
    Row("sqrt", "sqrt", 2000, (SHIFTED,), 28.3, (SQRT,)),
    Row("sqrt", "sqrt", 4000, (SHIFTED,), 28.3, (SQRT, ONE_RANK)),
    Row("sqrt, definite", "sqrt", 4000, ("spd:{n}",), 6, (Target(("eigh-sqrt",), 1),)),
    Row("exp", "exp", 2000, (RANDOM + ":scale=4",), 18.7,
        (Target(("scipy-exp", "octave-exp"), 1.2),)),
    Row("log", "log", 2000, (SHIFTED,), 32, (Target(("scipy-log", "octave-log"), 2),)),
    Row("lyap", "lyap", 2000, (RANDOM + ":shift=-2", "spd:{n}:seed=1"), 32,
        (Target(("slicot-lyap",), 6),)),
    Row("care", "care", 1000, CARE, 200, (Target(("slicot-care",), 2.5),)),
    Row("care", "care", 4000, CARE, 200, (ONE_RANK,)),
    # A yardstick for what a second rank gains on this machine.
    Row("product", "stage:multiply", 4000, (), 2, (Target(("one-rank",), None),)),
    Row("triangular sqrt", "stage:sqrt", 4000, (), 1 / 3, STAGE),
    Row("triangular Sylvester", "stage:sylvester", 4000, (), 2, STAGE),
    Row("triangular Lyapunov", "stage:lyapunov", 4000, (), 1, STAGE),
)  # fmt: skip
