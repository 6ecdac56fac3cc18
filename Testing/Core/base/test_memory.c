/* The memory that is left, on systems made of files in a folder. */
#include "base/memory.h"
#include "support.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

static void write_file(const char *root, const char *name, const char *text) {
  char path[256];
  (void)snprintf(path, sizeof path, "%s%s", root, name);
  for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/')
    *slash = 0, (void)mkdir(path, S_IRWXU);
  FILE *file = fopen(path, "w");
  assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  return remove(path);
}

/* The list has each file's name and its text, and ends with a null. */
static size_t room_with(const char *const files[]) {
  char root[] = "memory_XXXXXX";
  assert_non_null(mkdtemp(root));
  write_file(root, "/proc/meminfo", "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable: 8000 kB\n");
  for (; *files; files += 2)
    write_file(root, files[0], files[1]);
  const size_t room = mfa_available_memory(root, 1);
  assert_int_equal(mfa_available_memory(root, 4), room / 4);
  assert_int_equal(nftw(root, remove_entry, 8, FTW_DEPTH), 0);
  return room;
}
#define ROOM_WITH(...) room_with((const char *[]){__VA_ARGS__, NULL})

static void without_a_limit_the_machine_decides(void **state) {
  assert_int_equal(ROOM_WITH(NULL), 8000 * 1024);
  assert_int_equal(
      ROOM_WITH("/proc/self/cgroup", "0::/job\n", "/sys/fs/cgroup/job/memory.max", "max\n"),
      8000 * 1024);
}

static void the_limit_of_a_group_above_counts_and_cached_files_do_not(void **state) {
  assert_int_equal(ROOM_WITH("/proc/self/cgroup", "0::/job/step\n",
                             "/sys/fs/cgroup/job/step/memory.max", "max\n",
                             "/sys/fs/cgroup/job/memory.max", "5000\n",
                             "/sys/fs/cgroup/job/memory.current", "3000\n",
                             "/sys/fs/cgroup/job/memory.stat", "anon 9\ninactive_file 500\n"),
                   2500);
}

static void the_first_version_of_groups_is_read_too(void **state) {
  assert_int_equal(ROOM_WITH("/proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job\n",
                             "/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n",
                             "/sys/fs/cgroup/memory/job/memory.usage_in_bytes", "1000\n"),
                   4000);
}

static void the_least_room_counts_whichever_group_has_it(void **state) {
  const char *inner[] = {"9223372036854771712\n", "9000\n", "2500\n", "1500\n"};
  const size_t room[] = {2500, 2500, 2300, 1300};
  for (size_t k = 0; k < sizeof room / sizeof *room; k++)
    assert_int_equal(
        ROOM_WITH("/proc/self/cgroup", "4:memory:/job/step\n",
                  "/sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", inner[k],
                  "/sys/fs/cgroup/memory/job/step/memory.usage_in_bytes", "600\n",
                  "/sys/fs/cgroup/memory/job/step/memory.stat", "total_inactive_file 400\n",
                  "/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n",
                  "/sys/fs/cgroup/memory/job/memory.usage_in_bytes", "3000\n",
                  "/sys/fs/cgroup/memory/job/memory.stat", "total_inactive_file 500\n"),
        room[k]);
}

static void a_container_sees_its_limit_at_the_top(void **state) {
  assert_int_equal(ROOM_WITH("/proc/self/cgroup", "0::/\n", "/sys/fs/cgroup/memory.max", "5000\n",
                             "/sys/fs/cgroup/memory.current", "6000\n"),
                   0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(without_a_limit_the_machine_decides),
      cmocka_unit_test(the_limit_of_a_group_above_counts_and_cached_files_do_not),
      cmocka_unit_test(the_first_version_of_groups_is_read_too),
      cmocka_unit_test(the_least_room_counts_whichever_group_has_it),
      cmocka_unit_test(a_container_sees_its_limit_at_the_top)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
