#include "vtkMFACriticalPoints.h"

#include "Common/Arrays.h"
#include "Output/Carry.h"
#include "Output/Curves.h"
#include "Output/Longitudes.h"

#include <vtkCellArray.h>
#include <vtkIdTypeArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

vtkStandardNewMacro(vtkMFACriticalPoints);

vtkSmartPointer<vtkDataObject> vtkMFACriticalPoints::Execute(vtkDataSet *input, vtkDataSet *,
                                                             mfa::Job &job) {
  const auto [fields, origin, carried] = this->GetFields(input, false, nullptr, job);
  const mfa::Field &field = *fields[0];
  const mfa_extract_options options = job.Options();
  const auto set = mfa::Create<mfa_critical_set>(mfa_critical_points, field.Spline.get(), &options);
  const mfa_critical_summary &summary = *mfa_critical_summarise(set.get());
  job.WarnOfEach(summary.warning);

  auto output = vtkSmartPointer<vtkPolyData>::New();
  vtkPointData *data = output->GetPointData();
  double *positions = mfa::AddPoints(output, summary.count);
  auto *types = mfa::AddArray<vtkUnsignedCharArray>(data, "NodeType", summary.count);
  auto *eigenvalues = mfa::AddArray<vtkDoubleArray>(data, "HessianEigenvalues", summary.count, 2);
  const std::string name = mfa::FreeName(data, field.Name);
  auto *values = mfa::AddArray<vtkDoubleArray>(data, name, summary.count);
  std::vector<double> parameters;
  for (size_t k = 0; k < summary.count; k++) {
    const mfa_critical_point &point = *mfa_critical_at(set.get(), k);
    std::copy_n(point.position, 3, positions + 3 * k);
    std::copy_n(point.eigenvalues, 2, eigenvalues + 2 * k);
    types[k] = static_cast<unsigned char>(point.type);
    values[k] = point.value;
    parameters.insert(parameters.end(), point.parameters, point.parameters + 2);
  }
  data->SetActiveScalars(name.c_str());
  mfa::NoteClasses(data->GetArray("NodeType"), output);
  if (origin->West)
    mfa::WrapLongitudes(*origin->West, output);
  if (carried)
    mfa::CarryArrays(*carried, parameters, output);
  output->SetVerts(mfa::NewVertices(summary.count));
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "UndecidedCells", summary.undecided_cells);
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "SearchedSpans", summary.searched_spans);
  mfa::AddFitErrors({&field}, output);
  return output;
}
