/* Samples of functions of space on curvilinear grids. */
#pragma once

#include "support.h"

/* The point of a grid at two numbers of lines. */
typedef void (*placer)(const void *shape, double i, double j, double xyz[3]);
typedef double (*function3)(const void *data, const double xyz[3]);

typedef struct surface {
  size_t count[2];
  placer place;
  const void *shape;
  mfa_closure closure;
} surface;

/* Null options mean the faithful fit. */
mfa_status try_fit_on(const surface *on, function3 f, const void *data,
                      const mfa_fit_options *options, mfa_model **model, mfa_error *error);
mfa_field *fit_on(const surface *on, function3 f, const void *data, const mfa_fit_options *options);

/* A grid of longitudes and latitudes on the unit sphere. */
typedef struct globe {
  size_t longitudes, repeats; /* distinct ones, and those that follow again */
  size_t latitudes;
  double gap; /* from each pole to the nearest row, in steps */
  bool transposed, southward;
} globe;

/* It refers to the globe. */
surface globe_surface(const globe *g);

typedef struct census {
  int kinds[3]; /* minima, saddles, maxima */
  size_t undecided;
} census;

census count_criticals(const mfa_field *field);
