// Where a data set's samples lie, in the form that the core fits.
#pragma once

#include "Common/Core.h"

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
  Sampling() = default;
  // Throws for a mesh of 3D cells, a line, or a set of points without cells.
  Sampling(vtkDataSet *data, bool onCells);

  // All but the fields. It points into this object.
  mfa_samples Samples() const;
  size_t Size() const;
  // What the core found out about a grid's points. Null for a mesh.
  const mfa_positions *Grid() const { return this->Positions.get(); }

private:
  void ReadGrid(vtkDataSet *data, bool onCells);
  void ReadMesh(vtkDataSet *data, bool onCells);

  Owned<mfa_positions> Positions;
  std::vector<double> Points;
  std::vector<int64_t> Triangles, TriangleSamples;
};

} // namespace mfa
