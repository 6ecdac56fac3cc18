// From the names that users choose to arrays and components.
#pragma once

#include <string>
#include <vector>

class vtkDataArray;
class vtkDataSet;
class vtkInformation;

namespace mfa {

class Job;

struct Choice {
  std::string Name; // empty for the default
  bool OnCells = false;
  int Attribute = -1; // in place of the name, if it is not negative
  int Component = -1; // of the named array, likewise

  // Differs between any two choices.
  std::string Key() const;
  // From what vtkAlgorithm keeps for an input array.
  static Choice From(vtkInformation *information);
};

// Whether an array is one of VTK's own, such as the ghost flags.
bool IsBookkeeping(const std::string &name);

// One scalar field of a data set.
struct Selection {
  std::string Name;
  vtkDataArray *Array;
  int Component; // or Doubles::Magnitude
  bool OnCells;
};

// Takes names such as V_X, V_0 and V_Magnitude too; a vector's own name means its magnitude.
// The default is the active scalars or else the first, leaving out the one that is `taken`.
Selection Select(vtkDataSet *data, Choice choice, const Selection *taken = nullptr);

// One for each choice. A default leaves out the first.
std::vector<Selection> SelectEach(vtkDataSet *data, const std::vector<Choice> &choices);

// The named arrays, each with all its scalars. Without names: those on points, or else on cells.
std::vector<Selection> SelectAll(vtkDataSet *data, const std::vector<std::string> &names, Job &job);

} // namespace mfa
