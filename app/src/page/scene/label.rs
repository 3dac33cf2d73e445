//! Fits a macro's name into its box by shrinking it, then rotating it, then truncating it.

use std::ops::RangeInclusive;

/// The width of a monospace character, as a fraction of the font size.
const ADVANCE: f64 = 0.61;
const SMALLEST: f64 = 9.0;
const LARGEST: f64 = 12.0;
const PADDING: f64 = 5.0;
/// A name truncated to fewer characters than this is not shown.
const MIN_CHARACTERS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// Empty if there is no room.
    pub text: String,
    pub font_size: f64,
    /// Whether it reads from the bottom up.
    pub rotated: bool,
}

impl Label {
    /// Every font size that a label can have.
    pub const SIZES: RangeInclusive<u8> = SMALLEST as u8..=LARGEST as u8;

    /// The first of a macro's `labels` that fits whole, or else as much of the last as fits.
    pub fn first_fitting(labels: &[String], width: f64, height: f64) -> Self {
        let mut label = Self::default();
        for text in labels {
            label = Self::fitting(text, width, height);
            if label.text == *text {
                break;
            }
        }
        label
    }

    /// The label for a box of `width` × `height` pixels.
    pub fn fitting(name: &str, width: f64, height: f64) -> Self {
        let length = name.chars().count();
        let room = |pixels: f64| ((pixels - PADDING) / (ADVANCE * SMALLEST)) as usize;
        let rotated = room(width) < length && height > 1.2 * width;
        let (along, across) = if rotated {
            (height, width)
        } else {
            (width, height)
        };
        let shown = room(along).min(length);
        if across < SMALLEST + 1.0 || shown < MIN_CHARACTERS.min(length) {
            return Self::default();
        }
        // Keep the end, where a design's names usually differ.
        let text = if shown < length {
            let end = name.chars().skip(length - shown + 1);
            std::iter::once('…').chain(end).collect()
        } else {
            name.to_owned()
        };
        let filling = (along - PADDING) / (ADVANCE * length as f64);
        Self {
            text,
            font_size: filling.min(across - 2.0).clamp(SMALLEST, LARGEST).floor(),
            rotated,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_shrinks_then_turns_then_keeps_its_end() {
        let fit = |width, height| {
            let label = Label::fitting("µcore/sram_12", width, height);
            (label.text, label.font_size, label.rotated)
        };
        assert_eq!(fit(300.0, 40.0), ("µcore/sram_12".into(), 12.0, false));
        assert_eq!(fit(88.0, 200.0), ("µcore/sram_12".into(), 10.0, false));
        assert_eq!(fit(30.0, 200.0), ("µcore/sram_12".into(), 12.0, true));
        assert_eq!(fit(50.0, 40.0), ("…sram_12".into(), 9.0, false));
        assert_eq!(fit(16.0, 16.0).0, "");
        assert_eq!(fit(300.0, 6.0).0, "");
    }

    #[test]
    fn a_shorter_label_goes_before_a_cut_one() {
        let labels = ["l2/bank[1]/ram[3]", "bank[1]/ram[3]", "1.3"].map(String::from);
        let texts = [200.0, 90.0, 40.0].map(|it| Label::first_fitting(&labels, it, 20.0).text);
        assert_eq!(texts, labels);
    }
}
