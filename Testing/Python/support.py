"""What the tests of the Python package share. They import whichever package is on the path."""
import importlib.util
import os
import sys
import unittest
import warnings
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "Testing/Support"))
os.environ["MPLBACKEND"] = "Agg"

X, Y = np.linspace(-2, 4, 61), np.linspace(10, 14, 45)
BOWL = (X - 1.03) ** 2 + (Y[:, None] - 12.02) ** 2
WAVES = np.sin(3 * X + np.cos(2 * Y[:, None])) * np.cos(4 * Y[:, None] + 0.3 * X * X) + 0.1 * X


def needs(*libraries):
    """The environment of conda-forge has them all, so there nothing may be skipped."""
    found = "MFA_ALL_LIBRARIES" in os.environ or all(map(importlib.util.find_spec, libraries))
    return unittest.skipUnless(found, f"needs {', '.join(libraries)}")


class Test(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.filterwarnings("error", module=r"test_|mfatopology")

    def assert_circle(self, result, centre=(1.03, 12.02), tolerance=1e-6):
        self.assertEqual((result.field_data["NumberOfComponents"], len(result.lines)), (1, 1))
        radii = np.linalg.norm(result.points - centre, axis=1)
        np.testing.assert_allclose(radii, 1, atol=tolerance)
