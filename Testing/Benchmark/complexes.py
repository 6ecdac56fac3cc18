"""The Morse-Smale complex beside B of the same model's ridge case, and beside TTK."""
import plugin
from mfatopology.complexes import ttk_complex
from mfatopology.pipeline import has_ttk
from paraview import simple
from peers import run_baseline, sample_h
from timing import cold_update, ms, print_table


def count(proxy, port):
    return f"{proxy[port].GetDataInformation().GetNumberOfPoints():,}"


def run_ttk(case):
    if not has_ttk("ttkMorseSmaleComplex"):
        return ["-", "-"]
    samples = simple.MFASample(Input=case.model, SamplingRatio=4)
    plugin.output(samples)
    ttk = ttk_complex(samples, "f", 0, UseAllCores=0, ThreadNumber=1)
    return [ms(cold_update(ttk, 3)), count(ttk, 0)]


def compare(cases):
    rows = []
    for case in (case for case in cases if case.feature == "RidgeValley"):
        morse = simple.MFAMorseSmale(Input=case.model, Field=["POINTS", "f"], MinimumPersistence=0,
                                     StepsPerSpan=16, NumberOfThreads=1, PassArrays=0)
        ours, baseline, _ = run_baseline(*sample_h(case), morse)
        points = count(morse, 1)
        morse.MinimumPersistence = 0.05
        slider = cold_update(morse, keep_cache=True)
        morse.Basins = 1
        rows.append([case.name, f"{ours / baseline:.2f}", ms(ours), points, ms(slider),
                     ms(cold_update(morse, 1)), *run_ttk(case)])
    print_table("The Morse-Smale complex, in ms",
                ["Case", "Over B", "Whole", "Critical points", "At 0.05, kept", "With basins",
                 "TTK", "TTK's points"], rows)
