// One execution of a filter: its threads, ranks, progress and warnings.
#pragma once

#include "Core.h"

#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <optional>
#include <thread>
#include <vector>

class vtkAlgorithm;
class vtkMultiProcessController;

namespace mfa {

class Job {
public:
  // 0 threads means all that oneTBB allows.
  Job(vtkAlgorithm *filter, int threads);

  mfa_runtime Runtime();
  // The defaults, with the runtime, the team and a limit that suits the machine's memory.
  mfa_extract_options Options();

  // Keeps each text once. An empty one is no warning.
  void Warn(const std::string &text);

  std::vector<std::string> Warnings;
  double Smoothing = 0; // of any grid that is fitted
  int Piece = 0, Pieces = 1;
  vtkMultiProcessController *Ranks = nullptr; // set while all ranks work on one data set
  unsigned Block = 0;                         // the flat index within a composite

  bool IsFirstRank() const { return !this->Ranks || this->Piece == 0; }

private:
  static void ParallelFor(void *self, size_t count, mfa_task task, void *data);
  static bool Progress(void *self, double fraction);

  vtkAlgorithm *Filter;
  int Threads;
  std::optional<tbb::task_arena> Arena;
  std::thread::id Caller = std::this_thread::get_id();
  std::chrono::steady_clock::time_point Reported = std::chrono::steady_clock::now();
  std::atomic<bool> Aborted{false};
};

} // namespace mfa
