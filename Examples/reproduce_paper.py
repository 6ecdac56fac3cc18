"""Reproduces the synthetic tables and parameter studies of Ma et al., beside the certified result.

    pvpython --no-mpi reproduce_paper.py [FOLDER [FILE FEATURE F [G_OR_ISOVALUE]]]

It prints Markdown, and writes that and a plot to the folder. With a file, it studies that model
or grid in place of the synthetic ones.
"""
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable

from matplotlib.figure import Figure
from paraview import simple

import mfatopology

STUDIES: dict[str, list[float]] = {"StepsPerSpan": [2, 4, 8, 16, 32],
                                   "Accuracy": [1e-6, 1e-8, 1e-10, 1e-12],
                                   "ConnectionFactor": [1, 1.5, 2, 2.5]}
PAPER_SETTINGS = {"StepsPerSpan": 4, "Accuracy": 1e-10, "ConnectionFactor": 2}


@dataclass
class Case:
    name: str
    model: Any
    feature: str
    isovalue: float = 0.0
    published: str = ""  # the paper's largest and mean error, loops and components
    published_discrete: str = ""
    fields: tuple[str, ...] = ()


def synthetic_cases() -> list[Case]:
    sinc, schwefel, pair, mixture = (simple.MFASyntheticModel(Model=name) for name in (
        "Sinc", "Schwefel", "GaussianPair", "GaussianMixture"))
    return [
        Case("Sinc 0.33", sinc, "Contour", 0.33, "9.8e-11 5.5e-12 40 60"),
        Case("Sinc 0.79", sinc, "Contour", 0.79, "9.9e-11 5.1e-12 28 32"),
        Case("Schwefel 100", schwefel, "Contour", 100, "9.9e-11 3.5e-12 32 39"),
        Case("Schwefel 500", schwefel, "Contour", 500, "1.0e-10 3.5e-12 21 22"),
        Case("Gaussian pair", pair, "JacobiSet", 0, "6.8e-11 4.3e-12 0 2", "3.1e-01 2.2e-02 161 2"),
        Case("Gaussian mixture", mixture, "RidgeValley", 0, "9.9e-11 5.9e-12 2 1",
             "1.4e+00 4.3e-01 970 1")
    ]


def own_case(path: str, feature: str, f: str, other: str = "0") -> Case:
    two = feature == "JacobiSet"
    return Case(Path(path).stem, simple.OpenDataFile(path), feature, 0 if two else float(other),
                fields=(f, other) if two else (f,))


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def counts(curves: Any) -> tuple[int, ...]:
    curves.UpdatePipeline()
    return tuple(
        int(curves.FieldData[f"NumberOf{name}"].GetRange()[0]) for name in ("Loops", "Components"))


def measure(case: Case) -> tuple[list[list[str]], Any, Any]:
    """The case's rows of the main table, and its traced and certified filters."""
    traced, certified = (mfatopology.compare(case.model, case.feature, case.fields, case.isovalue,
                                             method=method, show=False)
                         for method in ("Tracing", "Certified"))
    rows = [[label, *text.split(), ""] for label, text in (
        ("Paper", case.published), ("Paper, discrete", case.published_discrete)) if text]
    for label, row in zip(("Tracing", "Certified", "Discrete"), [traced.rows[0], *certified.rows]):
        rows.append([label, f"{row['MaxError']:.1e}", f"{row['MeanError']:.1e}", str(row["Loops"]),
                     str(row["Components"]), f"{1e3 * row['Seconds']:.1f}"])
    if certified.note:
        rows.append(["Discrete: needs TTK", *[""] * 5])
    return [[case.name * (k == 0), *row] for k, row in enumerate(rows)], traced.ours, certified.ours


def study(traced: Any, name: str) -> list[tuple[int, ...]]:
    found = []
    for value in STUDIES[name]:
        simple.SetProperties(traced, **{**PAPER_SETTINGS, name: value})
        found.append(counts(traced))
    return found


def plot(axes: Any, name: str, found: list[tuple[int, ...]], certified: tuple[int, ...]) -> None:
    labels = [f"{value:g}" for value in STUDIES[name]]
    styles = ("loops", "#0072B2", "o"), ("components", "#D55E00", "s")
    for k, (kind, colour, marker) in enumerate(styles):
        axes.plot(labels, [each[k] for each in found], marker=marker, color=colour,
                  label=f"{kind}, traced")
        axes.axhline(certified[k], color=colour, linestyle=":", label=f"{kind}, certified")
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.set_xlabel(name)


def main(folder: Path, cases: list[Case]) -> None:
    figure = Figure(figsize=(10, 0.6 + 1.9 * len(cases)), layout="constrained")
    grid = figure.subplots(len(cases), len(STUDIES), squeeze=False)
    measured: list[list[str]] = []
    studied: dict[str, list[list[str]]] = {name: [] for name in STUDIES}
    for case, row in zip(cases, grid):
        rows, traced, certified = measure(case)
        measured += rows
        row[0].set_ylabel(case.name, parse_math=False)
        for name, axes in zip(STUDIES, row):
            found = study(traced, name)
            plot(axes, name, found, counts(certified))
            studied[name].append(
                [case.name, *(f"{a}, {b}" for a, b in (*found, counts(certified)))])
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="upper center", ncol=4)
    figure.suptitle(" ", fontsize=18)

    text = "### At 4 steps per span\n\n" + table(
        ["Model", "Method", "Largest error", "Mean error", "Loops", "Components", "ms"], measured)
    for name, values in STUDIES.items():
        text += f"\n### Loops and components of tracing, by {name}\n\n" + table(
            ["Model", *(f"{value:g}" for value in values), "Certified"], studied[name])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "tables.md").write_text(text)
    figure.savefig(folder / "studies.png", dpi=90)
    print(text)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."),
         [own_case(*sys.argv[2:])] if len(sys.argv) > 2 else synthetic_cases())
