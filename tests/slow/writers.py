"""writers.py COMMAND [WORD]: binary files between Schurly and the programs that really write them.

Each writer makes files in the working folder. It yields each FILE with the matrix that it must
give, or with words that its refusal must hold.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import h5py
import hdf5storage
import numpy as np
import scipy.io
import scipy.sparse as sp
from numpy.typing import ArrayLike

Cases = Iterator[tuple[str, Any]]

COMMAND = sys.argv[1].split()
A = np.array([[1.5, 0, 3, 0, 0, -7], [0, 0, 0, 0, 0, 0], [4, 5, 0, 0, 2, 0], [0, -1, 0, 0, 0, 9]])
Z = A + 2j * A[::-1]
LARGE = np.random.default_rng(1).standard_normal((420, 390))
THIN = LARGE * (LARGE > 0.5)


def convert(source: str, target: str) -> subprocess.CompletedProcess[str]:
    words = [*COMMAND, "convert", source, "-o", target, "--block", "5"]
    return subprocess.run(words, capture_output=True, text=True, errors="replace", check=False)


def write(matrix: ArrayLike, target: str) -> None:
    np.save("ours.npy", matrix)
    done = convert("ours.npy", target)
    assert done.returncode == 0, done.stderr


def octave(script: str) -> None:
    scipy.io.savemat("given.mat", {"A": A, "Z": Z})
    subprocess.run(["octave", "-qf", "--eval", f"load given.mat; {script}"], check=True)


def numpy_archives() -> Cases:
    arrays = {"A": A, "Z": Z.astype(">c8"), "L": LARGE, "F": np.asfortranarray(LARGE), "v": A[0]}
    others = {"cube": np.ones((2, 2, 2)), "words": np.array(["a"]), "S": sp.csr_matrix(A)}
    for save in np.savez, np.savez_compressed:
        save("a.npz", **arrays, **others)
        for name, array in arrays.items():
            yield f"a.npz:{name}", array.reshape(len(array), -1)
        yield from {"a.npz": "name one", "a.npz:cube": "3 dim", "a.npz:S": "save_npz"}.items()
    with mock.patch("zipfile.ZIP64_LIMIT", 10), mock.patch("zipfile.ZIP_FILECOUNT_LIMIT", 1):
        np.savez_compressed("wide.npz", A=A, B=A.T, Z=Z)
    yield "wide.npz:Z", Z
    for file in "a.npz", "wide.npz":
        write(LARGE * 1j, f"{file}:A")
        write(A, file)
        with np.load(file) as f, zipfile.ZipFile(file) as archive:
            assert archive.testzip() is None and f.files.count("A") == 1
            assert all(map(np.array_equal, (f["A"], f["X"], f["Z"]), (LARGE * 1j, A, Z)))
    with zipfile.ZipFile("bzip.npz", "w", zipfile.ZIP_BZIP2) as archive:
        archive.write("ours.npy")
    yield "bzip.npz", "another method"


def scipy_sparse() -> Cases:
    layouts = [sp.csr_matrix, sp.csc_array, sp.coo_matrix, sp.dia_array, sp.bsr_matrix]
    for compressed, dense in (False, Z), (True, A.T.astype("i2")), (True, THIN), (False, 0 * A):
        for layout in layouts:
            sp.save_npz("s.npz", layout(dense), compressed)
            yield "s.npz", dense
    for s in sp.bsr_matrix(Z, blocksize=(2, 3)), sp.dia_matrix(Z):
        for order in "CF":
            s.data = s.data.copy(order)
            sp.save_npz("s.npz", s)
            yield "s.npz", Z
    for layout in sp.coo_array, sp.csr_array:
        sp.save_npz("s.npz", layout(A[0]))
        yield "s.npz", A[:1].T
    s = sp.coo_array(([1, 2, 3], ([0, 0, 1], [2, 2, 0])))
    for coords in np.array(s.coords), np.asfortranarray(s.coords):
        np.savez("s.npz", format="coo", shape=s.shape, data=s.data, coords=coords)
        yield "s.npz", s.toarray()
    write(A, "s.npz")
    yield from {"s.npz:X": A, "s.npz:sparse": s.toarray()}.items()
    for dense in Z, THIN, 0 * A:
        write(dense, "sparse-npz:s.npz")
        assert np.array_equal(sp.load_npz("s.npz").toarray(), dense)


def matlab_workspace(file: str, has_sparse: bool = True) -> Cases:
    """What the next three writers put into one file."""
    members = {"Z": Z, "s.A": A, "s.inner.Z": Z, "c{2}": A, "many(2).A": A.T, "Ts": [[0.5]]}
    members |= {"flags": A > 0, "small": A.astype("i1"), "none": np.zeros((0, 3))}
    members |= {"S": A, "s.inner.S": Z} if has_sparse else {}
    for name, matrix in members.items():
        yield f"{file}:{name}", matrix
    yield from {f"{file}:s": "a struct", f"{file}:cube": "3 dim", f"{file}:c{{1}}": "text"}.items()
    yield file, "name one"


def python_workspace(has_sparse: bool) -> dict[str, Any]:
    cell = np.empty(2, object)
    cell[:] = "words", A
    many = np.array([(A,), (A.T,)], [("A", object)])
    inner = {"Z": Z, "S": sp.csc_matrix(Z)} if has_sparse else {"Z": Z}
    variables = {"s": {"name": "x", "inner": inner, "A": A}, "c": cell, "many": many, "Z": Z}
    variables |= {"Ts": 0.5, "flags": A > 0, "small": A.astype("i1"), "none": np.zeros((0, 3))}
    return (
        variables | {"cube": np.ones((2, 2, 2))} | ({"S": sp.csc_matrix(A)} if has_sparse else {})
    )


def scipy_matlab() -> Cases:
    for compressed in False, True:
        scipy.io.savemat("w.mat", python_workspace(True), do_compression=compressed)
        yield from matlab_workspace("w.mat")
        problem = {"title": "t", "A": sp.csc_matrix(THIN * (1 + 1j)), "id": 3, "b": LARGE * 1j}
        scipy.io.savemat("p.mat", {"Problem": problem}, do_compression=compressed)
        yield from {"p.mat:Problem.A": THIN * (1 + 1j), "p.mat:Problem.b": LARGE * 1j}.items()
    write(A, "w.mat:s")
    kept = scipy.io.loadmat("w.mat")
    assert np.array_equal(kept["s"], A) and np.array_equal(kept["Z"], Z)
    scipy.io.savemat(
        "4.mat", {"t": "x", "Z": Z, "S": sp.coo_matrix(Z), "I": A.astype("i2")}, format="4"
    )
    yield from {"4.mat:Z": Z, "4.mat:S": Z, "4.mat:I": A.astype("i2")}.items()


def hdf5storage_matlab() -> Cases:
    hdf5storage.savemat("h.mat", python_workspace(False))
    yield from matlab_workspace("h.mat", has_sparse=False)
    hdf5storage.savemat("large.mat", {"L": LARGE * (1 + 2j)})
    yield "large.mat", LARGE * (1 + 2j)
    write(Z, "h.mat:s")
    assert np.array_equal(hdf5storage.loadmat("h.mat", variable_names=["s"])["s"], Z)


def octave_files() -> Cases:
    octave("""f = @(x) x; s.name = "x"; s.f = f; s.logical = sparse(A > 0); s.inner.Z = Z;
        s.inner.S = sparse(Z); s.A = A; c = {"words", A}; many(1).A = A; many(2).A = A';
        Ts = 0.5; flags = A > 0; small = int8(fix(A)); none = zeros(0, 3); S = sparse(A);
        cube = ones(2, 2, 2); r = 0:0.1:0.3; w = single(1 + 2i);
        zero = sparse(2, 3); D = 2 * eye(2);
        save -hdf5 o.h5; save -hdf5 one.mat A; save -binary b.mat A; save -ascii t.mat A;
        save -v4 4.mat Z S; clear f; s = rmfield(s, "f"); save -v6 6.mat; save -v7 7.mat""")
    for file in "o.h5", "6.mat", "7.mat":
        yield from matlab_workspace(file)
        more = {"r": [[0, 0.1, 0.2, 0.3]], "zero": np.zeros((2, 3))}
        for name, matrix in (more | {"D": 2 * np.eye(2), "s.logical": A > 0}).items():
            yield f"{file}:{name}", matrix
    yield from {"o.h5:/A": A, "o.h5:/A/value": A, "o.h5:f": "function handle"}.items()
    yield from {"o.h5:w": "garbles", "7.mat:w": [[1 + 2j]]}.items()
    yield from {"one.mat": A, "t.mat": A, "b.mat": "-binary", "4.mat:S": A, "4.mat:Z": Z}.items()
    write(2 * Z, "7.mat:S")
    octave("load 7.mat; exit(!isequal(S, 2 * Z) || !isequal(s.A, A))")


def h5py_files() -> Cases:
    chunks = [(1, 1), (7, 11), (420, 1), (1, 390), (420, 390), (400, 380), (420, 100), (500, 500)]
    with h5py.File("c.h5", "w") as f:
        for k, chunk in enumerate(chunks):
            for way in None, "gzip":
                options = {"chunks": chunk, "compression": way, "maxshape": (None, None)}
                f.create_dataset(f"{way}/{k}", data=LARGE[: 420 if k else 9], **options)
        f.create_dataset("Z", data=LARGE * 1j, compression="gzip", shuffle=True, fletcher32=True)
        f.create_dataset("v", data=LARGE.ravel(), chunks=(150000,), compression="gzip")
        f.create_dataset("lzf", data=A, compression="lzf")
        f["half"], f["one"], f["soft"] = A.astype("f2"), 2.5, h5py.SoftLink("/half")
    with h5py.File("link.h5", "w") as f:
        f["far"] = h5py.ExternalLink("c.h5", "/Z")
        f.flush()
        yield "link.h5:/far", "open for writing"
    for k in range(len(chunks)):
        for way in None, "gzip":
            yield f"c.h5:/{way}/{k}", LARGE[: 420 if k else 9]
    yield from {"c.h5:Z": LARGE * 1j, "link.h5:/far": LARGE * 1j, "c.h5:/lzf": '"lzf"'}.items()
    yield from {"c.h5:/v": LARGE.reshape(-1, 1), "c.h5:/soft": A, "c.h5:/one": [[2.5]]}.items()


PETSC_SCRIPT = """
import numpy as np
from petsc4py import PETSc
a = np.load("given.npy")
def save(file, *objects, format=PETSc.Viewer.Format.DEFAULT):
    viewer = PETSc.Viewer().createBinary(file, "w")
    viewer.pushFormat(format)
    for each in objects:
        each.view(viewer)
    viewer.destroy()
dense = PETSc.Mat().createDense(a.shape, array=np.asfortranarray(a))
dense.assemble()
sparse = PETSc.Mat().createAIJ(a.shape, nnz=a.shape[1])
for i, j in zip(*a.nonzero()):
    sparse[i, j] = a[i, j]
sparse.assemble()
vector = PETSc.Vec().createWithArray(a[0].copy())
save("sparse.dat", sparse)
save("dense.petsc", dense)
save("native", dense, format=PETSc.Viewer.Format.NATIVE)
save("system.bin", sparse, PETSc.IS().createGeneral([1, 0]), vector)
"""


def petsc_files() -> Cases:
    builds = sorted(Path("/usr/lib/petscdir").glob("petsc*.*/*"))
    assert len(builds) == 4, builds
    for build in builds:
        a = Z if build.name.endswith("complex") else A
        np.save("given.npy", a)
        settings = {"PETSC_DIR": str(build), "PYTHONPATH": f"{build}/lib/python3/dist-packages"}
        subprocess.run(
            ["/usr/bin/python3", "-c", PETSC_SCRIPT], env=os.environ | settings, check=True
        )
        yield from dict.fromkeys(["sparse.dat", "dense.petsc", "native", "system.bin"], a).items()
        yield "system.bin:Vec1", a[:1].T


def fault_in(file: str, wanted: ArrayLike) -> str:
    done = convert(file, "got.npy")
    if isinstance(wanted, str):
        return "" if done.returncode == 2 and wanted in done.stderr else f"said {done.stderr}"
    if done.returncode != 0:
        return done.stderr
    return "" if np.array_equal(np.load("got.npy"), wanted) else f"gave {np.load('got.npy')}"


def main() -> int:
    warnings.simplefilter("ignore", sp.SparseEfficiencyWarning)
    writers = [numpy_archives, scipy_sparse, scipy_matlab, hdf5storage_matlab]
    faults = []
    for writer in [*writers, octave_files, h5py_files, petsc_files]:
        if "".join(sys.argv[2:]) not in writer.__name__:
            continue
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            for file, wanted in writer():
                faults.append(fault_in(file, wanted))
                if faults[-1]:
                    print(f"{writer.__name__}, {file}: {faults[-1]}", flush=True)
    print(f"{faults.count('')} of {len(faults)} files are right")
    return int(any(faults))


if __name__ == "__main__":
    sys.exit(main())
