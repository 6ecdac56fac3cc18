// The MPI ranks of one execution, through VTK's controller. No rank can be left waiting: each
// exchange starts by asking whether all are still at work, and a rank that has stopped, for
// whatever reason, answers that from Conclude.
#pragma once

#include "Common/Core.h"

#include <vector>

class vtkMultiProcessController;

namespace mfa {

// Thrown on the ranks that go on after another has stopped.
struct Abandoned {};

class Ranks {
public:
  // Null unless the pieces that the pipeline asks for are exactly the processes.
  static std::unique_ptr<Ranks> For(int pieces);
  explicit Ranks(vtkMultiProcessController *controller) : Controller(controller) {}

  int Rank() const;
  int Size() const;

  // These are collective, and throw Abandoned.
  void Broadcast(void *data, size_t bytes, int root);
  bool Any(bool ours);
  // Makes each entry the largest of any rank's, and the vector as long as the longest.
  void Maximum(std::vector<double> &values);
  // Each rank's numbers, one after the other.
  std::vector<double> Concatenate(const std::vector<double> &ours);
  // Sends a parcel to each rank, and returns the one from each. Its own stays.
  std::vector<std::string> Trade(const std::vector<std::string> &parcels);

  // Whether an exchange has found that a rank has stopped.
  bool IsAbandoned() const { return this->Stopped; }

  // For one call of the core.
  mfa_team Team();

  // Ends a stretch of exchanges, on every rank and however it went. Returns each rank's report.
  std::vector<std::string> Conclude(const std::string &report);

private:
  bool AnyStopped(bool ours);
  void Proceed();
  bool Send(void *data, size_t bytes, int root);
  std::vector<std::string> Exchange(const std::string &ours);

  vtkMultiProcessController *Controller;
  bool Stopped = false, TeamStarted = false;
};

} // namespace mfa
