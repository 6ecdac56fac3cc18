"""Load this file in ParaView. It finds the package around it, wherever that was put."""
import importlib
import sys
from pathlib import Path
from types import SimpleNamespace

_here = Path(__file__).absolute()
if str(_here.parents[2]) not in sys.path:
    sys.path.append(str(_here.parents[2]))  # last, so that ParaView keeps its own NumPy
importlib.import_module("mfatopology.plugin.filters")

paraview_plugin_name = "MFATopology"
# ParaView takes the XML of every object that has this attribute.
definitions = SimpleNamespace(_pvsm_proxy_xml=_here.with_suffix(".xml").read_text())
