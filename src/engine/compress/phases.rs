//! An offset's phases.
//!
//! A sample's phase is the product of three: its row's within the group, its group's, and its column's. The loops apply
//! the first, the totals the second, and the finished long row gets the third. Each comes from its own exact angle, so no
//! error builds up along the signal. If the recipe turns the window, that has the whole phase, and the tables here are empty.

use num_complex::Complex;

use crate::base::cast;
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory;
use crate::base::options::Direction;
use crate::base::phase::Step;
use crate::base::scalar::Scalar;
use crate::engine::recipe::{GROUP_ROWS, Recipe};

/// `A` is the type that rows are added in, and `B` that of the totals.
pub(super) struct Phases<A, B> {
    /// The angle from one sample to the next.
    step: Step,
    /// Samples in a long row.
    row_samples: usize,
    group_rows: usize,
    /// For the rows of a group. Empty if the scheme's groups are too long for a table.
    rows: Vec<Complex<A>>,
    /// For each value of a long row.
    columns: Vec<Complex<B>>,
    complex_samples: bool,
}

/// The two sums of some columns: of the samples times the real part of their phases, and times the imaginary part.
pub(super) struct Planes<'a, X> {
    pub re: &'a [X],
    pub im: &'a [X],
}

impl<A: Scalar, B: Scalar> Phases<A, B> {
    fn tabled_rows(recipe: &Recipe) -> usize {
        let group_rows = recipe.order.group_rows();
        if group_rows <= GROUP_ROWS && !recipe.turns_window { group_rows.min(recipe.order.rows) } else { 0 }
    }

    fn row_values(recipe: &Recipe) -> usize {
        if recipe.turns_window { 0 } else { recipe.shape.values(recipe.order.width) }
    }

    pub fn bytes(recipe: &Recipe) -> Estimate {
        estimate::vector::<Complex<A>>(Self::tabled_rows(recipe))
            + estimate::vector::<Complex<B>>(Self::row_values(recipe))
    }

    #[inline(never)]
    pub fn new(recipe: &Recipe, direction: Direction) -> Result<Self, Error> {
        let shape = recipe.shape;
        let step = Step::new(shape.offset, shape.len, direction);
        let row_samples = recipe.order.width / shape.sample_scalars();
        let rows = memory::collect(step.multiples::<A, A>(row_samples, Self::tabled_rows(recipe)))?;
        let mut columns = memory::reserve(Self::row_values(recipe))?;
        for phase in step.multiples::<B, A>(1, Self::row_values(recipe) / shape.channels) {
            columns.extend(std::iter::repeat_n(phase, shape.channels));
        }
        let group_rows = recipe.order.group_rows();
        Ok(Self { step, row_samples, group_rows, rows, columns, complex_samples: shape.complex })
    }

    /// The phases of `count` rows of one group, from row `first` of the record. If there is no table, they are put in `room`.
    #[inline]
    pub fn of_rows<'a>(&'a self, first: usize, count: usize, room: &'a mut [Complex<A>]) -> &'a [Complex<A>] {
        let first = first & (self.group_rows - 1);
        if !self.rows.is_empty() {
            return &self.rows[first..];
        }
        for (row, phase) in room[..count].iter_mut().enumerate() {
            *phase = self.step.times((first + row) * self.row_samples);
        }
        room
    }

    /// The phase of the group that holds `row`.
    pub fn of_group(&self, row: usize) -> Complex<B> {
        let first_row = row & !(self.group_rows - 1);
        self.step.times(first_row * self.row_samples)
    }

    /// The phase at a sample of an endless signal.
    pub fn at(&self, time: u64) -> Complex<B> {
        self.step.at(time)
    }

    /// Joins the planes of finished columns into complex values, and turns each by its column's phase.
    #[inline(always)]
    pub fn turn_columns<X: Scalar>(&self, planes: Planes<'_, X>, first_column: usize, to: &mut [A]) {
        let wide = cast::convert::<X, B>;
        let to = cast::complex_mut(to).iter_mut();
        if self.complex_samples {
            // Two columns are the parts of one value, and are joined as `first + i * second`.
            let pairs = planes.re.as_chunks::<2>().0.iter().zip(planes.im.as_chunks::<2>().0);
            for ((to, phase), (re, im)) in to.zip(&self.columns[first_column / 2..]).zip(pairs) {
                let sum = Complex::new(wide(re[0]) - wide(im[1]), wide(im[0]) + wide(re[1]));
                *to = cast::convert_complex(sum * *phase);
            }
        } else {
            let singles = planes.re.iter().zip(planes.im);
            for ((to, phase), (&re, &im)) in to.zip(&self.columns[first_column..]).zip(singles) {
                *to = cast::convert_complex(Complex::new(wide(re), wide(im)) * *phase);
            }
        }
    }
}

/// Joins planes that have their whole phases into complex values.
#[inline(always)]
pub(super) fn join<A: Scalar>(planes: Planes<'_, A>, complex_samples: bool, to: &mut [A]) {
    let to = cast::complex_mut(to).iter_mut();
    if complex_samples {
        for (to, (re, im)) in to.zip(cast::complex(planes.re).iter().zip(cast::complex(planes.im))) {
            *to = Complex::new(re.re - im.im, re.im + im.re);
        }
    } else {
        for (to, (&re, &im)) in to.zip(planes.re.iter().zip(planes.im)) {
            *to = Complex::new(re, im);
        }
    }
}
