#include "ModelDataSet.h"

#include "Arrays.h"
#include "Job.h"

#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStringArray.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <cfloat>
#include <cmath>
#include <list>
#include <regex>

namespace mfa {
namespace {

constexpr int FormatVersion = 1;
const char *const Knots[] = {"MFAKnotsU", "MFAKnotsV"};
const char *const MaskAt[] = {"MFAMaskU", "MFAMaskV"};

std::string MaskName(vtkIdType field) { return Text("MFAMask", field); }

// Changes when a filter overwrites an array, but not when a file rounds it.
double Checksum(const double *values, size_t count) {
  const double share = 1 / static_cast<double>(count);
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    sum += std::abs(values[k]) * share;
  return sum;
}

// Control values reach further than their field. This array gives the field's range as its own,
// until it is changed, so that ParaView's colour maps and panels show that.
class ControlValues : public vtkDoubleArray {
public:
  static ControlValues *New() { VTK_STANDARD_NEW_BODY(ControlValues); }

  void SetFieldRange(mfa_net net) {
    net.points = nullptr;
    if (mfa_field_range(Create<mfa_field>(mfa_field_create, &net).get(), this->FieldRange))
      this->Since = this->GetMTime();
  }

protected:
  bool ComputeScalarRange(double *range, const unsigned char *ghosts, unsigned char skip) override {
    return this->Recall(range) || vtkDoubleArray::ComputeScalarRange(range, ghosts, skip);
  }
  bool ComputeFiniteScalarRange(double *range, const unsigned char *ghosts,
                                unsigned char skip) override {
    return this->Recall(range) || vtkDoubleArray::ComputeFiniteScalarRange(range, ghosts, skip);
  }
  using vtkDoubleArray::ComputeFiniteScalarRange;
  using vtkDoubleArray::ComputeScalarRange;

private:
  bool Recall(double *range) {
    if (this->Since == this->GetMTime())
      std::copy_n(this->FieldRange, 2, range);
    return this->Since == this->GetMTime();
  }

  double FieldRange[2] = {0, 0};
  vtkMTimeType Since = 0;
};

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
  const int *extent = grid->GetExtent();
  if (extent[5] != extent[4])
    throw Error("the control net is 3D, but a model has nu x nv x 1 points");
  const double *degree = reader.Require("MFADegree", 2).Data();
  for (size_t a = 0; a < 2; a++) {
    if (!(std::abs(degree[a]) < 1e9) || degree[a] != std::round(degree[a]))
      throw Error("MFADegree must hold two integers");
    const Doubles &knots = reader.Require(Knots[a]);
    net.degree[a] = static_cast<int>(degree[a]);
    net.count[a] = static_cast<size_t>(extent[2 * a + 1] - extent[2 * a]) + 1;
    net.knot_count[a] = knots.Size();
    net.knots[a] = knots.Data();
  }
  if (reader.Has("MFADomain"))
    net.domain = reader.Require("MFADomain", 4).Data();
}

// An array that was derived from the fields is known only where they all are.
std::vector<uint8_t> ReadMask(Reader &reader, vtkIdType field, vtkIdType fields, mfa_net &net) {
  std::vector<uint8_t> mask;
  for (vtkIdType k = std::max<vtkIdType>(field, 0); k < (field < 0 ? fields : field + 1); k++) {
    if (!reader.Has(MaskName(k)))
      continue;
    for (size_t a = 0; a < 2; a++) {
      const Doubles &at = reader.Require(MaskAt[a]);
      net.mask_at[a] = at.Data();
      net.mask_count[a] = at.Size();
    }
    const size_t size = net.mask_count[0] * net.mask_count[1];
    const double *known = reader.Require(MaskName(k), size).Data();
    mask.resize(size, 1);
    for (size_t n = 0; n < size; n++)
      mask[n] &= known[n] != 0;
  }
  return mask;
}

} // namespace

bool IsModel(vtkDataSet *data) {
  vtkFieldData *extras = data->GetFieldData();
  return extras && (extras->HasArray("MFADegree") || extras->HasArray(Knots[0]) ||
                    extras->HasArray(Knots[1]));
}

bool DescribesModel(const std::string &name) {
  static const std::regex own(
      "MFA(Degree|Knots[UV]|Format|Domain|Fields|Checksum|RMSError|MaxError|"
      "SampleRounding|LocalRounding|Mask([UV]|[0-9]+))");
  return name.rfind("MFA", 0) == 0 && std::regex_match(name, own);
}

bool HoldsControlValues(vtkAbstractArray *array) {
  auto *numbers = vtkDataArray::SafeDownCast(array);
  if (!numbers)
    return false;
  const Doubles values(numbers);
  return std::all_of(values.Data(), values.Data() + values.Size(),
                     [](double value) { return std::abs(value) <= DBL_MAX / 4; });
}

vtkSmartPointer<vtkStructuredGrid> WriteModel(const mfa_model *model,
                                              const std::vector<std::string> &names) {
  const mfa_net &basis = *mfa_model_net(model, 0);
  const size_t size = basis.count[0] * basis.count[1];
  auto grid = vtkSmartPointer<vtkStructuredGrid>::New();
  grid->SetDimensions(static_cast<int>(basis.count[0]), static_cast<int>(basis.count[1]), 1);
  std::copy_n(basis.points, 3 * size, AddPoints(grid, size));

  vtkFieldData *extras = grid->GetFieldData();
  AddValues<vtkIntArray>(extras, "MFADegree", basis.degree, 2);
  for (size_t a = 0; a < 2; a++)
    AddValues<vtkDoubleArray>(extras, Knots[a], basis.knots[a], basis.knot_count[a]);
  if (basis.domain)
    AddValues<vtkDoubleArray>(extras, "MFADomain", basis.domain, 4);
  AddValue<vtkIntArray>(extras, "MFAFormat", FormatVersion);
  vtkNew<vtkStringArray> fields;
  fields->SetName("MFAFields");
  extras->AddArray(fields);
  auto addForEach = [&](const char *name, auto value) {
    double *values = AddArray<vtkDoubleArray>(extras, name, names.size());
    for (size_t k = 0; k < names.size(); k++)
      values[k] = value(*mfa_model_net(model, k), *mfa_model_report(model, k));
  };
  addForEach("MFAChecksum", [&](auto &net, auto &) { return Checksum(net.values, size); });
  bool fitted = false;
  for (size_t k = 0; k < names.size(); k++)
    fitted |= mfa_model_report(model, k)->known + mfa_model_report(model, k)->missing > 0;
  if (fitted) {
    addForEach(RMSErrorName, [](auto &, auto &report) { return report.rms_error; });
    addForEach(MaxErrorName, [](auto &, auto &report) { return report.max_error; });
    addForEach("MFASampleRounding", [](auto &net, auto &) { return net.sample_rounding; });
  }
  if (basis.local_rounding)
    addForEach("MFALocalRounding", [](auto &, auto &) { return 1; });
  for (size_t k = 0; k < names.size(); k++) {
    const mfa_net &net = *mfa_model_net(model, k);
    const std::string name = FreeName(grid->GetPointData(), names[k]);
    const auto values = NewArray<ControlValues>(name, size);
    std::copy_n(net.values, size, values->GetPointer(0));
    grid->GetPointData()->AddArray(values);
    values->SetFieldRange(net);
    const vtkIdType index = fields->InsertNextValue(name);
    if (!net.mask)
      continue;
    AddValues<vtkUnsignedCharArray>(extras, MaskName(index), net.mask,
                                    net.mask_count[0] * net.mask_count[1]);
    for (size_t a = 0; a < 2; a++)
      AddValues<vtkDoubleArray>(extras, MaskAt[a], net.mask_at[a], net.mask_count[a]);
  }
  grid->GetPointData()->SetActiveScalars(names[0].c_str());
  return grid;
}

Field ReadField(vtkDataSet *data, const Selection &selection, Job &job) {
  Reader reader(data);
  mfa_net net = mfa_net_defaults();
  ReadBasis(data, reader, net);
  if (selection.OnCells)
    throw Error(Text(Quoted(selection.Name),
                     " is a cell array, but a model's fields are its point arrays"));
  if (selection.Component == Doubles::Magnitude)
    throw Error(Text(
        "the magnitude of the vector ", Quoted(selection.Array->GetName()),
        " is not a spline. Choose a component, or apply MFA Sample first and fit the magnitude"));
  const Doubles values(selection.Array, selection.Component);
  const Doubles points(vtkPointSet::SafeDownCast(data)->GetPoints()->GetData());
  if (values.Size() != net.count[0] * net.count[1] || points.Size() != 3 * values.Size())
    throw Error(Text("the points or the array ", Quoted(selection.Name),
                     " do not fit the net's dimensions"));
  net.values = values.Data();
  net.points = points.Data();

  Field field{selection.Name, nullptr};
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
      field.MaxError = entry(MaxErrorName);
    }
    net.sample_rounding = std::fmax(entry("MFASampleRounding"), 0);
    mask = ReadMask(reader, index, fields->GetNumberOfValues(), net);
    net.mask = mask.empty() ? nullptr : mask.data();
    if (net.mask && std::count(mask.begin(), mask.end(), 1) == 0)
      job.Warn(
          Text("Every sample of ", Quoted(selection.Name), " is missing, so the output is empty."));
  }
  field.Spline = Create<mfa_field>(mfa_field_create, &net);
  return field;
}

} // namespace mfa
