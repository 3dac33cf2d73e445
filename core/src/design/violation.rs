//! The ways in which a placement can be illegal, each with its data and its sentence.

use std::fmt;

use super::Outline;
use crate::geometry::Orientation;

/// A rule that a placement breaks. It displays as its sentence in [`Verdict`](super::Verdict).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The name of the macro or cell that breaks the rule, unless the whole placement does.
    pub instance: Option<String>,
    /// Which rule it breaks, and how.
    pub kind: ViolationKind,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.instance {
            Some(name) => write!(f, "{name} {}", self.kind),
            None => self.kind.fmt(f),
        }
    }
}

/// How a rule is broken, in the design's coordinates. It displays as what follows the instance's
/// name in the sentence. Points are `[x, y]`, and sizes are `[width, height]`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum ViolationKind {
    /// The placement lacks this macro.
    #[error("is not placed")]
    NotPlaced,
    /// The placement lists this macro more than once.
    #[error("is placed more than once")]
    PlacedTwice,
    /// The design with the name `design` has no such macro.
    #[error("is not a macro of {design}")]
    UnknownMacro { design: String },
    /// A placement must have all cells or none. It has `placed` of them, and `design` has `total`.
    #[error("{placed} cells are placed, but {design} has {total}")]
    WrongCellCount {
        placed: usize,
        design: String,
        total: usize,
    },
    /// A hard macro has `size`, and not the size that is `expected` in its `orientation`.
    #[error(
        "is given as {}, but in orientation {orientation} it is {}",
        show_size(.size), show_size(.expected)
    )]
    WrongSize {
        size: [f64; 2],
        orientation: Orientation,
        expected: [f64; 2],
    },
    /// A soft macro's `size` has less than its `area`, or an aspect ratio outside `aspects`.
    #[error(
        "is given as {} in orientation {orientation}, but it needs an area of {area} and, \
         before orientation, a width over height from {} to {}",
        show_size(.size), .aspects[0], .aspects[1]
    )]
    WrongShape {
        size: [f64; 2],
        orientation: Orientation,
        area: f64,
        aspects: [f64; 2],
    },
    /// A coordinate is too large to check, or is not a number.
    #[error("is far outside the outline")]
    OutOfRange,
    /// The macro is not wholly inside the `outline`.
    #[error("leaves the outline, which is {}", show_rect(.outline))]
    OutsideOutline { outline: Outline },
    /// The macro is not wholly inside its `region`.
    #[error("leaves its region, which is {}", show_rect(.region))]
    OutsideRegion { region: Outline },
    /// The macro's `orientation` is not among those that it is `allowed`.
    #[error("is in orientation {orientation}, but may only be in {}", Orientation::list(.allowed))]
    WrongOrientation {
        orientation: Orientation,
        allowed: Vec<Orientation>,
    },
    /// The macro is `placed` in another box or orientation than it is `fixed` in.
    #[error(
        "is {} in orientation {}, but is fixed as {} in orientation {}",
        show_rect(&.placed.0), .placed.1, show_rect(&.fixed.0), .fixed.1
    )]
    FixedMacroMoved {
        placed: (Outline, Orientation),
        fixed: (Outline, Orientation),
    },
    /// The cell is `placed` otherwise than it is `fixed`. So are `others`, which are only counted.
    #[error(
        "is at {} in orientation {}, but is fixed at {} in orientation {}{}",
        show_point(&.placed.0), .placed.1, show_point(&.fixed.0), .fixed.1, more_cells(*.others)
    )]
    FixedCellMoved {
        placed: ([f64; 2], Orientation),
        fixed: ([f64; 2], Orientation),
        others: usize,
    },
    /// The macro's lower-left `corner` is not a whole number of the grid's `pitch` from `origin`.
    #[error(
        "at {} is off the grid of {}, which starts at {}",
        show_point(.corner), show_size(.pitch), show_point(.origin)
    )]
    OffGrid {
        corner: [f64; 2],
        pitch: [f64; 2],
        origin: [f64; 2],
    },
    /// The macro's lower-left `corner` is not a multiple of the manufacturing grid's `pitch`.
    #[error("at {} is off the manufacturing grid of {pitch}", show_point(.corner))]
    OffManufacturingGrid { corner: [f64; 2], pitch: f64 },
    /// The macro overlaps `other` by `size`. With their halos, both cover `area`.
    #[error("overlaps {other} by {}", show_size(.size))]
    Overlap {
        other: Obstacle,
        size: [f64; 2],
        area: Outline,
    },
    /// The `gap` to `other` is less than the sum of their `halos`. With those, both cover `area`.
    #[error("stands {gap} from {other}, but {} {halos}", .other.halos_need())]
    HaloOverlap {
        other: Obstacle,
        gap: f64,
        halos: f64,
        area: Outline,
    },
    /// There are more overlaps than were listed.
    #[error("more macros overlap, which are not listed")]
    MoreOverlaps,
    /// The macro stands `gap` from the outline's edge, which is less than the `margin`.
    #[error("stands {gap} from the edge of the outline, but the margin is {margin}")]
    InMargin { gap: f64, margin: f64 },
    /// The macro is not wholly inside the DEF's `region` that it belongs to.
    #[error("leaves the region {region}, which it belongs to")]
    OutsideNamedRegion { region: String },
    /// The macro touches none of the `edges`, such as `left`, of which it must touch one.
    #[error("does not touch the {} edge of the outline, or the margin there", .edges.join(" or the "))]
    OffEdge { edges: Vec<String> },
    /// The `gap` between its halo and that of the macro `other` covers `area`. It is neither none
    /// nor as wide as the `least` channel.
    #[error("and {other} leave a channel of {gap} between their halos, but the least is {least}")]
    NarrowChannel {
        other: String,
        gap: f64,
        least: f64,
        area: Outline,
    },
    /// The macro's box has another width and height than that of `other`, which is in its `array`.
    #[error(
        "is turned against {other}, but the macros of their array ({array}) must all lie the same way"
    )]
    TurnedInArray { array: String, other: String },
    /// The macro's lower-left `corner` is not on the evenly spaced columns and rows of its `array`.
    #[error("at {} is out of line with the columns and rows of its array ({array})", show_point(.corner))]
    OffArrayGrid { array: String, corner: [f64; 2] },
    /// The macro is the first of an `array` that has these `[columns, rows]`, and not those `wanted`.
    #[error(
        "and the rest of its array ({array}) stand in {}, but must stand in {}",
        show_grid(.grid), show_grid(.wanted)
    )]
    WrongArrayGrid {
        array: String,
        grid: [usize; 2],
        wanted: [usize; 2],
    },
    /// The macro is the first of an `array` whose `lines`, which are `columns` or `rows`, have this
    /// `gap` between them, and not the one that is `wanted`.
    #[error(
        "and the rest of its array ({array}) stand in {lines} that are {gap} apart, but the gap must be {wanted}"
    )]
    WrongArrayGap {
        array: String,
        lines: String,
        gap: f64,
        wanted: f64,
    },
    /// No chain of abutting macros of its `group` joins the macro to `other`.
    #[error(
        "is cut off from {other}, but the macros of their group ({group}) must abut in one block"
    )]
    CutOffFromGroup { group: String, other: String },
    /// The design with the name `design` has no such IO pin, or has placed it already.
    #[error("is not among the IO pins that {design} leaves to be placed")]
    UnknownPin { design: String },
    /// The IO pin's `position` is not on the die's edge.
    #[error("is an IO pin at {}, which is not on the edge of the die", show_point(.position))]
    PinOffEdge { position: [f64; 2] },
    /// The IO pin is on this `side` of the die, and not on the one that is `wanted`.
    #[error("is an IO pin on the {side} side of the die, but must be on the {wanted} side")]
    PinOnWrongSide { side: String, wanted: String },
    /// The IO pin has the same `position` and layer as the IO pin `other`.
    #[error("is an IO pin at {}, where the IO pin {other} is too", show_point(.position))]
    PinOnPin { other: String, position: [f64; 2] },
}

impl ViolationKind {
    /// This violation by the macro or cell called `name`.
    pub(in crate::design) fn by(self, name: &str) -> Violation {
        Violation {
            instance: Some(name.to_owned()),
            kind: self,
        }
    }

    /// This violation by the placement as a whole.
    pub(in crate::design) fn by_placement(self) -> Violation {
        Violation {
            instance: None,
            kind: self,
        }
    }
}

/// What a macro must not overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The macro with this name.
    Macro(String),
    /// The blockage with this box.
    Blockage(Outline),
    /// The fence with this name, which the macro does not belong to.
    Fence(String),
    /// The fixed standard cell with this name.
    FixedCell(String),
    /// The keep-out in front of the IO pin with this name.
    PinKeepout(String),
    /// The margin along a notch of the core.
    Margin,
    /// The soft or partial blockage with this box. Overlapping it is only worth a warning.
    SoftBlockage(Outline),
    /// This part of the core, which has no rows. Overlapping it is only worth a warning.
    RowGap(Outline),
}

impl Obstacle {
    fn halos_need(&self) -> &'static str {
        match self {
            Self::Macro(_) => "their halos need",
            _ => "its halo needs",
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Macro(name) => f.write_str(name),
            Self::Blockage(blockage) => write!(f, "the blockage of {}", show_rect(blockage)),
            Self::Fence(name) => write!(f, "the fence {name}, which it does not belong to,"),
            Self::FixedCell(name) => write!(f, "the fixed cell {name}"),
            Self::PinKeepout(name) => write!(f, "the keep-out in front of the IO pin {name}"),
            Self::Margin => f.write_str("the margin along a notch of the core"),
            Self::SoftBlockage(it) => {
                write!(f, "the soft or partial blockage of {}", show_rect(it))
            }
            Self::RowGap(it) => write!(f, "the area without rows of {}", show_rect(it)),
        }
    }
}

fn show_size([width, height]: &[f64; 2]) -> String {
    format!("{width} × {height}")
}

fn show_point([x, y]: &[f64; 2]) -> String {
    format!("({x}, {y})")
}

fn show_rect(it: &Outline) -> String {
    format!(
        "{} at {}",
        show_size(&[it.width, it.height]),
        show_point(&[it.x, it.y])
    )
}

/// `4 columns and 1 row`, for messages.
pub(super) fn show_grid(&[columns, rows]: &[usize; 2]) -> String {
    let plural = |count| if count == 1 { "" } else { "s" };
    format!(
        "{columns} column{} and {rows} row{}",
        plural(columns),
        plural(rows)
    )
}

fn more_cells(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(", and {count} more fixed cells have moved"),
    }
}
