// The mark of a data set that was joined from blocks. Every rank has all of such a one.
#pragma once

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <vector>

namespace mfa {

// `coarser` is the next of some nested grids, or null.
void MarkJoined(vtkDataSet *data, vtkDataSet *coarser = nullptr);
bool IsJoined(vtkDataSet *data);

// The data set and the grids that it is nested in, the finest first.
std::vector<vtkDataSet *> LevelsOf(vtkDataSet *data);

} // namespace mfa
