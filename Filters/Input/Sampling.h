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
  // Throws for a mesh of 3D cells, a line, or a set of points without cells.
  Sampling(vtkDataSet *data, bool onCells);

  // All but the fields. It points into this object.
  mfa_samples Samples() const;
  size_t Size() const { return this->Count[0] * this->Count[1] * this->Count[2]; }
  // What was wrong with a curvilinear grid's points, and the samples that lie at the faults.
  const mfa_mending &Mending() const { return this->Mended; }
  const std::vector<size_t> &Broken() const { return this->BrokenSamples; }
  // Whether two opposite faces of a curvilinear volume are in the same place.
  bool IsClosedVolume() const { return this->Closed; }

private:
  void ReadGrid(vtkDataSet *data, const int extent[6]);
  void ReadCurvilinear(vtkDataSet *data, const std::array<size_t, 3> &points);
  void ReadMesh(vtkDataSet *data);

  void Mend(const std::array<size_t, 3> &corners);

  bool OnCells, Closed = false;
  std::array<size_t, 3> Count{0, 0, 1};
  std::array<std::vector<double>, 3> At;
  std::array<double, 12> Frame{};
  std::vector<double> Points;
  mfa_mending Mended = mfa_mending_defaults();
  std::vector<size_t> BrokenSamples;
  std::vector<int64_t> Triangles, TriangleSamples;
};

} // namespace mfa
