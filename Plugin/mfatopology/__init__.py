"""Helpers of the MFATopology plugin. They can be imported once the plugin is loaded."""
from .comparison import Comparison, compare, load_ttk
from .splines import from_scipy, to_scipy, to_source

__all__ = ["Comparison", "compare", "from_scipy", "load_ttk", "to_scipy", "to_source"]
