// ParaView has no slider for a list, so MFA Contour has a second property for its first isovalue.
#pragma once

class vtkSMProxy;

namespace mfa {

// Keeps the two equal from now on. It does nothing to a proxy that lacks them.
void LinkSlider(vtkSMProxy *proxy);

} // namespace mfa
