#include "base/memory.h"

#include "base/numeric.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/resource.h>
#include <unistd.h>
#endif

enum { KIBIBYTE = 1024, LONGEST_PATH = 4096 };
/* A group with no limit has a number above this, or none. */
#define NO_LIMIT (UINT64_C(1) << 62)

static FILE *open_in(const char *folder, const char *name) {
  char path[2 * LONGEST_PATH];
  return snprintf(path, sizeof path, "%s%s", folder, name) < (int)sizeof path ? fopen(path, "r")
                                                                              : NULL;
}

/* The number after a key that starts a line of a file, or else `otherwise`. */
static size_t look_up(const char *folder, const char *name, const char *key, size_t otherwise) {
  FILE *file = open_in(folder, name);
  char line[256], *end;
  while (file && fgets(line, sizeof line, file))
    if (strncmp(line, key, strlen(key)) == 0) {
      const size_t number = (size_t)strtoull(line + strlen(key), &end, 10);
      otherwise = end > line + strlen(key) ? number : otherwise;
      break;
    }
  if (file)
    (void)fclose(file);
  return otherwise;
}

static size_t less(size_t limit, size_t used) { return limit - mfa_min_size(limit, used); }

/* The names of a control group's files, in the two versions that Linux has. */
static const struct group_files {
  const char *mount, *limit, *usage, *cache;
} VERSIONS[] = {{"/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes",
                 "total_inactive_file "},
                {"/sys/fs/cgroup", "/memory.max", "/memory.current", "inactive_file "}};

/* Lowers the room to that in a group. A job's limit is often set on a group above the process's
 * own. Cached files count as used, but give way. Their table is slow to read, so it comes last. */
static size_t room_in_group(const char *root, const struct group_files *files, char *group,
                            size_t room) {
  for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
    char folder[LONGEST_PATH];
    *end = 0;
    if (snprintf(folder, sizeof folder, "%s%s%s", root, files->mount, group) >= (int)sizeof folder)
      continue;
    const size_t limit = look_up(folder, files->limit, "", SIZE_MAX);
    if (limit > NO_LIMIT)
      continue;
    const size_t used = look_up(folder, files->usage, "", 0);
    if (less(limit, used) < room)
      room = mfa_min_size(
          room, less(limit, less(used, look_up(folder, "/memory.stat", files->cache, 0))));
  }
  return room;
}

/* Each line of the table is a number, a list of controllers and a group, with colons between. */
static size_t room_in_groups(const char *root, size_t room) {
  FILE *table = open_in(root, "/proc/self/cgroup");
  char line[LONGEST_PATH];
  while (table && fgets(line, sizeof line, table)) {
    char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group)
      continue;
    *group++ = 0;
    if (!*controllers || strstr(controllers, "memory"))
      room = room_in_group(root, &VERSIONS[!*controllers], group, room);
  }
  if (table)
    (void)fclose(table);
  return room;
}

static size_t room_on_machine(const char *root) {
#ifdef _WIN32
  (void)root;
  MEMORYSTATUSEX status = {.dwLength = sizeof status};
  return GlobalMemoryStatusEx(&status) ? status.ullAvailPhys : SIZE_MAX;
#else
  const size_t all = (size_t)sysconf(_SC_PHYS_PAGES) * ((size_t)sysconf(_SC_PAGESIZE) / KIBIBYTE);
  return KIBIBYTE * look_up(root, "/proc/meminfo", "MemAvailable:", all);
#endif
}

static size_t room_in_address_space(const char *root) {
#ifndef _WIN32
  struct rlimit space;
  if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
    return less(space.rlim_cur, KIBIBYTE * look_up(root, "/proc/self/status", "VmSize:", 0));
#endif
  (void)root;
  return SIZE_MAX;
}

size_t mfa_available_memory(const char *root, size_t sharers) {
  const size_t shared = room_in_groups(root, room_on_machine(root));
  return mfa_min_size(shared / mfa_max_size(sharers, 1), room_in_address_space(root));
}
