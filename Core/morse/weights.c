/* The largest threshold that keeps each line, after Dey, Wang and Wang, "Graph Reconstruction by
 * Discrete Morse Theory". They keep each saddle above the threshold, and the paths from its ends to
 * their maxima in the forest of the pairs below it. Those paths are just the part of the whole tree
 * that connects what is kept, so a line weighs as much as anything beyond it from the root. */
#include "morse/complex.h"

typedef struct branch {
  double weight;
  uint32_t degree;
  uint32_t lines; /* the exclusive or of those in the tree, so the line itself at a leaf */
} branch;

static void load(mfa_complex *morse, bool ascending, branch *branches) {
  for (size_t k = 0; k < morse->summary.point_count; k++) {
    const bool counts =
        morse->points[k].type == MFA_NODE_SADDLE || !morse->nodes[k].goes[ascending];
    branches[k] = (branch){counts ? morse->points[k].threshold : MFA_NEVER, 0, 0};
  }
  for (uint32_t k = 0; k < morse->lines.count; k++) {
    mfa_line *line = &morse->lines.at[k];
    if (line->ascends != ascending)
      continue;
    const mfa_complex_point *start = &morse->points[line->node[0]];
    line->weight =
        line->weight >= 0 && start->type == MFA_NODE_SADDLE ? start->threshold : MFA_NEVER;
    branch *end = &branches[line->node[1]];
    end->weight = mfa_max(end->weight, line->weight);
    for (int e = 0; line->in_tree && e < 2; e++)
      branches[line->node[e]].degree++, branches[line->node[e]].lines ^= k;
  }
}

bool mfa_complex_weigh(mfa_complex *morse, bool ascending, const bool *roots) {
  branch *branches = mfa_allocate(morse->summary.point_count, sizeof *branches);
  if (!branches)
    return false;
  load(morse, ascending, branches);
  for (uint32_t k = 0; k < morse->summary.point_count; k++)
    for (uint32_t leaf = k; branches[leaf].degree == 1 && !roots[leaf];) {
      const branch cut = branches[leaf];
      mfa_line *line = &morse->lines.at[cut.lines];
      line->weight = mfa_max(line->weight, cut.weight);
      branches[leaf].degree = 0;
      leaf ^= line->node[0] ^ line->node[1];
      branch *stem = &branches[leaf];
      *stem =
          (branch){mfa_max(stem->weight, cut.weight), stem->degree - 1, stem->lines ^ cut.lines};
    }
  free(branches);
  return true;
}
