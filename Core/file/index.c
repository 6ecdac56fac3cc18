/* Walks a file's records. The format has no version, so each layout is tried in turn. */
#include "file/index.h"

#include "base/system.h"

#include <errno.h>

typedef enum layout { LAYOUT_A, LAYOUT_B, LAYOUT_C } layout;

typedef struct walk {
  mfa_cursor in;
  layout layout;
  mfa_stored_block *block;
  bool out_of_memory;
} walk;

/* Returns a checksum of the box, by which a core is told from a core with ghosts. */
static uint64_t skip_box(mfa_cursor *in, size_t coordinate) {
  uint64_t sum = 0;
  for (int corner = 0; corner < 2; corner++)
    for (uint64_t k = mfa_read_count(in, coordinate); k > 0; k--) {
      uint64_t bits = 0;
      mfa_read_bytes(in, &bits, coordinate);
      sum = 31 * sum + bits;
    }
  return sum;
}

static void skip_directions(mfa_cursor *in, uint64_t extra) {
  for (uint64_t k = mfa_read_count(in, 8 + extra); k > 0 && !in->failed; k--) {
    mfa_skip_list(in, 4);
    mfa_skip(in, extra, 1);
  }
}

static void skip_link(mfa_cursor *in, mfa_stored_block *block) {
  static const char prefix[] = "N3diy11RegularLinkINS_6BoundsI";
  const size_t known = sizeof prefix - 1;
  char name[64] = {0};
  const uint64_t length = mfa_read_count(in, 1);
  mfa_require(in, length < sizeof name);
  mfa_read_bytes(in, name, in->failed ? 0 : length);
  mfa_skip_list(in, 8);
  if (strcmp(name, "N3diy4LinkE") == 0)
    return;
  mfa_require(in, strncmp(name, prefix, known) == 0 && strchr("dfil", name[known]) &&
                      strcmp(name + known + 1, "EEEE") == 0);
  const size_t coordinate = name[known] == 'd' || name[known] == 'l' ? 8 : 4;
  mfa_read_i32(in);
  skip_directions(in, 4);
  skip_directions(in, 0);
  const uint64_t core = skip_box(in, coordinate);
  block->has_ghosts = skip_box(in, coordinate) != core;
  for (int list = 0; list < 2; list++)
    for (uint64_t k = mfa_read_count(in, 16); k > 0 && !in->failed; k--)
      skip_box(in, coordinate);
  skip_directions(in, 0);
}

static void read_header(mfa_cursor *in, mfa_stored_block *block) {
  block->dimension = mfa_read_i32(in);
  const int32_t columns = mfa_read_i32(in);
  mfa_require(in, block->dimension > 0 && columns > 0);
  for (int bound = 0; bound < 2; bound++)
    mfa_require(in, mfa_skip_list(in, in->real) == (uint64_t)columns);
  block->has_core = block->dimension <= MFA_MAX_DIMENSION;
  for (int corner = 0; corner < 2; corner++) {
    const uint64_t count = mfa_read_count(in, in->real);
    const uint64_t used = count < MFA_MAX_DIMENSION ? count : MFA_MAX_DIMENSION;
    mfa_read_reals(in, block->core[corner], used);
    mfa_skip(in, count - used, in->real);
    block->has_core &= count >= (uint64_t)block->dimension;
  }
}

/* Returns the number of rows. */
static uint64_t skip_matrix(mfa_cursor *in, uint64_t *columns) {
  const uint64_t rows = mfa_read_i64(in);
  *columns = mfa_read_i64(in);
  mfa_require(in, *columns <= INT32_MAX);
  mfa_skip(in, rows, in->failed ? 0 : *columns * in->real);
  return rows;
}

static void skip_points(walk *w) {
  mfa_cursor *in = &w->in;
  uint64_t columns;
  if (!mfa_read_flag(in))
    return;
  mfa_read_i32(in);
  mfa_skip(in, w->layout == LAYOUT_A ? 1 : mfa_read_count(in, 4), 4);
  mfa_read_i32(in);
  mfa_skip_list(in, 4);
  uint8_t has_parameters, gridded;
  mfa_read_bytes(in, &has_parameters, 1);
  mfa_require(in, has_parameters <= 1);
  if (has_parameters) {
    mfa_read_bytes(in, &gridded, 1);
    mfa_require(in, gridded <= 1);
    const int32_t dimension = mfa_read_i32(in);
    mfa_skip_list(in, 4);
    for (int32_t k = 0; gridded && k < dimension && !in->failed; k++)
      mfa_skip_list(in, in->real);
    if (!gridded)
      skip_matrix(in, &columns);
  }
  mfa_skip_list(in, in->real);
  mfa_skip_list(in, in->real);
  skip_matrix(in, &columns);
}

/* A list with one positive i32 for each axis. Returns their product. */
static double read_axes(walk *w, uint64_t out[MFA_MAX_DIMENSION]) {
  mfa_require(&w->in, mfa_read_count(&w->in, 4) == (uint64_t)w->block->dimension);
  double product = 1;
  for (int a = 0; a < w->block->dimension && !w->in.failed; a++) {
    const int32_t value = mfa_read_i32(&w->in);
    mfa_require(&w->in, value >= 0);
    product *= value;
    if (a < MFA_MAX_DIMENSION)
      out[a] = (uint64_t)value;
  }
  return product;
}

static void read_spline(walk *w) {
  mfa_cursor *in = &w->in;
  mfa_stored_spline s = {0};
  if (w->layout != LAYOUT_A && !mfa_read_flag(in)) {
    w->out_of_memory |= !MFA_PUSH(w->block->splines, s);
    return;
  }
  uint64_t degree[MFA_MAX_DIMENSION] = {0}, rows = 0;
  double size = 0;
  read_axes(w, degree);
  s.patches = mfa_read_count(in, 8);
  mfa_skip(in, w->layout == LAYOUT_A ? 0 : 2, 4);
  s.patches_at = in->at;
  for (uint64_t k = 0; k < s.patches && !in->failed; k++)
    size = read_axes(w, s.count);
  s.values_at = in->at + 16;
  for (uint64_t k = 0; k < s.patches && !in->failed; k++)
    rows = skip_matrix(in, &s.components);
  s.weights_at = in->at;
  for (uint64_t k = 0; k < s.patches && !in->failed; k++)
    mfa_skip_list(in, in->real);
  for (uint64_t k = 0; k < 2 * s.patches && !in->failed; k++)
    mfa_skip_list(in, 8);
  mfa_skip(in, s.patches, 4);
  mfa_require(in, s.patches != 1 || ((double)rows == size && rows > 0 && s.components > 0));

  mfa_require(in, mfa_read_count(in, 8) == (uint64_t)w->block->dimension);
  for (int a = 0; a < w->block->dimension && !in->failed; a++) {
    const uint64_t at = in->at + 8, knots = mfa_skip_list(in, in->real);
    if (a < MFA_MAX_DIMENSION) {
      s.knots_at[a] = at;
      s.degree[a] = (int)degree[a];
      mfa_require(in, s.patches != 1 || knots == s.count[a] + degree[a] + 1);
    }
  }
  for (uint64_t k = mfa_read_count(in, 8); k > 0 && !in->failed; k--)
    mfa_skip_list(in, 4);
  w->out_of_memory |= !MFA_PUSH(w->block->splines, s);
}

static void read_splines(walk *w) {
  mfa_cursor *in = &w->in;
  uint64_t variables = 0;
  if (w->layout != LAYOUT_A) {
    if (!mfa_read_flag(in))
      return;
    mfa_require(in, mfa_read_i32(in) == w->block->dimension);
    mfa_read_i32(in);
    variables = (uint32_t)mfa_read_i32(in);
  }
  read_spline(w);
  if (w->layout == LAYOUT_A)
    variables = mfa_read_count(in, 8);
  /* An absent spline makes the block useless, so the rest need not be kept. */
  for (; variables > 0 && !in->failed && !w->out_of_memory; variables--) {
    const size_t count = w->block->splines.count;
    read_spline(w);
    if (count > 1 && w->block->splines.at[count - 1].patches == 0)
      w->block->splines.count = count;
  }
}

static bool read_body(walk *w) {
  static const int points_before[] = {[LAYOUT_A] = 3, [LAYOUT_B] = 4, [LAYOUT_C] = 0};
  w->block->splines.count = 0;
  for (int k = 0; k < points_before[w->layout]; k++)
    skip_points(w);
  read_splines(w);
  if (w->layout == LAYOUT_A && mfa_skip_list(&w->in, 4) > 0)
    skip_points(w);
  for (int k = w->layout == LAYOUT_C && mfa_read_flag(&w->in) ? 4 : 0; k > 0; k--)
    skip_points(w);
  return !w->in.failed && w->in.at == w->in.end;
}

static mfa_status check_supported(const mfa_stored_block *block, mfa_error *error) {
  if (block->dimension < 2 || block->dimension > MFA_MAX_DIMENSION)
    return MFA_FAIL(
        error, MFA_UNSUPPORTED,
        "the model has a %dD domain; only 2D models and slices of 3D ones are supported",
        block->dimension);
  if (block->splines.count < 2)
    return MFA_FAIL(error, MFA_UNSUPPORTED, "the file holds no fitted variable");
  for (size_t k = 0; k < block->splines.count; k++) {
    const uint64_t patches = block->splines.at[k].patches;
    if (patches == 0)
      return MFA_FAIL(error, MFA_UNSUPPORTED,
                      "the file's geometry, or one of its variables, was never fitted");
    if (patches > 1 && k == 0)
      return MFA_FAIL(error, MFA_UNSUPPORTED,
                      "the geometry has several patches (%llu); only variables may have overlays. "
                      "Encode it with a fixed number of control points",
                      (unsigned long long)patches);
  }
  if (block->splines.at[0].components < 2 || block->splines.at[0].components > 3)
    return MFA_FAIL(error, MFA_UNSUPPORTED, "the geometry has neither 2 nor 3 coordinates");
  return MFA_OK;
}

static mfa_status index_block(mfa_stored_block *block, size_t number, mfa_error *error) {
  mfa_cursor start = block->record;
  skip_link(&start, block);
  for (start.real = sizeof(double); start.real >= sizeof(float); start.real /= 2) {
    mfa_cursor body = start;
    read_header(&body, block);
    for (int each = LAYOUT_C; each >= LAYOUT_A && !body.failed; each--) {
      walk w = {body, (layout)each, block, false};
      const bool whole = read_body(&w);
      if (w.out_of_memory)
        return MFA_NO_MEMORY(error);
      if (whole) {
        block->record.real = start.real;
        return check_supported(block, error);
      }
    }
  }
  return MFA_FAIL(error, MFA_INVALID,
                  "block %zu is corrupt: it matches no known layout of an .mfa file", number);
}

static mfa_status index_file(mfa_file *file, uint64_t size, mfa_error *error) {
  mfa_cursor in = {file->stream, size < 8 ? 0 : size - 8, size, 0, false};
  const uint64_t footer = mfa_read_i64(&in);
  mfa_require(&in, footer <= size - 8);
  const uint64_t table = in.failed ? 0 : size - 8 - footer;
  in.at = table;
  in.end = in.failed ? 0 : size - 8;
  uint64_t used = 0;
  for (uint64_t k = mfa_read_count(&in, 20); k > 0 && !in.failed; k--) {
    mfa_read_i32(&in);
    const uint64_t offset = mfa_read_i64(&in), length = mfa_read_i64(&in);
    /* Records that overlap would let a small file claim a vast model. */
    mfa_require(&in, offset <= table && length <= table - offset && length >= 64 &&
                         length <= table - used);
    used += length;
    if (!MFA_PUSH(file->blocks,
                  (mfa_stored_block){.record = {file->stream, offset, offset + length, 0, false}}))
      return MFA_NO_MEMORY(error);
  }
  mfa_skip_list(&in, 1);
  if (in.failed || in.at != in.end || file->blocks.count == 0)
    return MFA_FAIL(error, MFA_INVALID,
                    "the file is truncated or corrupt, or is not an .mfa file: it does not end in "
                    "a block table");
  for (size_t k = 0; k < file->blocks.count; k++) {
    MFA_TRY(index_block(&file->blocks.at[k], k, error));
    if (file->blocks.at[k].dimension != file->blocks.at[0].dimension)
      return MFA_FAIL(error, MFA_INVALID, "the file is corrupt: its blocks differ in dimension");
  }
  return MFA_OK;
}

mfa_status mfa_file_open(const char *path, mfa_file **file, mfa_error *error) {
  *file = NULL;
  mfa_stat info;
  if (path && mfa_stat_path(path, &info) == 0 && (info.st_mode & S_IFMT) != S_IFREG)
    return MFA_FAIL(error, MFA_IO_ERROR, "this is not a regular file");
  mfa_file *made = mfa_allocate_zeroed(1, sizeof *made);
  if (!made)
    return MFA_NO_MEMORY(error);
  errno = ENOENT;
  made->stream = path ? fopen(path, "rb") : NULL;
  mfa_status status;
  if (made->stream && mfa_stat_stream(made->stream, &info) == 0) {
    status = index_file(made, (uint64_t)info.st_size, error);
  } else {
    char reason[128] = "";
    (void)mfa_error_text(errno, reason, sizeof reason);
    status = MFA_FAIL(error, MFA_IO_ERROR, "the file cannot be opened: %s", reason);
  }
  if (status == MFA_OK)
    *file = made;
  else
    mfa_file_close(made);
  return status;
}

void mfa_file_close(mfa_file *file) {
  if (!file)
    return;
  if (file->stream)
    (void)fclose(file->stream);
  for (size_t k = 0; k < file->blocks.count; k++)
    free(file->blocks.at[k].splines.at);
  free(file->blocks.at);
  free(file);
}

size_t mfa_file_block_count(const mfa_file *file) { return file->blocks.count; }
int mfa_file_dimension(const mfa_file *file) { return file->blocks.at[0].dimension; }
