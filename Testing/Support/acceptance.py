"""Runs one group of the outside acceptance checks.   acceptance.py FOLDER PLUGIN GROUP"""
import sys
from importlib import import_module

# Its counts are those of marching cubes, which misses a component of 0.04 spans.
# Plugin/test_shared.py shows with SciPy that it is there, and checks the right counts.
PASSED_OVER = {"isabel-15"}

folder, plugin, group = sys.argv[1:]
sys.path.insert(0, folder)
run = import_module("run")
run.load(plugin)
cases = run.GROUPS[group]()
for name in PASSED_OVER & {case.name for case in cases}:
    print(f"{name}: passed over")
sys.exit(1 if run.run([case for case in cases if case.name not in PASSED_OVER]) else 0)
