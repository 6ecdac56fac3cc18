// Gives the core the MPI ranks of one execution, through VTK's controller.
#pragma once

#include "Convert/Core.h"

namespace mfa {

// It has a single rank unless the pieces that the pipeline asks for are exactly the processes.
mfa_communicator CommunicatorFor(int pieces);
// Collective: counts the ranks that share this machine's memory, and notes them in the
// communicator. Returns the number of those that also share our cores, which ranks that are bound
// apart do not.
int FindNeighbours(mfa_communicator &ranks);

} // namespace mfa
