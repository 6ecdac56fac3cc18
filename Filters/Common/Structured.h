// What VTK's three structured classes have in common, but not in a base class.
#pragma once

#include <vtkImageData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>

#include <array>

namespace mfa {

using Extent = std::array<int, 6>;

// Calls a function with the data set as its own structured class. False if it has none.
template <typename Function> bool AsStructured(vtkDataSet *data, Function function) {
  if (auto *image = vtkImageData::SafeDownCast(data))
    function(image);
  else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(data))
    function(rectilinear);
  else if (auto *grid = vtkStructuredGrid::SafeDownCast(data))
    function(grid);
  else
    return false;
  return true;
}

inline Extent ExtentOf(vtkDataSet *data) {
  Extent extent{};
  AsStructured(data, [&](auto *grid) { grid->GetExtent(extent.data()); });
  return extent;
}

inline bool IsStructured(vtkDataSet *data) {
  return AsStructured(data, [](auto *) {});
}

inline bool IsStraight(vtkDataSet *data) {
  return vtkImageData::SafeDownCast(data) || vtkRectilinearGrid::SafeDownCast(data);
}

// The numbers of points along the three axes.
inline std::array<size_t, 3> SizeOf(vtkDataSet *data) {
  const Extent e = ExtentOf(data);
  return {static_cast<size_t>(e[1] - e[0]) + 1, static_cast<size_t>(e[3] - e[2]) + 1,
          static_cast<size_t>(e[5] - e[4]) + 1};
}

inline vtkDataArray *CoordinatesOf(vtkRectilinearGrid *grid, size_t axis) {
  return axis == 0   ? grid->GetXCoordinates()
         : axis == 1 ? grid->GetYCoordinates()
                     : grid->GetZCoordinates();
}

inline void SetCoordinates(vtkRectilinearGrid *grid, size_t axis, vtkDataArray *coordinates) {
  using Grid = vtkRectilinearGrid;
  (grid->*std::array{&Grid::SetXCoordinates, &Grid::SetYCoordinates, &Grid::SetZCoordinates}[axis])(
      coordinates);
}

} // namespace mfa
