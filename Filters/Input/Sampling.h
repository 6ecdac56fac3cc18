// Where a data set's samples lie, in the form that the core fits.
#pragma once

#include "Common/Core.h"

#include <array>
#include <vector>

class vtkDataSet;
class vtkDataSetAttributes;

namespace mfa {

// Which points or cells have one of some ghost flags; empty if there are no flags.
std::vector<bool> Flagged(vtkDataSetAttributes *attributes, unsigned char wanted);
// Which samples are blanked; empty if none.
std::vector<bool> FindHidden(vtkDataSet *data, bool onCells);

class Sampling {
public:
  // Throws for a volume, a line, or a set of points without cells.
  Sampling(vtkDataSet *data, bool onCells);

  // All but the fields. It points into this object.
  mfa_samples Samples() const;
  size_t Size() const { return this->Count[0] * this->Count[1]; }
  // What was wrong with a curvilinear grid's points, and the samples that lie at the faults.
  const mfa_mending &Mending() const { return this->Mended; }
  const std::vector<size_t> &Broken() const { return this->BrokenSamples; }

private:
  void ReadGrid(vtkDataSet *data, const int extent[6]);
  void ReadCurvilinear(vtkDataSet *data, const std::array<size_t, 3> &points);
  void ReadMesh(vtkDataSet *data);

  bool OnCells;
  std::array<size_t, 2> Count{};
  std::array<std::vector<double>, 2> At;
  std::array<double, 9> Frame{};
  std::vector<double> Points;
  mfa_mending Mended = mfa_mending_defaults();
  std::vector<size_t> BrokenSamples;
  std::vector<int64_t> Triangles, TriangleSamples;
};

} // namespace mfa
