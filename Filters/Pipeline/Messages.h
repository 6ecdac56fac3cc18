// Gives a job's errors and warnings to VTK.
#pragma once

#include "Pipeline/Job.h"

#include <set>

class vtkInformation;

namespace mfa {

class Messages {
public:
  // Each is a message of its own, since ParaView's window shows only the start of one. A warning is
  // not repeated, even with other numbers in it, while nothing changes but the time step.
  void Report(const Job &job, vtkAlgorithm *filter, vtkInformation *port);

private:
  std::set<std::string> Said;
  uint64_t Settings = 0;
  std::optional<double> Time;
};

} // namespace mfa
