"""Installs into a new prefix, and runs the programs in Examples from there, outside the checkout.

    python3 test_installed.py BUILD_FOLDER
"""
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = sys.argv.pop(1)


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        subprocess.run(["cmake", "--install", BUILD, "--prefix", cls.folder / "first"],
                       check=True, stdout=subprocess.DEVNULL)
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved prefix")
        cls.examples = cls.prefix / "share/mfatopology/examples"
        cls.library = next(cls.prefix.rglob("libmfatopology.so"))

    def run_there(self, *command):
        result = subprocess.run(command, cwd=self.folder, text=True, capture_output=True, env={
            **os.environ, "PV_PLUGIN_PATH": str(self.prefix / "lib/paraview/plugins"),
            "PKG_CONFIG_PATH": str(self.library.parent / "pkgconfig"),
            "LD_LIBRARY_PATH": str(self.library.parent)})
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        self.assertNotRegex(result.stderr, r"(ERR|WARN)\|")
        return result.stdout

    def example(self, name, *arguments):
        return self.run_there("pvpython", "--no-mpi", self.examples / name, *arguments)

    def test_the_main_job(self):
        printed = self.example("terrain.py", "out")
        for name in ("contours", "ridge_valley", "jacobi_set"):
            self.assertRegex(printed, rf"{name}: [1-9]\d+ components, \d+ loops, 0 undecided")
            self.assertGreater((self.folder / f"out/{name}.vtp").stat().st_size, 50_000)
        self.assertIn("vortices: 14 components, 14 loops", printed)
        self.assertRegex(printed, r"morse_smale: [1-9]\d+ critical points")
        self.assertGreater((self.folder / "out/features.png").stat().st_size, 200_000)

    def test_the_comparison(self):
        self.assertRegex(self.example("compare.py"), r"MFAJacobiSet .* 0 +2 ")
        self.assertTrue((self.folder / "comparison.png").exists())

    def test_the_papers_tables(self):
        self.assertIn("| Gaussian mixture | 2, 1 | 2, 1 | 2, 1 | 2, 1 | 2, 1 |",
                      self.example("reproduce_paper.py", "paper"))
        self.assertTrue((self.folder / "paper/studies.png").exists())
        printed = self.example("reproduce_paper.py", "own",
                               ROOT / "Testing/Plugin/Stored/release_1.vts", "Contour", "f", "0.25")
        self.assertRegex(printed, r"\| release_1 \|.* 0, 1 \|")

    def test_c_programs_build_with_the_cmake_package(self):
        self.run_there("cmake", "-S", self.examples / "C", "-B", "c",
                       f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.run_there("cmake", "--build", "c")
        self.assertIn("crest of length 33.5 from (25.5, 20.5) to (59.0, 20.5)\n",
                      self.run_there("c/grid"))
        printed = self.run_there("c/sine_network")
        self.assertIn("contour: 2 components, 2 loops, 0 junctions", printed)
        self.assertRegex(printed, r"ridges: .* [1-9]\d* junctions")

    def test_the_page_of_the_c_library_shows_its_example_and_how_to_run_it(self):
        page = (ROOT / "Documentation/c-api.md").read_text()
        code, commands = (re.search(rf"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("c", "sh"))
        self.assertIn(" ".join(code.split()),
                      " ".join((ROOT / "Examples/C/grid.c").read_text().split()))
        for name in ("Core", "Examples"):
            (self.folder / name).symlink_to(ROOT / name)
        # Without optimisation and the vector kernels, this takes a tenth of the time.
        quick = commands.replace("-B build/core", "-B build/core -G Ninja -DCMAKE_BUILD_TYPE=None "
                                 "-DMFA_PORTABLE_ONLY=ON")
        self.assertIn("crest of length 33.5",
                      self.run_there("env", "-u", "LD_LIBRARY_PATH", "sh", "-ec", quick))

    def test_a_c_program_builds_with_pkg_config(self):
        flags = shlex.split(self.run_there("pkg-config", "--cflags", "--libs", "mfatopology"))
        for source, printed in ((self.examples / "C/grid.c", "crest of length 33.5"),
                                (ROOT / "Testing/Install/circle.c", "1 loop of length 6.283")):
            self.run_there("cc", "-std=c99", "-pedantic-errors", source, "-o", "program", *flags,
                           "-lm")
            self.assertIn(printed, self.run_there("./program"))

    def test_the_library_exports_its_public_names_and_no_others(self):
        headers = "".join(path.read_text() for path in self.prefix.glob("include/mfa/*.h"))
        self.assertEqual(set(self.run_there("nm", "-Dj", "--defined-only", self.library).split()),
                         set(re.findall(r"^MFA_API [^(]*?(mfa_\w+)\(", headers, re.M)))

    def test_the_deb_puts_the_plugin_where_paraview_looks(self):
        self.run_there("cpack", "--config", f"{BUILD}/CPackConfig.cmake", "-B", "deb")
        self.run_there("dpkg", "-x", next(self.folder.glob("deb/*.deb")), "root")
        self.assertTrue((self.folder / "root/usr/bin/plugins/MFATopology.so").resolve().is_file())


unittest.main()
