//! The size and the phase of many complex numbers at once.
//!
//! The platform's `hypot` and `atan2` take one number at a time. For all the harmonics of a period, they would take
//! six times as long as its FFT. The same steps without a branch go through vectors.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};

use super::vectors::vectorised;

/// tan(π/8). A steeper slope is turned back by π/4, so the series is never taken beyond this.
const STEEPEST: f64 = SQRT_2 - 1.0;
/// There, the first term that is left out is below a tenth of a rounding. Those after the first come in fours.
const TERMS: usize = 21;

/// Of `atan(x) / x`, in powers of x²: 1, -1/3, 1/5 and so on.
const SERIES: [f64; TERMS] = {
    let mut series = [0.0; TERMS];
    let mut term = 0;
    while term < TERMS {
        let sign = if term % 2 == 0 { 1.0 } else { -1.0 };
        series[term] = sign / (2 * term + 1) as f64;
        term += 1;
    }
    series
};

/// Writes the size and the phase of each number, to within a few roundings. No square leaves the range of f64. If a
/// number is not finite, neither is its size.
#[inline(never)]
pub(crate) fn to_polar(re: &[f64], im: &[f64], sizes: &mut [f64], phases: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for ((&re, &im), (size, phase)) in re.iter().zip(im).zip(sizes.iter_mut().zip(phases)) {
                let is_upright = im.abs() > re.abs();
                let larger = if is_upright { im.abs() } else { re.abs() };
                let smaller = if is_upright { re.abs() } else { im.abs() };
                let slope = smaller / if larger == 0.0 { 1.0 } else { larger };
                *size = larger * (1.0 + slope * slope).sqrt();

                let in_octant = arctangent(slope);
                let in_quadrant = if is_upright { FRAC_PI_2 - in_octant } else { in_octant };
                let in_half = if re < 0.0 { PI - in_quadrant } else { in_quadrant };
                *phase = in_half.copysign(im);
            }
        },
    );
}

/// Of a slope from 0 to 1.
#[inline(always)]
fn arctangent(slope: f64) -> f64 {
    let is_steep = slope > STEEPEST;
    let turned_back = (slope - 1.0) / (slope + 1.0);
    let x = if is_steep { turned_back } else { slope };
    let square = x * x;
    let fourth = square * square;
    // The terms after the first go in four sums, which do not wait for each other.
    let mut sums = [0.0; 4];
    for round in (0..TERMS / 4).rev() {
        for chain in 0..4 {
            sums[chain] = sums[chain] * (fourth * fourth) + SERIES[1 + 4 * round + chain];
        }
    }
    let rest = sums[0] + square * sums[1] + fourth * (sums[2] + square * sums[3]);
    x + x * square * rest + if is_steep { FRAC_PI_4 } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harmonics::testing::noise;

    fn assert_agrees_with_the_platform(re: &[f64], im: &[f64]) {
        let mut sizes = vec![f64::NAN; re.len()];
        let mut phases = sizes.clone();
        to_polar(re, im, &mut sizes, &mut phases);
        let is_near =
            |found: f64, expected: f64| (found - expected).abs() <= 3.0 * f64::EPSILON * expected.abs();
        for (index, (&re, &im)) in re.iter().zip(im).enumerate() {
            assert!(is_near(sizes[index], re.hypot(im)), "the size of {re:e}, {im:e}");
            assert!(is_near(phases[index], im.atan2(re)), "the phase of {re:e}, {im:e}");
        }
    }

    #[test]
    fn numbers_of_any_direction_and_size_have_the_platforms_size_and_phase() {
        for [re_scale, im_scale] in
            [[1.0, 1.0], [1e-300, 1e-300], [1e308, 1e308], [1.0, 1e-9], [1e-200, 1e200]]
        {
            let scaled = |seed, scale: f64| noise(seed, 20_003).iter().map(|x| x * scale).collect::<Vec<_>>();
            assert_agrees_with_the_platform(&scaled(1, re_scale), &scaled(2, im_scale));
        }
    }

    #[test]
    fn a_part_that_is_not_finite_shows_in_the_size() {
        for bad in [f64::NAN, f64::INFINITY] {
            let mut sizes = [0.0; 5];
            to_polar(&[bad, bad, bad, 0.0, 1.0], &[bad, 0.0, 1.0, bad, bad], &mut sizes, &mut [0.0; 5]);
            assert!(sizes.iter().all(|size| !size.is_finite()), "{sizes:?}");
        }
    }

    #[test]
    fn the_origin_the_axes_and_the_diagonals_have_their_sizes_and_phases() {
        for im in [-1.0, 0.0, 1.0] {
            assert_agrees_with_the_platform(&[-1.0, 0.0, 1.0], &[im; 3]);
        }
    }
}
