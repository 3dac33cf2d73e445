//! The convergence chart. Its colours and fonts come from the style sheet, which overrides the
//! ones that plotters writes.

use std::collections::BTreeSet;
use std::error::Error;
use std::mem;
use std::ops::Range;

use plotters::prelude::*;

use super::path::Path;
use crate::model::{Record, Sample};
use crate::numbers;

/// More evaluations than this are a cloud, in which no single dot is missed.
const DENSE: usize = 2000;

/// The share of the costs that the axis always spans.
const BULK: f64 = 0.9;
/// The axis ends at this many times their spread, so that a few poor placements, such as the first
/// of `shortest`, do not flatten the rest.
const MOST_SPREADS: f64 = 2.5;

#[derive(Clone, Default, PartialEq)]
pub struct Chart {
    /// An SVG document of the axes and the best so far. It holds numbers only, no names.
    pub svg: String,
    /// A dot for every evaluation, in the same pixels.
    pub dots: Path,
    /// An arrowhead at the top edge for each one that lies above it.
    pub beyond: Path,
}

impl Chart {
    /// Draws `record`, unless it is empty or `pixels` leave no room. While the run is `live`, the
    /// axis spans its whole budget, so that the curve grows across it.
    pub fn of(record: &Record, live: bool, pixels: [f64; 2]) -> Option<Self> {
        if record.improvements.is_empty() || pixels.iter().any(|&length| length < 100.0) {
            return None;
        }
        let span = record.budget.filter(|_| live).unwrap_or(0);
        let span = span.max(record.last_number()).max(1);
        Self::draw(record, span, pixels.map(|length| length as u32)).ok()
    }

    fn draw(record: &Record, span: u64, [width, height]: [u32; 2]) -> Result<Self, Box<dyn Error>> {
        let mut svg = String::new();
        let dots;
        let mut beyond = Path::default();
        let range = cost_range(record);
        let top = range.end;
        {
            let area = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
            let mut chart = ChartBuilder::on(&area)
                .margin_top(12)
                .margin_right(22)
                .x_label_area_size(28)
                .y_label_area_size(58)
                .build_cartesian_2d(0.0..span as f64, range)?;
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
            chart.draw_series(LineSeries::new(
                staircase(record, top),
                BLUE.stroke_width(2),
            ))?;

            let pixel = |sample: &Sample| chart.backend_coord(&(sample.number as f64, sample.cost));
            let (within, above): (Vec<_>, Vec<_>) =
                record.samples.iter().partition(|sample| sample.cost <= top);
            dots = scatter(within.into_iter().map(pixel), [width, height]);
            let columns = above.into_iter().map(|&sample| {
                pixel(&Sample {
                    cost: top,
                    ..sample
                })
            });
            for (x, y) in BTreeSet::from_iter(columns) {
                beyond.triangle([[x, y - 6], [x + 3, y], [x - 3, y]]);
            }
            area.present()?;
        }
        Ok(Self { svg, dots, beyond })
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

/// The costs but for outliers, with some air. It is never empty, as an axis needs a length.
fn cost_range(record: &Record) -> Range<f64> {
    let samples = record.samples.iter().chain(&record.improvements);
    let mut costs: Vec<_> = samples.map(|sample| sample.cost).collect();
    let low = costs.iter().copied().fold(f64::INFINITY, f64::min);
    let mut high = costs.iter().copied().fold(low, f64::max);
    let rank = (BULK * costs.len() as f64) as usize;
    let bulk = *costs.select_nth_unstable_by(rank, f64::total_cmp).1;
    if bulk > low {
        high = high.min(low + MOST_SPREADS * (bulk - low));
    }
    let air = (0.06 * (high - low)).max(0.001 * low.abs());
    let air = if air > 0.0 { air } else { 1.0 };
    low - air..high + air
}

/// The best so far, which holds level until the next improvement. It comes in from `top`.
fn staircase(record: &Record, top: f64) -> impl Iterator<Item = (f64, f64)> {
    let steps = &record.improvements;
    let ends = steps.iter().skip(1).map(|next| next.number);
    let steps = steps.iter().zip(ends.chain([record.last_number()]));
    let corners =
        steps.flat_map(|(step, end)| [step.number, end].map(|number| (number as f64, step.cost)));
    let hidden = record.improvements.partition_point(|step| step.cost > top);
    corners
        .skip((2 * hidden).saturating_sub(1))
        .map(move |(number, cost)| (number, cost.min(top)))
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
    fn one_poor_start_does_not_flatten_the_rest() {
        let record = record([9000.0].into_iter().chain((100..140).map(f64::from)));
        let range = cost_range(&record);
        assert!(range.start < 100.0 && (140.0..220.0).contains(&range.end));
        assert_eq!(dots(&record), 40);
        let chart = Chart::of(&record, false, [400.0, 300.0]).unwrap();
        assert_eq!(chart.beyond.data().matches('M').count(), 1);
    }

    #[test]
    fn a_single_cost_of_zero_still_has_axes() {
        assert_eq!(dots(&record([0.0])), 1);
    }
}
