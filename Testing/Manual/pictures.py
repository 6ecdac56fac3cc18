"""Draws the pictures of the manual, most of them from the examples on their pages.

    pvpython --no-mpi pictures.py [PICTURE...]
"""
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pages import IMAGES, ROOT, examples
from paraview import simple
from PIL import Image, ImageGrab

import mfatopology
from mfatopology.pipeline import white_view

FINER = 2  # views are rendered so much larger, and then scaled down, which smooths their lines
BLACK = [0, 0, 0]
LAND = [0, 0.50, 0.68, 0.52, 0.4, 0.90, 0.87, 0.66, 1, 1, 1, 1]
PALE = [0, 0.42, 0.60, 0.80, 0.5, 0.93, 0.94, 0.95, 1, 0.98, 0.80, 0.45]
WALK_THROUGH = """
from paraview import simple
terrain = simple.OpenDataFile("terrain.vti", registrationName="terrain.vti")
crests = simple.MFARidgeValley(Input=terrain, Field=["POINTS", "elevation"], Smoothing=3,
                               MinimumSignificance=0.2, Valleys=0, PseudoRidges=0, PseudoValleys=0)
"""


def run(*arguments, cwd=None):
    subprocess.run(["pvpython", "--no-mpi", "--dr", *arguments], cwd=cwd, check=True,
                   stdout=subprocess.DEVNULL)


def example(page, *names):
    """Runs the first example of a page, and returns some of its variables."""
    variables = {}
    exec(examples(ROOT / f"Documentation/{page}.md", "python")[0], variables)
    return [variables[name] for name in names]


def new_view(size, title=""):
    view = white_view(ViewSize=[FINER * side for side in size])
    if title:
        simple.Show(simple.Text(Text=title), view, Color=BLACK, FontSize=FINER * 18,
                    WindowLocation="Upper Center")
    return view


def paint(view, data, name, colours=PALE, **properties):
    display = simple.Show(data, view, **{"Representation": "Surface", "Ambient": 1, "Diffuse": 0,
                                         **properties})
    simple.ColorBy(display, ("POINTS", name))
    points = np.reshape(colours, (-1, 4))
    points[:, 0] = np.interp(points[:, 0], (0, 1), data.PointData[name].GetRange())
    display.LookupTable.ColorSpace, display.LookupTable.RGBPoints = "Lab", [*points.ravel()]


def relief(view, terrain):
    """The terrain's colours, shaded by its sunlight."""
    paint(view, terrain, "elevation", LAND)
    paint(view, simple.Transform(Input=terrain), "sunlight", [0, 0, 0, 0.1, 0.75, 1, 1, 1.0],
          Opacity=0.35)


def draw(view, source, width=2, **properties):
    return simple.Show(source, view, LineWidth=FINER * width, PointSize=FINER * 4 * width,
                       **properties)


def in_black(view, source, width):
    draw(view, source, width, DiffuseColor=BLACK, AmbientColor=BLACK).ColorArrayName = [None, ""]


def shot(view, centre, height, direction=(0, 0, 1), up=(0, 1, 0)):
    simple.Render(view)
    view.CameraParallelProjection, view.CameraParallelScale = 1, height / 2
    view.CameraFocalPoint, view.CameraViewUp = centre, up
    view.CameraPosition = [*np.add(centre, np.multiply(direction, 3 * height))]
    simple.SaveScreenshot("shot.png", view)
    return Image.open("shot.png").convert("RGB").reduce(FINER)


def map_of(view, data):
    left, right, bottom, top, *_ = data.GetDataInformation().GetBounds()
    return shot(view, [(left + right) / 2, (bottom + top) / 2, 0], top - bottom)


def in_a_row(*pictures, gap=12):
    height = min(each.height for each in pictures)
    pictures = [each.resize((each.width * height // each.height, height), Image.LANCZOS)
                for each in pictures]
    row = Image.new("RGB", (sum(each.width + gap for each in pictures) - gap, height), "white")
    for k, each in enumerate(pictures):
        row.paste(each, (sum(before.width + gap for before in pictures[:k]), 0))
    return row


def contours():
    terrain, ours = example("contours", "terrain", "contours")
    ours.Input = detail = simple.ExtractSubset(Input=terrain, VOI=[194, 209, 141, 153, 0, 0])
    ours.Isosurfaces = range(620, 940, 20)
    detail.UpdatePipeline()
    theirs, panels = simple.Contour(Input=detail, Isosurfaces=[*ours.Isosurfaces]), []
    left, right, bottom, top, *_ = detail.GetDataInformation().GetBounds()
    for title, lines in {"Contour": theirs, "MFA Contour": ours}.items():
        paint(view := new_view((420, 460), title), detail, "elevation", LAND)
        in_black(view, lines, 1.5)
        height = 1.1 * (top - bottom)
        panels.append(shot(view, [(left + right) / 2, bottom + height / 2, 0], height))
    return in_a_row(*panels)


def cell(periodic, title):
    crystal, surface = example("isosurfaces", "crystal", "surface")
    view, surface.Periodic = new_view((450, 490), title), periodic
    display = draw(view, surface, Specular=0.3, Ambient=0.15)
    simple.ColorBy(display, ("CELLS", "ComponentId"))
    display.LookupTable.ApplyPreset("Turbo", True)
    if periodic == "All":
        display.LookupTable.RGBPoints = [0, 1, 0.6, 0.15, 1, 0.3, 0.6, 0.9]
    draw(view, simple.Box(Center=[0.5] * 3), 0.5, Representation="Outline", AmbientColor=BLACK,
         DiffuseColor=BLACK)
    return shot(view, [0.5, 0.5, 0.54], 1.62, (1, 0.45, 0.4), (0, 0, 1))


def isosurfaces():
    return in_a_row(cell("Off", "Periodic Off: 9 components"), cell("All", "All: 2 components"))


def ridges():
    terrain, graph = example("ridges", "terrain", "graph")
    relief(view := new_view((600, 636)), terrain)
    draw(view, graph, 1.75)
    return map_of(view, terrain)


def jacobi_sets():
    street, vortices = example("jacobi-sets", "street", "vortices")
    paint(view := new_view((1000, 178)), street, "speed")
    draw(view, vortices)
    return map_of(view, street)


def critical_points():
    terrain, summits = example("critical-points", "terrain", "summits")
    relief(view := new_view((520, 551)), terrain)
    sized = simple.Calculator(Input=summits, ResultArrayName="size",
                              Function="45 * sqrt(Persistence)")
    dots = simple.Glyph(Input=sized, GlyphType="Sphere", GlyphMode="All Points")
    dots.ScaleArray, dots.ScaleFactor, dots.GlyphType.ThetaResolution = ["POINTS", "size"], 1, 24
    draw(view, dots, DiffuseColor=[0.9, 0.15, 0.1]).ColorArrayName = [None, ""]
    return map_of(view, terrain)


def morse_smale():
    terrain, morse, points = example("morse-smale", "terrain", "morse", "points")
    relief(left := new_view((480, 509)), terrain)
    draw(left, morse, 1.5), draw(left, points, 2.4, RenderPointsAsSpheres=1)
    lines, right = map_of(left, terrain), new_view((480, 509))
    morse.Basins, morse.SamplingRatio = 1, 4
    draw(right, simple.OutputPort(morse, 3), Representation="Surface", Ambient=1, Diffuse=0)
    draw(right, points, 2, RenderPointsAsSpheres=1)
    return in_a_row(lines, map_of(right, terrain))


def filaments():
    web, graph, dense = example("filaments", "web", "graph", "dense")
    view = new_view((600, 600))
    haze = simple.MFAContour(Input=web, Isosurfaces=[1.5])
    draw(view, haze, Opacity=0.15, DiffuseColor=[0.3, 0.6, 1]).ColorArrayName = [None, ""]
    lines = draw(view, dense, 3.5, RenderLinesAsTubes=1, DiffuseColor=[0.8, 0, 0.65])
    lines.ColorArrayName = [None, ""]
    points = simple.Threshold(Input=simple.OutputPort(graph, 1), Scalars=["POINTS", "density"])
    points.LowerThreshold, points.UpperThreshold = 1, 100
    simple.ColorBy(draw(view, points, 3.4, RenderPointsAsSpheres=1), ("POINTS", "NodeType"))
    return shot(view, [27.5, 28.5, 29], 62, (1, 0.4, 0.3), (0, 0, 1))


def tracks():
    series, found = example("tracks", "series", "tracks")
    view = new_view((960, 400))
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.GetAnimationScene().AnimationTime = 20
    series.UpdatePipeline(20)
    paint(view, series, "Pressure")
    draw(view, found, 3.5)
    return map_of(view, series)


def slices():
    flow, plane, crests = example("slices", "flow", "plane", "crests")
    linear, panels = simple.Slice(Input=flow), []
    linear.SliceType.Origin, linear.SliceType.Normal = [*plane.Origin], [*plane.Normal]
    for title, crests.Input in {"Slice": linear, "MFA Slice": plane}.items():
        crests.UpdatePipeline()
        count = crests.FieldData["NumberOfComponents"].GetRange()[0]
        view = new_view((500, 290), f"After {title}: {count:.0f} crests")
        paint(view, plane, "Vorticity_Magnitude", Representation="MFA Field")
        in_black(view, crests, 1.5)
        panels.append(shot(view, [6.3, 0.45, 1.5], 7.4, [*plane.Normal]))
    return in_a_row(*panels)


def figure():
    exec(WALK_THROUGH, variables := {})
    mfatopology.figure(variables["crests"], height=0.06, png="figure.png")
    return Image.open("figure.png").resize((910, 650), Image.LANCZOS)


def window():
    Path("walk.py").write_text(WALK_THROUGH + "simple.Show(terrain), simple.Show(crests)\n"
                               "simple.SetActiveSource(crests)\nsimple.ResetCamera()\n"
                               "simple.GetActiveView().ResetCamera(True)\nopen('ready', 'w')\n")
    with subprocess.Popen(["paraview", "--no-mpi", "--dr", "--script=walk.py"]) as gui:
        while not Path("ready").exists() and gui.poll() is None:
            time.sleep(1)
        for command in ("windowmove 0 0", "windowsize 1400 1200"):
            subprocess.run(["xdotool", "search", "--sync", "--onlyvisible", "--name", "^ParaView",
                            *command.split()], check=True)
        time.sleep(8)  # for it to draw itself
        picture = ImageGrab.grab((0, 0, 1400, 1200))
        gui.kill()
    return picture.resize((910, 780), Image.LANCZOS)


def comparison():
    example("compare")
    return Image.open("comparison.png")


def studies():
    run(ROOT / "Examples/reproduce_paper.py")
    return Image.open("studies.png")


def overview():
    row = in_a_row(ridges(), filaments(), cell("All", ""))
    return row.resize((1100, 1100 * row.height // row.width), Image.LANCZOS)


PICTURES = {
    "overview.jpg": overview, "contours.jpg": contours, "isosurfaces.jpg": isosurfaces,
    "ridges.jpg": ridges, "jacobi-sets.jpg": jacobi_sets, "critical-points.jpg": critical_points,
    "morse-smale.jpg": morse_smale, "filaments.jpg": filaments, "tracks.jpg": tracks,
    "slices.jpg": slices, "figure.jpg": figure, "window.jpg": window,
    "comparison.png": comparison, "studies.png": studies}

if sys.argv[1:2] == ["draw"]:  # each has a process to itself, since views share their colour maps
    path = IMAGES / sys.argv[2]
    made = PICTURES[path.name]().convert("RGB")
    if path.suffix == ".png":
        made = made.quantize(256, Image.FASTOCTREE)
    made.save(path, quality=80, optimize=True)
elif not set(sys.argv[1:]) <= set(PICTURES):
    sys.exit(f"The pictures are {', '.join(PICTURES)}.")
else:
    with tempfile.TemporaryDirectory() as folder:
        run(ROOT / "Examples/sample_data.py", folder)
        for name in sys.argv[1:] or PICTURES:
            run(Path(__file__).resolve(), "draw", name, cwd=folder)
            print(f"{name} has {(IMAGES / name).stat().st_size // 1000} kB.")
