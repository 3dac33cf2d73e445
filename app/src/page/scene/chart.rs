//! The convergence chart. Its colours and fonts come from the style sheet, which overrides the
//! ones that plotters writes.

use std::error::Error;
use std::mem;
use std::ops::Range;

use plotters::prelude::*;

use super::path::Path;
use crate::model::{Record, Sample};
use crate::numbers;

/// More evaluations than this are a cloud, in which no single dot is missed.
const DENSE: usize = 2000;

#[derive(Clone, Default, PartialEq)]
pub struct Chart {
    /// An SVG document of the axes and the best so far. It holds numbers only, no names.
    pub svg: String,
    /// A dot for every evaluation, in the same pixels.
    pub dots: Path,
}

impl Chart {
    /// Draws `record`, unless it is empty or `pixels` leave no room. While the run is `live`, the
    /// axis spans its whole budget, so that the curve grows across it.
    pub fn of(record: &Record, live: bool, pixels: [f64; 2]) -> Option<Self> {
        if record.improvements.is_empty() || pixels.iter().any(|&length| length < 100.0) {
            return None;
        }
        let span = record.budget.filter(|_| live).unwrap_or(0);
        let span = span.max(record.evaluations).max(1);
        Self::draw(record, span, pixels.map(|length| length as u32)).ok()
    }

    fn draw(record: &Record, span: u64, [width, height]: [u32; 2]) -> Result<Self, Box<dyn Error>> {
        let mut svg = String::new();
        let dots;
        {
            let area = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
            let mut chart = ChartBuilder::on(&area)
                .margin_top(12)
                .margin_right(22)
                .x_label_area_size(28)
                .y_label_area_size(58)
                .build_cartesian_2d(0.0..span as f64, cost_range(record))?;
            chart
                .configure_mesh()
                .disable_x_mesh()
                .max_light_lines(0)
                .set_all_tick_mark_size(4)
                .x_labels((width as usize / 60).min(span.min(20) as usize + 1))
                .y_labels((height as usize / 30).max(3))
                .x_label_formatter(&|&value| numbers::tick(value))
                .y_label_formatter(&|&value| numbers::tick(value))
                .draw()?;
            chart.draw_series(LineSeries::new(staircase(record), BLUE.stroke_width(2)))?;

            let pixel = |sample: &Sample| chart.backend_coord(&(sample.number as f64, sample.cost));
            dots = scatter(record.samples.iter().map(pixel), [width, height]);
            area.present()?;
        }
        Ok(Self { svg, dots })
    }
}

/// A dot at each point, but only one to a cell of the chart, so that long runs stay light.
fn scatter(points: impl ExactSizeIterator<Item = (i32, i32)>, pixels: [u32; 2]) -> Path {
    // Dots are wider than either size of cell.
    let cell = if points.len() > DENSE { 2 } else { 1 };
    let [columns, rows] = pixels.map(|length| length as usize / cell + 1);
    let mut free = vec![true; columns * rows];
    let mut dots = Path::default();
    for (x, y) in points {
        let [column, row] = [x, y].map(|pixel| pixel.max(0) as usize / cell);
        if free.get_mut(row * columns + column).is_some_and(mem::take) {
            dots.dot([x, y]);
        }
    }
    dots
}

/// All costs, with some air. It is never empty, as an axis needs a length.
fn cost_range(record: &Record) -> Range<f64> {
    let costs = (record.samples.iter().chain(&record.improvements)).map(|sample| sample.cost);
    let low = costs.clone().fold(f64::INFINITY, f64::min);
    let high = costs.fold(low, f64::max);
    let air = (0.06 * (high - low)).max(0.01 * low.abs()).max(0.01);
    low - air..high + air
}

/// The best so far, which holds level until the next improvement.
fn staircase(record: &Record) -> impl Iterator<Item = (f64, f64)> {
    let steps = &record.improvements;
    let ends = steps.iter().skip(1).map(|next| next.number);
    let steps = steps.iter().zip(ends.chain([record.evaluations]));
    steps.flat_map(|(step, end)| [step.number, end].map(|number| (number as f64, step.cost)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(costs: impl IntoIterator<Item = f64>) -> Record {
        let mut record = Record::default();
        let samples = (1..).zip(costs);
        record.samples = (samples.map(|(number, cost)| Sample { number, cost })).collect();
        record.improvements = record.samples[..1].to_vec();
        record.evaluations = record.samples.len() as u64;
        record
    }

    fn dots(record: &Record) -> usize {
        let chart = Chart::of(record, false, [400.0, 300.0]).unwrap();
        chart.dots.data().matches('M').count()
    }

    #[test]
    fn every_evaluation_has_a_dot_unless_it_shares_a_pixel() {
        assert_eq!(dots(&record((0..100).map(f64::from))), 100);
        assert!(dots(&record([7.0].repeat(50_000))) < 400);
    }

    #[test]
    fn a_single_cost_of_zero_still_has_axes() {
        assert_eq!(dots(&record([0.0])), 1);
    }
}
