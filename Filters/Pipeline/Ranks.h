// Gives the core the MPI ranks of one execution, through VTK's controller.
#pragma once

#include "Convert/Core.h"

namespace mfa {

// It has a single rank unless the pieces that the pipeline asks for are exactly the processes.
mfa_communicator CommunicatorFor(int pieces);

} // namespace mfa
