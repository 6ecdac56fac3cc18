#include "Selection.h"

#include "Arrays.h"
#include "Job.h"
#include "ModelDataSet.h"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkPointData.h>

namespace mfa {
namespace {

bool IsBookkeeping(const std::string &name) {
  return name == "vtkGhostType" || name == "vtkValidPointMask" || name.rfind("vtkOriginal", 0) == 0;
}

bool Matches(const Selection &scalar, const std::string &name) {
  const std::string own = scalar.Array->GetName();
  return name == scalar.Name ||
         name == (scalar.Component < 0 ? own : Text(own, "_", scalar.Component));
}

// Every scalar in an array: itself, or else its components and its magnitude.
std::vector<Selection> ScalarsOf(vtkDataArray *array, bool onCells) {
  const int width = array->GetNumberOfComponents();
  const std::string name = array->GetName();
  if (width == 1)
    return {{name, array, 0, onCells}};
  std::vector<Selection> scalars;
  for (int c = 0; c < width; c++) {
    const char *given = array->GetComponentName(c);
    scalars.push_back({Text(name, "_",
                            given        ? given
                            : width <= 3 ? Text("XYZ"[c])
                                         : Text(c)),
                       array, c, onCells});
  }
  scalars.push_back({name + "_Magnitude", array, Doubles::Magnitude, onCells});
  return scalars;
}

std::vector<Selection> AllScalars(vtkDataSet *data, bool onCells) {
  vtkDataSetAttributes *attributes =
      data->GetAttributes(onCells ? vtkDataObject::CELL : vtkDataObject::POINT);
  std::vector<Selection> scalars;
  for (int k = 0; k < attributes->GetNumberOfArrays(); k++) {
    vtkDataArray *array = attributes->GetArray(k);
    if (array && array->GetName() && !IsBookkeeping(array->GetName()))
      for (const Selection &scalar : ScalarsOf(array, onCells))
        scalars.push_back(scalar);
  }
  return scalars;
}

} // namespace

Selection Select(vtkDataSet *data, const Choice &choice, size_t fallback) {
  std::vector<Selection> scalars = AllScalars(data, choice.OnCells);
  for (const Selection &other : AllScalars(data, !choice.OnCells))
    scalars.push_back(other);
  if (scalars.empty())
    throw Error("the input has no numeric array on its points or cells; load or compute one first");
  if (choice.Name.empty()) {
    std::stable_partition(scalars.begin(), scalars.end(), [&](const Selection &scalar) {
      return scalar.Array == data->GetPointData()->GetScalars();
    });
    return scalars[std::min(fallback, scalars.size() - 1)];
  }

  auto found = std::find_if(scalars.begin(), scalars.end(), [&](const Selection &scalar) {
    return scalar.Name == choice.Name && scalar.Array->GetNumberOfComponents() == 1;
  });
  if (found == scalars.end())
    found = std::find_if(scalars.begin(), scalars.end(),
                         [&](const Selection &scalar) { return Matches(scalar, choice.Name); });
  if (found != scalars.end())
    return {choice.Name, found->Array, found->Component, found->OnCells};
  std::string names;
  for (const Selection &scalar : scalars)
    names += (names.empty() ? "" : ", ") + Quoted(scalar.Name);
  throw Error(Text("the input has no numeric array named ", Quoted(choice.Name), "; choose one of ",
                   names));
}

std::vector<Selection> SelectAll(vtkDataSet *data, const std::vector<std::string> &names,
                                 Job &job) {
  std::vector<Selection> all;
  for (const std::string &name : names) {
    const Selection one = Select(data, {name}, 0);
    for (const Selection &scalar :
         name == one.Array->GetName() ? ScalarsOf(one.Array, one.OnCells) : std::vector{one})
      all.push_back(scalar);
  }
  if (!names.empty())
    return all;
  const bool onCells = Select(data, {}, 0).OnCells, model = IsModel(data);
  for (const Selection &scalar : AllScalars(data, onCells)) {
    // A model's vector has no magnitude, and its components may be fields in their own right.
    const bool doubled = data->GetPointData()->HasArray(
        Text(scalar.Array->GetName(), "_", scalar.Component).c_str());
    if (!model || scalar.Array->GetNumberOfComponents() == 1 || (scalar.Component >= 0 && !doubled))
      all.push_back(scalar);
  }
  if (!model && !onCells && !AllScalars(data, true).empty())
    job.Warn("The input has arrays on both points and cells, and only those on points were fitted. "
             "Name the others in MFA Fit's Arrays to fit them instead.");
  return all;
}

} // namespace mfa
