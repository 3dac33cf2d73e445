//! YAL modules as they are written, before any name is looked up.

use crate::design::MacroKind;
use crate::formats::draft::{Bounds, Real, Site};
use crate::formats::source::Span;
use crate::geometry::Orientation;

pub(super) struct Module<'a> {
    pub name: Span<'a>,
    pub role: Role,
    pub shape: Option<Shape<'a>>,
    pub contents: Contents<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The design itself.
    Parent,
    Master(MacroKind),
}

#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub place: Span<'a>,
    pub bounds: Bounds,
    pub is_rectangle: bool,
}

/// The entries of a module's four sections.
#[derive(Default)]
pub(super) struct Contents<'a> {
    pub terminals: Vec<Terminal<'a>>,
    pub instances: Vec<Instance<'a>>,
    pub positions: Vec<Position<'a>>,
    pub critical_nets: Vec<CriticalNet<'a>>,
}

/// An entry of IOLIST: one location of a pin, or of a pad if the module is the parent.
pub(super) struct Terminal<'a> {
    pub name: Span<'a>,
    pub duty: Duty,
    pub site: Site,
}

/// What a terminal's type says, as far as it matters here.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Duty {
    Signal,
    Power,
    Feedthrough,
}

/// An entry of NETWORK.
pub(super) struct Instance<'a> {
    pub name: Span<'a>,
    pub module: Span<'a>,
    pub signals: Vec<Span<'a>>,
}

/// An entry of PLACEMENT.
pub(super) struct Position<'a> {
    pub instance: Span<'a>,
    /// Where the module's own (0, 0) lands.
    pub origin: Real,
    pub orientation: Orientation,
}

/// An entry of CRITICALNETS.
pub(super) struct CriticalNet<'a> {
    pub signal: Span<'a>,
    pub max_length: f64,
}
