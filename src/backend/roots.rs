//! The roots of unity that an FFT's twiddles are picked from.

use num_complex::Complex;

use crate::base::cast;
use crate::base::error::Error;
use crate::base::memory;
use crate::base::options::Direction;
use crate::base::phase::Step;
use crate::base::scalar::Scalar;

/// So few roots are quicker one by one than as products, whose factors must be made first.
const FEW_ROOTS: usize = 16;

/// The powers of a first root of unity. Only those up to the first line of symmetry are computed.
pub(super) struct Roots<T> {
    len: usize,
    direction: Direction,
    /// Of the inverse transform.
    first: Vec<Complex<T>>,
}

impl<T: Scalar> Roots<T> {
    /// How many are computed: those of a half, a quarter or an eighth of a turn.
    pub fn count(len: usize) -> usize {
        1 + (len >> (1 + len.trailing_zeros().min(2)))
    }

    #[inline(never)]
    pub fn new(len: usize, direction: Direction) -> Result<Self, Error> {
        let step = Step::root(len, Direction::Inverse);
        let count = Self::count(len);
        let mut first = memory::reserve(count)?;
        if count <= FEW_ROOTS || cast::is_wide::<T>() {
            first.extend((0..count).map(|n| step.times::<T>(n)));
        } else {
            step.for_each_run(count, |_, run| {
                first.extend(run.iter().map(|&root| cast::convert_complex(root)))
            });
        }
        Ok(Self { len, direction, first })
    }

    /// `n` is below the length.
    #[inline]
    pub fn power(&self, n: usize) -> Complex<T> {
        let len = self.len;
        let is_below = 2 * n > len;
        let n = if is_below { len - n } else { n };
        let is_left = len.is_multiple_of(2) && 2 * n > len / 2;
        let n = if is_left { len / 2 - n } else { n };
        let is_steep = len.is_multiple_of(4) && 2 * n > len / 4;
        let Complex { re, im } = self.first[if is_steep { len / 4 - n } else { n }];
        let (re, im) = if is_steep { (im, re) } else { (re, im) };
        let points_down = is_below != (self.direction == Direction::Forward);
        Complex::new(if is_left { -re } else { re }, if points_down { -im } else { im })
    }
}
