//! The map from a design's coordinates, where y points up, to whole pixels, where it points down.

use macroplace_core::{Drawing, Outline};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// Pixels per unit of the design.
    pub scale: f64,
    /// The pixel of the design's origin.
    origin: [f64; 2],
}

impl Viewport {
    /// Centres the box `[x, y, width, height]` in `pixels`, as large as `margin` allows.
    pub fn fitting([x, y, width, height]: [f64; 4], pixels: [f64; 2], margin: f64) -> Self {
        let [across, down] = pixels.map(|length| (length - 2.0 * margin).max(1.0));
        let scale = (across / width).min(down / height);
        let origin = [
            pixels[0] / 2.0 - (x + width / 2.0) * scale,
            pixels[1] / 2.0 + (y + height / 2.0) * scale,
        ];
        Self { scale, origin }
    }

    /// Shows the outline and the pads, which may lie outside it.
    pub fn showing(drawing: &Drawing, pixels: [f64; 2], margin: f64) -> Self {
        let [mut left, mut bottom, width, height] = outline_box(drawing);
        let (mut right, mut top) = (left + width, bottom + height);
        for pad in &drawing.pads {
            (left, right) = (left.min(pad.x), right.max(pad.x));
            (bottom, top) = (bottom.min(pad.y), top.max(pad.y));
        }
        Self::fitting([left, bottom, right - left, top - bottom], pixels, margin)
    }

    pub fn point(&self, [x, y]: [f64; 2]) -> [i32; 2] {
        let [left, down] = self.origin;
        [left + x * self.scale, down - y * self.scale].map(|pixel| pixel.round() as i32)
    }

    /// Left, top, width and height. Corners are rounded, not sizes, so boxes that touch still do.
    pub fn rect(&self, [x, y, width, height]: [f64; 4]) -> [i32; 4] {
        let [left, top] = self.point([x, y + height]);
        let [right, bottom] = self.point([x + width, y]);
        [left, top, (right - left).max(1), (bottom - top).max(1)]
    }
}

pub fn outline_box(drawing: &Drawing) -> [f64; 4] {
    box_of(&drawing.outline)
}

pub fn box_of(outline: &Outline) -> [f64; 4] {
    [outline.x, outline.y, outline.width, outline.height]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::sample_drawing;

    #[test]
    fn y_points_up_and_far_pads_stay_in_view() {
        let viewport = Viewport::showing(&sample_drawing(), [420.0, 300.0], 10.0);
        assert_eq!(viewport.point([0.0, 0.0]), [10, 200]);
        assert_eq!(viewport.point([200.0, 50.0]), [410, 100]);
        assert_eq!(viewport.rect([0.0, 0.0, 40.0, 30.0]), [10, 140, 80, 60]);
    }
}
