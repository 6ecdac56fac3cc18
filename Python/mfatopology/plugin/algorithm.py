"""One VTK algorithm for all filters. Its properties, and their setters, come from the XML."""
import re
from typing import Any, Callable, Optional

from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonExecutionModel import vtkExecutive, vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from .. import _core, _vtk
from .._dataset import encode
from .._definitions import PROPERTIES, PROXIES, Property
from .._request import FIELDS, count_threads, make_request
from .._session import Failure, Outcome, Session, advice_on

Pipeline = vtkStreamingDemandDrivenPipeline
ABORTED = "Aborted, so the output is empty. Change a property to run again."


class _Aborted(Exception):
    pass


def _key_of(data: Any) -> list[Any]:
    """The session reads arrays in place, so one that has moved counts as changed, marked or not."""
    if data is None:
        return []
    if data.IsA("vtkCompositeDataSet"):
        return [(k.GetCurrentFlatIndex(), _key_of(k.GetCurrentDataObject()))
                for k in _vtk.leaves(data)]
    arrays = [each.GetArray(k) for each in (data.GetPointData(), data.GetCellData())
              for k in range(each.GetNumberOfArrays())]
    return [data.GetMTime(), model.vtkDataObject.GetMTime(data), *(
        (a.GetVoidPointer(0), a.GetNumberOfValues()) for a in arrays
        if a and a.HasStandardMemoryLayout())]


def _is_cut_of_model(after: Any, port: int) -> bool:
    """Models that were stored by earlier releases lack the cell array that gives a cut away."""
    if port >= after.GetNumberOfInputPorts() or not after.GetNumberOfInputConnections(port):
        return False
    if after.IsA("vtkCutter") or after.IsA("vtkPVMetaSliceDataSet"):
        data = after.GetInputDataObject(0, 0)
        blocks = ([each.GetCurrentDataObject() for each in _vtk.leaves(data)]
                  if data.IsA("vtkCompositeDataSet") else [data])
        if any(block.GetFieldData().HasArray("MFADegree") for block in blocks):
            return True
    before = after.GetInputAlgorithm(port, 0)
    return not isinstance(before, Algorithm) and _is_cut_of_model(before, 0)


def _changes(own: Property) -> dict[str, Callable[..., Any]]:
    """For each attribute that may name a command: the new value, from the old and the arguments."""
    changes: dict[str, Callable[..., Any]] = {
        "command": lambda old, value: value, "clean_command": lambda old: [],
        "set_number_command": lambda old, count: (old + [0] * count)[:count]}
    if own.xml.get("number_of_elements") == "3":
        changes["command"] = lambda old, *values: [*values]
    elif own.xml.get("use_index"):
        changes["command"] = lambda old, k, value: old[:k] + [value] + old[k + 1:]
    elif own.xml.get("repeat_command"):
        changes["command"] = lambda old, value: old + [value or own.kind()]
    return changes


def _announce(port: Any, extent: Any, data: Any) -> None:
    port.Set(Pipeline.WHOLE_EXTENT(), extent, 6)
    if data.IsA("vtkImageData"):
        port.Set(data.ORIGIN(), data.GetOrigin(), 3)
        port.Set(data.SPACING(), data.GetSpacing(), 3)
        port.Set(data.DIRECTION(), data.GetDirectionMatrix().GetData(), 9)


def _correct_extent(port: Any, old: Any, data: Any) -> None:
    """A grid's size is known only now, so the filters after ours must be told too. VTK does not
    wrap the list of those, but prints their addresses, from which it can make objects."""
    if port.Get(Pipeline.WHOLE_EXTENT()) != old:
        return
    _announce(port, data.GetExtent(), data)
    port.Set(Pipeline.UPDATE_EXTENT(), data.GetExtent(), 6)
    listed = "".join(re.findall(r"^  CONSUMERS: .*", str(port), re.MULTILINE))
    for address in re.findall(r"\((?:0x)?([0-9a-fA-F]+)\) port", listed):
        consumer = vtkExecutive(f"_{int(address, 16):016x}_p_vtkExecutive")
        for k in range(consumer.GetNumberOfOutputPorts()):
            _correct_extent(consumer.GetOutputInformation(k), old, data)


class Algorithm(VTKPythonAlgorithmBase):
    """A subclass is named as its filter is, and gives the class of each output."""

    kinds = ["vtkPolyData"]
    port_of_lines = -1  # the input that is curves, not a field

    def __init__(self) -> None:
        self.product = type(self).__name__
        inputs = PROXIES[self.product].findall("InputProperty")
        super().__init__(nInputPorts=len(inputs), nOutputPorts=len(self.kinds))
        self.optional = [each.find("Hints/Optional") is not None for each in inputs]
        self.values = {name: list(own.default) if isinstance(own.default, list) else own.default
                       for name, own in PROPERTIES[self.product].items() if name not in FIELDS}
        self.session = Session()
        self.keys: list[Any] = [None, None]
        self.said: set[tuple[int, str]] = set()
        self.moment: tuple[int, Optional[float]] = (0, None)

    def __init_subclass__(cls) -> None:
        def command(name: str, change: Callable[..., Any]) -> Callable[..., None]:
            def method(self: Any, *arguments: Any) -> None:
                self.values[name] = change(self.values[name], *arguments)
                self.Modified()
            return method

        for name, own in PROPERTIES[cls.__name__].items():
            for attribute, change in _changes(own).items():
                if own.xml.get(attribute) and name not in FIELDS:
                    setattr(cls, own.xml.attrib[attribute], command(name, change))

    def SetInputArrayToProcess(self, *arguments: Any) -> None:
        super().SetInputArrayToProcess(*arguments[:4], arguments[4] or "")

    def FillInputPortInformation(self, port: int, information: Any) -> int:
        information.Set(self.INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet")
        information.Append(self.INPUT_REQUIRED_DATA_TYPE(), "vtkCompositeDataSet")
        information.Set(self.INPUT_IS_OPTIONAL(), self.optional[port])
        return 1

    def FillOutputPortInformation(self, port: int, information: Any) -> int:
        information.Set(model.vtkDataObject.DATA_TYPE_NAME(), "vtkDataObject")
        return 1

    def input(self, port: int = 0) -> Any:
        """ParaView puts a filter before ours that converts arrays. We read the originals."""
        if port >= self.GetNumberOfInputPorts() or not self.GetNumberOfInputConnections(port):
            return None
        producer = self.GetInputAlgorithm(port, 0)
        return (producer.GetInputDataObject(0, 0) if producer.IsA("vtkPVPostFilter")
                else self.GetInputDataObject(port, 0))

    def kind_of(self, port: int) -> str:
        data = self.input()
        if data is None or not data.IsA("vtkCompositeDataSet"):
            return self.kinds[port]
        return str(data.GetClassName()) if data.IsA("vtkDataObjectTree") else "vtkMultiBlockDataSet"

    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        for port in range(len(self.kinds)):
            old, kind = model.vtkDataObject.GetData(outputs, port), self.kind_of(port)
            if old is None or old.GetClassName() != kind:
                outputs.GetInformationObject(port).Set(
                    model.vtkDataObject.DATA_OBJECT(), model.vtkDataObjectTypes.NewDataObject(kind))
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        for port in map(outputs.GetInformationObject, range(len(self.kinds))):
            last = model.vtkDataObject.GetData(port)
            for key in (last.ORIGIN(), last.SPACING(), last.DIRECTION(), Pipeline.WHOLE_EXTENT()):
                port.Remove(key)
            if last.GetExtentType() == model.VTK_3D_EXTENT:
                _announce(port, last.GetExtent(), last)
            port.Set(self.CAN_HANDLE_PIECE_REQUEST(), 1)
        return 1

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        connected = (each for each in inputs if each.GetNumberOfInformationObjects())
        for port in (each.GetInformationObject(0) for each in connected):
            port.Set(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(), 0)
            if port.Has(Pipeline.WHOLE_EXTENT()):
                port.Set(Pipeline.UPDATE_EXTENT(), port.Get(Pipeline.WHOLE_EXTENT()), 6)
            if not self._is_parallel():  # a streamed piece cannot be fitted by itself
                port.Set(Pipeline.UPDATE_PIECE_NUMBER(), 0)
                port.Set(Pipeline.UPDATE_NUMBER_OF_PIECES(), 1)
        return 1

    def _is_parallel(self) -> bool:
        controller = vtkMultiProcessController.GetGlobalController()
        return bool(controller and controller.GetNumberOfProcesses() > 1)

    def _say(self, text: str, is_error: bool = False) -> None:
        window, whole = vtkOutputWindow.GetInstance(), f"{self.product}: {text}\n\n"
        if is_error:
            window.DisplayErrorText(encode(f"ERROR: {whole}"))
        else:
            window.DisplayWarningText(encode(f"Warning: {whole}"))

    def _report(self, outcome: Outcome, time: Optional[float]) -> None:
        """A warning is not repeated while nothing changes but the time step."""
        if self.GetMTime() != self.moment[0] or time == self.moment[1]:
            self.said = set()
        self.moment, before = (self.GetMTime(), time), set(self.said)
        for each in sorted(outcome.messages, key=lambda each: not each.is_error):
            self.said.add((each.code, each.field))
            if each.is_error or not (each.is_repeated or (each.code, each.field) in before):
                self._say(each.text + advice_on(each.code, True), each.is_error)

    def _progress(self, fraction: float) -> None:
        self.UpdateProgress(fraction)
        if self.GetAbortExecute():
            raise _Aborted

    def describe(self, time: Optional[float]) -> Any:
        request = make_request(self.product, self.values)
        for k in range(2):
            chosen = self.GetInputArrayInformation(k)
            on_cells = chosen.Get(model.vtkDataObject.FIELD_ASSOCIATION()) == _core.CELLS
            request.fields[k] = _core.Choice(
                encode(chosen.Get(model.vtkDataObject.FIELD_NAME()) or ""), int(on_cells))
        request.keep_going = request.is_lenient = True
        return request

    def deliver(self, outcome: Outcome, port: int, output: Any) -> None:
        parts, totals, data = outcome.parts[port], outcome.totals[port], self.input()
        if not output.IsA("vtkCompositeDataSet"):
            for part in parts:
                output.ShallowCopy(_vtk.to_vtk(part, self.kinds[port]))
            return
        output.CopyStructure(data)
        by_id = {part.id: part for part in parts}
        for each in _vtk.leaves(data):
            if each.GetCurrentFlatIndex() in by_id:
                output.SetDataSet(each, _vtk.to_vtk(by_id[each.GetCurrentFlatIndex()],
                                                    self.kinds[port]))
        if self.values.get("PassArrays", True):
            output.GetFieldData().PassData(data.GetFieldData())
        if totals:
            _vtk.add_arrays(totals, _core.WHOLE, output.GetFieldData())

    def _execute(self, outputs: Any, time: Optional[float]) -> None:
        if self._is_parallel():
            raise ValueError("the plugin in Python runs in one process only. Start the server "
                             "without mpirun, or load the compiled plugin")
        for port in range(self.GetNumberOfInputPorts()):
            data = self.input(port)
            if (key := _key_of(data)) != self.keys[port]:
                if port != self.port_of_lines and _is_cut_of_model(self, port):
                    raise ValueError("the input is a Slice of a model's control net, whose values "
                                     "are not samples. Apply MFA Slice to the model instead")
                self.session.set_input(port, *_vtk.describe_input(data, port == self.port_of_lines))
                self.keys[port] = key
        threads = count_threads(self.values.get("NumberOfThreads", 0))
        outcome = self.session.run(self.describe(time), len(self.kinds), threads, self._progress)
        self._report(outcome, time)
        for port in range(len(self.kinds)):
            self.deliver(outcome, port, model.vtkDataObject.GetData(outputs, port))

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        ports = [*map(outputs.GetInformationObject, range(len(self.kinds)))]
        asking = ports[max(0, request.Get(Pipeline.FROM_OUTPUT_PORT()))]
        step = Pipeline.UPDATE_TIME_STEP()
        if self.GetAbortExecute():  # the executive of VTK 9.2 leaves it set
            self.SetAbortExecute(0)
        for port in ports:
            model.vtkDataObject.GetData(port).Initialize()
        try:
            if asking.Get(Pipeline.UPDATE_PIECE_NUMBER()) == 0:
                self._execute(outputs, asking.Get(step) if asking.Has(step) else None)
        except _Aborted:
            self._say(ABORTED)
        except (ValueError, MemoryError) as error:
            advice = advice_on(error.code, True) if isinstance(error, Failure) else ""
            self._say(f"{error}{advice}" or "out of memory", True)
        for port in ports:
            data, old = model.vtkDataObject.GetData(port), port.Get(Pipeline.WHOLE_EXTENT())
            if data.GetExtentType() == model.VTK_3D_EXTENT and data.GetExtent() != old:
                _correct_extent(port, old, data)
        return 1
