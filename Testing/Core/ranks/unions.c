/* The union of the ranks' results is the serial one.   unions [GRIDS [FIRST_SEED]] */
#include "portions.h"

#include <pthread.h>
#include <stdio.h>

enum { CRITICAL_POINTS = MFA_RIDGE_VALLEY + 1, ISOSURFACE, REPORT, RESULTS };
static const char *const NAMES[] = {"contour",         "Jacobi set", "ridges",
                                    "critical points", "isosurface", "report"};
static const double LEVELS[] = {-1.25, 0.125, 0.6543};

/* What is global, and so the same on each rank. The last need only agree to within rounding. */
typedef struct result {
  bool made;
  mfa_error error;
  double totals[8];
  char warning[4096];
} result;

typedef struct trial {
  uint64_t seed;
  spread_grid grid;
  pthread_mutex_t lock;
  rows rows[2][RESULTS]; /* serial, and of all ranks */
  result results[MOST_RANKS + 1][RESULTS];
} trial;

/* One rank's run, or the serial one. */
typedef struct run {
  trial *t;
  mfa_extract_options options;
  rows *rows;
  result *results;
} run;

#define SET_TOTALS(r, text, ...)                                                                   \
  (memcpy((r)->totals, (double[8]){__VA_ARGS__}, sizeof(r)->totals),                               \
   (void)snprintf((r)->warning, sizeof(r)->warning, "%s", text), (r)->made = true)

static void add_critical_point(const run *r, const double position[3], double value, double type) {
  pthread_mutex_lock(&r->t->lock);
  double *row = memcpy(rows_add(&r->rows[CRITICAL_POINTS]), position, 3 * sizeof *row);
  row[3] = value, row[4] = type;
  pthread_mutex_unlock(&r->t->lock);
}

static void note_criticals(const run *r, const mfa_critical_summary *s) {
  SET_TOTALS(&r->results[CRITICAL_POINTS], s->warning, (double)s->searched_spans,
             (double)s->undecided_cells);
}

static void run_on_surface(run *r, const mfa_model *model) {
  mfa_field *f, *g;
  assert_ok(mfa_field_create(mfa_model_net(model, 0), &f, NULL));
  assert_ok(mfa_field_create_sibling(f, mfa_model_net(model, 1), &g, NULL));
  for (int feature = 0; feature < CRITICAL_POINTS; feature++) {
    mfa_graph *graph;
    const size_t skipped = r->t->seed % 3;
    if (mfa_extract((mfa_feature)feature, f, g, LEVELS + skipped, COUNT(LEVELS) - skipped,
                    &r->options, &graph, &r->results[feature].error) != MFA_OK)
      continue;
    curves c = curves_take(graph);
    const mfa_graph_summary *s = &c.summary;
    SET_TOTALS(&r->results[feature], c.warning, (double)s->components, (double)s->loops,
               (double)s->junctions, (double)s->undecided_cells, s->max_error, [7] = s->mean_error);
    pthread_mutex_lock(&r->t->lock);
    rows_add_curves(&r->rows[feature], &c);
    pthread_mutex_unlock(&r->t->lock);
    curves_free(&c);
  }
  mfa_critical_set *set;
  if (mfa_critical_points(f, &r->options, &set, &r->results[CRITICAL_POINTS].error) == MFA_OK) {
    note_criticals(r, mfa_critical_summarise(set));
    const mfa_critical_point *p;
    for (size_t k = 0; (p = mfa_critical_at(set, k)); k++)
      add_critical_point(r, p->position, p->value, p->type);
  }
  mfa_critical_free(set);
  mfa_field_free(f);
  mfa_field_free(g);
}

static void run_in_volume(run *r, const mfa_model *model) {
  mfa_volume *volume;
  assert_ok(mfa_volume_create(NULL, mfa_model_net(model, 0), &volume, NULL));
  mfa_isosurface *surface;
  r->options.steps_per_span = 1;
  if (mfa_volume_contour(volume, LEVELS + r->t->seed % 2, 2, &r->options, &surface,
                         &r->results[ISOSURFACE].error) == MFA_OK) {
    mesh m = mesh_take(surface);
    SET_TOTALS(&r->results[ISOSURFACE], m.warning, (double)m.summary.components,
               (double)m.summary.euler_characteristic, (double)m.summary.undecided_cells);
    pthread_mutex_lock(&r->t->lock);
    rows_add_mesh(&r->rows[ISOSURFACE], &m);
    pthread_mutex_unlock(&r->t->lock);
    mesh_free(&m);
  }
  mfa_volume_criticals *set;
  if (mfa_volume_critical_points(volume, &r->options, &set, &r->results[CRITICAL_POINTS].error) ==
      MFA_OK) {
    note_criticals(r, mfa_volume_criticals_summarise(set));
    const mfa_volume_critical *p;
    for (size_t k = 0; (p = mfa_volume_criticals_at(set, k)); k++)
      add_critical_point(r, p->position, p->value, p->index);
  }
  mfa_volume_criticals_free(set);
  mfa_volume_free(volume);
}

static void run_all(const mfa_extract_options *options, void *data) {
  trial *t = data;
  const bool spread = options->team.size > 1;
  run r = {t, *options, t->rows[spread], t->results[spread ? 1 + options->team.rank : 0]};
  r.options.steps_per_span = (int)(t->seed % 2) * 2;
  if (t->seed % 5 == 0)
    r.options.classes = 3, r.options.min_strength = 0.02, r.options.min_length = 0.1;
  mfa_model *model;
  if (fit_spread_grid(&t->grid, &t->grid.options, spread ? &options->team : NULL, &model,
                      &r.results[REPORT].error) != MFA_OK)
    return;
  const mfa_fit_report *report = mfa_model_report(model, 0);
  SET_TOTALS(&r.results[REPORT], "", (double)report->known, (double)report->missing, report->low,
             report->high, isnan(report->fill_value), report->max_error, [7] = report->rms_error);
  (t->grid.count[2] > 1 ? run_in_volume : run_on_surface)(&r, model);
  mfa_model_free(model);
}

static const char *find_difference(trial *t, int which) {
  const result *serial = &t->results[0][which];
  for (int rank = 1; rank <= t->grid.ranks; rank++) {
    const result *own = &t->results[rank][which];
    if (own->error.status != t->results[1][which].error.status)
      return "the ranks disagree on a failure";
    if (own->made != serial->made)
      return own->error.message;
    for (size_t k = 0; k < COUNT(own->totals); k++)
      if (fabs(own->totals[k] - serial->totals[k]) > (k == 7 ? 1e-6 * serial->totals[k] : 0))
        return "a total differs";
    if (strcmp(own->warning, serial->warning) != 0)
      return "the warning differs";
  }
  return rows_equal(&t->rows[0][which], &t->rows[1][which]) ? NULL : "the union differs";
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 20;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  size_t compared = 0, declined = 0, failed = 0;
  static trial t;
  for (uint64_t seed = first; seed < first + count; seed++) {
    t = (trial){.seed = seed, .lock = PTHREAD_MUTEX_INITIALIZER};
    make_spread_grid(seed, seed % 7 == 6, &t.grid);
    const mfa_extract_options alone = mfa_extract_defaults();
    run_all(&alone, &t);
    run_as_team(t.grid.ranks, run_all, &t);
    for (int k = 0; k < RESULTS; k++) {
      const result *own = &t.results[1][t.results[1][REPORT].made ? k : REPORT];
      const bool needs_whole = own->error.status == MFA_NEEDS_WHOLE;
      const char *fault = needs_whole ? NULL : find_difference(&t, k);
      if (fault || (needs_whole && t.results[0][k].made))
        printf("seed %llu, %s: %s\n", (unsigned long long)seed, NAMES[k],
               fault ? fault : own->error.message);
      failed += fault != NULL;
      *(needs_whole ? &declined : &compared) += t.results[0][k].made;
      free(t.rows[0][k].at);
      free(t.rows[1][k].at);
    }
    spread_grid_free(&t.grid);
  }
  printf("%zu results compared, of which %zu differ; %zu needed the whole grid\n", compared, failed,
         declined);
  return failed > 0 || (count > 1 && 4 * declined > compared);
}
