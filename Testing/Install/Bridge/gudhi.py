"""Hands one call to Debian's GUDHI, for a Python that conda-forge has no GUDHI for."""
import io
import subprocess

import numpy as np

SCRIPT = """
import io, sys, gudhi, numpy
cubes = gudhi.CubicalComplex(top_dimensional_cells=numpy.load(io.BytesIO(sys.stdin.buffer.read())))
cubes.compute_persistence()
numpy.savetxt(sys.stdout, cubes.persistence_intervals_in_dimension(int(sys.argv[1])))
"""


class CubicalComplex:
    def __init__(self, top_dimensional_cells):
        self.cells = io.BytesIO()
        np.save(self.cells, top_dimensional_cells)

    def compute_persistence(self):
        """The other process does that."""

    def persistence_intervals_in_dimension(self, dimension):
        printed = subprocess.check_output(["/usr/bin/python3", "-I", "-c", SCRIPT, str(dimension)],
                                          input=self.cells.getvalue())
        return np.loadtxt(io.BytesIO(printed), ndmin=2)
