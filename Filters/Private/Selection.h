// From the names that users choose to arrays and components.
#pragma once

#include <string>
#include <vector>

class vtkDataArray;
class vtkDataSet;

namespace mfa {

class Job;

struct Choice {
  std::string Name; // empty for the default
  bool OnCells = false;
};

// One scalar field of a data set.
struct Selection {
  std::string Name;
  vtkDataArray *Array;
  int Component; // or Doubles::Magnitude
  bool OnCells;
};

// Takes names such as V_X, V_0 and V_Magnitude too; a vector's own name means its magnitude.
// Without a name, takes the scalar at place `fallback`, counting the active scalars first.
Selection Select(vtkDataSet *data, const Choice &choice, size_t fallback);

// The named arrays, each with all its scalars. Without names: those on points, or else on cells.
std::vector<Selection> SelectAll(vtkDataSet *data, const std::vector<std::string> &names, Job &job);

} // namespace mfa
