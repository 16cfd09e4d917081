//! One pass of an FFT: join `radix` neighbouring transforms into one.

use num_complex::Complex;

use crate::memory::Buffer;
use crate::phase::Step;
use crate::simd::{Lanes, Level, Single, Vector, dispatch};
use crate::{Direction, Error, Scalar, cast};

/// Runs a pass over data that holds a whole number of its transforms.
pub(super) type Join<T> = fn(&Pass<T>, &mut [Complex<T>]);

pub(super) struct Pass<T> {
    pub radix: usize,
    /// The length of each transform that is joined.
    part: usize,
    /// For each part but the first: `part` real parts, then `part` imaginary parts.
    twiddles: Buffer<T>,
    /// The `radix`-th roots of unity.
    roots: [Complex<T>; 7],
    /// 1 - sin(2π/3). Taking this share off is more exact than multiplying by the rounded sine, whose error
    /// would repeat in every pass of a power of three.
    sine_gap: T,
    inverse: bool,
}

impl<T: Scalar> Pass<T> {
    pub fn new(radix: usize, part: usize, direction: Direction) -> Result<Self, Error> {
        let step = Step::root(radix * part, direction);
        let mut twiddles = Buffer::new(2 * part * (radix - 1))?;
        for (index, planes) in twiddles.chunks_exact_mut(2 * part).enumerate() {
            for k in 0..part {
                Complex { re: planes[k], im: planes[part + k] } = step.times((index + 1) * k);
            }
        }
        let half_angle_sine = Step::root(24, direction).times::<T>(1).im;
        Ok(Self {
            radix,
            part,
            twiddles,
            roots: std::array::from_fn(|n| step.times(n % radix * part)),
            sine_gap: (half_angle_sine + half_angle_sine) * half_angle_sine,
            inverse: direction == Direction::Inverse,
        })
    }
}

pub(super) fn vector(pass: &Pass<f64>, data: &mut [Complex<f64>]) {
    dispatch!(Level::new(), simd => join(Vector(simd), pass, data));
}

pub(super) fn single<T: Scalar>(pass: &Pass<T>, data: &mut [Complex<T>]) {
    join(Single, pass, data);
}

#[inline(always)]
fn join<T: Scalar, L: Lanes<T>>(lanes: L, pass: &Pass<T>, data: &mut [Complex<T>]) {
    match pass.radix {
        2 => join_radix::<T, L, 2>(lanes, pass, data),
        3 => join_radix::<T, L, 3>(lanes, pass, data),
        4 => join_radix::<T, L, 4>(lanes, pass, data),
        5 => join_radix::<T, L, 5>(lanes, pass, data),
        _ => join_radix::<T, L, 7>(lanes, pass, data),
    }
}

#[inline(always)]
fn join_radix<T: Scalar, L: Lanes<T>, const R: usize>(lanes: L, pass: &Pass<T>, data: &mut [Complex<T>]) {
    let (whole, twiddles) = (pass.part - pass.part % L::LEN, &*pass.twiddles);
    for block in cast::scalars_mut(data).chunks_exact_mut(2 * R * pass.part) {
        for k in (0..whole).step_by(L::LEN) {
            butterfly::<T, L, R>(lanes, pass, twiddles, block, k);
        }
        for k in whole..pass.part {
            butterfly::<T, Single, R>(Single, pass, twiddles, block, k);
        }
    }
}

#[inline(always)]
fn butterfly<T: Scalar, L: Lanes<T>, const R: usize>(
    lanes: L,
    pass: &Pass<T>,
    twiddles: &[T],
    block: &mut [T],
    k: usize,
) {
    let zero = lanes.splat(T::zero());
    let (mut re, mut im) = ([zero; R], [zero; R]);
    for j in 0..R {
        let (low, high) = block[2 * (j * pass.part + k)..][..2 * L::LEN].split_at(L::LEN);
        (re[j], im[j]) = lanes.deinterleave(lanes.load(low), lanes.load(high));
        if j > 0 {
            let cos = lanes.load(&twiddles[2 * (j - 1) * pass.part + k..][..L::LEN]);
            let sin = lanes.load(&twiddles[(2 * j - 1) * pass.part + k..][..L::LEN]);
            (re[j], im[j]) =
                (lanes.mul_add(re[j], cos, -(im[j] * sin)), lanes.mul_add(im[j], cos, re[j] * sin));
        }
    }
    // The DFT of a real vector is `even + i * odd`, where bins `j` and `R - j` differ in the sign of `odd`.
    let (re_even, re_odd) = real_dft(lanes, pass, re);
    let (im_even, im_odd) = real_dft(lanes, pass, im);
    for j in 0..R {
        let (re, im) = if j == 0 || 2 * j == R {
            (re_even[j], im_even[j])
        } else if 2 * j < R {
            (re_even[j] - im_odd[j], im_even[j] + re_odd[j])
        } else {
            (re_even[R - j] + im_odd[R - j], im_even[R - j] - re_odd[R - j])
        };
        let (low, high) = block[2 * (j * pass.part + k)..][..2 * L::LEN].split_at_mut(L::LEN);
        let (first, second) = lanes.interleave(re, im);
        lanes.store(first, low);
        lanes.store(second, high);
    }
}

/// The real and imaginary parts of bins 0 to `R / 2`.
#[inline(always)]
fn real_dft<T: Scalar, L: Lanes<T>, const R: usize>(
    lanes: L,
    pass: &Pass<T>,
    x: [L::V; R],
) -> ([L::V; R], [L::V; R]) {
    let (mut even, mut odd) = (x, x);
    match R {
        2 => (even[0], even[1]) = (x[0] + x[1], x[0] - x[1]),
        3 => {
            let (sum, difference) = (x[1] + x[2], if pass.inverse { x[1] - x[2] } else { x[2] - x[1] });
            (even[0], even[1]) = (x[0] + sum, x[0] + sum * lanes.splat(pass.roots[1].re));
            odd[1] = lanes.mul_add(difference, lanes.splat(-pass.sine_gap), difference);
        }
        4 => {
            let (a, b) = (x[0] + x[2], x[1] + x[3]);
            (even[0], even[1], even[2]) = (a + b, x[0] - x[2], a - b);
            odd[1] = if pass.inverse { x[1] - x[3] } else { x[3] - x[1] };
        }
        _ => {
            for bin in 0..=R / 2 {
                even[bin] = x[0];
                for j in 1..=R / 2 {
                    let (sum, root) = (x[j] + x[R - j], pass.roots[bin * j % R]);
                    even[bin] = if bin == 0 {
                        even[bin] + sum
                    } else {
                        lanes.mul_add(sum, lanes.splat(root.re), even[bin])
                    };
                    let (difference, sine) = (x[j] - x[R - j], lanes.splat(root.im));
                    odd[bin] =
                        if j == 1 { difference * sine } else { lanes.mul_add(difference, sine, odd[bin]) };
                }
            }
        }
    }
    (even, odd)
}
