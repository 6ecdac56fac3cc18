/* Defines a vector of doubles as wide as the instruction set that the file is compiled for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#if defined(__SSE2__)
#include <immintrin.h>
#else
#include <math.h>
#endif

#if defined(__AVX512F__)
#define WIDTH 8
#define NATIVE(operation) _mm512_##operation##_pd
#define LANES(from) from, from + 1, from + 2, from + 3, from + 4, from + 5, from + 6, from + 7
#define ZIP(from) from, from + 8, from + 1, from + 9, from + 2, from + 10, from + 3, from + 11
#define EACH_LANE(f, ...) EACH_OF_4(f, 0, __VA_ARGS__), EACH_OF_4(f, 4, __VA_ARGS__)
#elif defined(__AVX2__)
#define WIDTH 4
#define NATIVE(operation) _mm256_##operation##_pd
#define LANES(from) from, from + 1, from + 2, from + 3
#define ZIP(from) from, from + 4, from + 1, from + 5
#define EACH_LANE(f, ...) EACH_OF_4(f, 0, __VA_ARGS__)
#else
#define WIDTH 2
#if defined(__SSE2__)
#define NATIVE(operation) _mm_##operation##_pd
#endif
#define LANES(from) from, from + 1
#define ZIP(from) from, from + 2
#define EACH_LANE(f, ...) EACH_OF_2(f, 0, __VA_ARGS__)
#endif
#define EACH_OF_2(f, lane, ...) f(lane, __VA_ARGS__), f((lane) + 1, __VA_ARGS__)
#define EACH_OF_4(f, lane, ...)                                                                    \
  EACH_OF_2(f, lane, __VA_ARGS__), EACH_OF_2(f, (lane) + 2, __VA_ARGS__)

/* Takes runs of `size` lanes from two vectors in turn: their even runs, or their odd ones. */
#define UNPACKED(lane, size, odd) ((lane) + (odd) * (size) + ((lane) & (size) ? WIDTH - (size) : 0))
#define UNPACK(a, b, size, odd) __builtin_shufflevector(a, b, EACH_LANE(UNPACKED, size, odd))

/* Kernels take their degree as an argument, and become constant in it by being inlined. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 32")
#define NO_UNROLL _Pragma("GCC unroll 1")

typedef double vec __attribute__((vector_size(8 * WIDTH)));
typedef int64_t bits __attribute__((vector_size(8 * WIDTH)));

INLINE vec splat(double x) { return x - (vec){0}; }
INLINE vec lane_numbers(void) { return (vec){LANES(0)}; }
INLINE vec load(const double *at) {
  vec v;
  memcpy(&v, at, sizeof v);
  return v;
}
INLINE void store(double *at, vec v) { memcpy(at, &v, sizeof v); }
INLINE vec vabs(vec v) { return (vec)((bits)v & INT64_MAX); }
/* Lanes 1, 2, ... of a, then lane 0 of b. */
INLINE vec shift_in(vec a, vec b) { return __builtin_shufflevector(a, b, LANES(1)); }
/* The last `count` lanes of a, which are fewer than all, and then the first ones of b. */
INLINE vec shift_on(vec a, vec b, int count) {
#define BY(k) __builtin_shufflevector(a, b, LANES(WIDTH - (k) % WIDTH))
  return (vec[]){b, BY(1), BY(2), BY(3), BY(4), BY(5), BY(6), BY(7)}[count];
#undef BY
}

#if defined(__AVX512F__)
typedef __mmask8 mask;
INLINE mask less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE mask at_most(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE vec choose(mask m, vec a, vec b) { return _mm512_mask_blend_pd(m, b, a); }
INLINE unsigned mask_bits(mask m) { return m; }
#else
typedef bits mask;
INLINE mask less(vec a, vec b) { return (mask)(a < b); }
INLINE mask at_most(vec a, vec b) { return (mask)(a <= b); }
INLINE vec choose(mask m, vec a, vec b) { return (vec)(((bits)a & m) | ((bits)b & ~m)); }
#if defined(NATIVE)
INLINE unsigned mask_bits(mask m) { return (unsigned)NATIVE(movemask)((vec)m); }
#else
INLINE unsigned mask_bits(mask m) { return (unsigned)((m[0] & 1) | (m[1] & 2)); }
#endif
#endif

#if defined(NATIVE)
INLINE vec vmin(vec a, vec b) { return NATIVE(min)(a, b); }
INLINE vec vmax(vec a, vec b) { return NATIVE(max)(a, b); }
INLINE vec vsqrt(vec a) { return NATIVE(sqrt)(a); }
#else
INLINE vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
INLINE vec vmax(vec a, vec b) { return choose(less(b, a), a, b); }
INLINE vec vsqrt(vec a) { return (vec){sqrt(a[0]), sqrt(a[1])}; }
#endif

/* Loads two neighbours at each lane's place: the first ones, and the second ones. */
INLINE void gather_pairs(const double *from, const ptrdiff_t place[WIDTH], vec *first,
                         vec *second) {
  vec half[2]; /* the pairs of the even lanes, and of the odd ones */
  for (int k = 0; k < 2; k++) {
#if WIDTH == 2
    half[k] = load(from + place[k]);
#else
    const __m256d low = _mm256_loadu2_m128d(from + place[k + 2], from + place[k]);
#if WIDTH == 4
    half[k] = low;
#else
    half[k] = _mm512_insertf64x4(_mm512_castpd256_pd512(low),
                                 _mm256_loadu2_m128d(from + place[k + 6], from + place[k + 4]), 1);
#endif
#endif
  }
  *first = UNPACK(half[0], half[1], 1, 0);
  *second = UNPACK(half[0], half[1], 1, 1);
}

/* Stores each lane's two numbers as neighbours, `stride` after those of the lane before. */
INLINE void store_pairs(double *to, ptrdiff_t stride, vec first, vec second) {
  const vec half[2] = {UNPACK(first, second, 1, 0), UNPACK(first, second, 1, 1)};
  UNROLL
  for (int lane = 0; lane < WIDTH; lane++)
    memcpy(to + lane * stride, (const double *)&half[lane % 2] + lane - lane % 2, 2 * sizeof *to);
}

/* One bit from each of eight bytes, as those of a mask. */
INLINE unsigned bits_of_bytes(const uint8_t *bytes, int bit) {
  uint64_t all = 0;
  UNROLL
  for (int k = 0; k < 8; k++)
    all |= (uint64_t)bytes[k] << 8 * k;
  return (unsigned)((all >> bit & UINT64_C(0x0101010101010101)) * UINT64_C(0x0102040810204080) >>
                    56);
}

INLINE bool any(mask m) { return mask_bits(m) != 0; }
/* The lanes of the vector that starts at `from` whose index is below `count`. */
INLINE mask below(double from, double count) { return less(lane_numbers() + from, splat(count)); }

INLINE double greatest(vec v) {
#if WIDTH == 8
  v = vmax(v, __builtin_shufflevector(v, v, LANES(4)));
#endif
#if WIDTH >= 4
  v = vmax(v, __builtin_shufflevector(v, v, LANES(2)));
#endif
  return vmax(v, shift_in(v, v))[0];
}
INLINE double least(vec v) { return -greatest(-v); }
INLINE double total(vec v) {
  double sum = v[0];
  UNROLL
  for (int lane = 1; lane < WIDTH; lane++)
    sum += v[lane];
  return sum;
}

/* Transposes WIDTH x WIDTH numbers, by exchanging blocks of 1, 2 and 4. With AVX2, each of these
 * shuffles is one instruction, where a perfect shuffle takes three. */
#define EXCHANGE(row, size)                                                                        \
  UNROLL                                                                                           \
  for (int k = 0; k < WIDTH; k++)                                                                  \
    if (!(k & (size))) {                                                                           \
      const vec a = (row)[k], b = (row)[k + (size)];                                               \
      (row)[k] = UNPACK(a, b, size, 0), (row)[k + (size)] = UNPACK(a, b, size, 1);                 \
    }
INLINE void transpose_block(vec row[WIDTH]) {
  EXCHANGE(row, 1)
#if WIDTH >= 4
  EXCHANGE(row, 2)
#endif
#if WIDTH == 8
  EXCHANGE(row, 4)
#endif
}
