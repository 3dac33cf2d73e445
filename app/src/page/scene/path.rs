//! SVG path data. Thousands of shapes in one path cost the browser far less than an element each.

use std::fmt::{Arguments, Write};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path(String);

impl Path {
    pub fn of_rects(rects: impl IntoIterator<Item = [i32; 4]>) -> Self {
        let mut path = Self::default();
        rects.into_iter().for_each(|rect| path.rect(rect));
        path
    }

    pub fn line(&mut self, [x, y]: [i32; 2], [to_x, to_y]: [i32; 2]) {
        self.push(format_args!("M{x} {y}L{to_x} {to_y}"));
    }

    /// A line of no length, which shows as the stroke's cap.
    pub fn dot(&mut self, [x, y]: [i32; 2]) {
        self.push(format_args!("M{x} {y}h0"));
    }

    pub fn rect(&mut self, [x, y, width, height]: [i32; 4]) {
        self.push(format_args!("M{x} {y}h{width}v{height}h-{width}z"));
    }

    pub fn triangle(&mut self, [[ax, ay], [bx, by], [cx, cy]]: [[i32; 2]; 3]) {
        self.push(format_args!("M{ax} {ay}L{bx} {by}L{cx} {cy}z"));
    }

    /// A closed line through `corners`.
    pub fn polygon(&mut self, corners: impl IntoIterator<Item = [i32; 2]>) {
        self.push(format_args!("{}z", Self::through(corners).0));
    }

    /// A line with a slight bend, so that it misses what lies straight between its ends.
    pub fn bow([x, y]: [i32; 2], [to_x, to_y]: [i32; 2]) -> Self {
        let [across, down] = [to_x - x, to_y - y];
        let [bend_x, bend_y] = [across / 2 - down / 7, down / 2 + across / 7];
        Self(format!("M{x} {y}q{bend_x} {bend_y} {across} {down}"))
    }

    /// A line through `corners`.
    pub fn through(corners: impl IntoIterator<Item = [i32; 2]>) -> Self {
        let mut path = Self::default();
        for [x, y] in corners {
            let verb = if path.0.is_empty() { 'M' } else { 'L' };
            path.push(format_args!("{verb}{x} {y}"));
        }
        path
    }

    pub fn data(&self) -> String {
        self.0.clone()
    }

    fn push(&mut self, shape: Arguments) {
        self.0.write_fmt(shape).expect("a string takes any text");
    }
}
