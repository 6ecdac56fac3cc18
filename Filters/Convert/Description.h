// Describes a VTK data set to the core. Its arrays stay where they are, unless VTK stores them in
// some other way than plain numbers.
#pragma once

#include "Convert/Core.h"

#include <vtkSmartPointer.h>

#include <list>
#include <string>
#include <vector>

class vtkAbstractArray;
class vtkDataSet;
class vtkFieldData;
class vtkInformation;

namespace mfa {

class Description {
public:
  // How much is to be said of the cells: a grid is a grid, or even that is a list of cells, or a
  // mesh has only their number.
  enum Cells { AsTheyAre, Listed, Counted };

  // If the data set cannot be described, the description has a fault.
  explicit Description(vtkDataSet *data, Cells cells = AsTheyAre);
  Description(const Description &) = delete;
  void operator=(const Description &) = delete;

  mfa_dataset Data = mfa_dataset_defaults(); // valid as long as this object

private:
  mfa_array Describe(vtkAbstractArray *array);
  void AddArrays(vtkFieldData *arrays, mfa_association on);
  bool AddGrid(vtkDataSet *data);
  void AddPoints(vtkDataSet *data);
  void AddCells(vtkDataSet *data);
  vtkDataSet *CutThroughMiddle(vtkDataSet *mesh);

  std::vector<vtkSmartPointer<vtkObjectBase>> Kept;
  std::vector<mfa_array> Arrays;
  std::list<std::vector<const char *>> ComponentNames;
  std::list<std::string> Texts;
  std::list<std::vector<double>> Numbers;
  std::vector<int64_t> Offsets{0}, Ids, Triangles, TriangleCells;
};

// From what vtkAlgorithm keeps for an input array. The name is the information's.
mfa_choice ChoiceFrom(vtkInformation *information);

} // namespace mfa
