"""Blocks that are pieces of one domain, and blocks that are not."""
import harness
import numpy as np
import oracle
import plugin
from grids import as_mesh, centres, curvilinear, filled, multiblock, on_sphere, rectilinear
from mfa_writer import Block, Spline, box, write
from oracle import array
from paraview import simple
from plugin import output, source
from vtkmodules.vtkCommonDataModel import (vtkAMRBox, vtkAMRUtilities, vtkOverlappingAMR,
                                           vtkPartitionedDataSet, vtkUniformGrid)

GHOST = 1


def waves(x, y, z=0):
    return np.sin(2 * x + np.cos(y)) * np.cos(2.3 * y + 0.3 * x) + 0.1 * x + np.sin(2 * z + x)


def filters(data, on_cells=False, **properties):
    f, g = (["CELLS" if on_cells else "POINTS", name] for name in "fg")
    return [simple.MFAContour(Input=data, ContourBy=f, Isosurfaces=[-0.3, 0.4], **properties),
            simple.MFAJacobiSet(Input=data, FieldF=f, FieldG=g, **properties),
            simple.MFARidgeValley(Input=data, Field=f, **properties),
            simple.MFACriticalPoints(Input=data, Field=f, **properties)]


def totals(data):
    return [int(array(data, f"NumberOf{name}")[0]) for name in ("Components", "Loops")]


def counts(data, on_cells=False):
    *curves, points = map(output, filters(source(data), on_cells))
    types = np.concatenate([array(block, "NodeType") for block in harness.leaves(points)])
    return [*map(totals, curves), list(np.bincount(types, minlength=4))]


def rectangles(random, box, depth):
    """Cuts rows and columns of points, given by first and last, into parts that share edges."""
    axis = random.integers(2)
    low, high = box[axis]
    if depth == 0 or high - low < 2:
        return [box]
    cut = random.integers(low + 1, high)
    return [
        part for ends in ((low, cut), (cut, high))
        for part in rectangles(random, [ends if a == axis else box[a] for a in (0, 1)], depth - 1)
    ]


class Whole:
    """A grid, and its parts."""

    def __init__(self, xyz, straight, on_cells):
        self.xyz, self.straight, self.on_cells = xyz, straight, on_cells
        x, y, z = map(centres, xyz) if on_cells else xyz
        self.fields = {"f": waves(x, y, z), "g": waves(y, 0.7 * z - x, x)}
        self.box = [(0, n - 1) for n in xyz[0].shape]

    def part(self, own, ghosts=0, way=0):
        """Ghost cells hold nonsense. The way turns or mirrors the axes."""
        box = [(max(low - ghosts, 0), min(high + ghosts, last))
               for (low, high), (_, last) in zip(own, self.box)]
        flags = np.full([high - low for low, high in box], GHOST, np.uint8)
        flags[tuple(slice(o[0] - b[0], o[1] - b[0]) for o, b in zip(own, box))] = 0

        def turned(values):
            return np.rot90(values.T if way > 3 else values, way)

        def within(values, more):
            return values[tuple(slice(low, high + more) for low, high in box)]

        x, y, z = (turned(within(c, 1)) for c in self.xyz)
        grid = rectilinear(x[0], y[:, 0], [0]) if self.straight else curvilinear(x, y, z)
        for name, values in self.fields.items():
            values = within(values, not self.on_cells)
            filled(grid, self.on_cells,
                   **{name: turned(np.where(flags, 9, values) if self.on_cells else values)})
        return filled(grid, True, vtkGhostType=turned(flags)) if ghosts else grid


def wholes(random):
    x, y = np.meshgrid(np.linspace(0, 3, 38) ** 1.2, np.linspace(2, -1, 31))
    angle, radius = np.meshgrid(np.linspace(0, 2 * np.pi, 61), np.linspace(0.8, 2, 17))
    for xyz, straight in (((x, y, 0 * x), True),
                          ((x + 0.2 * np.sin(y), y + 0.1 * x * x, 0 * x),
                           False), ((radius * np.cos(angle), radius * np.sin(angle), 0 * angle),
                                    False), (on_sphere(np.linspace(0, 360, 55),
                                                       np.linspace(-90, 90, 28)), False)):
        yield Whole(xyz, straight, bool(random.integers(2)))


def amr(patches, function, hidden=None):
    """A patch is a level, a first cell and a count of cells. Level 0 has 20 from -1 to 1."""
    data, axes = vtkOverlappingAMR(), range(len(patches[0][1]))
    is_flat = len(axes) == 2
    kind, corner = 5 if is_flat else 8, [-1, -1, is_flat - 1]  # VTK's xy plane, or its xyz grid
    levels = [[p for p in patches if p[0] == k] for k in range(1 + max(p[0] for p in patches))]
    data.Initialize(len(levels), list(map(len, levels)))
    data.SetOrigin(corner)
    data.SetGridDescription(kind)
    for level, own in enumerate(levels):
        step = 0.1 / 2 ** level
        data.SetSpacing(level, [step] * 3)
        for k, (_, first, cells) in enumerate(own):
            origin = [-1 + step * n for n in first] + [0] * is_flat
            size = [n + 1 for n in cells] + [1] * is_flat
            patch = vtkUniformGrid()
            patch.SetOrigin(origin)
            patch.SetSpacing([step] * 3)
            patch.SetDimensions(size)
            at = np.meshgrid(*(origin[a] + step * (np.arange(cells[a]) + 0.5) for a in axes[::-1]),
                             indexing="ij")[::-1]
            f = function(*at)
            filled(patch, True, f=np.where(hidden(*at), 7, f) if hidden and level == 0 else f,
                   level=level + 0 * f)
            data.SetAMRBox(level, k, vtkAMRBox(origin, size, [step] * 3, corner, kind))
            data.SetDataSet(level, k, patch)
        data.SetRefinementRatio(level, 2)
    return data


class Pieces(harness.Test):
    def test_cutting_a_grid_in_any_way_changes_no_count(self):
        for seed in range(5):
            random = np.random.default_rng(seed)
            for number, whole in enumerate(wholes(random)):
                with self.subTest(seed=seed, grid=number):
                    ghosts = random.integers(3)
                    parts = [
                        whole.part(own, ghosts,
                                   random.integers(8) if k and not whole.straight else 0)
                        for k, own in enumerate(
                            random.permutation(rectangles(random, whole.box, random.integers(1,
                                                                                             4))))
                    ]
                    blocks = multiblock(parts)
                    wanted, said = counts(whole.part(whole.box), whole.on_cells), self.messages()
                    self.assertEqual(counts(blocks, whole.on_cells), wanted)
                    self.assertEqual(self.messages().count("Warning"), said.count("Warning"))

    def halves(self, overlap=0):
        whole = next(wholes(np.random.default_rng(1)))
        rows, (_, last) = whole.box
        return whole, [whole.part([rows, (0, 17 + overlap)]), whole.part([rows, (17, last)])]

    def test_partitions_overlaps_and_meshes_are_joined_too(self):
        whole, parts = self.halves(overlap=5)
        wanted = counts(whole.part(whole.box), whole.on_cells)
        partitioned = vtkPartitionedDataSet()
        for k, part in enumerate(parts):
            partitioned.SetPartition(k, part)
        self.assertEqual(counts(partitioned, whole.on_cells), wanted)
        self.assertEqual(
            counts(multiblock(map(as_mesh,
                                  self.halves()[1])), whole.on_cells)[0], wanted[0])

    def test_the_result_is_in_the_first_block_and_joining_can_be_turned_off(self):
        whole, parts = self.halves()
        data = source(multiblock(parts))
        joined, apart = (output(filters(data, whole.on_cells, JoinBlocks=k)[2]) for k in (1, 0))
        self.assertEqual([len(harness.leaves(each)) for each in (joined, apart)], [1, 2])
        self.assertEqual(list(oracle.counts(joined.GetBlock(0))), totals(joined))
        self.assertGreater(totals(apart)[0], totals(joined)[0])
        self.assertEqual(totals(output(filters(simple.MFAFit(Input=data))[2])), totals(joined))

    def test_a_second_input_and_lines_to_measure_may_be_in_pieces(self):
        whole, parts = self.halves()
        data, (f, g) = source(multiblock(parts)), (["CELLS" if whole.on_cells else "POINTS", n]
                                                   for n in "fg")
        pair = simple.MFAJacobiSet(Input=data, SecondInput=source(multiblock(parts[::-1])),
                                   FieldF=f, FieldG=g)
        self.assertEqual(totals(output(pair)), counts(whole.part(whole.box), whole.on_cells)[1])
        apart = simple.MFAContour(Input=data, ContourBy=f, Isosurfaces=[0.4], JoinBlocks=0)
        table = output(simple.MFAMeasureCurves(Input=data, Curves=apart, FieldF=f, Isovalue=0.4))
        self.assertEqual(
            table.GetBlock(0).GetValueByName(0, "Components").ToInt(),
            totals(output(apart))[0])

    def test_separate_things_stay_separate(self):
        x = np.linspace(-1, 1, 21)
        bowl = x * x + x[:, None] ** 2

        def circles(*blocks):
            return totals(output(plugin.extraction("Contour", source(multiblock(blocks)), 0.5)))

        first = filled(rectilinear(x, x, [0]), f=bowl)
        for other in (first, filled(rectilinear(x + 0.6, x, [0]),
                                    f=bowl), filled(rectilinear(x, x, [1]), f=bowl),
                      filled(rectilinear([1], x, x + 1),
                             f=bowl), filled(rectilinear([0], x, x), f=bowl)):
            self.assertEqual(circles(first, other), [2, 2])
        members = [filled(rectilinear(x[part], x, [0]), f=bowl[:, part] + shift)
                   for shift in (0, 0.01) for part in (slice(11), slice(10, None))]
        self.assertEqual(circles(*members), [2, 2])

    def test_the_finest_level_of_amr_counts(self):
        def bumped(x, y):
            return np.hypot(x, y) + np.exp(-((x - 0.2) ** 2 + (y - 0.2) ** 2) / 0.0008)

        patches = [(0, (0, 0), (12, 20)), (0, (12, 0), (8, 20)), (1, (18, 16), (8, 18)),
                   (1, (26, 16), (8, 10)), (1, (2, 2), (4, 4)), (2, (42, 42), (8, 12))]
        for blanked in (False, True):
            data = amr(patches, bumped, lambda x, y: (abs(x - 0.1) < 0.2) & (abs(y - 0.25) < 0.45))
            if blanked:
                vtkAMRUtilities.BlankCells(data)
            curves = output(
                simple.MFAContour(Input=source(data), ContourBy=["CELLS", "f"], Isosurfaces=[0.6]))
            self.assertEqual(totals(curves), [2, 2])
            lines, = harness.leaves(curves)
            radius = np.linalg.norm(oracle.points(lines), axis=1)
            self.assert_close(radius[radius > 0.45], 0.6, 2e-3)
            self.assertEqual(set(array(lines, "level")[radius > 0.45]), {0, 1})
            self.assertIn(2, array(lines, "level")[radius < 0.45])

    def test_the_levels_of_a_volume_make_one_closed_surface(self):
        def bumped(x, y, z):
            return np.linalg.norm([x, y, z], axis=0) + np.exp(
                -((x - 0.2) ** 2 + (y - 0.1) ** 2 + z * z) / 0.002)

        data = source(amr([(0, (0, 0, 0), (12, 20, 20)), (0, (12, 0, 0), (8, 20, 20)),
                           (1, (18, 14, 14), (18, 16, 12)), (2, (42, 38, 34), (12, 12, 12))],
                          bumped))
        mesh, = harness.leaves(output(
            simple.MFAContour(Input=data, ContourBy=["CELLS", "f"], Isosurfaces=[0.6])))
        self.assert_surface(mesh, 2, 4)
        radius = np.linalg.norm(oracle.points(mesh), axis=1)
        self.assert_close(radius[radius > 0.45], 0.6, 2e-3)
        self.assertEqual(set(array(mesh, "level")[radius > 0.45]), {0, 1})
        plane = simple.MFASlice(Input=data, Origin=[0, 0, 0], Normal=[0, 0.1, 1], Arrays=["f"])
        self.assertEqual(totals(output(plugin.extraction("Contour", plane, 0.6))), [2, 2])

    def test_ridges_cross_the_edge_of_a_finer_level(self):
        data = amr([(0, (0, 0), (20, 20)),
                    (1, (22, 10), (12, 20))], lambda x, y: -(0.8 * x + 0.6 * y) ** 2 - 3 *
                   (0.6 * x - 0.8 * y + 0.02) ** 2 + 0.01 * x ** 3)
        graph = output(simple.MFARidgeValley(Input=source(data), Field=["CELLS", "f"]))
        self.assertEqual(totals(graph), [1, 0])

    def test_blocks_that_are_no_one_grid_make_a_mesh(self):
        """Three rhombi meet in the middle of a hexagon."""
        s, t = np.meshgrid(np.linspace(0, 1, 21), np.linspace(0, 1, 21))
        rhombi = [(s + t * np.exp(2j * np.pi / 3)) * np.exp(2j * np.pi * k / 3) for k in range(3)]
        blocks = multiblock(
            filled(curvilinear(z.real, z.imag), f=abs(z - 0.1) ** 2) for z in rhombi)
        circle, = harness.leaves(output(plugin.extraction("Contour", source(blocks), 0.25)))
        self.assert_counts(circle, 1, 1)
        self.assert_close(np.linalg.norm(oracle.points(circle) - [0.1, 0, 0], axis=1), 0.5, 1e-3)

    def test_the_faces_of_a_cubed_sphere_are_joined_at_their_ends(self):
        s, t = np.tan(np.meshgrid(*[np.linspace(-np.pi / 4, np.pi / 4, 21)] * 2))
        faces = [
            np.roll([side + 0 * s, s, t], k, 0) / np.sqrt(1 + s * s + t * t) for side in (-1, 1)
            for k in range(3)
        ]
        blocks = multiblock(
            filled(curvilinear(*p), True, f=centres(p[0] + 0.4 * p[1] + 0.3 * p[2])) for p in faces)
        curves = output(
            simple.MFAContour(Input=source(blocks), ContourBy=["CELLS", "f"], Isosurfaces=[0.1]))
        self.assert_said("Warning", "cubed sphere")
        self.assertEqual(totals(curves), [1, 1])

    def test_the_curves_of_a_files_blocks_are_joined_where_they_agree(self):
        def circle(mismatch):
            bowls = [
                Spline((2, 2), ([0.25, 0.5, 0.75], ) * 2,
                       lambda u, v, k=k: [k * mismatch + (u + k - 1) ** 2 + (v - 0.5) ** 2])
                for k in (0, 1)
            ]
            path = write(self.folder / f"{mismatch}.mfa",
                         [Block(box((k, 0), (k + 1, 1)), [bowls[k]]) for k in (0, 1)])
            return output(plugin.extraction("Contour", simple.OpenDataFile(path), 0.2, "var0"))

        curves = circle(0.005)
        self.assertEqual(totals(curves), [1, 1])
        for block in harness.leaves(curves):
            self.assertEqual(
                [set(array(block, name)) for name in ("Certified", "ComponentId", "NodeType")],
                [{0}] * 3)
        self.assertEqual(totals(circle(0.17)), [2, 0])


harness.main()
