"""Sets our curves beside Contour's or TTK's. Run it with pvpython, or in the GUI's Python shell.

Without arguments it takes the Jacobi set of the paper's Gaussian pair.
"""
import argparse
import sys

import paraview
from paraview import simple

import mfatopology

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file", nargs="?", help="a model, or a 2D grid")
parser.add_argument("--feature", default="JacobiSet",
                    choices=("Contour", "JacobiSet", "RidgeValley", "MorseSmale"))
parser.add_argument("--fields", nargs="+", help="the name of f, or of f and g")
parser.add_argument("--isovalue", type=float, default=0.0)
parser.add_argument("--min-persistence", type=float, default=0.05)
parser.add_argument("--steps", type=int, default=4, help="steps and samples per span")
parser.add_argument("--method", default="Certified", choices=("Certified", "Tracing"))
parser.add_argument("--ttk-output", help="a saved output of TTKJacobiSet, if TTK is not there")
parser.add_argument("--png", default=None if paraview.fromGUI else "comparison.png")
options = vars(parser.parse_args([] if paraview.fromGUI else sys.argv[1:]))

path = options.pop("file")
model = simple.OpenDataFile(path) if path else simple.MFASyntheticModel(Model="GaussianPair")
print(mfatopology.compare(model, **options))
