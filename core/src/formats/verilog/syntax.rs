//! A module as it is written, before the names of other modules are looked up.

use std::collections::HashSet;
use std::ops::Range;

use super::flaw::Flaw;
use crate::source::Span;

pub(super) struct Module<'a> {
    pub name: Span<'a>,
    /// Its text after its name, to tell a copy from another module of the same name.
    pub source: &'a str,
    pub ports: Vec<Port<'a>>,
    /// In the order of their first mention, so those of the ports come first.
    pub signals: Vec<Signal<'a>>,
    pub instances: Vec<Instance<'a>>,
    /// The connections of all instances.
    pub connections: Vec<Connection<'a>>,
    pub assignments: Vec<Assignment<'a>>,
    /// The terms of all expressions.
    pub terms: Vec<Term>,
    /// The selects of all terms, each with its signal's name. Kept apart, they leave a term small.
    pub selects: Vec<(Select, Span<'a>)>,
    pub is_black_box: bool,
    /// Whether a width or an index depends on a parameter that an instance could set.
    pub is_parametric: bool,
    /// The instances whose parameters are set, by `#( )` or by `defparam`.
    pub overridden: HashSet<&'a str>,
    /// The first thing in it that cannot be read.
    pub flaw: Option<Flaw<'a>>,
}

impl<'a> Module<'a> {
    pub fn new(name: Span<'a>) -> Self {
        Self {
            name,
            source: "",
            ports: Vec::new(),
            signals: Vec::new(),
            instances: Vec::new(),
            connections: Vec::new(),
            assignments: Vec::new(),
            terms: Vec::new(),
            selects: Vec::new(),
            is_black_box: false,
            is_parametric: false,
            overridden: HashSet::new(),
            flaw: None,
        }
    }

    /// The expression of the terms from the `first` on.
    pub fn expression_from(&self, first: usize) -> Expression {
        first as u32..self.terms.len() as u32
    }

    pub fn terms_of(&self, expression: &Expression) -> &[Term] {
        &self.terms[expression.start as usize..expression.end as usize]
    }

    /// Whether it only declares its ports.
    pub fn is_stub(&self) -> bool {
        self.instances.is_empty() && self.assignments.is_empty() && self.flaw.is_none()
    }
}

/// A part of [`Module::terms`], which are concatenated with the most significant first.
pub(super) type Expression = Range<u32>;

pub(super) struct Port<'a> {
    /// None for one such as `{a, b}`, which can only be connected by its position.
    pub name: Option<Span<'a>>,
    pub expression: Expression,
}

/// A wire or a bus.
pub(super) struct Signal<'a> {
    pub name: Span<'a>,
    pub range: Option<BitRange>,
    pub direction: Option<Direction>,
    pub supply: Option<Supply>,
    pub is_declared: bool,
}

impl Signal<'_> {
    pub fn width(&self) -> usize {
        self.range.map_or(1, BitRange::width)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Supply {
    Power,
    Ground,
}

impl Supply {
    /// The one that a power pin or net called `name` carries. It matters only for a DEF's USE.
    pub fn named(name: &str) -> Self {
        let name = name.to_ascii_uppercase();
        let is_ground = ["VSS", "GND", "GROUND", "VNB", "VPW"]
            .iter()
            .any(|it| name.contains(it));
        match is_ground && !name.contains("PWR") {
            true => Self::Ground,
            false => Self::Power,
        }
    }
}

/// `[msb:lsb]`, either of which may be the greater.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BitRange {
    pub msb: i32,
    pub lsb: i32,
}

impl BitRange {
    pub fn width(self) -> usize {
        (self.msb.abs_diff(self.lsb) as usize).saturating_add(1)
    }

    /// The index that lies `position` bits above the least significant one.
    pub fn index(self, position: usize) -> i32 {
        match self.msb >= self.lsb {
            true => self.lsb.wrapping_add_unsigned(position as u32),
            false => self.lsb.wrapping_sub_unsigned(position as u32),
        }
    }

    /// How many bits `index` lies above the least significant one, if it is in the range.
    pub fn position(self, index: i32) -> Option<usize> {
        let is_inside = (self.msb.min(self.lsb)..=self.msb.max(self.lsb)).contains(&index);
        is_inside.then(|| index.abs_diff(self.lsb) as usize)
    }
}

pub(super) struct Instance<'a> {
    pub name: Span<'a>,
    /// The name of its module or its LEF master.
    pub master: Span<'a>,
    /// The indices of an array of instances.
    pub range: Option<BitRange>,
    /// Its part of [`Module::connections`].
    pub connections: Range<usize>,
}

pub(super) struct Connection<'a> {
    /// None if it goes by its position.
    pub port: Option<Span<'a>>,
    pub expression: Expression,
}

pub(super) struct Assignment<'a> {
    pub place: Span<'a>,
    pub sides: [Expression; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Term {
    /// All of one of [`Module::signals`].
    Signal(u32),
    /// A part of a signal, which one of [`Module::selects`] gives.
    Select(u32, u32),
    /// A constant of this many bits.
    Constant(u32),
    /// Stands before the `length` terms that it repeats.
    Repeat { count: u32, length: u32 },
}

#[derive(Clone, Copy)]
pub(super) enum Select {
    /// `[3]` or `[7:4]`.
    Range(BitRange),
    /// `[4+:4]` or `[7-:4]`, whose bits are in the order that the bus is declared in.
    Indexed { low: i32, high: i32 },
}
