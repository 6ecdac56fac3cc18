// ParaView's own abort button stops only animations, so long runs get a dialog with one that works.
#pragma once

class vtkSMProxy;

namespace mfa {

// Does nothing unless this is the GUI, and the proxy is an MFA filter that runs in it.
void OfferCancel(vtkSMProxy *source);

} // namespace mfa
