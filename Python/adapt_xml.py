"""Writes the XML of the plugin that is written in Python, from that of the compiled one.

    python adapt_xml.py PLUGIN_FOLDER OUTPUT.xml
"""
import re
import sys
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, fromstring

# ParaView's own domains stand in for ours, which are compiled.
DOMAINS = {"MFARangeDomain": "ArrayRangeDomain", "MFASecondFieldDomain": "ArrayListDomain"}


def read(path: Path) -> Element:
    return fromstring(re.sub(r"<!-- include (\w+) -->",
                             lambda name: (path.parent / f"Shared/{name[1]}.xml").read_text(),
                             path.read_text()))


def adapt(proxy: Element) -> None:
    proxy.set("class", f"mfatopology.plugin.filters.{proxy.get('name')}")
    proxy.set("si_class", "vtkSIPythonSourceProxy")
    for each in proxy:
        for domain in each.findall("MFAInputDomain"):
            each.remove(domain)
        for domain in each:
            domain.tag = DOMAINS.get(domain.tag, domain.tag)


def merge_reader(series: Element, single: Element) -> None:
    """ParaView's reader of series cannot call a class in Python, so ours does both jobs."""
    del series.attrib["file_name_method"]
    series[:] = [each for each in series if each.tag != "SubProxy"] + [
        each for each in single if each.get("name") != "FileName"]


def convert(folder: Path) -> Element:
    root = Element("ServerManagerConfiguration")
    for name in ("Classes", "Complex", "Curves", "Export", "Models"):
        root.extend(read(folder / f"{name}.xml"))
    inner, = root.findall("*[@name='internal_sources']")
    root.remove(inner)
    merge_reader(root.findall("*/*[@name='MFAReader']")[0], inner[0])
    for proxy in root.findall("*/SourceProxy") + root.findall("*/WriterProxy"):
        adapt(proxy)
    # State files may name our compiled representation. The control net is shown in its place.
    group = SubElement(root, "ProxyGroup", name="representations")
    for name in ("GeometryRepresentation", "StructuredGridRepresentation"):
        SubElement(SubElement(group, "Extension", name=name), "RepresentationType",
                   subproxy="SurfaceRepresentation", text="MFA Field", subtype="Surface")
    return root


if __name__ == "__main__":
    Path(sys.argv[2]).parent.mkdir(parents=True, exist_ok=True)
    ElementTree(convert(Path(sys.argv[1]))).write(sys.argv[2])
