#include "Output/Carry.h"

#include "Common/Arrays.h"
#include "Common/Joined.h"
#include "Common/ModelFormat.h"
#include "Input/Sampling.h"
#include "Output/Longitudes.h"

#include <vtkArrayDispatch.h>
#include <vtkCellData.h>
#include <vtkDataArrayRange.h>
#include <vtkGenericCell.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStaticCellLocator.h>

#include <cmath>

namespace mfa {
namespace {

// The input's points or cells that make up each of a run of output points, and their weights.
struct Stencils {
  std::vector<size_t> Start{0};
  std::vector<vtkIdType> Ids;
  std::vector<double> Weights;

  void Add(size_t id, double weight) {
    if (weight == 0) // it may be NaN there
      return;
    this->Ids.push_back(static_cast<vtkIdType>(id));
    this->Weights.push_back(weight);
  }
  void Close() { this->Start.push_back(this->Ids.size()); }
};

struct Carried {
  vtkAbstractArray *From, *To;
  bool OnCells;
};

void Interpolate(const Stencils &stencils, const Carried &array, vtkIdType first) {
  const auto count = static_cast<vtkIdType>(stencils.Start.size() - 1);
  auto mix = [&](auto *from) {
    using Value = vtk::GetAPIType<std::remove_pointer_t<decltype(from)>>;
    const auto in = vtk::DataArrayTupleRange(from);
    auto out = vtk::DataArrayTupleRange(static_cast<decltype(from)>(array.To));
    for (vtkIdType k = 0; k < count; k++)
      for (int c = 0; c < in.GetTupleSize(); c++) {
        const size_t *start = &stencils.Start[static_cast<size_t>(k)];
        if (start[0] == start[1]) // another level has it
          break;
        double sum = 0;
        for (size_t m = start[0]; m < start[1]; m++)
          sum += stencils.Weights[m] * static_cast<double>(in[stencils.Ids[m]][c]);
        out[first + k][c] = start[1] - start[0] == 1    ? Value{in[stencils.Ids[start[0]]][c]}
                            : std::is_integral_v<Value> ? static_cast<Value>(std::round(sum))
                                                        : static_cast<Value>(sum);
      }
  };
  auto *numbers = vtkDataArray::SafeDownCast(array.From);
  if (numbers && vtkArrayDispatch::Dispatch::Execute(numbers, mix))
    return;
  for (vtkIdType k = 0; k < count; k++) { // text, bits and the like take the nearest value
    const size_t *start = &stencils.Start[static_cast<size_t>(k)];
    const double *weights = stencils.Weights.data();
    if (start[0] < start[1])
      array.To->SetTuple(first + k,
                         stencils.Ids[static_cast<size_t>(
                             std::max_element(weights + start[0], weights + start[1]) - weights)],
                         array.From);
  }
}

// For a grid, the parameters give the place between its lines.
class GridLocator {
public:
  using Axes = std::array<std::vector<double>, 3>; // a surface's last is empty
  GridLocator(Axes lines, const std::array<double, 2> &period, bool onCells)
      : Lines(std::move(lines)), Period{period[0], period[1], 0}, OnCells(onCells) {}

  // For a joined grid: which of its samples are blank. One that is not the last resort leaves the
  // places beside those to a coarser grid.
  std::vector<bool> Blank;
  bool BlankOnCells = false, LastResort = true;

  void Add(const double *uvw, Stencils &onPoints, Stencils &onCells) {
    const bool solid = !this->Lines[2].empty();
    const Between u = this->Find(0, uvw[0]), v = this->Find(1, uvw[1]),
                  w = solid ? this->Find(2, uvw[2]) : Between{};
    const size_t width = this->Lines[0].size(), height = this->Lines[1].size(),
                 corners = solid ? 8 : 4;
    const size_t cell =
        this->OnCells
            ? (w.Line[w.Part > 0.5] * height + v.Line[v.Part > 0.5]) * width + u.Line[u.Part > 0.5]
            : (this->Before[2] * (height - 1) + this->Before[1]) * (width - 1) + this->Before[0];
    size_t ids[8];
    double weights[8], sum = 0;
    bool complete = this->Blank.empty() || !this->BlankOnCells || !this->Blank[cell];
    for (size_t k = 0; k < corners; k++) {
      ids[k] = (w.Line[k / 4] * height + v.Line[k / 2 % 2]) * width + u.Line[k % 2];
      weights[k] = (k & 1 ? u.Part : 1 - u.Part) * (k & 2 ? v.Part : 1 - v.Part) *
                   (k & 4 ? w.Part : 1 - w.Part);
      if (!this->Blank.empty() && !this->BlankOnCells && this->Blank[ids[k]] && weights[k] > 0) {
        weights[k] = 0;
        complete = false;
      }
      sum += weights[k];
    }
    if (!complete && !this->LastResort)
      return;
    for (size_t k = 0; k < corners && !this->OnCells; k++)
      onPoints.Add(ids[k], complete ? weights[k] : sum > 0 ? weights[k] / sum : k == 0);
    onCells.Add(cell, 1);
  }

private:
  struct Between {
    size_t Line[2];
    double Part;
  };

  Between Find(size_t a, double t) {
    const std::vector<double> &at = this->Lines[a];
    size_t &k = this->Before[a];
    if (t < at[k] || t > at[k + 1])
      k = static_cast<size_t>(std::upper_bound(at.begin() + 1, at.end() - 1, t) - at.begin()) - 1;
    const double gap = at.front() + this->Period[a] - at.back();
    if (gap > 0 && (t < at.front() || t > at.back())) // across the seam
      return {{at.size() - 1, 0},
              std::clamp((t - at.back() + (t < at.front() ? this->Period[a] : 0)) / gap, 0.0, 1.0)};
    return {{k, k + 1}, std::clamp((t - at[k]) / (at[k + 1] - at[k]), 0.0, 1.0)};
  }

  Axes Lines;
  std::array<double, 3> Period;
  bool OnCells;
  size_t Before[3] = {0, 0, 0};
};

class CellLocator {
public:
  explicit CellLocator(vtkDataSet *data) : Weights(static_cast<size_t>(data->GetMaxCellSize())) {
    this->Locator->SetDataSet(data);
    this->Locator->BuildLocator();
  }

  void Add(const double xyz[3], Stencils &onPoints, Stencils &onCells) {
    double nearest[3], unused[3], within[3], distance = 0;
    vtkIdType id = 0;
    int part = 0;
    this->Locator->FindClosestPoint(xyz, nearest, this->Cell, id, part, distance);
    this->Locator->GetDataSet()->GetCell(id, this->Cell);
    this->Cell->EvaluatePosition(nearest, unused, part, within, distance, this->Weights.data());
    for (int k = 0; k < this->Cell->GetNumberOfPoints(); k++)
      onPoints.Add(static_cast<size_t>(this->Cell->GetPointId(k)),
                   this->Weights[static_cast<size_t>(k)]);
    onCells.Add(static_cast<size_t>(id), 1);
  }

private:
  vtkNew<vtkStaticCellLocator> Locator;
  vtkNew<vtkGenericCell> Cell;
  std::vector<double> Weights;
};

// The locator gets `width` numbers for each point.
template <typename Locator>
void CarrySamples(Locator &&locator, const double *places, size_t width, size_t count,
                  const std::vector<Carried> &arrays) {
  constexpr size_t run = 4096;
  for (size_t first = 0; first < count; first += run) {
    Stencils stencils[2];
    for (size_t k = first; k < std::min(first + run, count); k++) {
      locator.Add(places + width * k, stencils[0], stencils[1]);
      stencils[0].Close();
      stencils[1].Close();
    }
    for (const Carried &array : arrays)
      Interpolate(stencils[array.OnCells], array, static_cast<vtkIdType>(first));
  }
}

// Each of some joined straight grids writes over the coarser ones where it has samples.
void CarryLevels(const Source &source, const std::vector<double> &parameters,
                 const std::vector<Carried> &arrays) {
  const std::vector<vtkDataSet *> levels = LevelsOf(source.Whole);
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    const Sampling corners(*level, false);
    const mfa_samples samples = corners.Samples();
    GridLocator locator({{{samples.at[0], samples.at[0] + samples.count[0]},
                          {samples.at[1], samples.at[1] + samples.count[1]},
                          {}}},
                        levels.size() > 1 ? std::array<double, 2>{} : source.Period, false);
    locator.Blank = FindHidden(*level, source.OnCells);
    locator.BlankOnCells = source.OnCells;
    locator.LastResort = level == levels.rbegin();
    std::vector<Carried> own;
    own.reserve(arrays.size());
    for (const Carried &array : arrays)
      own.push_back({(*level)
                         ->GetAttributes(array.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT)
                         ->GetAbstractArray(array.From->GetName()),
                     array.To, array.OnCells});
    CarrySamples(locator, parameters.data(), 2, parameters.size() / 2, own);
  }
}

void CarrySplines(Source &source, const std::vector<double> &parameters, const Carried &array) {
  auto *to = vtkDoubleArray::SafeDownCast(array.To);
  const int width = to->GetNumberOfComponents();
  for (int c = 0; c < width; c++)
    source.Other(vtkDataArray::SafeDownCast(array.From), c)
        .Values(parameters.data(), static_cast<size_t>(to->GetNumberOfTuples()),
                to->GetPointer(0) + c, static_cast<size_t>(width));
}

void CarryArrays(Source &source, const std::vector<double> &parameters, vtkPolyData *output) {
  const size_t width = source.Dimension, count = parameters.size() / width;
  const bool model = IsModel(source.Whole);
  vtkPointData *data = output->GetPointData();
  std::vector<Carried> arrays;
  for (const auto &[from, onCells] : source.OtherArrays()) {
    auto to = vtk::TakeSmartPointer(model ? vtkDoubleArray::New() : from->NewInstance());
    to->SetName(FreeName(data, from->GetName()).c_str());
    to->SetNumberOfComponents(from->GetNumberOfComponents());
    to->CopyComponentNames(from);
    if (!to->SetNumberOfValues(static_cast<vtkIdType>(count) * from->GetNumberOfComponents()))
      throw std::bad_alloc();
    data->AddArray(to);
    if (from == source.Whole->GetPointData()->GetVectors())
      data->SetActiveVectors(to->GetName());
    arrays.push_back({from, to, onCells});
  }
  const bool withPoints =
      std::any_of(arrays.begin(), arrays.end(), [](const Carried &each) { return !each.OnCells; });
  if (arrays.empty() || count == 0)
    return;
  if (model)
    for (const Carried &array : arrays)
      CarrySplines(source, parameters, array);
  else if (IsJoined(source.Whole) && vtkRectilinearGrid::SafeDownCast(source.Whole))
    CarryLevels(source, parameters, arrays);
  else if (!source.Lines[0].empty() && !(source.OnCells && withPoints))
    CarrySamples(GridLocator(source.Lines, source.Period, source.OnCells), parameters.data(), width,
                 count, arrays);
  else
    CarrySamples(CellLocator(source.Whole), Doubles(output->GetPoints()->GetData()).Data(), 3,
                 count, arrays);
}

} // namespace

bool Carries(const Source *source) { return source && !source->OtherArrays().empty(); }

void PlaceOnInput(std::optional<double> west, Source *source, const std::vector<double> &parameters,
                  vtkPolyData *output) {
  if (west)
    WrapLongitudes(*west, output);
  if (source)
    CarryArrays(*source, parameters, output);
}

void CarryFieldData(vtkDataObject *input, vtkDataObject *output) {
  vtkFieldData *from = input->GetFieldData(), *to = output->GetFieldData();
  for (int k = 0; from && k < from->GetNumberOfArrays(); k++) {
    vtkAbstractArray *array = from->GetAbstractArray(k);
    if (array->GetName() && !DescribesModel(array->GetName()) && !to->HasArray(array->GetName()))
      to->AddArray(array);
  }
}

} // namespace mfa
