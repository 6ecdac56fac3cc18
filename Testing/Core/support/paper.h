/* The paper's synthetic cases. */
#pragma once

#include "support.h"

/* The counts published by Ma et al. */
static const struct paper_case {
  mfa_synthetic model;
  mfa_feature feature;
  double level;
  size_t components, loops, junctions;
} PAPER[] = {{MFA_SINC, MFA_CONTOUR, 0.33, 60, 40, 0},
             {MFA_SINC, MFA_CONTOUR, 0.79, 32, 28, 0},
             {MFA_SCHWEFEL, MFA_CONTOUR, 100, 39, 32, 0},
             {MFA_SCHWEFEL, MFA_CONTOUR, 500, 22, 21, 0},
             {MFA_GAUSSIAN_PAIR, MFA_JACOBI_SET, 0, 2, 0, 0},
             {MFA_GAUSSIAN_MIXTURE, MFA_RIDGE_VALLEY, 0, 1, 2, 5}};

curves extract_paper(const struct paper_case *c, const mfa_extract_options *options);
void expect_paper_counts(const mfa_extract_options *options);
