"""The result of a comparison, and its table."""
from dataclasses import dataclass, field
from typing import Any

COLUMNS = {"MaxError": (10, ".1e"), "MeanError": (11, ".1e"), "Loops": (8, ""),
           "Components": (12, ""), "Minima": (9, ""), "Saddles": (9, ""), "Maxima": (9, ""),
           "Seconds": (9, ".4f")}


@dataclass
class Comparison:
    """Each row has Method, MaxError, MeanError, Loops, Components and Seconds. For a Morse-Smale
    complex, it has Method, Minima, Saddles, Maxima and Seconds.

    `methods` has the row and the curves of every method: ours, TTK's if it is there, and Contour's.
    `rows` has the first two of those rows, and `discrete` the second method's curves. `views`
    starts with those of these two methods, and the table's. `insets` has the centre and the width
    of each enlarged place.
    """

    ours: Any
    samples: Any
    discrete: Any = None
    rows: list[dict[str, Any]] = field(default_factory=list)
    views: list[Any] = field(default_factory=list)
    note: str = ""
    methods: list[tuple[dict[str, Any], Any]] = field(default_factory=list)
    insets: list[tuple[Any, float]] = field(default_factory=list)

    def add(self, row: dict[str, Any], curves: Any) -> None:
        self.methods.append((row, curves))
        self.rows = [row for row, _ in self.methods[:2]]
        if len(self.methods) == 2:
            self.discrete = curves

    def remark(self, text: str) -> None:
        self.note = f"{self.note}\n{text}".lstrip()

    def table(self) -> str:
        rows = [row for row, _ in self.methods] or self.rows
        columns = {name: form for name, form in COLUMNS.items() if rows and name in rows[0]}
        lines = [
            f"{'Method':26}" + "".join(name.rjust(width) for name, (width, _) in columns.items())
        ]
        for row in rows:
            lines.append(f"{row['Method']:26}" + "".join(
                ("-" if row[name] is None else format(row[name], form)).rjust(width)
                for name, (width, form) in columns.items()))
        return "\n".join(lines)

    def __str__(self) -> str:
        return f"{self.table()}\n{self.note}".rstrip()
