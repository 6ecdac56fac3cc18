// Gives the classes of curves and points their names and colours.
#pragma once

class vtkPVDataInformation;
class vtkSMProxy;
class vtkSMSessionProxyManager;

namespace mfa {

// What a display shows; null if it has no input.
vtkPVDataInformation *DataOf(vtkSMProxy *display);

// Gives the colour maps of our results a legend of the classes that are being shown, in any view of
// the session. ParaView has one map for each array name, so where other data is shown by the same
// name, that keeps the map, and our results get another. A legend that the user has changed is left
// alone.
void UpdateLegends(vtkSMSessionProxyManager *session);

} // namespace mfa
