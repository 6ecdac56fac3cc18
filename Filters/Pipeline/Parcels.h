// Data sets on their way between ranks.
#pragma once

#include "Common/Structured.h"

#include <vtkSmartPointer.h>

#include <string>
#include <vector>

namespace mfa {

using Pieces = std::vector<vtkSmartPointer<vtkDataSet>>;

// No bytes stand for a data set that is null or empty.
std::string Pack(vtkDataSet *data);
vtkSmartPointer<vtkDataSet> Unpack(std::string &bytes);

// It is empty along some axis if they have no point in common.
Extent Overlap(const Extent &first, const Extent &second);
// A structured data set of that extent, with what some pieces of one grid have of it.
vtkSmartPointer<vtkDataSet> FillExtent(Extent extent, const Pieces &pieces);

} // namespace mfa
