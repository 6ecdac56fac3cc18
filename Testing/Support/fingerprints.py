"""Shows whether a change to the code has changed any result.

While MFA_FINGERPRINTS names a folder, the plugin's tests record there a hash of every array of
every output that they look at, and the text of every message. Run the tests so before and after a
change, and then run this script with the two folders. It lists what differs.
"""
import hashlib
import json
import os
import re
import sys
from collections import Counter
from pathlib import Path

FOLDER = os.environ.get("MFA_FINGERPRINTS")
ROUNDING = 1e-9  # of an array's sum of magnitudes: arrays this near differ by rounding alone
counts = Counter()


def of_array(array):
    import numpy as np
    from vtkmodules.util.numpy_support import vtk_to_numpy
    if not array.IsA("vtkDataArray") or array.IsA("vtkBitArray"):
        text = [array.GetVariantValue(k).ToString() for k in range(array.GetNumberOfValues())]
        return [array.GetClassName(), hashlib.sha1(repr(text).encode()).hexdigest(), 0]
    values = vtk_to_numpy(array)
    return [f"{values.dtype}{values.shape}", hashlib.sha1(values.tobytes()).hexdigest(),
            float(np.abs(values[np.isfinite(values)].astype(float)).sum())]


def of_data(data, path=""):
    found = {f"{path}class": [data.GetClassName(), "", 0]}
    if data.IsA("vtkCompositeDataSet"):
        each = data.NewIterator()
        each.UnRegister(None)
        while not each.IsDoneWithTraversal():
            found |= of_data(each.GetCurrentDataObject(), f"block {each.GetCurrentFlatIndex()}/")
            each.GoToNextItem()
    for kind in ("Point", "Cell", "Field", "Row"):
        arrays = getattr(data, f"Get{kind}Data", lambda: None)()
        for k in range(arrays.GetNumberOfArrays() if arrays else 0):
            role = arrays.IsArrayAnAttribute(k) if kind != "Field" else -1
            found[f"{path}{kind} {k} {arrays.GetArrayName(k)} {role}"] = of_array(
                arrays.GetAbstractArray(k))
    if data.IsA("vtkPointSet") and data.GetPoints():
        found[f"{path}points"] = of_array(data.GetPoints().GetData())
    for kind in ("Verts", "Lines", "Polys") if data.IsA("vtkPolyData") else ():
        cells = getattr(data, f"Get{kind}")()
        found[f"{path}{kind}"] = of_array(cells.GetConnectivityArray())
        found[f"{path}{kind} offsets"] = of_array(cells.GetOffsetsArray())
    if data.IsA("vtkImageData"):
        found[f"{path}image"] = [repr((data.GetExtent(), data.GetOrigin(), data.GetSpacing())),
                                 "", 0]
    return found


def current_test():
    frame = sys._getframe()
    while frame and not frame.f_code.co_name.startswith("test_"):
        frame = frame.f_back
    return frame.f_code.co_name if frame else "setting up"


def record(kind, describe):
    """Adds what the function returns to the record, if one is being made."""
    if not FOLDER:
        return
    ranks = "-".join(os.environ.get(name, "0") for name in ("MFA_RANKS", "OMPI_COMM_WORLD_RANK"))
    test = f"{current_test()} {kind}"
    counts[test] += 1
    Path(FOLDER).mkdir(parents=True, exist_ok=True)
    with open(Path(FOLDER) / f"{Path(sys.argv[0]).stem}-{ranks}.jsonl", "a") as file:
        print(json.dumps([f"{test} {counts[test]}", describe()]), file=file)


def of_messages(text):
    """Without the places in the source, and the addresses and paths that differ between runs."""
    said = re.findall(r"^vtk\w+ \(0x\w+\): (.*)", re.sub(r"/tmp/\w+", "", text), re.MULTILINE)
    return {"messages": [" | ".join(said), "", 0]}


def read(folder):
    return {(f"{file.stem} {name}", part): value for file in sorted(Path(folder).glob("*.jsonl"))
            for name, parts in map(json.loads, file.read_text().splitlines())
            for part, value in parts.items()}


def compare(before, after):
    differences = 0
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if old == new:
            continue
        differences += 1
        near = old and new and old[0] == new[0] and abs(old[2] - new[2]) <= ROUNDING * old[2]
        print(*key, "by rounding or order" if near else f"{old and old[::2]} -> {new and new[::2]}",
              sep=": ")
    print(f"{differences} of {len(before)} arrays and messages differ.")
    return differences


if __name__ == "__main__":
    sys.exit(compare(*map(read, sys.argv[1:3])) > 0)
