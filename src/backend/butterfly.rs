//! The forward DFT of a few vectors, lane by lane.

use num_complex::Complex;

use crate::base::error::Error;
use crate::base::memory;
use crate::base::options::Direction;
use crate::base::phase::Step;
use crate::base::scalar::Scalar;
use crate::base::simd::ComplexLanes;

/// The largest radix. An odd butterfly's time and error grow with its size, and above this a convolution does better.
pub(super) const LARGEST_RADIX: usize = 31;

/// The constants of one radix.
pub(super) struct Butterfly<T> {
    pub radix: usize,
    /// Of the radix's odd part: `exp(2πi * bin * n / odd)` for each bin, and within it each n, from 1 to `odd / 2`.
    roots: Vec<Complex<T>>,
    /// √½, for a radix of 8.
    root_half: T,
    /// sin(2π/3) - 1, for 3 and 6. Adding this share is more exact than multiplying by the rounded sine, whose error
    /// would repeat in every pass of a power of three.
    sine_gap: T,
}

impl<T: Scalar> Butterfly<T> {
    #[inline(never)]
    pub fn new(radix: usize) -> Result<Self, Error> {
        let step = |period: usize| Step::root(period, Direction::Inverse);
        let odd = radix >> radix.trailing_zeros();
        let half = odd / 2;
        // An angle and a root take long beside a small plan, so each is made only for a radix that uses it.
        let mut butterfly = Self { radix, roots: Vec::new(), root_half: T::zero(), sine_gap: T::zero() };
        if odd > 1 {
            let odd_step = step(odd);
            let all = memory::collect((0..odd).map(|n| odd_step.times::<T>(n)))?;
            let root = |at: usize| all[(at / half + 1) * (at % half + 1) % odd];
            butterfly.roots = memory::collect((0..half * half).map(root))?;
        }
        if odd == 3 {
            let sine_of_15_degrees = step(24).times::<T>(1).im;
            butterfly.sine_gap = -(sine_of_15_degrees + sine_of_15_degrees) * sine_of_15_degrees;
        }
        if radix == 8 {
            butterfly.root_half = step(8).times::<T>(1).re;
        }
        Ok(butterfly)
    }

    /// The radix, as a constant wherever it is one. `R` is the radix itself, or else [`LARGEST_RADIX`].
    #[inline(always)]
    pub fn radix<const R: usize>(&self) -> usize {
        if const { R == LARGEST_RADIX } { self.radix.min(R) } else { R }
    }

    /// Transforms the first `radix` vectors of `x` in place.
    #[cfg_attr(optimised, inline(always))]
    pub fn run<L: ComplexLanes<T>, const R: usize>(
        &self,
        lanes: L,
        x: &mut [L::V; R],
        spare: &mut [L::V; R],
    ) {
        if const { R == 4 } {
            [x[0], x[1], x[2], x[3]] = four(lanes, [x[0], x[1], x[2], x[3]]);
        } else if const { R == 8 } {
            self.eight(lanes, x);
        } else if const { R == 2 } {
            (x[0], x[1]) = (x[0] + x[1], x[0] - x[1]);
        } else if const { R.is_multiple_of(2) } {
            self.twice_odd(lanes, x, spare);
        } else {
            let radix = self.radix::<R>();
            self.odd::<L, R>(lanes, &mut x[..radix], &mut spare[..radix]);
        }
    }

    /// Good's prime-factor method, which needs no twiddles: one odd transform gives the even bins, and one the others.
    #[cfg_attr(optimised, inline(always))]
    fn twice_odd<L: ComplexLanes<T>, const R: usize>(
        &self,
        lanes: L,
        x: &mut [L::V; R],
        halves: &mut [L::V; R],
    ) {
        let half = R / 2;
        for n in 0..half {
            halves[n] = x[2 * n] + x[(2 * n + half) % R];
            halves[half + n] = x[2 * n] - x[(2 * n + half) % R];
        }
        self.odd::<L, R>(lanes, &mut halves[..half], &mut x[..half]);
        self.odd::<L, R>(lanes, &mut halves[half..], &mut x[half..]);
        for bin in 0..R {
            x[bin] = halves[bin % 2 * half + bin % half];
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn eight<L: ComplexLanes<T>>(&self, lanes: L, x: &mut [L::V]) {
        let even = four(lanes, [x[0], x[2], x[4], x[6]]);
        let odd = four(lanes, [x[1], x[3], x[5], x[7]]);
        // These two lack their roots' factor of √½.
        let first = lanes.sub_turned(odd[1], odd[1]);
        let third = lanes.add_turned(odd[3], odd[3]);
        x[0] = even[0] + odd[0];
        x[4] = even[0] - odd[0];
        x[1] = lanes.add_scaled(even[1], first, self.root_half);
        x[5] = lanes.add_scaled(even[1], first, -self.root_half);
        x[2] = lanes.sub_turned(even[2], odd[2]);
        x[6] = lanes.add_turned(even[2], odd[2]);
        x[3] = lanes.add_scaled(even[3], third, -self.root_half);
        x[7] = lanes.add_scaled(even[3], third, self.root_half);
    }

    /// Inputs `n` and `radix - n` meet the same cosine and opposite sines, and so do two such bins.
    #[cfg_attr(optimised, inline(always))]
    fn odd<L: ComplexLanes<T>, const R: usize>(&self, lanes: L, x: &mut [L::V], folded: &mut [L::V]) {
        if const { R == 3 || R == 6 } {
            let (sum, difference) = (x[1] + x[2], x[1] - x[2]);
            let even = lanes.add_scaled(x[0], sum, self.roots[0].re);
            let odd = lanes.add_scaled(difference, difference, self.sine_gap);
            (x[0], x[1], x[2]) = (x[0] + sum, lanes.sub_turned(even, odd), lanes.add_turned(even, odd));
            return;
        }
        let radix = x.len();
        let half = radix / 2;
        let roots = &self.roots[..half * half];
        // The sums, and from the far end the differences.
        folded[0] = x[0];
        for n in 1..half + 1 {
            folded[n] = x[n] + x[radix - n];
            folded[radix - n] = x[n] - x[radix - n];
            x[0] = x[0] + folded[n];
        }
        for bin in 1..half + 1 {
            let roots = &roots[(bin - 1) * half..][..half];
            let mut even = lanes.add_scaled(folded[0], folded[1], roots[0].re);
            let mut odd = lanes.scale(folded[radix - 1], roots[0].im);
            for n in 2..half + 1 {
                even = lanes.add_scaled(even, folded[n], roots[n - 1].re);
                odd = lanes.add_scaled(odd, folded[radix - n], roots[n - 1].im);
            }
            x[bin] = lanes.sub_turned(even, odd);
            x[radix - bin] = lanes.add_turned(even, odd);
        }
    }
}

#[cfg_attr(optimised, inline(always))]
fn four<T, L: ComplexLanes<T>>(lanes: L, x: [L::V; 4]) -> [L::V; 4] {
    let (even_sum, even_difference) = (x[0] + x[2], x[0] - x[2]);
    let (odd_sum, odd_difference) = (x[1] + x[3], x[1] - x[3]);
    [
        even_sum + odd_sum,
        lanes.sub_turned(even_difference, odd_difference),
        even_sum - odd_sum,
        lanes.add_turned(even_difference, odd_difference),
    ]
}
