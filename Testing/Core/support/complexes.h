/* Morse-Smale complexes, and what must hold of any. Each check returns null, or what is wrong. */
#pragma once

#include "support.h"

/* Null options mean the defaults. */
mfa_complex *complex_of(const mfa_field *field, const mfa_extract_options *options);

typedef struct skeleton {
  mfa_skeleton *made;
  mfa_skeleton_summary summary;
  mfa_skeleton_buffers data;
  size_t bytes; /* of all the arrays, which start at data.points */
} skeleton;

skeleton skeleton_of(const mfa_complex *morse, double threshold, bool ascending, bool descending);
void skeleton_free(skeleton *s);
size_t count_pieces(const skeleton *s);

/* The persistence of the minima and of the maxima, descending and followed by zeros. */
enum { MOST_PAIRS = 1024 };
typedef struct diagram {
  double of[2][MOST_PAIRS];
} diagram;

diagram diagram_of(const mfa_complex *morse);
/* From union-find on samples, which lie `per_span` to a span and on both sides of the mask's edges.
 */
diagram sampled_diagram(const mfa_net *net, int per_span);
double diagram_distance(const diagram *a, const diagram *b);

bool is_regular(const mfa_complex *morse);
/* Maxima less saddles plus minima, as the superlevel sets have them. The complex must be regular,
 * and no arc may be cut at a seam. */
int euler_characteristic(const mfa_complex *morse);

/* Partners, the order of the ids, and arcs that run one way on the field. */
const char *find_broken_complex(const mfa_field *field, const mfa_complex *morse);
/* On a disc or a sphere, between any two critical values, the contours part the components of the
 * sublevel and the superlevel set as the edges of a tree. */
const char *find_other_contours(const mfa_field *field, const mfa_complex *morse, uint64_t *state);
