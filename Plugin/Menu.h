// Adds the MFA menu to ParaView's window. Its entries call the Python module.
#pragma once

namespace mfa {

// Does nothing in a program without a window.
void AddMenu();

} // namespace mfa
