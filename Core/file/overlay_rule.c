/* Which control points of an overlay act at a point, and on which knots. The file does not say;
 * this is the rule by which the library evaluates it. */
#include "base/numeric.h"
#include "file/overlay.h"

#include <string.h>

static bool has_line(const mfa_overlay *o, const mfa_overlay_patch *patch, size_t a, size_t k) {
  return k == patch->low[a] || k == patch->high[a] ||
         (patch->low[a] < k && k < patch->high[a] && o->levels[a][k] <= patch->level);
}

/* With an even degree, an anchor names the span after it, so a patch ends before its last knot. */
static bool is_open(const mfa_overlay *o, const mfa_overlay_patch *patch, size_t a) {
  return o->degree[a] % 2 == 0 && patch->high[a] < o->knot_count[a] - 1;
}

/* The finest patch at some parameters; of equals, the first. */
static mfa_overlay_patch *top_patch(const mfa_overlay *o, const double *at) {
  mfa_overlay_patch *top = o->patches;
  for (mfa_overlay_patch *patch = top + 1; patch < o->patches + o->patch_count; patch++) {
    bool inside = patch->level > top->level;
    for (size_t a = 0; inside && a < o->dimension; a++) {
      const double last = o->knots[a][patch->high[a]];
      inside = o->knots[a][patch->low[a]] <= at[a] &&
               (is_open(o, patch, a) ? at[a] < last : at[a] <= last);
    }
    top = inside ? patch : top;
  }
  return top;
}

/* Whether any patch has a line across axis `along` at an anchor. */
static bool is_crossed(const mfa_overlay *o, const size_t *anchor, size_t along) {
  for (const mfa_overlay_patch *patch = o->patches; patch < o->patches + o->patch_count; patch++) {
    bool inside = has_line(o, patch, along, anchor[along]);
    for (size_t a = 0; inside && a < o->dimension; a++)
      inside = patch->low[a] <= anchor[a] && anchor[a] + is_open(o, patch, a) <= patch->high[a];
    if (inside)
      return true;
  }
  return false;
}

/* As in a T-spline: the lines that a ray from the anchor meets, degree + 2 with the anchor's own.
 */
static void find_knots(const mfa_overlay *o, const size_t *anchor, mfa_local_knots *knots) {
  for (size_t a = 0; a < o->dimension; a++) {
    const size_t middle = (o->degree[a] + 1) / 2, last = o->knot_count[a] - 1;
    size_t ray[MFA_MAX_DIMENSION];
    memcpy(ray, anchor, sizeof ray);
    knots->at[a][middle] = (uint32_t)anchor[a];
    for (size_t k = middle; k-- > 0; knots->at[a][k] = (uint32_t)ray[a])
      while (ray[a] > 0 && (ray[a]--, !is_crossed(o, ray, a)))
        ;
    ray[a] = anchor[a];
    for (size_t k = middle + 1; k < o->degree[a] + 2; knots->at[a][k++] = (uint32_t)ray[a])
      while (ray[a] < last && (ray[a]++, !is_crossed(o, ray, a)))
        ;
  }
  knots->found = true;
}

/* The number of a patch's lines up to and including knot k. */
static size_t lines_up_to(const mfa_overlay_patch *patch, size_t a, size_t k) {
  size_t low = 0, high = patch->lines[a].count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (patch->lines[a].at[middle] <= k)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

typedef struct window {
  size_t end[MFA_MAX_DIMENSION][2]; /* the first and last anchor */
} window;

/* The degree + 1 anchors around a point along each axis, and one more each way for every anchor on
 * their diagonal that no patch has. */
static window window_at(const mfa_overlay *o, const double *at) {
  const mfa_overlay_patch *top = top_patch(o, at);
  size_t before[MFA_MAX_DIMENSION] = {0}, missing = 0;
  for (size_t a = 0; a < o->dimension; a++)
    before[a] =
        top->lines[a].at[lines_up_to(top, a, mfa_search(o->knots[a], o->knot_count[a], at[a])) - 1];
  mfa_local_knots around;
  find_knots(o, before, &around);
  for (size_t k = 0; k <= o->degree[0]; k++) {
    bool found = false;
    for (const mfa_overlay_patch *patch = o->patches; !found && patch < o->patches + o->patch_count;
         patch++) {
      found = true;
      for (size_t a = 0; found && a < o->dimension; a++)
        found =
            has_line(o, patch, a, around.at[a][mfa_min_size(k, o->degree[a]) + o->degree[a] % 2]);
    }
    missing += !found;
  }
  window w = {0};
  for (size_t a = 0; a < o->dimension; a++) {
    const uint32_t *anchors = around.at[a] + o->degree[a] % 2;
    const size_t margin = (o->degree[a] + 1) / 2;
    w.end[a][0] = mfa_max_size(anchors[0], margin + missing) - missing;
    w.end[a][1] = mfa_min_size(anchors[o->degree[a]] + missing, o->knot_count[a] - margin - 1);
  }
  return w;
}

static bool add_terms(const mfa_overlay *o, mfa_overlay_patch *patch, const window *w,
                      mfa_terms *terms) {
  size_t first[MFA_MAX_DIMENSION], count[MFA_MAX_DIMENSION], unused[MFA_MAX_DIMENSION], total = 1;
  for (size_t a = 0; a < o->dimension; a++) {
    const size_t margin = (o->degree[a] + 1) / 2, even = o->degree[a] % 2 == 0;
    const size_t last =
        patch->high[a] - even - (patch->high[a] == o->knot_count[a] - 1 ? margin : 0);
    unused[a] = patch->low[a] == 0 ? margin : 0; /* the first lines anchor nothing */
    const size_t from = mfa_max_size(lines_up_to(patch, a, w->end[a][0]), unused[a] + 1) - 1;
    const size_t to = mfa_min_size(lines_up_to(patch, a, mfa_min_size(last, w->end[a][1])),
                                   patch->count[a] + unused[a]);
    first[a] = from - unused[a];
    total *= count[a] = to > from ? to - from : 0;
  }
  for (size_t n = 0; n < total; n++) {
    size_t anchor[MFA_MAX_DIMENSION] = {0}, index = 0;
    for (size_t a = 0, rest = n, stride = 1; a < o->dimension;
         stride *= patch->count[a], rest /= count[a++]) {
      const size_t k = first[a] + rest % count[a];
      anchor[a] = patch->lines[a].at[k + unused[a]];
      index += k * stride;
    }
    if (!patch->local[index].found)
      find_knots(o, anchor, &patch->local[index]);
    if (!MFA_PUSH(*terms, (mfa_term){&patch->local[index], patch->values + index * o->components}))
      return false;
  }
  return true;
}

/* The control points in the window, of the patches that are on top at its corners. */
bool mfa_overlay_terms(mfa_overlay *o, const double at[MFA_MAX_DIMENSION], mfa_terms *terms) {
  const window w = window_at(o, at);
  mfa_overlay_patch *tops[1 << MFA_MAX_DIMENSION];
  terms->count = 0;
  for (size_t corner = 0; corner < (size_t)1 << o->dimension; corner++) {
    double there[MFA_MAX_DIMENSION] = {0};
    for (size_t a = 0; a < o->dimension; a++)
      there[a] = o->knots[a][w.end[a][corner >> a & 1]];
    tops[corner] = top_patch(o, there);
    size_t same = 0;
    while (tops[same] != tops[corner])
      same++;
    if (same == corner && !add_terms(o, tops[corner], &w, terms))
      return false;
  }
  return true;
}
