"""Reads the pages of the manual, and the examples in them."""
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "Documentation/Images"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("Documentation/*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)


def examples(page, kind):
    """A block of the kind "python" is for pvpython, and one of the kind "py" for plain Python."""
    return [code for own, code in FENCED.findall(page.read_text()) if own == kind]


def promises(code):
    """The texts that the comments of an example say it prints."""
    return re.findall(r"# prints (.*)", code)
