#include "Input/ModelReader.h"

#include "Common/Arrays.h"
#include "Common/Structured.h"
#include "Pipeline/Job.h"

#include <vtkPoints.h>
#include <vtkStringArray.h>
#include <vtkStructuredGrid.h>

#include <cfloat>
#include <cmath>
#include <list>

namespace mfa {
namespace {

class Reader {
public:
  explicit Reader(vtkDataSet *data) : Data(data->GetFieldData()) {}

  bool Has(const std::string &name) const { return this->Data->GetArray(name.c_str()) != nullptr; }

  // Null if absent. The numbers live as long as the reader.
  const Doubles *Find(const std::string &name) {
    vtkDataArray *array = this->Data->GetArray(name.c_str());
    return array ? &this->Kept.emplace_back(array) : nullptr;
  }

  const Doubles &Require(const std::string &name, size_t size = 0) {
    const Doubles *numbers = this->Find(name);
    if (!numbers || (size > 0 && numbers->Size() != size))
      throw Error(Text("the model's field data needs an array ", name,
                       size ? Text(" of ", size, " numbers") : ""));
    return *numbers;
  }

private:
  vtkFieldData *Data;
  std::list<Doubles> Kept;
};

void ReadBasis(vtkDataSet *data, Reader &reader, mfa_net &net) {
  auto *grid = vtkStructuredGrid::SafeDownCast(data);
  if (!grid || !grid->GetPoints())
    throw Error(
        "the input has a model's knots but is no longer its control net: a filter such as "
        "Clip, Slice or Resample changed it, and its values are control values, not samples. "
        "Apply that filter to the curves or to MFA Sample's output instead");
  if (const Doubles *version = reader.Find("MFAFormat");
      version && version->Size() > 0 && *version->Data() > FormatVersion)
    throw Error("the model was written by a newer release of MFATopology; update the plugin");
  const std::array<size_t, 3> size = SizeOf(grid);
  const size_t dimension = size[2] > 1 || reader.Has(Knots[2]) ? 3 : 2;
  const double *degree = reader.Require("MFADegree", dimension).Data();
  for (size_t a = 0; a < dimension; a++) {
    if (!(std::abs(degree[a]) < 1e9) || degree[a] != std::round(degree[a]))
      throw Error("MFADegree must hold integers");
    const Doubles &knots = reader.Require(Knots[a]);
    const auto axis = AxisOf(net, a);
    axis.Degree = static_cast<int>(degree[a]);
    axis.Count = size[a];
    axis.KnotCount = knots.Size();
    axis.Knots = knots.Data();
  }
  if (reader.Has("MFADomain"))
    net.domain = reader.Require("MFADomain", 2 * dimension).Data();
  net.w.domain = net.domain && dimension == 3 ? net.domain + 4 : nullptr;
}

void ReadClosure(Reader &reader, int closure, mfa_net &net) {
  if (DimensionOf(net) == 3 && closure >= MFA_CLOSE_U && closure <= MFA_CLOSE_BOTH)
    throw Error("only a 2D model can be periodic; set Periodic to Automatic");
  for (size_t a = 0; a < 2 && closure != MFA_CLOSE_NONE; a++) {
    net.periodic[a] = closure == MFA_CLOSE_BOTH || closure == (a ? MFA_CLOSE_V : MFA_CLOSE_U) ||
                      (reader.Has(PeriodicName) && reader.Require(PeriodicName, 2).Data()[a] != 0);
    for (size_t end = 0; end < 2 && reader.Has(PolesName); end++)
      net.pole[a][end] = reader.Require(PolesName, 4).Data()[2 * a + end] != 0;
  }
}

// An array that was derived from the fields is known only where they all are.
std::vector<uint8_t> ReadMask(Reader &reader, vtkIdType field, vtkIdType fields, mfa_net &net) {
  std::vector<uint8_t> mask;
  for (vtkIdType k = std::max<vtkIdType>(field, 0); k < (field < 0 ? fields : field + 1); k++) {
    if (!reader.Has(MaskName(k)))
      continue;
    for (size_t a = 0; a < DimensionOf(net); a++) {
      const Doubles &at = reader.Require(MaskAt[a]);
      AxisOf(net, a).MaskAt = at.Data();
      AxisOf(net, a).MaskCount = at.Size();
    }
    const size_t size = MaskSizeOf(net);
    const double *known = reader.Require(MaskName(k), size).Data();
    mask.resize(size, 1);
    for (size_t n = 0; n < size; n++)
      mask[n] &= known[n] != 0;
  }
  return mask;
}

} // namespace

bool HoldsControlValues(vtkAbstractArray *array) {
  auto *numbers = vtkDataArray::SafeDownCast(array);
  if (!numbers)
    return false;
  const Doubles values(numbers);
  return std::all_of(values.Data(), values.Data() + values.Size(),
                     [](double value) { return std::abs(value) <= DBL_MAX / 4; });
}

Field ReadField(vtkDataSet *data, const Selection &selection, Job &job, const Spline *sibling) {
  Reader reader(data);
  mfa_net net = mfa_net_defaults();
  ReadBasis(data, reader, net);
  ReadClosure(reader, job.Closure, net);
  if (selection.OnCells)
    throw Error(Text(Quoted(selection.Name),
                     " is a cell array, but a model's fields are its point arrays"));
  if (selection.Component == Doubles::Magnitude)
    throw Error(Text(
        "the magnitude of the vector ", Quoted(selection.Array->GetName()),
        " is not a spline. Choose a component, or apply MFA Sample first and fit the magnitude"));
  const Doubles values(selection.Array, selection.Component);
  vtkPoints *points = vtkPointSet::SafeDownCast(data)->GetPoints();
  if (values.Size() != SizeOf(net) ||
      static_cast<size_t>(points->GetNumberOfPoints()) != values.Size())
    throw Error(Text("the points or the array ", Quoted(selection.Name),
                     " do not fit the net's dimensions"));
  net.values = values.Data();

  Field field{selection.Name, {}};
  std::vector<uint8_t> mask;
  if (auto *fields =
          vtkStringArray::SafeDownCast(data->GetFieldData()->GetAbstractArray("MFAFields"))) {
    const bool scalar = selection.Array->GetNumberOfComponents() == 1;
    const vtkIdType index =
        fields->LookupValue(scalar ? selection.Array->GetName()
                                   : Text(selection.Array->GetName(), "_", selection.Component));
    auto entry = [&](const char *name) {
      const Doubles *all = reader.Find(name);
      return all && index >= 0 && static_cast<size_t>(index) < all->Size() ? all->Data()[index]
                                                                           : NAN;
    };
    const double checksum = Checksum(values.Data(), values.Size());
    if (index < 0 || std::abs(entry("MFAChecksum") - checksum) > 1e-5 * checksum) {
      job.Warn(
          Text("The array ", Quoted(selection.Name),
               " was added or changed after the model was fitted. A Calculator acts on control "
               "values, which is exact only for linear formulas; apply any other before MFA Fit."));
    } else {
      net.local_rounding = entry("MFALocalRounding") == 1;
      field.RMSError = entry(RMSErrorName);
      net.fit_error = net.local_rounding ? 0 : std::fmax(field.RMSError, 0);
      field.MaxError = entry(MaxErrorName);
    }
    net.sample_rounding = std::fmax(entry("MFASampleRounding"), 0);
    mask = ReadMask(reader, index, fields->GetNumberOfValues(), net);
    net.mask = mask.empty() ? nullptr : mask.data();
    if (net.mask && std::count(mask.begin(), mask.end(), 1) == 0)
      job.Warn(
          Text("Every sample of ", Quoted(selection.Name), " is missing, so the output is empty."));
  }
  if (sibling) {
    field.Spline = Spline(net, sibling);
    return field;
  }
  const Doubles positions(points->GetData());
  net.points = positions.Data();
  field.Spline = Spline(net);
  return field;
}

} // namespace mfa
