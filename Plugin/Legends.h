// Gives the classes of curves and points their names and colours.
#pragma once

class vtkSMSessionProxyManager;

namespace mfa {

// Makes them the defaults of their arrays' colour maps.
void RegisterClasses();

// Leaves in each legend of classes only those that are being shown, in any view of the session. A
// map whose names or colours the user has changed is left alone.
void PruneLegends(vtkSMSessionProxyManager *session);

} // namespace mfa
