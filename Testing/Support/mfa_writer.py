"""Writes small .mfa files for the tests. Run with a folder, it writes the fuzzer's samples."""
import itertools
import struct
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Spline:
    """`control` maps a control point's Greville abscissae to its components."""

    degrees: tuple
    inner_knots: tuple
    control: object
    patches: int = 1
    weight: object = lambda index: 1.0

    @property
    def knots(self):
        return [[0.0] * (p + 1) + list(inner) + [1.0] * (p + 1)
                for p, inner in zip(self.degrees, self.inner_knots)]

    @property
    def sizes(self):
        return [len(t) - p - 1 for t, p in zip(self.knots, self.degrees)]

    @property
    def rows(self):
        """The control points, with the first axis fastest."""
        sites = [[sum(t[i + 1:i + p + 1]) / p for i in range(n)]
                 for t, p, n in zip(self.knots, self.degrees, self.sizes)]
        return [self.control(*at[::-1]) for at in itertools.product(*sites[::-1])]


@dataclass
class Overlays:
    """A base on `spans` even spans each way, and a patch on half spans over those from `low` to
    `high`. `base` and `patch` give each control point's value from its Greville abscissae."""

    degrees: tuple
    spans: int
    low: int
    high: int
    base: object
    patch: object

    def axis(self, p):
        """All knots, their levels, and for each layer its first and last knot and its abscissae."""
        halves = [
            k for k in range(2 * self.spans + 1) if k % 2 == 0 or self.low < k / 2 < self.high]
        halves = [0] * p + halves + [halves[-1]] * p
        knots, levels = [k / halves[-1] for k in halves], [k % 2 for k in halves]
        coarse = [t for t, level in zip(knots, levels) if level == 0]
        first = halves.index(2 * self.low)
        last = len(halves) - 1 - halves[::-1].index(2 * self.high)

        def sites(t, start, stop):  # a control point is anchored in the middle of its knots
            return [sum(t[i + 1:i + p + 1]) / p for i in range(len(t) - p - 1)
                    if start <= i + (p + 1) // 2 <= stop - (p + 1) % 2]

        return knots, levels, [(0, len(knots) - 1, sites(coarse, 0, len(coarse))),
                               (first, last, sites(knots, first, last))]


def box(low, high):
    """The geometry of an upright box."""
    return Spline((1,) * len(low), ((),) * len(low),
                  lambda *at: [a + t * (b - a) for t, a, b in zip(at, low, high)])


@dataclass
class Block:
    geometry: Spline
    variables: list
    core: tuple = None


class Writer:
    def __init__(self, layout, real, with_data):
        self.layout, self.real, self.with_data = layout, real, with_data

    def list(self, kind, items):
        items = list(items)
        return struct.pack(f"<q{len(items)}{self.real if kind == 'r' else kind}", len(items),
                           *items)

    def matrix(self, rows):
        flat = [x for row in rows for x in row]
        return struct.pack(f"<qq{len(flat)}{self.real}", len(rows), len(rows[0]), *flat)

    def overlays(self, s):
        knots, levels, layers = zip(*map(s.axis, s.degrees))
        lows, highs, sites = zip(*(zip(*layer) for layer in zip(*layers)))
        rows = [[control(*at[::-1]) for at in itertools.product(*own[::-1])]
                for control, own in zip((s.base, s.patch), sites)]
        return b"".join([
            struct.pack("<i", 1), self.list("i", s.degrees), struct.pack("<q", 2), bytes(8),
            *(self.list("i", map(len, own)) for own in sites), *map(self.matrix, rows),
            *(self.list("r", [1] * len(own)) for own in rows),
            *(self.list("q", corner) for corner in lows + highs), struct.pack("<ii", 0, 1),
            struct.pack("<q", len(knots)), *(self.list("r", t) for t in knots),
            struct.pack("<q", len(knots)), *(self.list("i", own) for own in levels)])

    def spline(self, s):
        if isinstance(s, Overlays):
            return self.overlays(s)
        modern, count = self.layout != "A", s.patches
        return b"".join([
            struct.pack("<i", 1) * modern, self.list("i", s.degrees), struct.pack("<q", count),
            bytes(8) * modern, self.list("i", s.sizes) * count, self.matrix(s.rows) * count,
            self.list("r", map(s.weight, range(len(s.rows)))) * count,
            self.list("q", [0] * len(s.degrees)) * 2 * count, bytes(4) * count,
            struct.pack("<q", len(s.knots)), *(self.list("r", t) for t in s.knots),
            struct.pack("<q", len(s.knots)), *(self.list("i", [0] * len(t)) for t in s.knots)])

    def points(self, dimension, present):
        if not present:
            return bytes(4)
        grid = self.list("i", [2] * dimension)
        return b"".join([
            struct.pack("<ii", 1, dimension),
            struct.pack("<i", 3) if self.layout == "A" else self.list("i", [2, 1]),
            struct.pack("<i", 4), grid, struct.pack("<??i", True, True, dimension), grid,
            self.list("r", [0, 1]) * dimension, self.list("r", []) * 2,
            self.matrix([[1, 2, 3]] * 4)])

    def link(self, dimension):
        unit = self.list("d", [0] * dimension) + self.list("d", [1] * dimension)
        return b"".join([self.list("B", b"N3diy11RegularLinkINS_6BoundsIdEEEE"), bytes(8),
                         struct.pack("<i", dimension), bytes(16), unit * 2, bytes(24)])

    def record(self, block):
        dimension, corners = len(block.geometry.degrees), block.geometry.rows
        core = block.core or (corners[0], corners[-1])
        header = b"".join([struct.pack("<ii", dimension, 3), self.list("r", [0] * 3) * 2,
                           *(self.list("r", corner) for corner in core)])
        data = [self.points(dimension, self.with_data and k == 0) for k in range(4)]
        geometry, variables = self.spline(block.geometry), list(map(self.spline, block.variables))
        models = [struct.pack("<iiii", 1, dimension, 0, len(variables)), geometry, *variables]
        body = {"A": [*data[:3], geometry, struct.pack("<q", len(variables)), *variables, bytes(8)],
                "B": data + models,
                "C": models + [struct.pack("<i", self.with_data)] + data * self.with_data}
        return b"".join([self.link(dimension), header, *body[self.layout]])


def write(path, blocks, layout="C", real="d", with_data=False):
    records = list(map(Writer(layout, real, with_data).record, blocks))
    offsets = itertools.accumulate(map(len, records), initial=0)
    table = struct.pack("<q", len(records)) + b"".join(
        struct.pack("<iqq", k, offset, len(record))
        for k, (offset, record) in enumerate(zip(offsets, records))) + bytes(8)
    Path(path).write_bytes(b"".join(records) + table + struct.pack("<q", len(table)))
    return str(path)


def write_samples(folder):
    folder.mkdir(parents=True, exist_ok=True)
    field = Spline((3, 2), ([0.4], [0.3, 0.3]), lambda u, v: [u * u - v])
    vector = Spline((2, 4), ([0.5], []), lambda u, v: [u * v, u - v])
    bent = Spline((2, 1), ([], []), lambda u, v: [u, v + u * u, u * v])
    square = box((0, 0), (2, 1))
    write(folder / "layout_a.mfa", [Block(square, [field])], "A", with_data=True)
    write(folder / "layout_b.mfa", [Block(square, [field])], "B", "f", with_data=True)
    write(folder / "variables.mfa", [Block(bent, [field, vector])])
    write(folder / "several_blocks.mfa", [Block(square, [field], ((0, 0), (1.5, 1))),
                                          Block(box((1, 0), (3, 1)), [field], ((1.5, 0), (3, 1)))])
    write(folder / "overlays.mfa", [Block(square, [
        Overlays((2, 2), 5, 1, 3, lambda u, v: [u * v], lambda u, v: [u * v + 1e-4])])])
    solid = Spline((2, 2, 2), ([], [], [0.5]), lambda u, v, w: [u * v - w])
    write(folder / "solid.mfa", [Block(box((0, 0, 0), (1, 2, 3)), [solid])])


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
