"""Runs the manual's examples of one kind in a new folder, and checks what they print.

    python3 test_examples.py python|py

A page whose plain Python needs a library that is not there is skipped.
"""
import os
import re
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

from pages import PAGES, ROOT, examples, promises

KIND = sys.argv.pop(1)
BLANK_PICTURE = 5000  # a view whose camera has missed the data saves to fewer bytes


class Examples(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def check(self, command, folder, scripts):
        def run(script):
            return subprocess.run([*command, "-c", script[1]], cwd=folder, text=True,
                                  capture_output=True, env={**os.environ, "MPLBACKEND": "agg"})

        self.assertGreater(len(scripts), 8)
        for (page, code), result in zip(scripts, ThreadPoolExecutor(2).map(run, scripts)):
            with self.subTest(page.name):
                self.assertEqual(result.returncode, 0, result.stderr)
                self.assertNotRegex(result.stderr, r"(ERR|WARN)\||MFAWarning")
                for text in promises(code):
                    self.assertIn(text, result.stdout)

    def test_python(self):
        (self.folder / "Examples").symlink_to(ROOT / "Examples")
        commands = "".join(examples(ROOT / "Documentation/install.md", "sh"))
        subprocess.run(["sh", "-ec", commands], cwd=self.folder, check=True)
        os.environ["PV_PLUGIN_PATH"] = str(Path(os.environ["MFA_PLUGIN"]).parent)
        self.check(["pvpython", "--no-mpi", "--dr"], self.folder / "samples",
                   [(page, code) for page in PAGES for code in examples(page, "python")])
        for picture in self.folder.glob("samples/*.png"):
            self.assertGreater(picture.stat().st_size, BLANK_PICTURE, picture.name)

    def test_py(self):
        scripts = []
        for page in PAGES:
            code = "".join(examples(page, "py"))
            needed = re.findall(r"^import (\w+)", code, re.M) + re.findall(r"to_(pyvista)", code)
            lacking = [name for name in needed if not find_spec(name)]
            if lacking and not os.environ.get("MFA_ALL_LIBRARIES"):
                with self.subTest(page.name):
                    self.skipTest(f"it needs {lacking[0]}")
            elif code:
                scripts.append((page, code))
        self.check([sys.executable], self.folder, scripts)


unittest.main(defaultTest=f"Examples.test_{KIND}")
