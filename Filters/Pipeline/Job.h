// One execution of a filter: its threads, ranks, progress and messages.
#pragma once

#include "Pipeline/Ranks.h"

#include <tbb/task_arena.h>

#include <array>
#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <thread>

class vtkAlgorithm;

namespace mfa {

// A block's place in a composite, which is the same on every rank: its node, and its partition.
using Place = std::pair<unsigned, unsigned>;

// How a filter takes an input that is no model. The interpolating fit is made cell by cell as it is
// contoured, or else as a whole model.
enum class Fitting { Faithful, InPlace, InterpolatingModel };

class Job {
public:
  // 0 threads means all that VTK and oneTBB allow.
  Job(vtkAlgorithm *filter, int threads);

  mfa_runtime Runtime();
  // The defaults, with the runtime, the team, and as many points as memory holds.
  mfa_extract_options Options();

  // Does some work, and returns whether it succeeded: on every rank, if the job has ranks. A
  // failure on any is added to the errors of all.
  bool Try(const std::function<void()> &work);
  // Gives the first rank the other ranks' messages too. Collective.
  void CollectMessages();

  // Keeps each text once. An empty one is no warning.
  void Warn(const std::string &text);
  // For the core's warnings, which have a line each.
  void WarnOfEach(const char *lines);

  std::vector<std::string> Errors, Warnings;
  double Smoothing = 0;              // of any grid that is fitted
  int Closure = MFA_CLOSE_AUTOMATIC; // likewise, and of a model
  int Metric = MFA_METRIC_SURFACE;
  Fitting Fit = Fitting::Faithful;
  bool TakesVolumes = false;
  bool KeepsLayers = false; // a grid of two layers that differ is a volume, and not their middle
  bool SpreadsVolumes = false,
       SpreadsSurfaces = false;     // each rank may fit only its portion of a grid
  bool IsSpread = false;            // the current data set is fitted so
  std::array<uint64_t, 2> Stamps{}; // when each input was last marked as changed by hand
  int Port = 0;                     // the output that is being made
  int Piece = 0, Pieces = 1;
  mfa::Ranks *Ranks = nullptr; // set while all ranks work together
  std::optional<Place> Block;  // within a composite
  std::string BlockName;       // for messages
  bool Aborted() const { return this->WasAborted; }

  bool IsFirstRank() const { return !this->Ranks || this->Piece == 0; }

private:
  static void ParallelFor(void *self, size_t count, mfa_task task, void *data);
  static bool Progress(void *self, double fraction);
  std::string FailureOf(const std::function<void()> &work);

  vtkAlgorithm *Filter;
  int Threads;
  std::optional<tbb::task_arena> Arena;
  std::thread::id Caller = std::this_thread::get_id();
  std::chrono::steady_clock::time_point Reported{}; // so the first report is not held back
  std::atomic<bool> WasAborted{false};
};

} // namespace mfa
