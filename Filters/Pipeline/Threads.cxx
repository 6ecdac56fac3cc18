#include "Pipeline/Threads.h"

#include <vtkAlgorithm.h>
#include <vtkSMPTools.h>

#include <tbb/info.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstdlib>

namespace mfa {
namespace {

// What was given to vtkSMPTools::Initialize, or set in VTK_SMP_MAX_THREADS; 0 if neither was. VTK's
// own estimate will not do, since it is 1 in a VTK that was built without threads.
int ThreadLimitOfVTK() {
  const int given =
      vtk::detail::smp::vtkSMPToolsAPI::GetInstance().GetInternalDesiredNumberOfThread();
  const char *set = std::getenv("VTK_SMP_MAX_THREADS");
  return given > 0 || !set ? given : static_cast<int>(std::strtol(set, nullptr, 10));
}

} // namespace

Threads::Threads(vtkAlgorithm *filter, int count, int sharers) : Filter(filter), Count(count) {
  if (count <= 0 && sharers > 1)
    this->Count = count = std::max(1, tbb::info::default_concurrency() / sharers);
  if (const int limit = ThreadLimitOfVTK(); limit > 0)
    this->Count = count > 0 ? std::min(count, limit) : limit;
  if (this->Count > 1 && this->Count < tbb::info::default_concurrency())
    this->Arena.emplace(this->Count);
}

void Threads::ParallelFor(void *self, size_t count, mfa_task task, void *data) {
  auto run = [&] {
    // A host that runs the filter in a task, and cancels that task's group, must not cancel ours.
    tbb::task_group_context ours(tbb::task_group_context::isolated);
    tbb::parallel_for(
        size_t{0}, count, [&](size_t index) { task(data, index); }, tbb::simple_partitioner(),
        ours);
  };
  if (auto &arena = static_cast<Threads *>(self)->Arena)
    arena->execute(run);
  else
    run();
}

bool Threads::Progress(void *self, double fraction) {
  auto *threads = static_cast<Threads *>(self);
  // VTK's events belong to the thread that runs the pipeline, and are slow.
  if (std::this_thread::get_id() == threads->Caller) {
    const auto now = std::chrono::steady_clock::now();
    if (now - threads->Reported > std::chrono::milliseconds(50)) {
      threads->Reported = now;
      threads->Filter->UpdateProgress(fraction);
      threads->WasAborted = threads->Filter->GetAbortExecute();
    }
  }
  return !threads->WasAborted;
}

mfa_runtime Threads::Runtime() {
  return {this->Count == 1 ? nullptr : ParallelFor, Progress, this};
}

} // namespace mfa
