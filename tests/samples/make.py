"""Makes the samples in this folder, with NumPy, SciPy, hdf5storage and Octave themselves.

All hold the matrices A and Z of tests/samples.h, under the names that the tests ask for.
"""

import os
import subprocess
import zipfile
from pathlib import Path
from unittest import mock

import hdf5storage
import numpy as np
import scipy.io
import scipy.sparse as sp

os.chdir(Path(__file__).parent)
A = np.array([[1, -2, 0], [4, 5, 6]], float)
Z = A + 2j * A[::-1]

with mock.patch.multiple(zipfile, ZIP64_LIMIT=10, ZIP_FILECOUNT_LIMIT=1):
    np.savez_compressed("zip64.npz", Z=np.asfortranarray(Z), kept=A.astype(">i2"), text="words")
np.savez("savez.npz", Z=Z, kept=A, cube=np.ones((2, 2, 2)))
sp.save_npz("csr.npz", sp.csr_matrix(Z))
sp.save_npz("csc.npz", sp.csc_array(Z), compressed=False)
sp.save_npz("coo.npz", sp.coo_array(Z))
sp.save_npz("dia.npz", sp.dia_array(Z))
sp.save_npz("bsr.npz", sp.bsr_array(Z, blocksize=(2, 1)))

cell = np.empty(2, object)
cell[:] = "words", A
many = np.array([(Z,), (A,)], [("A", object)])
workspace = {"s": {"A": A, "inner": {"Z": Z}}, "c": cell, "many": many, "Ts": 0.5}
scipy.io.savemat("scipy.mat", workspace, do_compression=True)
hdf5storage.savemat("hdf5storage.mat", workspace, truncate_existing=True)

OCTAVE = """
save_header_format_string("# Created by Octave");
A = [1 -2 0; 4 5 6]; Z = A + 2i * flipud(A); Ts = 0.5; s.A = A; s.inner.Z = sparse(Z);
c = {"words", A}; many(1).A = Z; many(2).A = A; s.flags = sparse(A > 0); s.range = 1:3;
s.w = single(1 + 2i); save -v7 octave.mat s c many Ts;
f = @(x) x; save -hdf5 octave.h5 f s c many Ts
"""
subprocess.run(["octave", "-qf", "--eval", OCTAVE], check=True)
