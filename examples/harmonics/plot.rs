//! Each harmonic's level, as a bar.

use std::path::Path;

use plotters::prelude::*;
use ricdft::harmonics::{Harmonic, thd};

pub fn draw(harmonics: &[Harmonic], path: &Path) -> crate::Result<()> {
    const FLOOR: f64 = -120.0;
    let Harmonic { frequency: fundamental, amplitude, .. } = harmonics[0];
    let level = |harmonic: &Harmonic| {
        (20.0 * (harmonic.amplitude / amplitude.max(f64::MIN_POSITIVE)).log10()).clamp(FLOOR, -FLOOR)
    };
    let top = harmonics.iter().map(level).fold(0.0, f64::max) + 10.0;

    let page = SVGBackend::new(path, (760, 420)).into_drawing_area();
    page.fill(&WHITE)?;
    let title = format!("{fundamental:.4} Hz, amplitude {amplitude:.1}, THD {:.3} %", 100.0 * thd(harmonics));
    let mut chart = ChartBuilder::on(&page)
        .caption(title, ("sans-serif", 22))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(64)
        .build_cartesian_2d(0.0..fundamental * (harmonics.len() + 1) as f64, FLOOR..top)?;
    chart
        .configure_mesh()
        .x_desc("frequency (Hz)")
        .y_desc("level relative to the fundamental (dB)")
        .label_style(("sans-serif", 16))
        .max_light_lines(0)
        .draw()?;
    chart.draw_series(harmonics.iter().map(|harmonic| {
        let [left, right] = [-0.15, 0.15].map(|side| harmonic.frequency + side * fundamental);
        Rectangle::new([(left, FLOOR), (right, level(harmonic))], RGBColor(0, 114, 178).filled())
    }))?;
    Ok(page.present()?)
}
