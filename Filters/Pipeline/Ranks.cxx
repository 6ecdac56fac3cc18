#include "Pipeline/Ranks.h"

#include <vtkCommunicator.h>
#include <vtkMultiProcessController.h>
#include <vtksys/SystemInformation.hxx>

#ifdef __linux__
#include <sched.h>
#endif

#include <algorithm>
#include <array>
#include <climits>
#include <numeric>
#include <string_view>
#include <vector>

namespace mfa {
namespace {

// MPI counts bytes with an int.
constexpr size_t LongestMessage = INT_MAX / 2;

vtkMultiProcessController *Controller(void *user) {
  return static_cast<vtkMultiProcessController *>(user);
}

// Calls a function with the start and the length of each part of a long message.
template <typename Function> bool InParts(size_t bytes, Function function) {
  bool sent = true;
  for (size_t done = 0; sent && done < bytes; done += LongestMessage)
    sent = function(done, static_cast<vtkIdType>(std::min(LongestMessage, bytes - done))) != 0;
  return sent;
}

bool Maximum(void *user, double *values, size_t count) {
  constexpr size_t most = 1024; // at once, so that this needs no memory which it might not get
  double ours[most];
  bool sent = true;
  for (size_t done = 0; sent && done < count; done += most) {
    const size_t size = std::min(most, count - done);
    std::copy_n(values + done, size, ours);
    sent = Controller(user)->AllReduce(ours, values + done, static_cast<vtkIdType>(size),
                                       vtkCommunicator::MAX_OP) != 0;
  }
  return sent;
}

bool Gather(void *user, const void *ours, void *all, const size_t *bytes) try {
  vtkMultiProcessController *controller = Controller(user);
  const int rank = controller->GetLocalProcessId(), ranks = controller->GetNumberOfProcesses();
  std::vector<vtkIdType> lengths(bytes, bytes + ranks), offsets(lengths.size() + 1);
  std::partial_sum(lengths.begin(), lengths.end(), offsets.begin() + 1);
  const auto *from = static_cast<const char *>(ours);
  auto *to = static_cast<char *>(all);
  if (static_cast<size_t>(offsets.back()) <= LongestMessage)
    return controller->AllGatherV(from, to, lengths.data()[rank], lengths.data(), offsets.data()) !=
           0;
  std::copy_n(from, bytes[rank], to + offsets.data()[rank]);
  bool sent = true;
  for (int root = 0; sent && root < ranks; to += bytes[root++])
    sent = InParts(bytes[root], [&](size_t done, vtkIdType length) {
      return controller->Broadcast(to + done, length, root);
    });
  return sent;
} catch (const std::bad_alloc &) {
  return false;
}

// All ranks take the pairs in one order, and the lower of two sends first, so none waits for ever.
bool Exchange(void *user, const void *sent, const size_t *bytesSent, void *received,
              const size_t *bytesReceived) {
  constexpr int tag = 0x4d46;
  vtkMultiProcessController *controller = Controller(user);
  const auto *from = static_cast<const char *>(sent);
  auto *to = static_cast<char *>(received);
  const int rank = controller->GetLocalProcessId();
  bool ok = true;
  for (int other = 0; ok && other < controller->GetNumberOfProcesses(); other++) {
    if (other == rank)
      std::copy_n(from, bytesSent[other], to);
    for (const bool sends : {rank<other, rank> other})
      ok = ok && (other == rank ||
                  InParts(sends ? bytesSent[other] : bytesReceived[other],
                          [&](size_t done, vtkIdType length) {
                            return sends ? controller->Send(from + done, length, other, tag)
                                         : controller->Receive(to + done, length, other, tag);
                          }));
    from += bytesSent[other];
    to += bytesReceived[other];
  }
  return ok;
}

} // namespace

mfa_communicator CommunicatorFor(int pieces) {
  vtkMultiProcessController *controller = vtkMultiProcessController::GetGlobalController();
  const bool shared = pieces > 1 && controller && controller->GetNumberOfProcesses() == pieces;
  return {sizeof(mfa_communicator),
          shared ? controller->GetLocalProcessId() : 0,
          shared ? pieces : 1,
          Maximum,
          Gather,
          Exchange,
          controller,
          1};
}

int FindNeighbours(mfa_communicator &ranks) {
  if (ranks.ranks < 2)
    return 1;
  using Place = std::array<size_t, 2>; // hashes of the machine's name, and of our cores
  const std::hash<std::string_view> hash;
  Place ours{hash(vtksys::SystemInformation().GetHostname()), 0};
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0)
    ours[1] = hash({reinterpret_cast<const char *>(&cores), sizeof cores});
#endif
  std::vector<Place> all(static_cast<size_t>(ranks.ranks));
  if (!Gather(ranks.user, &ours, all.data(), std::vector(all.size(), sizeof ours).data()))
    return 1;
  ranks.ranks_on_node = static_cast<int>(
      std::count_if(all.begin(), all.end(), [&](Place other) { return other[0] == ours[0]; }));
  return static_cast<int>(std::count(all.begin(), all.end(), ours));
}

} // namespace mfa
