"""Puts first inputs for the fuzzers of binary files into the folders npy, npz, mat and petsc."""

import io
import struct
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import scipy.io
import scipy.sparse as sp

A = np.array([[1.5, 0, 3, 0], [0, -2, 0, 4]])
Z = A + 1j * A[::-1]
# The last byte of an input: see container.h.
CHOICES = [*range(12), *range(129, 137)]


def saved(write: Callable[..., None], *arguments: object, **options: object) -> bytes:
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue()


def npy() -> Iterator[bytes]:
    for array in A, Z.T, A[0].astype(">f2"), A > 0, np.array("word"):
        yield saved(np.save, array)


def npz() -> Iterator[bytes]:
    for save in np.savez, np.savez_compressed:
        yield saved(save, X=A.T, A=A, Z=Z.astype(">c8"), s=np.array("word"))
    with mock.patch.object(zipfile, "ZIP64_LIMIT", 10):
        yield saved(np.savez, X=A, A=A)
    for layout in sp.csr_array, sp.csc_array, sp.coo_array, sp.dia_array, sp.bsr_array:
        s = layout(Z)
        yield saved(sp.save_npz, s, compressed=False)
        if s.data.ndim > 1:
            s.data = np.asfortranarray(s.data)
            yield saved(sp.save_npz, s, compressed=False)
    for s in sp.coo_array(A), sp.coo_array(A[0]):
        yield saved(np.savez, format="coo", shape=s.shape, data=s.data, coords=s.coords)


def mat() -> Iterator[bytes]:
    cell = np.empty(2, object)
    cell[:] = "word", A
    structs = np.array([(A,), (Z,)], [("A", object)])
    plain = {"X": A, "A": A.astype("i2"), "Z": Z, "S": sp.csc_array(Z), "s": "word"}
    files: list[dict[str, Any]] = [plain, {"S": sp.csc_array(A > 0)}, {"s": cell}, {"s": structs}]
    for variables in *files, {"s": {"A": A, "s": {"A": Z}}, "A": 0.5}:
        for compressed in False, True:
            yield saved(scipy.io.savemat, variables, do_compression=compressed)
    yield saved(scipy.io.savemat, plain, format="4")


def petsc() -> Iterator[bytes]:
    for integer, number in ("i", ">f8"), ("q", ">c16"), ("i", ">f4"):
        s = sp.csr_array(A)
        head = 1211216, *A.shape, s.nnz, *np.diff(s.indptr), *s.indices
        yield struct.pack(f">{len(head)}{integer}", *head) + s.data.astype(number).tobytes()
        for sizes in (1211216, *A.shape, -1), (1211218, 1, 0, 1211214, A.size):
            yield struct.pack(f">{len(sizes)}{integer}", *sizes) + A.astype(number).tobytes()


for make in npy, npz, mat, petsc:
    folder = Path(make.__name__)
    folder.mkdir(exist_ok=True)
    endings = [b""] if make is npy else [bytes([choice]) for choice in CHOICES]
    for k, seed in enumerate(file + ending for file in make() for ending in endings):
        (folder / f"seed-{k}").write_bytes(seed)
