// Gives the core oneTBB's threads for one execution of a filter, and reports its progress.
#pragma once

#include "Convert/Core.h"

#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <optional>
#include <thread>

class vtkAlgorithm;

namespace mfa {

class Threads {
public:
  // A count of 0 means all that VTK and oneTBB allow, divided among the ranks that share our cores.
  Threads(vtkAlgorithm *filter, int count, int sharers);

  mfa_runtime Runtime();

private:
  static void ParallelFor(void *self, size_t count, mfa_task task, void *data);
  static bool Progress(void *self, double fraction);

  vtkAlgorithm *Filter;
  int Count;
  std::optional<tbb::task_arena> Arena;
  std::thread::id Caller = std::this_thread::get_id();
  std::chrono::steady_clock::time_point Reported; // so the first report is not held back
  std::atomic<bool> WasAborted{false};
};

} // namespace mfa
