"""Helpers of the MFATopology plugin. They can be imported once the plugin is loaded."""
from paraview import print_error, simple

from .comparison import compare, compare_filter, load_ttk
from .figures import Figure, figure
from .splines import from_scipy, to_scipy, to_source
from .views import Comparison

__all__ = ["Comparison", "Figure", "compare", "compare_filter", "figure", "from_scipy", "load_ttk",
           "to_scipy", "to_source"]


def _from_menu(entry: str) -> None:
    """A user of the menu gets the cause of a failure, without a traceback."""
    selected = simple.GetActiveSource()
    try:
        if entry == "figure":
            figure(selected)
        else:
            compare_filter(selected)
    except (ValueError, RuntimeError) as error:
        print_error(f"MFA menu: {error}.")
    simple.SetActiveSource(selected)
