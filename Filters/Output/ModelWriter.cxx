#include "Output/ModelWriter.h"

#include "Common/Arrays.h"
#include "Common/Spline.h"

#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

namespace mfa {
namespace {

// Control values reach further than their field. This array gives the field's range as its own,
// until it is changed, so that ParaView's colour maps and panels show that.
class ControlValues : public vtkDoubleArray {
public:
  static ControlValues *New() { VTK_STANDARD_NEW_BODY(ControlValues); }

  void SetFieldRange(mfa_net net) {
    net.points = nullptr;
    if (Spline(net).Range(this->FieldRange))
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

} // namespace

vtkSmartPointer<vtkStructuredGrid> WriteModel(const mfa_model *model,
                                              const std::vector<std::string> &names) {
  const mfa_net &basis = *mfa_model_net(model, 0);
  const size_t size = SizeOf(basis), dimension = DimensionOf(basis);
  auto grid = vtkSmartPointer<vtkStructuredGrid>::New();
  vtkFieldData *extras = grid->GetFieldData();
  int *degrees = AddArray<vtkIntArray>(extras, "MFADegree", dimension), counts[3] = {1, 1, 1};
  for (size_t a = 0; a < dimension; a++) {
    const auto axis = AxisOf(basis, a);
    degrees[a] = axis.Degree;
    counts[a] = static_cast<int>(axis.Count);
    AddValues<vtkDoubleArray>(extras, Knots[a], axis.Knots, axis.KnotCount);
  }
  grid->SetDimensions(counts);
  std::copy_n(basis.points, 3 * size, AddPoints(grid, size));
  if (basis.domain) {
    double *domain = AddArray<vtkDoubleArray>(extras, "MFADomain", 2 * dimension);
    std::copy_n(basis.w.domain, 2 * dimension - 4, std::copy_n(basis.domain, 4, domain));
  }
  const bool periodic = basis.periodic[0] || basis.periodic[1];
  const bool poles[] = {basis.pole[0][0], basis.pole[0][1], basis.pole[1][0], basis.pole[1][1]};
  if (periodic)
    AddValues<vtkIntArray>(extras, PeriodicName, basis.periodic, 2);
  if (std::count(poles, poles + 4, true) > 0)
    AddValues<vtkIntArray>(extras, PolesName, poles, 4);
  AddValue<vtkIntArray>(extras, "MFAFormat",
                        periodic || dimension == 3 ? FormatVersion : FirstFormat);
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
    AddValues<vtkUnsignedCharArray>(extras, MaskName(index), net.mask, MaskSizeOf(net));
    for (size_t a = 0; a < dimension; a++)
      AddValues<vtkDoubleArray>(extras, MaskAt[a], AxisOf(net, a).MaskAt, AxisOf(net, a).MaskCount);
  }
  grid->GetPointData()->SetActiveScalars(names[0].c_str());
  return grid;
}

} // namespace mfa
