#include "Pipeline/Ranks.h"

#include <vtkCommunicator.h>
#include <vtkMultiProcessController.h>

#include <algorithm>
#include <climits>
#include <utility>

namespace mfa {

constexpr size_t LongestMessage = INT_MAX / 2;

std::unique_ptr<Ranks> Ranks::For(int pieces) {
  vtkMultiProcessController *controller = vtkMultiProcessController::GetGlobalController();
  return pieces > 1 && controller && controller->GetNumberOfProcesses() == pieces
             ? std::make_unique<Ranks>(controller)
             : nullptr;
}

int Ranks::Rank() const { return this->Controller->GetLocalProcessId(); }
int Ranks::Size() const { return this->Controller->GetNumberOfProcesses(); }

// Once the answer is yes, every rank knows, and none asks again before Conclude.
bool Ranks::AnyStopped(bool ours) {
  int mine = ours, any = 1;
  if (!this->Stopped)
    this->Controller->AllReduce(&mine, &any, 1, vtkCommunicator::MAX_OP);
  return this->Stopped = any != 0;
}

void Ranks::Proceed() {
  if (this->AnyStopped(false))
    throw Abandoned();
}

bool Ranks::Send(void *data, size_t bytes, int root) {
  bool sent = true;
  for (size_t done = 0; sent && done < bytes; done += LongestMessage)
    sent = this->Controller->Broadcast(
               static_cast<char *>(data) + done,
               static_cast<vtkIdType>(std::min(LongestMessage, bytes - done)), root) != 0;
  return sent;
}

std::vector<std::string> Ranks::Exchange(const std::string &ours) {
  std::vector<std::string> all(static_cast<size_t>(this->Size()), ours);
  for (int root = 0; root < this->Size(); root++) {
    std::string &text = all[static_cast<size_t>(root)];
    size_t size = text.size();
    this->Send(&size, sizeof size, root);
    text.resize(size);
    this->Send(text.data(), size, root);
  }
  return all;
}

void Ranks::Broadcast(void *data, size_t bytes, int root) {
  this->Proceed();
  if (!this->Send(data, bytes, root))
    throw Error("a message between ranks failed");
}

bool Ranks::Any(bool ours) {
  std::vector<double> any{ours ? 1.0 : 0.0};
  this->Maximum(any);
  return any[0] != 0;
}

void Ranks::Maximum(std::vector<double> &values) {
  this->Proceed();
  auto size = static_cast<vtkIdType>(values.size()), longest = size;
  this->Controller->AllReduce(&size, &longest, 1, vtkCommunicator::MAX_OP);
  values.resize(static_cast<size_t>(longest));
  const std::vector<double> ours = values;
  this->Proceed();
  this->Controller->AllReduce(ours.data(), values.data(), longest, vtkCommunicator::MAX_OP);
}

std::vector<double> Ranks::Concatenate(const std::vector<double> &ours) {
  std::vector<double> all;
  for (int root = 0; root < this->Size(); root++) {
    size_t count = ours.size();
    this->Broadcast(&count, sizeof count, root);
    const size_t first = all.size();
    all.insert(all.end(), ours.begin(), ours.end());
    all.resize(first + count);
    this->Broadcast(all.data() + first, count * sizeof(double), root);
  }
  return all;
}

// All ranks take the pairs in one order, so no send waits for ever.
std::vector<std::string> Ranks::Trade(const std::vector<std::string> &parcels) {
  constexpr int tag = 0x4d46;
  const auto size = static_cast<size_t>(this->Size()), rank = static_cast<size_t>(this->Rank());
  std::vector<double> sizes(size);
  for (size_t to = 0; to < size; to++)
    sizes[to] = to == rank ? 0 : static_cast<double>(parcels[to].size());
  sizes = this->Concatenate(sizes);
  std::vector<std::string> received(size);
  for (size_t from = 0; from < size; from++)
    received[from].resize(static_cast<size_t>(sizes[from * size + rank]));
  this->Proceed();
  bool sent = true;
  for (size_t pair = 0; pair < size * size; pair++) {
    const size_t from = pair / size, to = pair % size, bytes = static_cast<size_t>(sizes[pair]);
    for (size_t done = 0; (from == rank || to == rank) && done < bytes; done += LongestMessage) {
      const auto length = static_cast<vtkIdType>(std::min(LongestMessage, bytes - done));
      sent &= 0 != (from == rank ? this->Controller->Send(&parcels[to][done], length,
                                                          static_cast<int>(to), tag)
                                 : this->Controller->Receive(&received[from][done], length,
                                                             static_cast<int>(from), tag));
    }
  }
  if (!sent)
    throw Error("a message between ranks failed");
  return received;
}

// Once its first message is through, the core sees to it that its ranks fail together.
mfa_team Ranks::Team() {
  this->TeamStarted = false;
  auto broadcast = [](void *user, void *data, size_t bytes, int root) {
    auto *self = static_cast<Ranks *>(user);
    if (!std::exchange(self->TeamStarted, true))
      self->AnyStopped(false);
    return !self->Stopped && self->Send(data, bytes, root);
  };
  return {this->Rank(), this->Size(), broadcast, this};
}

std::vector<std::string> Ranks::Conclude(const std::string &report) {
  this->AnyStopped(true);
  this->Stopped = false;
  return this->Exchange(report);
}

} // namespace mfa
