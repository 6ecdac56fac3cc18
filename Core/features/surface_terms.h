/* Gives the ridge function and its labels in a metric that varies, both at points and on boxes. The
 * file that includes this defines NUMBER, NAMED, and PLUS, MINUS, TIMES and SCALED for them.
 *
 * The squared slope is G / W, where G = A fx^2 + 2 B fx fy + C fy^2. So K = W grad G - G grad W is
 * its gradient times W^2, and h is K along the contour's tangent t = (-fy, fx). */

/* Derivatives with "plain" in their name hold the gradient of f still. */
typedef struct NAMED(terms) {
  NUMBER p, q; /* the gradient, raised by A, B and C */
  NUMBER plain_p[2], plain_q[2];
  NUMBER g, of_g[2], k[2], h;
  NUMBER d;       /* A C - B^2 */
  NUMBER bending; /* f_mm, times G W */
  NUMBER turning; /* g_mm by either classification, times G W^3 */
} NAMED(terms);

#define DOT(a, b, c, d) PLUS(TIMES(a, b), TIMES(c, d))
#define DET(a, b, c, d) MINUS(TIMES(a, b), TIMES(c, d))
/* A symmetric matrix, applied twice to the gradient or to the tangent. */
#define ON_GRADIENT(a, b, c) PLUS(DOT(a, x2, b, xy2), TIMES(c, y2))
#define ON_TANGENT(m) PLUS(DET((m)[0], y2, (m)[1], xy2), TIMES((m)[2], x2))

static __attribute__((noinline)) void NAMED(find_terms)(const NUMBER *f, NUMBER m[][MFA_JET_SIZE],
                                                        bool along_contour, NAMED(terms) * out) {
  const NUMBER *a = m[MFA_A], *b = m[MFA_B], *c = m[MFA_C], *w = m[MFA_W];
  const NUMBER x = f[MFA_FU], y = f[MFA_FV];
  const NUMBER x2 = TIMES(x, x), xy2 = SCALED(2, TIMES(x, y)), y2 = TIMES(y, y);
  NAMED(terms) t = {.p = DOT(*a, x, *b, y), .q = DOT(*b, x, *c, y), .g = ON_GRADIENT(*a, *b, *c)};
  NUMBER plain_g[2];
  for (int k = 0; k < 2; k++) {
    const int by = MFA_FU + k;
    t.plain_p[k] = DOT(a[by], x, b[by], y);
    t.plain_q[k] = DOT(b[by], x, c[by], y);
    plain_g[k] = ON_GRADIENT(a[by], b[by], c[by]);
    t.of_g[k] = PLUS(SCALED(2, DOT(t.p, f[MFA_FUU + k], t.q, f[MFA_FUV + k])), plain_g[k]);
    t.k[k] = DET(*w, t.of_g[k], t.g, w[by]);
  }
  t.h = DET(x, t.k[1], y, t.k[0]);
  t.d = DET(*a, *c, *b, *b);

  /* Along t: the gradient's change, the plain one of p and q, and the lowered Christoffel symbols.
   */
  const NUMBER wx = DET(x, f[MFA_FUV], y, f[MFA_FUU]), wy = DET(x, f[MFA_FVV], y, f[MFA_FUV]);
  const NUMBER p_t = DET(x, t.plain_p[1], y, t.plain_p[0]),
               q_t = DET(x, t.plain_q[1], y, t.plain_q[0]);
  const NUMBER zx = MINUS(SCALED(-0.5, plain_g[0]), q_t), zy = MINUS(p_t, SCALED(0.5, plain_g[1]));
  t.bending = MINUS(TIMES(t.d, DET(x, wy, y, wx)), DOT(t.p, zx, t.q, zy));

  const NUMBER own = PLUS(DOT(DOT(*a, wx, *b, wy), wx, DOT(*b, wx, *c, wy), wy),
                          DOT(t.p, ON_TANGENT(f + MFA_FUUU), t.q, ON_TANGENT(f + MFA_FUUV)));
  const NUMBER g_tt =
      PLUS(PLUS(SCALED(2, own), SCALED(4, DOT(p_t, wx, q_t, wy))),
           ON_GRADIENT(ON_TANGENT(a + MFA_FUU), ON_TANGENT(b + MFA_FUU), ON_TANGENT(c + MFA_FUU)));
  const NUMBER straight = DET(*w, g_tt, t.g, ON_TANGENT(w + MFA_FUU));
  t.turning = along_contour ? TIMES(t.d, PLUS(straight, DET(wx, t.k[1], wy, t.k[0])))
                            : MINUS(TIMES(t.d, straight),
                                    DOT(DOT(*a, zx, *b, zy), t.k[0], DOT(*b, zx, *c, zy), t.k[1]));
  *out = t;
}

#undef NUMBER
#undef NAMED
#undef PLUS
#undef MINUS
#undef TIMES
#undef SCALED
