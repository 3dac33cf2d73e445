//! The frame of the picture.

use crate::geometry::{Point, Rect};

/// The pixels around the picture.
pub(super) const MARGIN: f64 = 16.0;
pub(super) const INK: &str = "#172033";

/// From fine units, where y points up, to pixels, where it points down.
pub(super) struct View {
    pub extent: Rect,
    pub scale: f64,
}

impl View {
    pub fn point(&self, point: Point) -> [f64; 2] {
        [point.x - self.extent.low.x, self.extent.high.y - point.y]
            .map(|distance| MARGIN + distance as f64 * self.scale)
    }

    pub fn size(&self, rect: Rect) -> [f64; 2] {
        [rect.size().x, rect.size().y].map(|length| length as f64 * self.scale)
    }

    pub fn rect(&self, rect: Rect) -> String {
        let [x, y] = self.point(Point::new(rect.low.x, rect.high.y));
        let [width, height] = self.size(rect);
        format!(r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}"/>"#)
    }
}
