/* exp() and log() of each lane, to about one ulp. No lane depends on another. */

/* log(2) in two parts. The first has 32 bits, so its product with an exponent is exact.
 */
#define LOG_2_HIGH 0x1.62e42feep-1
#define LOG_2_LOW 0x1.a39ef35793c76p-33

/* Adding this rounds a small number to an integer, which it leaves in the lowest bits. */
#define ROUNDER 0x1.8p52

/* a + b x */
INLINE vec line_at(vec x, double a, double b) { return mul_add(x, splat(b), splat(a)); }

/* 2^k, for an integer k from -1022 to 1023, given k + ROUNDER. */
INLINE vec power_of_two(vec rounded) { return (vec)(((vec_bits)rounded + 1023) << 52); }

/* exp(x) = 2^k exp(r), with r = x - k log(2) at most log(2) / 2 in size. Taylor's series
 * to r^13 then errs by 6e-18 of the result. It is summed by Estrin's scheme. */
INLINE vec exp_lanes(vec x) {
  x = lesser(splat(710), greater(splat(-746), x));
  const vec k = line_at(x, ROUNDER, 0x1.71547652b82fep0) - ROUNDER;
  const vec high = mul_add(k, splat(-LOG_2_HIGH), x);
  const vec r = mul_add(k, splat(-LOG_2_LOW), high);
  const vec r2 = r * r;
  const vec r4 = r2 * r2;
  const vec from_2 =
      mul_add(r2, line_at(r, 1.0 / 24, 1.0 / 120), line_at(r, 1.0 / 2, 1.0 / 6));
  const vec from_6 = mul_add(r2, line_at(r, 1.0 / 40320, 1.0 / 362880),
                             line_at(r, 1.0 / 720, 1.0 / 5040));
  const vec from_10 = mul_add(r2, line_at(r, 1.0 / 479001600, 1.0 / 6227020800),
                              line_at(r, 1.0 / 3628800, 1.0 / 39916800));
  const vec series = mul_add(r4, mul_add(r4, from_10, from_6), from_2);
  const vec reduced = 1 + (high + mul_add(r2, series, k * -LOG_2_LOW));
  /* 2^k in two factors, so that only the last product can overflow or underflow. */
  const vec half = line_at(k, ROUNDER, 0.5);
  return reduced * power_of_two(half) * power_of_two(k - (half - ROUNDER) + ROUNDER);
}

/* x = 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). With s = f / (2 + f),
 * log(1 + f) = 2 atanh(s) = f - f^2/2 + s (f^2/2 + 2 s^2/3 + 2 s^4/5 + ...),
 * in which the largest term is exact. Ending at s^20 errs by 1e-18 of the result. */
INLINE vec log_lanes(vec x) {
  const vec tiny = splat(DBL_MIN);
  const vec normal = if_at_most(x, tiny, x * 0x1p54, x);
  const vec_bits root_half = (vec_bits)splat(0x1.6a09e667f3bcdp-1);
  const vec_bits moved = (vec_bits)normal + ((vec_bits)splat(1) - root_half);
  const vec k = (vec)((moved >> 52) | (vec_bits)splat(ROUNDER)) -
                if_at_most(x, tiny, splat(ROUNDER + 1023 + 54), splat(ROUNDER + 1023));
  const vec f = (vec)((moved << 12 >> 12) + root_half) - 1;
  const vec s = f / (2 + f);
  const vec s2 = s * s;
  const vec s4 = s2 * s2;
  const vec s8 = s4 * s4;
  const vec from_3 =
      mul_add(s4, line_at(s2, 2.0 / 7, 2.0 / 9), line_at(s2, 2.0 / 3, 2.0 / 5));
  const vec from_11 =
      mul_add(s4, line_at(s2, 2.0 / 15, 2.0 / 17), line_at(s2, 2.0 / 11, 2.0 / 13));
  const vec series =
      mul_add(s8, mul_add(s8, line_at(s2, 2.0 / 19, 2.0 / 21), from_11), from_3);
  const vec small = mul_add(s, mul_add(s2, series, f / 2 * f), k * LOG_2_LOW);
  const vec usual = mul_add(k, splat(LOG_2_HIGH), f + mul_add(f / -2, f, small));
  const vec zero = splat(0);
  return if_at_most(x, zero, if_equal(x, zero, splat(-INFINITY), splat(NAN)),
                    if_at_most(x, splat(DBL_MAX), usual, x));
}
