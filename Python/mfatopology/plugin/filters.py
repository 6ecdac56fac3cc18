"""The classes that the XML names. Most differ only in their outputs."""
import os
from ctypes import byref, c_void_p
from typing import Any, Optional

from .. import _core, _vtk
from .._core import library
from .._dataset import Description
from .._request import for_step, make_request
from .._session import Outcome
from . import display
from .algorithm import ABORTED, Algorithm, Pipeline

display.watch()


class MFAContour(Algorithm):
    pass


class MFAJacobiSet(Algorithm):
    pass


class MFARidgeValley(Algorithm):
    pass


class MFACriticalPoints(Algorithm):
    pass


class MFAMorseSmale(Algorithm):
    kinds = ["vtkPolyData"] * 3 + ["vtkStructuredGrid", "vtkPolyData"]


class MFAMeasureCurves(Algorithm):
    kinds, port_of_lines = ["vtkTable"], 1


class MFACurveTable(Algorithm):
    kinds, port_of_lines = ["vtkTable"], 0

    def kind_of(self, port: int) -> str:
        return "vtkTable"


class MFAGeoJSONWriter(MFACurveTable):
    def Write(self) -> None:
        self.Modified()
        self.Update()


class MFASlice(Algorithm):
    kinds = ["vtkStructuredGrid"]


class MFATracks(Algorithm):
    """It asks its input for each time step in turn, unless it has read that series already."""

    def __init__(self) -> None:
        super().__init__()
        self.times: list[float] = []
        self.read: Any = None  # describes the series that the session has
        self.step: Optional[int] = None  # that is being read
        self.was_delivered = False

    def kind_of(self, port: int) -> str:
        return "vtkPolyData"

    def _series(self) -> Any:
        producer = self.GetInputAlgorithm()
        producer = producer.GetInputAlgorithm() if producer.IsA("vtkPVPostFilter") else producer
        producer.GetExecutive().UpdatePipelineMTime()
        field = super().describe(None).fields[0]
        return (producer.GetExecutive().GetPipelineMTime(), self.GetInputConnection(0, 0).__this__,
                field.name, field.on, *map(self.values.get, (
                    "Smoothing", "SmoothingDistance", "Periodic", "Metric", "JoinBlocks")))

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        self.times = [*(inputs[0].GetInformationObject(0).Get(Pipeline.TIME_STEPS()) or [0])]
        for key in (Pipeline.TIME_STEPS(), Pipeline.TIME_RANGE()):
            outputs.GetInformationObject(0).Remove(key)
        return super().RequestInformation(request, inputs, outputs)

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self.step is None and self.read != self._series():
            self.step, self.read = 0, None
        data = self.GetInputDataObject(0, 0)
        time = (data.GetInformation().Get(data.DATA_TIME_STEP()) if self.step is None
                else self.times[self.step])
        inputs[0].GetInformationObject(0).Set(Pipeline.UPDATE_TIME_STEP(), time)
        return super().RequestUpdateExtent(request, inputs, outputs)

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        request.Remove(Pipeline.CONTINUE_EXECUTING())
        if self.step is not None:
            self.was_delivered = False
            self.SetProgressShiftScale(self.step / len(self.times), 1 / len(self.times))
            self.UpdateProgress(0)  # a short step makes no report of its own
            if self.step and self.GetAbortExecute():
                self._say(ABORTED)
            else:
                super().RequestData(request, inputs, outputs)
            if self.was_delivered and self.step + 1 < len(self.times):
                self.step += 1
                request.Set(Pipeline.CONTINUE_EXECUTING(), 1)
                return 1
            self.step = None
            self.SetProgressShiftScale(0, 1)
            if not self.was_delivered:
                return 1
            self.read = self._series()
        return super().RequestData(request, inputs, outputs)

    def describe(self, time: Optional[float]) -> Any:
        self.whole = super().describe(time)  # which owns the names
        return (self.whole if self.step is None
                else for_step(self.whole, self.step, self.times[self.step]))

    def deliver(self, outcome: Outcome, port: int, output: Any) -> None:
        self.was_delivered = True
        if self.step is None:
            super().deliver(outcome, port, output)


class MFAFit(Algorithm):
    kinds = ["vtkStructuredGrid"]


class MFASyntheticModel(Algorithm):
    kinds = ["vtkStructuredGrid"]


class MFASample(Algorithm):
    kinds = ["vtkStructuredGrid"]

    def kind_of(self, port: int) -> str:
        """That depends on the model, which must be brought up to date first."""
        data = self.input()
        is_image = data is not None and data.IsA("vtkImageData")
        if data is not None and data.IsA("vtkStructuredGrid"):
            connection = self.GetInputConnection(0, 0)
            connection.GetProducer().Update(connection.GetIndex())
            described = Description(_vtk.describe_input(self.input())[1])
            is_image = len(described.blocks) and library.mfa_model_suits_image(described.blocks)
        self.kinds = ["vtkImageData" if is_image else "vtkStructuredGrid"]
        return super().kind_of(port)

    def describe(self, time: Optional[float]) -> Any:
        request = super().describe(time)
        if not self.input().IsA("vtkCompositeDataSet"):
            is_image = self.kinds == ["vtkImageData"]
            request.grid = _core.STRAIGHT_GRID if is_image else _core.CURVILINEAR_GRID
        return request


def _count_blocks(name: str) -> int:
    """0 if the file cannot be read."""
    file = c_void_p()
    count = library.mfa_file_block_count(file) if library.mfa_file_open(
        os.fsencode(name), byref(file), None) == _core.OK else 0
    library.mfa_file_close(file)
    return int(count)


class MFAReader(Algorithm):
    """The files of a series are the times 0, 1, 2 and so on."""

    kinds = ["vtkStructuredGrid"]

    def kind_of(self, port: int) -> str:
        count = next(filter(None, map(_count_blocks, self.values["FileName"])), 1)
        return "vtkMultiBlockDataSet" if count > 1 else "vtkStructuredGrid"

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        port, count = outputs.GetInformationObject(0), len(self.values["FileName"])
        for key, times in ((Pipeline.TIME_STEPS(), range(count)),
                           (Pipeline.TIME_RANGE(), (0, count - 1))):
            port.Remove(key)
            if count > 1:
                port.Set(key, [*times], len(times))
        return super().RequestInformation(request, inputs, outputs)

    def describe(self, time: Optional[float]) -> Any:
        names = self.values["FileName"] or [""]
        self.name = names[int(min(max(time or 0, 0), len(names) - 1))]
        if self.kind_of(0) == "vtkStructuredGrid" and _count_blocks(self.name) > 1:
            raise ValueError(f"cannot read '{self.name}': it has several blocks, but an earlier "
                             "file of its series has one; open it by itself")
        request = make_request(self.product, {**self.values, "FileName": self.name})
        request.keep_going = True
        return request

    def deliver(self, outcome: Outcome, port: int, output: Any) -> None:
        if not output.IsA("vtkMultiBlockDataSet"):
            return super().deliver(outcome, port, output)
        output.SetNumberOfBlocks(_count_blocks(self.name))
        for part in outcome.parts[0]:
            output.SetBlock(part.id, _vtk.to_vtk(part, "vtkStructuredGrid"))
