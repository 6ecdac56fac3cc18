// Brings what was found on unwrapped longitudes back into the range of the input.
#pragma once

class vtkPolyData;

namespace mfa {

// Moves each point by whole turns, to within 360 above `west`.
void WrapLongitudes(double west, vtkPolyData *output);
// Then cuts the lines that jump. A segment is kept on the side that has its middle.
void CutAtJumps(double west, vtkPolyData *curves);

} // namespace mfa
