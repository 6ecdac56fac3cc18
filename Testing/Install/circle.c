/* A program for the first release, which must keep working. It contours x^2 + y^2 at 1. */
#include <mfa/mfa.h>

#include <stdio.h>

enum { SIDE = 21 };

int main(void) {
  double at[SIDE], values[SIDE * SIDE];
  for (int k = 0; k < SIDE; k++)
    at[k] = -2 + 0.2 * k;
  for (int k = 0; k < SIDE * SIDE; k++)
    values[k] = at[k % SIDE] * at[k % SIDE] + at[k / SIDE] * at[k / SIDE];
  mfa_samples samples = mfa_samples_defaults();
  samples.count[0] = samples.count[1] = SIDE;
  samples.at[0] = samples.at[1] = at;
  samples.field_count = 1;
  samples.values = (const double *[]){values};

  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = 256;
  const double level = 1;
  double length = 0;
  mfa_graph_buffers buffers = mfa_graph_buffers_defaults();
  buffers.lengths = &length; /* a circle is one arc; in general, size arrays from the summary */

  mfa_model *model = NULL;
  mfa_field *field = NULL;
  mfa_graph *graph = NULL;
  mfa_error error;
  const bool failed = mfa_fit(&samples, NULL, &model, &error) ||
                      mfa_field_create(mfa_model_net(model, 0), &field, &error) ||
                      mfa_contour(field, &level, 1, &options, &graph, &error) ||
                      mfa_graph_write(graph, &buffers, NULL, &error);
  if (failed)
    (void)fprintf(stderr, "%s\n", error.message);
  else
    printf("%zu loop of length %.3f\n", mfa_graph_summarise(graph)->loops, length);
  mfa_graph_free(graph);
  mfa_field_free(field);
  mfa_model_free(model);
  return failed;
}
