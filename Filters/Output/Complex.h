// A Morse-Smale complex as data sets, with the arrays that Documentation/morse-smale.md lists.
#pragma once

#include "Input/Fields.h"

class vtkPolyData;

namespace mfa {

// A complex under one threshold.
struct Simplified {
  const mfa::Field *Field;
  const mfa_complex *Complex;
  const mfa_skeleton *Skeleton;
  Source *Carried; // the input whose other arrays are to come along, if any are
  std::optional<double> West;
};

// For each point of the sampled grid, the ids of the extrema that it flows to.
struct Basins {
  int Ratio = 0;
  std::vector<int32_t> Minima, Maxima;
};

vtkSmartPointer<vtkPolyData> WriteSeparatrices(const Simplified &from, Job &job);
vtkSmartPointer<vtkPolyData> WriteKeptPoints(const Simplified &from);
vtkSmartPointer<vtkPolyData> WriteDiagram(const Simplified &from);
// Finds the basins, unless it is given those of this ratio.
vtkSmartPointer<vtkDataSet> WriteBasins(const Simplified &from, int ratio, Basins &basins,
                                        Job &job);

} // namespace mfa
