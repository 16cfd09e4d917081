//! Every instruction set that the processor has, against the order of additions written out plainly.

use std::hash::{DefaultHasher, Hasher};

use fastrand::Rng;
use num_traits::ToPrimitive;

use super::*;
use crate::simd::levels;

fn spec(len: usize, bins: usize, level: Level) -> Spec<'static> {
    let shape = Shape { len, bins, channels: 1, complex: false, offset: 0.0 };
    Spec {
        shape,
        direction: Direction::Forward,
        summation: Summation::Accurate,
        window: None,
        threads: 1,
        level,
    }
}

fn bits<T: Scalar>(sums: Sums<'_, T>) -> Vec<u64> {
    let Sums::Own(sums) = sums else { panic!("f32 and f64 are added in their own type") };
    sums.iter().map(|&sum| cast::convert::<T, f64>(sum).to_bits()).collect()
}

fn compress<T: Scalar, I: 'static>(spec: &Spec<'_>, samples: &[I]) -> Vec<u64> {
    bits(plan::<T>(spec).unwrap().accumulator(false).unwrap().compress(Samples::new(samples)))
}

/// Running sums of four, `levels` deep.
fn tree<T: Scalar>(values: &[T], levels: u32) -> T {
    let Some(below) = levels.checked_sub(1) else { return values[0] };
    values.chunks(4_usize.pow(below)).fold(T::zero(), |sum, part| sum + tree(part, below))
}

/// The accurate scheme, one column at a time. Totals and their fold are as good as exact, so here they are.
fn reference<T: Scalar>(order: &Order, bins: usize, samples: &[T]) -> Vec<u64> {
    let exact = |values: &mut dyn Iterator<Item = T>| {
        let sum = values.fold(twofloat::TwoFloat::from(0.0), |sum, x| sum + x.to_f64().unwrap());
        cast::from_f64::<T>(sum.hi())
    };
    let levels = if samples.len() <= 256 * order.width { 4 } else { 3 };
    let mut row: Vec<T> = (0..order.width)
        .map(|column| {
            let column: Vec<T> = samples.iter().skip(column).step_by(order.width).copied().collect();
            exact(&mut column.chunks(4_usize.pow(levels)).map(|group| tree(group, levels)))
        })
        .collect();
    if order.totals {
        row = (0..bins).map(|bin| exact(&mut row.iter().skip(bin).step_by(bins).copied())).collect();
    }
    while row.len() > bins {
        let upper = row.split_off((row.len() / bins).div_ceil(2) * bins);
        row.iter_mut().zip(upper).for_each(|(sum, x)| *sum = *sum + x);
    }
    bits(Sums::Own(&mut row))
}

/// Widths around every vector and tile size, by row counts around every level.
fn shapes() -> impl Iterator<Item = (usize, usize)> {
    let widths = (1..=35).chain([47, 63, 64, 65, 127, 129, 257, 1031, 4099]);
    let all = widths.flat_map(|bins| [1, 3, 4, 5, 16, 17, 63, 64, 65, 150].map(|rows| (rows * bins, bins)));
    all.chain([(70_000, 1), (70_002, 3), (1000, 7), (5, 9), (300 * 1031, 1031), (600_000, 5)])
}

fn check_type<T: Scalar, I: ToPrimitive + 'static>(draw: impl Fn(&mut Rng) -> I, digest: &mut DefaultHasher) {
    let mut rng = Rng::with_seed(1);
    let samples: Vec<I> = (0..620_000).map(|_| draw(&mut rng)).collect();
    let widened: Vec<T> = samples.iter().map(|x| cast::from_f64(x.to_f64().unwrap())).collect();
    for (len, bins) in shapes() {
        let order = Order::new(&spec(len, bins, Level::new()).shape, Summation::Accurate, size_of::<T>());
        let skip = rng.usize(..16);
        let expected = reference(&order, bins, &widened[skip..][..len]);
        for (name, level) in levels() {
            let actual = compress::<T, I>(&spec(len, bins, level), &samples[skip..][..len]);
            assert_eq!(actual, expected, "{name}, {}, {len} into {bins}", std::any::type_name::<I>());
        }
        compress::<T, I>(&spec(len, bins, Level::new()), &samples[..len])
            .iter()
            .for_each(|&x| digest.write_u64(x));
    }
}

#[test]
fn every_instruction_set_adds_in_the_documented_order() {
    let (digest, float) = (&mut DefaultHasher::new(), |rng: &mut Rng| rng.f64() - 0.3);
    check_type::<f32, _>(|rng| float(rng) as f32, digest);
    check_type::<f32, _>(|rng| cast::from_f64::<f16>(float(rng)), digest);
    check_type::<f32, _>(|rng| cast::from_f64::<bf16>(float(rng)), digest);
    check_type::<f32, _>(|rng| rng.i8(..), digest);
    check_type::<f32, _>(|rng| rng.i16(..), digest);
    check_type::<f64, _>(float, digest);
    check_type::<f64, _>(|rng| float(rng) as f32, digest);
    check_type::<f64, _>(|rng| rng.i8(..), digest);
    check_type::<f64, _>(|rng| rng.i16(..), digest);
    check_type::<f64, _>(|rng| rng.i32(..), digest);
    // `.ci/processors` compares these lines between processors.
    println!("instruction sets: {:?}", levels().iter().map(|(name, _)| name).collect::<Vec<_>>());
    println!("digest: {:016x}", digest.finish());
}

#[test]
fn every_f16_value_widens_exactly_on_every_instruction_set() {
    let samples: Vec<f16> = (0..=u16::MAX).map(f16::from_bits).collect();
    for (name, level) in levels() {
        let sums = compress::<f32, f16>(&spec(samples.len(), samples.len(), level), &samples);
        for (sample, sum) in samples.iter().zip(sums.into_iter().map(f64::from_bits)) {
            assert!(
                sum == f64::from(*sample) || (sum.is_nan() && sample.is_nan()),
                "{name}: {sample} became {sum}"
            );
        }
    }
}

#[test]
fn windows_offsets_and_schemes_match_the_scalar_kernel_on_every_instruction_set() {
    fn check<A: Scalar, B: Scalar>(spec: &Spec<'_>, vector: Kernel<A>, rng: &mut Rng) {
        let samples: Vec<A> =
            (0..spec.shape.len * spec.shape.frame()).map(|_| cast::from_f64(rng.f64() - 0.5)).collect();
        let run = |level, kernel| {
            let compressor = Compressor::<A, B>::shared::<A>(&Spec { level, ..*spec }, kernel).unwrap();
            bits(compressor.accumulator(false).unwrap().compress(Samples::Own(&samples)))
        };
        let expected = run(Level::baseline(), kernel::single);
        for (name, level) in levels() {
            assert_eq!(run(level, vector), expected, "{name}, {:?}, {:?}", spec.shape, spec.summation);
        }
    }
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let mut spec = spec(rng.usize(1..9000), rng.usize(1..90), Level::new());
        let window: Vec<f64> = (0..spec.shape.len).map(|_| rng.f64()).collect();
        spec.window = rng.bool().then_some(&window);
        (spec.shape.channels, spec.shape.complex) = (rng.usize(1..5), rng.bool());
        spec.shape.offset = if rng.bool() { rng.f64() * 9.0 } else { 0.0 };
        check::<f32, f64>(&spec, kernel::vector_f32, &mut rng);
        spec.summation = rng
            .choice([Summation::Accurate, Summation::Sequential, Summation::Pairwise, Summation::Compensated])
            .unwrap();
        check::<f64, f64>(&spec, kernel::vector_f64, &mut rng);
    }
}
