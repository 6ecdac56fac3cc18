#include "Pipeline/Job.h"

#include "Common/Memory.h"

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

void AddOnce(std::vector<std::string> &list, const std::string &text) {
  if (!text.empty() && std::find(list.begin(), list.end(), text) == list.end())
    list.push_back(text);
}

// Between messages that are sent together. An array's name can hold anything else.
constexpr char Separator = '\0';
const char *const AbortNotice = "Aborted, so the output is empty. Change a property to run again.";

} // namespace

Job::Job(vtkAlgorithm *filter, int threads) : Filter(filter), Threads(threads) {
  if (const int limit = ThreadLimitOfVTK(); limit > 0)
    this->Threads = threads > 0 ? std::min(threads, limit) : limit;
  if (this->Threads > 1 && this->Threads < tbb::info::default_concurrency())
    this->Arena.emplace(this->Threads);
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
      job->WasAborted = job->Filter->GetAbortExecute();
    }
  }
  return !job->WasAborted;
}

mfa_runtime Job::Runtime() { return {this->Threads == 1 ? nullptr : ParallelFor, Progress, this}; }

mfa_extract_options Job::Options() {
  mfa_extract_options options = mfa_extract_defaults();
  constexpr size_t bytesPerPoint = 120; // in the core and in the output together
  options.max_points = std::min<size_t>(MFA_MAX_POINTS, AvailableMemory() / bytesPerPoint);
  options.runtime = this->Runtime();
  options.metric = static_cast<mfa_metric_kind>(this->Metric);
  if (this->Ranks)
    options.team = this->Ranks->Team();
  return options;
}

// Empty if the work succeeded, or only stopped because another rank had.
std::string Job::FailureOf(const std::function<void()> &work) {
  try {
    work();
  } catch (const Abandoned &) {
  } catch (const Cancelled &) {
    return AbortNotice;
  } catch (const std::bad_alloc &) {
    return "out of memory";
  } catch (const std::exception &error) {
    return this->Ranks && this->Ranks->IsAbandoned() ? "" : error.what();
  }
  return "";
}

bool Job::Try(const std::function<void()> &work) {
  const std::string ours = this->FailureOf(work);
  const auto all = this->Ranks ? this->Ranks->Conclude(ours) : std::vector{ours};
  // The core tells the other ranks of a failure too; the rank that had it is the better witness.
  auto first = std::find_if(all.begin(), all.end(), [](auto &text) {
    return !text.empty() && text.rfind("rank ", 0) != 0;
  });
  if (first == all.end())
    first = std::find_if(all.begin(), all.end(), [](auto &text) { return !text.empty(); });
  if (first == all.end())
    return true;
  const bool everywhere = std::count(all.begin(), all.end(), *first) == all.end() - all.begin();
  this->WasAborted = this->WasAborted || *first == AbortNotice;
  if (*first == AbortNotice)
    this->Warnings = {AbortNotice};
  else
    AddOnce(this->Errors, Text(everywhere ? "" : Text("rank ", first - all.begin(), ": "),
                               this->BlockName, this->BlockName.empty() ? "" : ": ", *first));
  return false;
}

void Job::CollectMessages() {
  for (std::vector<std::string> *list : {&this->Errors, &this->Warnings}) {
    std::string ours;
    for (const std::string &text : *list)
      ours += text + Separator;
    for (const std::string &theirs :
         this->Ranks ? this->Ranks->Conclude(ours) : std::vector{ours}) {
      std::istringstream texts(theirs);
      for (std::string text; std::getline(texts, text, Separator);)
        AddOnce(*list, text);
    }
  }
}

void Job::Warn(const std::string &text) { AddOnce(this->Warnings, text); }

void Job::WarnOfEach(const char *lines) {
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);)
    this->Warn(line);
}

} // namespace mfa
