//! Known values, and faults that other FFT libraries have had.

use ricdft::{Complex, Direction, Error, Norm, Plan, RealPlan, Scalar, bf16, f16};

use crate::common::*;

fn real<T: Scalar>(values: &[f64]) -> Vec<Complex<T>> {
    values.iter().map(|&x| narrow(x.into())).collect()
}

#[test]
fn the_papers_example_comes_out_in_every_type() {
    fn check<T: Scalar>() {
        let signal = complex::<T>(&[
            (1., 1.),
            (2., 2.),
            (3., 3.),
            (-4., -4.),
            (-5., -5.),
            (-6., 6.),
            (7., -7.),
            (8., 8.),
        ]);
        let plan = Plan::<T>::new(8, 4).unwrap();
        let mut compressed = plan.make_output_vec();
        plan.compress(&signal, &mut compressed).unwrap();
        assert_close(&compressed, &[(-4., -4.), (-4., 8.), (10., -4.), (4., 4.)], 0.0);
        assert_close(&execute(&plan, &signal), &[(6., 4.), (-10., 8.), (6., -20.), (-18., -8.)], 0.0);
        let inverse = Plan::<T>::builder(8, 4).direction(Direction::Inverse).build().unwrap();
        assert_close(
            &execute(&inverse, &signal),
            &[(0.75, 0.5), (-2.25, -1.), (0.75, -2.5), (-1.25, 1.)],
            0.0,
        );
    }
    check::<f16>();
    check::<bf16>();
    check::<f32>();
    check::<f64>();
}

#[test]
fn norms_scale_by_len_and_compression_never_does() {
    let ortho = 12.727922;
    for (norm, firsts) in [
        (Norm::Backward, [36.0, 4.5]),
        (Norm::Ortho, [ortho; 2]),
        (Norm::Forward, [4.5, 36.0]),
        (Norm::None, [36.0; 2]),
    ] {
        for (direction, first) in [Direction::Forward, Direction::Inverse].into_iter().zip(firsts) {
            let plan = Plan::<f64>::builder(8, 4).norm(norm).direction(direction).build().unwrap();
            let mut output = execute(&plan, &ramp(8));
            assert_close(&output[..1], &[(first, 0.0)], 1e-6);
            plan.compress(&ramp::<f64>(8), &mut output).unwrap();
            assert_eq!(output, real(&[6.0, 8.0, 10.0, 12.0]));
        }
    }
}

#[test]
fn a_delay_turns_the_phase_clockwise() {
    let output = execute(&Plan::<f32>::new(8, 4).unwrap(), &real(&[0., 1., 0., 0., 0., 0., 0., 0.]));
    assert_close(&output, &[(1., 0.), (0., -1.), (-1., 0.), (0., 1.)], 0.0);
}

#[test]
fn long_sums_do_not_stall() {
    let mut output = [Complex::default(); 2];
    RealPlan::<f32>::new(40_000_000, 2).unwrap().execute(&vec![1_f32; 40_000_000], &mut output).unwrap();
    assert_close(&output, &[(4e7, 0.), (0., 0.)], 0.0);
    assert_close(
        &execute(&Plan::<f16>::new(6000, 2).unwrap(), &real(&[1.0; 6000])),
        &[(6000., 0.), (0., 0.)],
        0.0,
    );
}

#[test]
fn f16_is_scaled_before_it_is_rounded_and_can_come_out_as_f32() {
    let signal = real::<f16>(&[60_000.0; 4]);
    let plan = Plan::<f16>::builder(4, 2).norm(Norm::Forward).build().unwrap();
    assert_close(&execute(&plan, &signal), &[(60_000., 0.), (0., 0.)], 0.0);
    let mut wide = [Complex::default(); 2];
    Plan::<f32>::new(4, 2).unwrap().execute(&signal, &mut wide).unwrap();
    assert_close(&wide, &[(240_000., 0.), (0., 0.)], 0.0);
}

#[test]
fn infinity_stays_infinity_in_every_scheme() {
    fn check<T: Scalar>(len: usize) {
        let mut signal = real::<T>(&vec![0.0; len]);
        (signal[0].re, signal[1].re) = (T::infinity(), T::from(10).unwrap());
        for summation in SCHEMES {
            let output = execute(&Plan::<T>::builder(len, 1).summation(summation).build().unwrap(), &signal);
            assert_eq!(to_f64(&output[0]), Complex::new(f64::INFINITY, 0.0), "{summation:?}");
        }
    }
    for len in [202, 300_000] {
        check::<f16>(len);
        check::<f32>(len);
        check::<f64>(len);
    }
}

#[test]
fn the_smallest_sizes_work() {
    assert_close(&execute(&Plan::<f32>::new(1, 1).unwrap(), &real(&[7.0])), &[(7., 0.)], 0.0);
    assert_close(&execute(&Plan::<f32>::new(8, 1).unwrap(), &ramp(8)), &[(36., 0.)], 0.0);
    let imaginary = [9.656854, 4., 1.656854, 0., -1.656854, -4., -9.656854];
    let full: Vec<_> = [(36., 0.)].into_iter().chain(imaginary.map(|im| (-4., im))).collect();
    assert_close(&execute(&Plan::<f32>::new(8, 8).unwrap(), &ramp(8)), &full, 1e-5);
}

#[test]
fn an_odd_real_length_has_a_real_first_bin() {
    let plan = RealPlan::<f32>::new(9, 3).unwrap();
    let mut output = plan.make_output_vec();
    plan.execute(&[1_f32, 2., 3., 4., 5., 6., 7., 8., 9.], &mut output).unwrap();
    assert_close(&output, &[(45., 0.), (-4.5, 2.598076)], 1e-5);
    assert_eq!(output[0].im, 0.0);
}

#[test]
fn nan_propagates_and_leaves_nothing_behind() {
    for (rows, summation) in
        [1, 50_000].into_iter().flat_map(|rows| SCHEMES.map(|summation| (rows, summation)))
    {
        let plan = Plan::<f64>::builder(8 * rows, 4).summation(summation).build().unwrap();
        assert!(execute(&plan, &real(&vec![f64::NAN; 8 * rows])).iter().all(|value| value.is_nan()));
        assert_close(
            &execute(&plan, &ramp(8).repeat(rows)),
            &RAMP_BINS.map(|(re, im)| (re * rows as f64, im * rows as f64)),
            0.0,
        );
    }
}

#[test]
fn a_plan_tells_which_bin_and_frequency_an_output_is() {
    let plan = Plan::<f32>::square(4096).unwrap();
    assert_eq!(
        (plan.len(), plan.bins(), plan.rows(), plan.bin(3), plan.frequency(3, 48_000.0)),
        (4096, 64, 64, 192.0, 2250.0)
    );
    let plan = RealPlan::<f32>::builder(10, 4).wrap(true).offset(-0.25).build().unwrap();
    assert_eq!((plan.rows(), plan.output_len(), plan.bin(1), plan.frequency(1, 100.0)), (3, 4, 2.25, 22.5));
}

#[test]
fn bad_settings_get_the_numbers_and_the_way_out() {
    let plan = |len, bins| Plan::<f32>::builder(len, bins);
    for (result, message) in [
        (
            plan(1000, 64).build(),
            "1000 samples do not divide into 64 bins; the nearest counts that do are 50 and 100",
        ),
        (plan(0, 4).build(), "len is 0; it must be from 1 to"),
        (plan(8, 0).build(), "bins is 0; it must be from 1 to 1073741824"),
        (plan(usize::MAX, usize::MAX).build(), "len is 18446744073709551615"),
        (plan(8, 4).channels(0).build(), "channels is 0; it must be from 1 to 65536"),
        (plan(8, 4).threads(1025).build(), "threads is 1025; it must be from 1 to 1024"),
        (plan(8, 4).offset(f64::NAN).build(), "offset is NaN; it must be finite"),
        (plan(8, 4).window(&[1.0; 7]).build(), "the window has 7 elements; it must have exactly 8"),
        (plan(2, 2).window(&[1.0, f64::INFINITY]).build(), "a window weight is inf"),
        (plan(1 << 30, 1 << 30).channels(1 << 16).build(), "could not allocate"),
        (Plan::square(1000), "1000 is not a square; the nearest lengths that are: 961 and 1024"),
    ] {
        let text = result.unwrap_err().to_string();
        assert!(text.starts_with(message), "{text}");
    }
}

#[test]
fn a_wrong_buffer_is_refused_before_anything_is_written() {
    let (plan, mut output) = (Plan::<f32>::new(8, 4).unwrap(), ramp::<f32>(5));
    assert!(matches!(
        plan.execute(&ramp::<f32>(7), &mut output[..4]),
        Err(Error::BufferLength { expected: 8, actual: 7, .. })
    ));
    assert!(matches!(
        plan.execute(&ramp::<f32>(8), &mut output),
        Err(Error::BufferLength { expected: 4, actual: 5, .. })
    ));
    assert!(matches!(
        plan.compress(&ramp::<f32>(8), &mut output[..3]),
        Err(Error::BufferLength { expected: 4, actual: 3, .. })
    ));
    let real_plan = RealPlan::<f32>::new(8, 4).unwrap();
    assert!(matches!(
        real_plan.compress(&[1_f32; 8], &mut output[..2]),
        Err(Error::CompressedDomain { complex: false, .. })
    ));
    assert_eq!(output, ramp(5));
}
