#include "Input/Selection.h"

#include "Common/Arrays.h"
#include "Common/ModelFormat.h"
#include "Pipeline/Job.h"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationIntegerKey.h>
#include <vtkInformationIterator.h>
#include <vtkPointData.h>

namespace mfa {
namespace {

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

// The active scalars, or else the first scalar; but not the one that is taken.
Selection DefaultOf(vtkDataSet *data, std::vector<Selection> scalars, const Selection *taken) {
  std::stable_partition(scalars.begin(), scalars.end(), [&](const Selection &scalar) {
    return scalar.Array == data->GetPointData()->GetScalars();
  });
  for (const Selection &scalar : scalars)
    if (!taken || scalar.Array != taken->Array || scalar.Component != taken->Component)
      return scalar;
  throw Error(Text("two fields are needed, but the input has only ", Quoted(taken->Name),
                   ". Choose the source of the other as Second Input"));
}

std::string NameOfAttribute(vtkDataSet *data, const Choice &choice) {
  for (const bool onCells : {choice.OnCells, !choice.OnCells})
    if (vtkDataArray *array =
            data->GetAttributes(onCells ? vtkDataObject::CELL : vtkDataObject::POINT)
                ->GetAttribute(choice.Attribute);
        array && array->GetName())
      return array->GetName();
  throw Error(Text("the input has no named array that is its active ",
                   vtkDataSetAttributes::GetAttributeTypeAsString(choice.Attribute)));
}

} // namespace

bool IsBookkeeping(const std::string &name) {
  return name == "vtkGhostType" || name == "vtkValidPointMask" || name.rfind("vtkOriginal", 0) == 0;
}

std::string Choice::Key() const {
  return Text(" ", this->OnCells, " ", this->Attribute, " ", this->Component, " ",
              this->Name.size(), " ", this->Name);
}

Choice Choice::From(vtkInformation *information) {
  Choice choice;
  if (const char *name = information->Get(vtkDataObject::FIELD_NAME()))
    choice.Name = name;
  else if (information->Has(vtkDataObject::FIELD_ATTRIBUTE_TYPE()))
    choice.Attribute = information->Get(vtkDataObject::FIELD_ATTRIBUTE_TYPE());
  choice.OnCells = information->Get(vtkDataObject::FIELD_ASSOCIATION()) ==
                   vtkDataObject::FIELD_ASSOCIATION_CELLS;
  // Newer versions of VTK can name a component too, under a key that older ones do not declare.
  vtkNew<vtkInformationIterator> each;
  each->SetInformationWeak(information);
  for (each->InitTraversal(); !each->IsDoneWithTraversal(); each->GoToNextItem())
    if (auto *key = vtkInformationIntegerKey::SafeDownCast(each->GetCurrentKey());
        key && std::string(key->GetName()).find("COMPONENT") != std::string::npos)
      choice.Component = information->Get(key);
  return choice;
}

Selection Select(vtkDataSet *data, Choice choice, const Selection *taken) {
  std::vector<Selection> scalars = AllScalars(data, choice.OnCells);
  for (const Selection &other : AllScalars(data, !choice.OnCells))
    scalars.push_back(other);
  if (scalars.empty())
    throw Error("the input has no numeric array on its points or cells; load or compute one first");
  if (choice.Attribute >= 0)
    choice.Name = NameOfAttribute(data, choice);
  if (choice.Name.empty())
    return DefaultOf(data, scalars, taken);
  for (const Selection &scalar : scalars)
    if (choice.Component >= 0 && scalar.Component == choice.Component &&
        choice.Name == scalar.Array->GetName())
      return scalar;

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

std::vector<Selection> SelectEach(vtkDataSet *data, const std::vector<Choice> &choices) {
  std::vector<Selection> selections;
  selections.reserve(choices.size());
  for (const Choice &choice : choices)
    selections.push_back(Select(data, choice, selections.empty() ? nullptr : selections.data()));
  return selections;
}

std::vector<Selection> SelectAll(vtkDataSet *data, const std::vector<std::string> &names,
                                 Job &job) {
  std::vector<Selection> all;
  for (const std::string &name : names) {
    const Selection one = Select(data, {name});
    for (const Selection &scalar :
         name == one.Array->GetName() ? ScalarsOf(one.Array, one.OnCells) : std::vector{one})
      all.push_back(scalar);
  }
  if (!names.empty())
    return all;
  const bool onCells = Select(data, {}).OnCells, model = IsModel(data);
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
