// Sets how the filters' outputs look when they are first shown.
#pragma once

namespace mfa {

// Names and colours the classes, and watches for new representations of our filters.
void SetUpDisplay();

} // namespace mfa
