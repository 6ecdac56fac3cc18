"""MFAReader, on files that the tests write themselves. B-splines reproduce a function that is
linear in each parameter from its values at the Greville abscissae, which gives the answers."""
from pathlib import Path

import harness
import numpy as np
import oracle
import plugin
from mfa_writer import Block, Overlays, Spline, box, write
from oracle import array
from paraview import simple
from plugin import output

SQUARE = box((-1, 2), (3, 4))
BILINEAR = Spline((3, 2), ([0.4, 0.4, 0.7], [0.3]), lambda u, v: [u * v + 2 * u])


class Reader(harness.Test):
    def read(self, blocks, name="model.mfa", **how):
        return simple.OpenDataFile(write(self.folder / name, blocks, **how))

    def sampled(self, reader):
        grid = output(simple.MFASample(Input=reader))
        return grid, *oracle.points(grid).T

    def test_each_layout_in_each_precision_with_and_without_data(self):
        for layout in "ABC":
            for real, tolerance in (("d", 1e-14), ("f", 1e-6)):
                for with_data in (False, True):
                    grid, x, y, _ = self.sampled(
                        self.read([Block(SQUARE, [BILINEAR])], layout=layout, real=real,
                                  with_data=with_data))
                    self.assert_close(array(grid, "var0"), (x + 1) / 4 * ((y - 2) / 2 + 2),
                                      tolerance)

    def test_variables_and_geometry_on_different_knots_are_unchanged(self):
        bent = Spline((2, 1), ([0.5], []), lambda u, v: [u, v + u * u, u * v])
        wavy = Spline((4, 3), ([0.2, 0.4], [0.6]),
                      lambda u, v: [np.sin(9 * u + v), np.cos(5 * u * v)])
        model = output(self.read([Block(bent, [BILINEAR, wavy])]))
        u, v = np.random.default_rng(0).random((2, 50))
        for stored, values in ((bent, oracle.points(model)), (BILINEAR, array(model, "var0")[:,
                                                                                             None]),
                               (wavy, array(model, "var1"))):
            for given, read in zip(np.array(stored.rows).T, values.T):
                wanted = oracle.Spline(list(map(np.array, stored.knots)), stored.degrees,
                                       given.reshape(stored.sizes, order="F"))
                self.assert_close(oracle.Spline.of(model, read)(u, v), wanted(u, v), 1e-14)
        self.assert_close(array(model, "var1_1"), array(model, "var1")[:, 1], 0)

    def test_a_vectors_magnitude_is_refused(self):
        reader = self.read([Block(SQUARE, [Spline((2, 2), ([], []), lambda u, v: [u, v])])])
        self.assert_counts(output(plugin.extraction("Contour", reader, 0.3, "var0_Y")), 1, 0)
        self.assert_refused(plugin.extraction("Contour", reader, 0.3, "var0_Magnitude"),
                            "not a spline")

    def test_blocks_are_clipped_to_their_cores(self):
        height = Spline((2, 2), ([0.5], []), lambda u, v: [v])
        reader = self.read([Block(box((0, 0), (2, 1)), [height], ((0, 0), (1.6, 1))),
                            Block(box((1, 0), (3, 1)), [height], ((1.6, 0), (3, 1)))])
        blocks = harness.leaves(output(plugin.extraction("Contour", reader, 0.25, "var0")))
        self.assert_close([block.GetBounds()[:4] for block in blocks],
                          [[0, 1.6, 0.25, 0.25], [1.6, 3, 0.25, 0.25]], 1e-14)

    def test_a_3d_model_is_sliced_exactly(self):
        solid = Spline((2, 3, 2), ([0.3], [], [0.5]), lambda u, v, w: [u * v * w + u - w])
        reader = self.read([Block(box((0, 0, 0), (1, 2, 4)), [solid])])
        for axis, name in enumerate("XYZ"):
            reader.SliceAxis, reader.SlicePosition = name, 0.35
            grid, *at = self.sampled(reader)
            self.assert_close(at[axis], 0.35 * 2 ** axis, 1e-14)
            self.assert_close(array(grid, "var0"), at[0] * at[1] * at[2] / 8 + at[0] - at[2] / 4,
                              1e-14)

    def test_a_3d_model_is_read_whole_without_a_slice_axis(self):
        solid = Spline((2, 3, 2), ([0.3], [], [0.5]), lambda u, v, w: [u * v * w + u - w])
        other = Spline((1, 1, 3), ([], [0.6], [0.2]), lambda u, v, w: [w])
        for real, tolerance in (("d", 1e-14), ("f", 1e-6)):
            reader = self.read([Block(box((0, 0, 0), (1, 2, 4)), [solid, other])], real=real)
            reader.SliceAxis = "None"
            grid, x, y, z = self.sampled(reader)
            self.assert_close(array(grid, "var0"), x * y * z / 8 + x - z / 4, tolerance)
            self.assert_close(array(grid, "var1"), z / 4, tolerance)

    def test_the_blocks_of_a_volume_are_clipped_and_their_seams_are_named(self):
        height = Spline((2, 2, 2), ([0.5], [], []), lambda u, v, w: [v])
        reader = self.read([Block(box((0, 0, 0), (1, 1, 2)), [height], ((0, 0, 0), (1, 1, 1.6))),
                            Block(box((0, 0, 1), (1, 1, 3)), [height], ((0, 0, 1.6), (1, 1, 3)))])
        reader.SliceAxis = "None"
        both = output(plugin.extraction("Contour", reader, 0.25, "var0"))
        self.assert_said("Warning", "isosurfaces end at the seams")
        self.assert_close([block.GetBounds()[2:] for block in harness.leaves(both)],
                          [[0.25, 0.25, 0, 1.6], [0.25, 0.25, 1.6, 3]], 1e-14)
        self.assertEqual(array(both, "EulerCharacteristic")[0], 2)

    def test_numbered_files_are_a_time_series(self):
        names = [
            write(
                self.folder / f"step_{k}.mfa",
                [Block(SQUARE, [Spline((2, 2), ([0.5] * (k % 2), []), lambda u, v: [u - k / 4])])])
            for k in range(3)
        ]
        reader = simple.MFAReader(FileName=names)
        self.assertEqual(list(reader.TimestepValues), [0, 1, 2])
        contour = plugin.extraction("Contour", reader, 0.1, "var0")
        for k in (0, 2, 1):
            self.assert_close(oracle.points(output(contour, k))[:, 0], k - 0.6, 1e-14)

    def test_a_series_of_blocks_outlives_its_damaged_first_file(self):
        ramp = Spline((2, 2), ([], []), lambda u, v: [v])
        names = [write(self.folder / f"step_{k}.mfa",
                       [Block(box((x, 0), (x + 1, 1)), [ramp]) for x in (0, 5)]) for k in range(3)]
        Path(names[0]).write_bytes(Path(names[0]).read_bytes()[:100])
        reader = simple.MFAReader(FileName=names)
        self.assertEqual(output(reader, 0).GetNumberOfElements(0), 0)
        self.assert_said("ERROR", "step_0")
        self.assertEqual(len(harness.leaves(output(reader, 2))), 2)

    def test_what_cannot_be_represented_is_refused_by_name(self):
        line = Spline((2,), ([],), lambda u: [u])
        self.assert_refused(self.read([Block(box((0,), (1,)), [line])]), "1D")
        for words, extra in (("T-mesh", {"patches": 2}), ("weights", {"weight": lambda k: 1 + k})):
            self.assert_refused(
                self.read([Block(SQUARE, [Spline((2, 2), ([], []), lambda u, v: [u], **extra)])]),
                words)

    def test_an_overlay_on_the_whole_domain_hides_its_base(self):
        for degrees in ((2, 2), (3, 3), (4, 4), (2, 2, 2)):
            model = Overlays(degrees, 4, 0, 4, lambda *at: [9],
                             lambda *at: [at[0] * at[1] + at[-1]])
            solid = len(degrees) == 3
            grid, x, y, _ = self.sampled(
                self.read([Block(box((0,) * len(degrees), (1,) * len(degrees)), [model])]))
            self.assert_close(array(grid, "var0"), x * y + (0.5 if solid else y), 1e-13)
        whole = self.read([Block(box((0, 0, 0), (1, 1, 1)), [model])])
        whole.SliceAxis = "None"
        self.assert_refused(whole, "overlays", "slice")

    def test_an_overlay_is_converted_within_the_error_that_is_reported(self):
        for p in (2, 3):
            model = Overlays((p, p), 16, 5, 12, lambda u, v: [0], lambda u, v: [1])
            reader = self.read([Block(box((0, 0), (16, 16)), [model, BILINEAR])])
            error, exact = array(output(reader), "MFAMaxError")
            self.assertTrue(exact == 0 and error < 1e-6)
            grid, x, y, _ = self.sampled(reader)
            f, away = array(grid, "var0"), np.maximum(abs(x - 8.5), abs(y - 8.5))
            # It is a weighted mean of zeros and ones, of which one kind acts far from the rim.
            self.assert_close(f[away < 1], 1, 1e-12)
            self.assert_close(f[away > 6.5], 0, 1e-12)
            self.assert_close(f, 0.5, 0.5 + error + 1e-12)
            self.assert_close(array(grid, "var1"), x * y / 256 + x / 8, 1e-13)

    def test_an_overlay_that_overflows_is_refused(self):
        model = Overlays((2, 2), 5, 1, 3, lambda u, v: [-1.7e308], lambda u, v: [1.7e308])
        self.assert_refused(self.read([Block(SQUARE, [model])]), "model.mfa")

    def test_curves_go_through_the_seams_of_an_overlay_where_it_does_not_jump(self):
        model = Overlays((2, 2), 16, 9, 14, lambda u, v: [u + v], lambda u, v: [u + v + 0.1])
        reader = self.read([Block(SQUARE, [model])])
        knots = array(output(reader), "MFAKnotsU")
        self.assertIn(6, np.unique(knots[(0 < knots) & (knots < 1)], return_counts=True)[1])
        self.assert_counts(output(plugin.extraction("Contour", reader, 0.8, "var0")), 1, 0)

    def test_a_damaged_file_is_refused(self):
        path = self.folder / "model.mfa"
        write(path, [Block(SQUARE, [BILINEAR])])
        whole = path.read_bytes()
        for damaged in (b"", whole[:-9], whole[:300] + b"\xff" * 64 + whole[364:], b"text\n" * 99):
            path.write_bytes(damaged)
            self.assert_refused(simple.MFAReader(FileName=[str(path)]), "model.mfa", "corrupt")
        self.assert_refused(simple.MFAReader(FileName=[str(self.folder / "absent.mfa")]),
                            "cannot be opened")


harness.main()
