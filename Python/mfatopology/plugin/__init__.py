"""The filters as a plugin in Python, which loads in any ParaView."""
import sys
from pathlib import Path


def paraview_plugin() -> str:
    """The file to give to ParaView's LoadPlugin, or to Tools > Manage Plugins.

    Inside a ParaView that cannot load plugins in Python, as Debian 12's cannot, it is the XML file
    beside that one, which needs this package to be on ParaView's own path.
    """
    if "paraview" in sys.modules:
        try:
            import paraview.detail.pythonalgorithm  # noqa: F401
        except ImportError:
            return str(Path(__file__).with_name("MFATopology.xml"))
    return str(Path(__file__).with_name("MFATopology.py"))
