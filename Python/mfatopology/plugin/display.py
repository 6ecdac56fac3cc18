"""Gives our new filters and their displays the defaults that the compiled plugin gives them."""
from ctypes import c_double
from typing import Any, Iterator

from paraview.modules.vtkRemotingServerManager import (
    vtkSMPropertyHelper, vtkSMProxyIterator, vtkSMProxyManager)
from paraview.modules.vtkRemotingViews import vtkSMTransferFunctionManager

from .. import _core, _vtk
from .._dataset import Description, encode
from .._definitions import CLASSES, PROXIES

_PALETTES = {"MinimumId": "Basins", "MaximumId": "Basins", "TrackId": "Tracks"}
_seen: set[tuple[str, int]] = set()  # the proxies that have been dealt with


def _set(proxy: Any, **values: Any) -> None:
    for name, value in values.items():
        if proxy.GetProperty(name):
            helper = vtkSMPropertyHelper(proxy, name)
            items = value if isinstance(value, list) else [value]
            helper.SetNumberOfElements(len(items))
            for k, item in enumerate(items):
                helper.Set(k, item)
    proxy.UpdateVTKObjects()


def _input_of(proxy: Any) -> tuple[Any, int]:
    helper = vtkSMPropertyHelper(proxy, "Input", True)
    has = proxy.GetProperty("Input") and helper.GetNumberOfElements()
    return (helper.GetAsProxy(0), helper.GetOutputPort(0)) if has else (None, 0)


def _array_of(proxy: Any, name: str) -> tuple[int, str]:
    helper = vtkSMPropertyHelper(proxy, name)
    return helper.GetInputArrayAssociation(), helper.GetInputArrayNameToProcess() or ""


def _colour(display: Any, _: Any = None) -> None:
    """Classes get a map of our own, so that other arrays of the same name keep theirs."""
    source, port = _input_of(display)
    on, name = _array_of(display, "ColorArrayName")
    classes = CLASSES.get(_PALETTES.get(name, name))
    if not classes or not source:
        return
    table = vtkSMTransferFunctionManager().GetColorTransferFunction(
        f"MFA{name}", display.GetSessionProxyManager())
    array = source.GetDataInformation(port).GetArrayInformation(name, on)
    if name not in CLASSES and array and array.GetNumberOfTuples():
        classes = {k: ("", classes[k % len(classes)][1])
                   for k in range(int(array.GetComponentRange(0)[1]) + 1)}
    if vtkSMPropertyHelper(table, "Annotations").GetNumberOfElements() < 2 * len(classes):
        _set(table, AnnotationsInitialized=1, IndexedLookup=1,
             Annotations=[part for k, (text, _) in classes.items() for part in (str(k), text)],
             IndexedColors=[part for _, colour in classes.values() for part in colour],
             IndexedOpacities=[1.0] * len(classes))
    if vtkSMPropertyHelper(display, "LookupTable").GetAsProxy(0) is not table:
        _set(display, LookupTable=table)


def _on_new_display(display: Any) -> None:
    source, port = _input_of(display)
    own = PROXIES.get(source.GetXMLName()) if source else None
    hints = [] if own is None else own.findall("Hints/MFADisplay")
    hint = next((each.attrib for each in hints if int(each.get("port", 0)) == port), None)
    if hint is None or not all(map(display.GetProperty, ("LineWidth", "LookupTable"))):
        return
    if "needs" in hint:
        _set(source, **{hint["needs"]: 1})
        source.UpdatePipeline()
    data = source.GetDataInformation(port)
    if data.GetArrayInformation("EulerCharacteristic", _core.WHOLE):
        return
    name = ("MorseIndex" if data.GetArrayInformation("MorseIndex", _core.POINTS)
            else hint.get("point_array", hint.get("cell_array", "")))
    vtkSMPropertyHelper(display, "ColorArrayName").SetInputArrayToProcess(
        int("cell_array" in hint), name)
    _set(display, LineWidth=2.0, PointSize=7.0,
         Representation=hint.get("representation", "Surface"))
    if not name:
        _set(display, DiffuseColor=[0.0] * 3, AmbientColor=[0.0] * 3)
    if "x_title" in hint:
        _set(vtkSMPropertyHelper(display, "DataAxesGrid").GetAsProxy(0), GridAxesVisibility=1,
             XTitle=hint["x_title"], YTitle=hint["y_title"])
    for event in ("UpdateEvent", "UpdateDataEvent"):
        display.AddObserver(event, _colour)


def _on_new_filter(proxy: Any) -> None:
    """ParaView's own defaults would take f for g too, and a level halfway to a fill value."""
    source, port = _input_of(proxy)
    if proxy.GetXMLName() not in PROXIES or not source:
        return
    if g := proxy.GetProperty("FieldG"):
        domain, second = g.FindDomain("vtkSMArrayListDomain"), proxy.GetProperty("SecondInput")
        listed = [(domain.GetFieldAssociation(k), domain.GetString(k))
                  for k in range(domain.GetNumberOfStrings())]
        has_second = second and second.GetNumberOfProxies() and second.GetProxy(0)
        default = (*listed, (0, "1"))[0]  # with no arrays yet, ParaView takes the index for a name
        others = [each for each in listed if each != _array_of(proxy, "FieldF") and not has_second]
        if _array_of(proxy, "FieldG") == default and default not in others:
            vtkSMPropertyHelper(proxy, "FieldG").SetInputArrayToProcess(*(*others, (0, ""))[0])
    levels, algorithm = proxy.GetProperty("Isosurfaces"), source.GetClientSideObject()
    domain = levels and levels.FindDomain("vtkSMArrayRangeDomain")
    if algorithm and domain and levels.GetNumberOfElements() == 1 and (
            levels.GetElement(0) == (domain.GetMinimum(0) + domain.GetMaximum(0)) / 2):
        on, name = _array_of(proxy, "ContourBy")
        described = Description(_vtk.describe_input(algorithm.GetOutputDataObject(port))[1])
        ends = (c_double * 2)(float("inf"), -float("inf"))
        for block in described.blocks:
            _core.library.mfa_widen_range(block, _core.Choice(encode(name), on), ends, None)
        if ends[0] <= ends[1]:
            _set(proxy, Isosurfaces=ends[0] / 2 + ends[1] / 2)
    proxy.UpdateVTKObjects()


def _link_slider(proxy: Any) -> None:
    """Keeps the slider and the first isovalue equal, before Apply too."""
    both = proxy.GetProperty("Isosurfaces"), proxy.GetProperty("FirstIsovalue")

    def copy_first(changed: Any, event: str) -> None:
        source, target = map(vtkSMPropertyHelper, both if changed is both[0] else both[::-1])
        for each in (source, target):
            each.SetUseUnchecked(event != "ModifiedEvent")
        if source.GetNumberOfElements() and target.GetNumberOfElements() and (
                abs(source.GetAsDouble(0) - target.GetAsDouble(0)) > 0):
            target.Set(0, source.GetAsDouble(0))

    if all(both):
        copy_first(both[0], "ModifiedEvent")
        for each in both:
            each.AddObserver("ModifiedEvent", copy_first)
            each.AddObserver("UncheckedPropertyModifiedEvent", copy_first)


def _unseen(session: Any, group: str) -> Iterator[Any]:
    each, found = vtkSMProxyIterator(), []
    each.SetSessionProxyManager(session)
    each.SetModeToOneGroup()
    each.Begin(group)
    while not each.IsAtEnd():
        found.append(each.GetProxy())
        each.Next()
    for proxy in found:
        if (key := (proxy.__this__, proxy.GetGlobalID())) not in _seen:
            _seen.add(key)
            yield proxy


def _on_register(manager: Any, _: Any) -> None:
    """Python is not told which proxy is new, so it looks for those that it has not seen."""
    session = manager.GetActiveSessionProxyManager()
    for group, handle in (("sources", _on_new_filter), ("representations", _on_new_display)):
        for proxy in _unseen(session, group) if session else ():
            if not session.GetInLoadXMLState():
                handle(proxy)
            _link_slider(proxy)


def watch() -> None:
    """A server has no proxies, and so nothing to watch."""
    if vtkSMProxyManager.IsInitialized():
        _on_register(vtkSMProxyManager.GetProxyManager(), None)
        vtkSMProxyManager.GetProxyManager().AddObserver("RegisterEvent", _on_register)
