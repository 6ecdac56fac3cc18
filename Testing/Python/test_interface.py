"""The package agrees with the C headers, with the filters' XML and with its own documentation."""
import contextlib
import ctypes
import doctest
import subprocess
import tempfile
from pathlib import Path

import mfatopology as mfa
from mfa_writer import Block, Spline, box, write
from mfatopology import _core, _definitions, _request, features
from support import ROOT, Test


class Interface(Test):
    def setUp(self):
        super().setUp()
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_every_struct_is_laid_out_as_in_c(self):
        checks = []
        for kind in vars(_core).values():
            if isinstance(kind, type) and hasattr(kind, "_fields_"):
                checks.append(f"sizeof({kind.__name__}) == {ctypes.sizeof(kind)}")
                checks += [f"offsetof({kind.__name__}, {name}) == {getattr(kind, name).offset} && "
                           f"sizeof(({kind.__name__} *)0)->{name} == {ctypes.sizeof(member)}"
                           for name, member in kind._fields_]
        self.assertGreater(len(checks), 100)
        Path("check.c").write_text('#include "Python/host.c"\n' + "".join(
            f'_Static_assert({each}, "");\n' for each in checks))
        folders = (f"-I{ROOT / each}" for each in ("", "Core/include", "Filters"))
        subprocess.run(["cc", "-fsyntax-only", "check.c", *folders], check=True)

    def test_the_defaults_of_the_filters_are_those_of_the_library(self):
        for product, properties in _definitions.PROPERTIES.items():
            given = {name: own.default for name, own in properties.items() if own.default != []}
            given.pop("Isovalue", None)
            self.assertEqual(bytes(_request.make_request(product, given)),
                             bytes(_request.make_request(product, {})), product)

    def test_the_examples_in_the_docstrings(self):
        ramp = Spline((2, 2), ([], []), lambda u, v: [u])
        write(Path("flow.mfa"), [Block(box((0, 0), (1, 1)), [ramp])])
        runner = doctest.DocTestRunner()
        for each in (*doctest.DocTestFinder().find(features),
                     *doctest.DocTestFinder(recurse=False).find(mfa)):
            runner.run(each)
        self.assertEqual((runner.failures, runner.tries > 30), (0, True))
        self.assertIn("minimum_strength=0.0: Drops arcs", mfa.ridge_valley.__doc__)
