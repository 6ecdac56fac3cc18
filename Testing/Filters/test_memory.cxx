// The memory that is left, on systems made of files in a folder.
#include "Common/Memory.h"

#include <csetjmp>
#include <cstdarg>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>

extern "C" {
#include <cmocka.h>
}

namespace {

size_t RoomWith(std::map<std::string, std::string> files) {
  std::string root = std::filesystem::temp_directory_path() / "mfa_memory_XXXXXX";
  assert_non_null(mkdtemp(root.data()));
  files["/proc/meminfo"] = "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable: 8000 kB\n";
  for (const auto &[path, text] : files) {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text;
  }
  const size_t room = mfa::AvailableMemory(root);
  std::filesystem::remove_all(root);
  return room;
}

void without_a_limit_the_machine_decides(void **) {
  assert_int_equal(RoomWith({}), 8000 * 1024);
  assert_int_equal(
      RoomWith({{"/proc/self/cgroup", "0::/job\n"}, {"/sys/fs/cgroup/job/memory.max", "max\n"}}),
      8000 * 1024);
}

void the_limit_of_a_group_above_counts_and_cached_files_do_not(void **) {
  assert_int_equal(RoomWith({{"/proc/self/cgroup", "0::/job/step\n"},
                             {"/sys/fs/cgroup/job/step/memory.max", "max\n"},
                             {"/sys/fs/cgroup/job/memory.max", "5000\n"},
                             {"/sys/fs/cgroup/job/memory.current", "3000\n"},
                             {"/sys/fs/cgroup/job/memory.stat", "anon 9\ninactive_file 500\n"}}),
                   2500);
}

void the_first_version_of_groups_is_read_too(void **) {
  assert_int_equal(RoomWith({{"/proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job\n"},
                             {"/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n"},
                             {"/sys/fs/cgroup/memory/job/memory.usage_in_bytes", "1000\n"}}),
                   4000);
}

void a_container_sees_its_limit_at_the_top(void **) {
  assert_int_equal(RoomWith({{"/proc/self/cgroup", "0::/\n"},
                             {"/sys/fs/cgroup/memory.max", "5000\n"},
                             {"/sys/fs/cgroup/memory.current", "6000\n"}}),
                   0);
}

} // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(without_a_limit_the_machine_decides),
      cmocka_unit_test(the_limit_of_a_group_above_counts_and_cached_files_do_not),
      cmocka_unit_test(the_first_version_of_groups_is_read_too),
      cmocka_unit_test(a_container_sees_its_limit_at_the_top)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
