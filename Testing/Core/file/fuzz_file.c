/* Feeds bytes to the .mfa parser, and what it accepts to the extraction.
 * With -DMFA_LIBFUZZER this is a libFuzzer target. Otherwise it truncates and mutates the files
 * that it is given, from a fixed seed:   fuzz_file FILE... */
#include "support.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

static void require(bool condition) {
  if (!condition)
    abort();
}

static void use(const mfa_model *model) {
  mfa_field *field;
  mfa_graph *graph = NULL;
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = 1;
  if (mfa_field_create(mfa_model_net(model, 0), &field, NULL) == MFA_OK)
    mfa_contour(field, mfa_model_net(model, 0)->values + 1, 1, &options, &graph, NULL);
  mfa_graph_free(graph);
  mfa_field_free(field);
}

/* Returns whether the bytes were a valid file. */
static bool parse(const uint8_t *bytes, size_t size) {
  const int descriptor = memfd_create("fuzz", 0);
  char path[64];
  require(descriptor >= 0 && write(descriptor, bytes, size) == (ssize_t)size);
  (void)snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
  mfa_file *file;
  mfa_error error = {0};
  mfa_status status = mfa_file_open(path, &file, &error);
  for (size_t block = 0; status == MFA_OK && block < mfa_file_block_count(file); block++) {
    mfa_model *model;
    status = mfa_file_read(file, block, (int)(size % 3), 0.4, &model, &error);
    if (model)
      use(model);
    mfa_model_free(model);
  }
  require(status == MFA_OK || (status != MFA_OUT_OF_MEMORY && error.message[0]));
  mfa_file_close(file);
  close(descriptor);
  return status == MFA_OK;
}

#ifdef MFA_LIBFUZZER
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  parse(bytes, size);
  return 0;
}
#else
int main(int argc, char **argv) {
  static uint8_t original[1 << 16], bytes[sizeof original];
  static const uint64_t awkward[] = {
      0, 1, 2, 8, INT32_MAX, UINT32_MAX, INT64_MAX, UINT64_MAX, UINT64_C(1) << 61};
  uint64_t state = 1;
  for (int k = 1; k < argc; k++) {
    FILE *stream = fopen(argv[k], "rb");
    require(stream);
    const size_t size = fread(original, 1, sizeof original, stream);
    require(fclose(stream) == 0 && parse(original, size));
    for (size_t length = 0; length < size; length += 7)
      require(!parse(original, length));
    for (size_t at = 0; at + 8 <= size; at++) {
      memcpy(bytes, original, size);
      const size_t choice = (size_t)(random_unit(&state) * 1e6) % (2 * COUNT(awkward));
      if (choice < COUNT(awkward))
        memcpy(bytes + at, &awkward[choice], choice % 2 ? 4 : 8);
      else
        bytes[at] ^= (uint8_t)(1U << choice % 8);
      parse(bytes, size);
    }
  }
  printf("%d passed, 0 failed\n", argc - 1);
  return argc < 2;
}
#endif
