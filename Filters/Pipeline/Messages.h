// Gives the core's errors and warnings to VTK, with advice in ParaView's own terms.
#pragma once

#include "Convert/Core.h"

#include <optional>
#include <set>
#include <string>

class vtkAlgorithm;
class vtkInformation;

namespace mfa {

class Messages {
public:
  // Starts an execution. The port is the one that asks for it.
  void Begin(vtkAlgorithm *filter, vtkInformation *port);
  // Each is a message of its own, since ParaView's window shows only the start of one. A warning is
  // not repeated, even with other numbers in it, while nothing changes but the time step.
  void Report(const mfa_message &message, vtkAlgorithm *filter);
  // All those of a result, the errors first.
  void Report(const mfa_result *result, vtkAlgorithm *filter);

private:
  std::set<std::pair<mfa_code, std::string>> Said, Before; // by code and field
  uint64_t Settings = 0;
  std::optional<double> Time;
};

} // namespace mfa
