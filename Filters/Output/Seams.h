// Joins the curves of blocks that were fitted apart.
#pragma once

#include "Pipeline/Blocks.h"

namespace mfa {

// Where an arc ends at one block's border and another starts near it in the next, the first is led
// on to the second. Both lose their certificate, and the composite's counts and ids are brought up
// to date. Collective.
void JoinAtSeams(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite);

} // namespace mfa
