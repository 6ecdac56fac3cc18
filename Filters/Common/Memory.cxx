#include "Common/Memory.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <memory>
#include <new>
#include <optional>

#if defined(_WIN32)
#define NOMINMAX
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace mfa {
namespace {

constexpr size_t Unlimited = std::numeric_limits<size_t>::max(), Kibibyte = 1024;
[[maybe_unused]] constexpr size_t HugePage = size_t{1} << 21;

// The number after a key in a file, or its first number if the key is empty.
std::optional<size_t> Look(const std::string &path, const std::string &key = "") {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;)
    continue;
  size_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

size_t Less(size_t limit, size_t used) { return limit - std::min(limit, used); }

// The names of a control group's files.
struct Version {
  const char *Mount, *Limit, *Usage, *Cache;
};
constexpr Version First{"/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes",
                        "total_inactive_file"};
constexpr Version Second{"/sys/fs/cgroup", "/memory.max", "/memory.current", "inactive_file"};

// A job's limit is often set on a group above the process's own. Cached files count as used, but
// give way.
size_t RoomInGroup(const std::string &root, const Version &version, std::string group) {
  size_t room = Unlimited;
  for (;; group.erase(group.rfind('/'))) {
    const std::string folder = std::string(root).append(version.Mount).append(group);
    if (const auto limit = Look(folder + version.Limit))
      room = std::min(room,
                      Less(*limit, Less(Look(folder + version.Usage).value_or(0),
                                        Look(folder + "/memory.stat", version.Cache).value_or(0))));
    if (group.find('/') == std::string::npos)
      return room;
  }
}

size_t RoomInGroups(const std::string &root) {
  size_t room = Unlimited;
  std::ifstream table(root + "/proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(table, id, ':') &&
                                           std::getline(table, controllers, ':') &&
                                           std::getline(table, group);)
    if (controllers.empty() || ("," + controllers + ",").find(",memory,") != std::string::npos)
      room = std::min(room, RoomInGroup(root, controllers.empty() ? Second : First, group));
  return room;
}

size_t RoomOnMachine(const std::string &root) {
#if defined(_WIN32)
  MEMORYSTATUSEX status{sizeof status};
  return GlobalMemoryStatusEx(&status) ? status.ullAvailPhys : Unlimited;
#else
  const auto free = Look(root + "/proc/meminfo", "MemAvailable:");
  const size_t room = free ? Kibibyte * *free
                           : static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) *
                                 static_cast<size_t>(sysconf(_SC_PAGESIZE));
  rlimit space{};
  if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur == RLIM_INFINITY)
    return room;
  return std::min(room, Less(space.rlim_cur,
                             Kibibyte * Look(root + "/proc/self/status", "VmSize:").value_or(0)));
#endif
}

} // namespace

size_t AvailableMemory(const std::string &root) {
  return std::min(RoomOnMachine(root), RoomInGroups(root));
}

void PreferHugePages([[maybe_unused]] void *storage, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(HugePage, HugePage, storage, bytes))
    madvise(storage, bytes, MADV_HUGEPAGE);
#endif
}

void *AllocateStorage(size_t bytes) {
  void *storage = nullptr;
#ifdef MADV_HUGEPAGE
  if (bytes >= HugePage && posix_memalign(&storage, HugePage, bytes) == 0)
    PreferHugePages(storage, bytes);
#endif
  if (!storage && !(storage = std::malloc(std::max<size_t>(bytes, 1))))
    throw std::bad_alloc();
  return storage;
}

} // namespace mfa
