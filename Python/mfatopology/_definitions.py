"""Reads the filters' properties and colours from the plugin's XML, which is their one source."""
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

XML = Path(__file__).parent / "plugin" / "MFATopology.xml"
_ROOT = ElementTree.parse(XML).getroot()


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


@dataclass
class Property:
    name: str
    kind: type  # of one value: bool, int, float or str
    default: Any  # a list if it takes several values, and the text of an entry if it has those
    entries: dict[str, int]
    help: str
    xml: ElementTree.Element


def _property(xml: ElementTree.Element) -> Property:
    kind = (bool if xml.find("BooleanDomain") is not None
            else {"Int": int, "Double": float, "String": str}[xml.tag[:-len("VectorProperty")]])
    entries = {each.attrib["text"]: int(each.attrib["value"]) for each in xml.iter("Entry")}
    values: list[Any] = [] if kind is str else [
        kind(float(each)) for each in xml.get("default_values", "").split()]
    default: Any = (values if xml.get("repeat_command") or len(values) != 1 else
                    {value: text for text, value in entries.items()}.get(values[0], values[0]))
    return Property(xml.attrib["name"], kind, default, entries,
                    " ".join(xml.findtext("Documentation", "").split()), xml)


PROXIES = {proxy.attrib["name"]: proxy for proxy in _ROOT.iterfind("*/*[@class]")}
PROPERTIES = {name: {each.attrib["name"]: _property(each) for each in proxy
                     if each.tag.endswith("VectorProperty") and each.get("command")}
              for name, proxy in PROXIES.items()}
# For each array of classes, the name and the colour of each value.
CLASSES = {array.attrib["name"]: {
    int(each.attrib["value"]): (each.attrib["text"], (*map(float, each.attrib["colour"].split()),))
    for each in array} for array in _ROOT.iterfind("*/Proxy/Hints/Array")}
