/* Traces the contours and ridges of a sine network with one hidden layer: no spline is involved. */
#include <mfa/mfa.h>

#include <math.h>
#include <stdio.h>

/* f is the sum of out sin(wx x + wy y + bias). */
static const struct neuron {
  double wx, wy, bias, out;
} NETWORK[] = {{3, 0.2, 0.3, 1}, {-0.3, 2.5, 1.1, 0.8}, {1.5, 1.2, -0.4, 0.1}};

static void evaluate(void *user, int which, double x, double y, double jet[MFA_JET_SIZE]) {
  (void)user, (void)which;
  for (int k = 0; k < MFA_JET_SIZE; k++)
    jet[k] = 0;
  for (size_t n = 0; n < sizeof NETWORK / sizeof *NETWORK; n++) {
    const struct neuron *w = &NETWORK[n];
    const double phase = w->wx * x + w->wy * y + w->bias;
    const double wave[] = {sin(phase), cos(phase), -sin(phase), -cos(phase)};
    for (int order = 0, k = 0; order <= 3; order++)
      for (int by_y = 0; by_y <= order; by_y++)
        jet[k++] += w->out * wave[order] * pow(w->wx, order - by_y) * pow(w->wy, by_y);
  }
}

int main(void) {
  mfa_implicit model = mfa_implicit_defaults();
  model.evaluate = evaluate;
  model.box[0] = -2.6, model.box[1] = 1.5, model.box[2] = -1, model.box[3] = 1.4;
  const double level = 1.2; /* just under the two peaks in the box */

  for (int feature = MFA_CONTOUR; feature <= MFA_RIDGE_VALLEY; feature += 2) {
    mfa_graph *graph;
    mfa_error error;
    if (mfa_trace_implicit(&model, (mfa_feature)feature, &level, 1, NULL, &graph, &error) !=
        MFA_OK) {
      (void)fprintf(stderr, "%s\n", error.message);
      return 1;
    }
    const mfa_graph_summary *found = mfa_graph_summarise(graph);
    printf("%s: %zu components, %zu loops, %zu junctions, abs(h) at most %.0e\n",
           feature == MFA_CONTOUR ? "contour" : "ridges", found->components, found->loops,
           found->junctions, found->max_error);
    mfa_graph_free(graph);
  }
  return 0;
}
