"""Checks that the core's dependencies run one way, in the order that architecture.md gives."""
import graphlib
import re
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def module_of(file):
    """A source file and its header are one module. A kernel is reached only through the table in
    kernels.h, and its header has just the types of that table, so those two stand alone."""
    return file if file.parts[0] == "kernels" else file.with_suffix("")


def faults_of(core, order):
    """Each include that goes up the order, and any circle of folders or of modules."""
    faults, graphs = [], (defaultdict(set), defaultdict(set))
    for file in sorted(core.rglob("*.[ch]")):
        user = file.relative_to(core)
        if user.parts[0] not in ("include", *order):
            faults.append(f"{user.parts[0]}/ is not in the table")
            continue
        for used in map(Path, re.findall(r'#include "((?!mfa/)\w+/.+)"', file.read_text())):
            if used.parts[0] in order[order.index(user.parts[0]) + 1:]:
                faults.append(f"{user} includes {used}, which comes later in the table")
            for graph, name in zip(graphs, (lambda p: p.parent, module_of)):
                graph[name(user)] |= {name(used)} - {name(user)}
    for graph in graphs:
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            faults.append(f"these depend on each other: {', '.join(map(str, error.args[1]))}")
    return faults


if __name__ == "__main__":
    table = (ROOT / "Documentation/architecture.md").read_text().split("| In `Core/` |")[1]
    order = re.findall(r"^\| `(\w+)/` \|", table, re.MULTILINE)
    found = faults_of(ROOT / "Core", order)
    if not faults_of(ROOT / "Core", order[::-1]):
        found.append("the check accepts the reverse order too, so it finds nothing")
    sys.exit("\n".join(found) or None)
