/* Inputs for sessions, made of boxes of one endless lattice, and ways to compare their results. */
#pragma once

#include "support.h"

/* How a box is stored. */
enum {
  CURVED = 1,   /* as a curvilinear grid, which is bent a little */
  TURNED = 2,   /* the same, with its first two axes exchanged and one reversed */
  AS_MESH = 4,  /* as triangles */
  ON_CELLS = 8, /* its arrays are on the cells */
  HOLED = 16,   /* a mask hides a disc around (9, 7) */
  COARSE = 32   /* it has every second line */
};

typedef struct box {
  int low[3], high[3]; /* its first and last point; it is a surface if they are equal in z */
  unsigned traits;
  int ghosts[3][2]; /* so many of its layers on each side are ghosts, whose values are wrong */
} box;

enum { MOST_BLOCKS = 16 };

/* Starts out as all zeros. Each block has the doubles f and g, and the whole numbers "id". */
typedef struct scene {
  mfa_dataset blocks[MOST_BLOCKS];
  mfa_array arrays[MOST_BLOCKS][4];
  size_t count;
  void *memory[8 * MOST_BLOCKS];
  size_t allocations;
} scene;

double scene_field(const double p[3]);
mfa_dataset *scene_add(scene *s, box b);
void scene_free(scene *s);

/* The filters' defaults, with two levels. */
mfa_request request_for(mfa_product product);
mfa_result *compute(const scene *s, const mfa_request *request);

const mfa_array *array_of(const mfa_dataset *data, mfa_association on, const char *name);
int64_t total_of(const mfa_result *result, const char *name);
/* Of an array of doubles, over all parts. NaN is left out. */
double sum_of(const mfa_result *result, mfa_association on, const char *name);
const mfa_message *message_with(const mfa_result *result, mfa_code code);
/* To the last bit, in their points, their lines and their arrays. */
void assert_same_part(const mfa_dataset *a, const mfa_dataset *b);

/* Runs some work on that many threads, as the ranks of a communicator. Returns the number of
 * collective calls that each made. */
size_t run_on_ranks(int ranks, void (*work)(const mfa_communicator *, void *), void *data);
