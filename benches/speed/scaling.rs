//! More threads, and longer signals.

use std::hint::black_box;

use ricdft::Plan;

use crate::Options;
use crate::data::{noise, reference, to_f64};
use crate::race::Race;
use crate::report::{Report, duration, ratio, size};
use crate::variants::enter;

pub fn threads(options: &Options, report: &mut Report) {
    report.table("Threads: speed-up of two over one, complex f32", &["N", "C = 2", "C = sqrt(N)"]);
    for len in [1_usize << 12, 1 << 16, 1 << 20, 1 << 22, 1 << 24, 1 << 26]
        .into_iter()
        .filter(|&len| len <= options.longest)
    {
        let input = &noise::<f32>(len);
        let speed_ups = [2, len.isqrt()].map(|bins| {
            let (mut race, expected) = (Race::default(), reference(input.iter().map(to_f64), bins, 0.0));
            for (name, threads) in [("one", 1), ("two", 2)] {
                let plan = Plan::<f32>::builder(len, bins).threads(threads).build().unwrap();
                enter(&mut race, name, expected.clone(), move |output| plan.execute(input, output).unwrap());
            }
            let times = race.run(2 * options.rounds + 1);
            ratio(Some(times.of("one") / times.of("two")))
        });
        report.row([size(len)].into_iter().chain(speed_ups));
    }
}

pub fn growth(options: &Options, report: &mut Report) {
    const BINS: usize = 4096;
    report.table(
        "Growth: complex f32, C = 4096, beside RustFFT's planning of C points",
        &["N", "Time per sample", "Planning", "RustFFT's", "Peak extra memory", "RustFFT's"],
    );
    let base = (1 << 24).min(options.longest.next_multiple_of(BINS));
    let input = noise::<f32>(10 * base);
    for input in [1, 2, 5, 10].map(|factor| &input[..factor * base]) {
        let plan = || Plan::<f32>::new(input.len(), BINS).unwrap();
        let plan_fft = || drop(black_box(rustfft::FftPlanner::<f32>::new().plan_fft_forward(BINS)));
        let (ready, mut race) = (plan(), Race::default());
        let mut output = ready.make_output_vec();
        let peak = allocation_counter::measure(|| plan().execute(input, &mut output).unwrap()).bytes_max;
        let expected = reference(input.iter().map(to_f64), BINS, 0.0);
        enter(&mut race, "call", expected, |output| ready.execute(input, output).unwrap());
        race.add("plan", |_| drop(black_box(plan())));
        race.add("fft", |_| plan_fft());
        let times = race.run(options.rounds);
        let [peak, fft_peak] = [peak, allocation_counter::measure(plan_fft).bytes_max]
            .map(|bytes| format!("{} KiB", bytes >> 10));
        let [call, plan, fft] =
            [times.of("call") / input.len() as f64, times.of("plan"), times.of("fft")].map(duration);
        report.row([size(input.len()), call, plan, fft, peak, fft_peak]);
    }
}
