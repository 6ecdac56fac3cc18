#include "Job.h"

#include "Arrays.h"
#include "Ranks.h"

#include <vtkAlgorithm.h>

#include <tbb/info.h>
#include <tbb/parallel_for.h>

namespace mfa {

Job::Job(vtkAlgorithm *filter, int threads) : Filter(filter), Threads(threads) {
  if (threads > 1 && threads < tbb::info::default_concurrency())
    this->Arena.emplace(threads);
}

void Job::ParallelFor(void *self, size_t count, mfa_task task, void *data) {
  auto run = [&] {
    tbb::parallel_for(
        size_t{0}, count, [&](size_t index) { task(data, index); }, tbb::simple_partitioner());
  };
  if (auto &arena = static_cast<Job *>(self)->Arena)
    arena->execute(run);
  else
    run();
}

bool Job::Progress(void *self, double fraction) {
  auto *job = static_cast<Job *>(self);
  // VTK's events belong to the thread that runs the pipeline, and are slow.
  if (std::this_thread::get_id() == job->Caller) {
    const auto now = std::chrono::steady_clock::now();
    if (now - job->Reported > std::chrono::milliseconds(50)) {
      job->Reported = now;
      job->Filter->UpdateProgress(fraction);
      // One rank cannot stop alone: the others would wait for it.
      job->Aborted = job->Filter->GetAbortExecute() && !job->Ranks;
    }
  }
  return !job->Aborted;
}

mfa_runtime Job::Runtime() { return {this->Threads == 1 ? nullptr : ParallelFor, Progress, this}; }

mfa_extract_options Job::Options() {
  constexpr size_t bytesPerPoint = 120; // in the core and in the output together
  mfa_extract_options options = mfa_extract_defaults();
  options.runtime = this->Runtime();
  options.max_points = AvailableMemory() / bytesPerPoint;
  if (this->Ranks)
    options.team = Team(this->Ranks);
  return options;
}

void Job::Warn(const std::string &text) {
  if (!text.empty() &&
      std::find(this->Warnings.begin(), this->Warnings.end(), text) == this->Warnings.end())
    this->Warnings.push_back(text);
}

} // namespace mfa
