//! A module whose signals are numbered bit by bit, and whose connections are pairs of such bits.

use std::ops::Range;

use super::syntax::{Assignment, BitRange, Expression, Instance, Module, Select, Signal, Term};
use crate::design::builder::{Assumptions, limits};
use crate::error::Result;
use crate::source::Span;

pub(super) const WIDTHS_DIFFER: &str = "Where the two sides of a connection differ in width, only \
    their lowest bits are connected";

/// One of a module's bits, or none for a constant, which connects nothing.
pub(super) type Bit = Option<u32>;

pub(super) struct Body<'m, 'a> {
    pub module: &'m Module<'a>,
    /// The number of each signal's least significant bit, and then the count of all.
    first_bits: Vec<u32>,
    pub bit_count: usize,
    pub children: Vec<Child<'m, 'a>>,
    /// The connections of all children: a bit of this module, and the target in the child.
    pub pins: Vec<[u32; 2]>,
    /// The pairs of bits that are assigned to each other.
    pub joins: Vec<[u32; 2]>,
    /// Connections to pins that their master lacks, which are an error unless they carry power.
    pub strays: Vec<Stray<'m, 'a>>,
}

/// An instance, or one of an array of them.
pub(super) struct Child<'m, 'a> {
    pub instance: &'m Instance<'a>,
    pub index: Option<i32>,
    /// The index of its module's body, unless it is of a LEF master.
    pub body: Option<usize>,
    /// Its part of [`Body::pins`].
    pub pins: Range<usize>,
}

pub(super) struct Stray<'m, 'a> {
    pub instance: &'m Instance<'a>,
    pub port: Span<'a>,
    pub bit: u32,
}

/// Counts the bits that expressions stand for, because a short one can stand for very many.
#[derive(Default)]
pub(super) struct BitCount(usize);

impl BitCount {
    pub fn add(&mut self, count: usize, place: Span) -> Result<()> {
        self.0 = self.0.saturating_add(count);
        limits::BITS.check(self.0, place)
    }
}

impl<'m, 'a> Body<'m, 'a> {
    pub fn new(module: &'m Module<'a>) -> Result<Self> {
        let (mut first_bits, mut bit_count) =
            (Vec::with_capacity(module.signals.len() + 1), 0_usize);
        for signal in &module.signals {
            first_bits.push(bit_count as u32);
            bit_count = bit_count.saturating_add(signal.width());
            limits::BITS.check(bit_count, signal.name)?;
        }
        first_bits.push(bit_count as u32);
        Ok(Self {
            module,
            first_bits,
            bit_count,
            children: Vec::new(),
            pins: Vec::new(),
            joins: Vec::new(),
            strays: Vec::new(),
        })
    }

    /// Each signal with the numbers of its bits.
    pub fn signals(&self) -> impl Iterator<Item = (&'m Signal<'a>, Range<u32>)> {
        let signals = self.module.signals.iter().enumerate();
        signals.map(|(index, signal)| (signal, self.bits_of(index)))
    }

    fn bits_of(&self, signal: usize) -> Range<u32> {
        self.first_bits[signal]..self.first_bits[signal + 1]
    }

    /// The signal that has `bit`, and the bit's index if that is a bus.
    pub fn signal_of(&self, bit: u32) -> (&'m Signal<'a>, Option<i32>) {
        let index = self.first_bits.partition_point(|&it| it <= bit) - 1;
        let (signal, position) = (&self.module.signals[index], bit - self.first_bits[index]);
        (signal, signal.range.map(|it| it.index(position as usize)))
    }

    /// The bits of `expression`, which stands at `place`, with the least significant first.
    pub fn bits(
        &self,
        expression: &Expression,
        place: Span,
        count: &mut BitCount,
    ) -> Result<Vec<Bit>> {
        let mut bits = Vec::new();
        self.push_bits(self.module.terms_of(expression), place, count, &mut bits)?;
        bits.reverse();
        Ok(bits)
    }

    fn push_bits(
        &self,
        mut terms: &[Term],
        place: Span,
        count: &mut BitCount,
        bits: &mut Vec<Bit>,
    ) -> Result<()> {
        while let Some(&term) = terms.split_off_first() {
            let (signal, [from, to]) = match term {
                Term::Signal(signal) => (signal, [self.bits_of(signal as usize).len() - 1, 0]),
                Term::Select(signal, index) => {
                    let (select, name) = self.module.selects[index as usize];
                    (signal, self.positions(signal, select, name)?)
                }
                Term::Constant(width) => {
                    count.add(width as usize, place)?;
                    bits.resize(bits.len() + width as usize, None);
                    continue;
                }
                Term::Repeat {
                    count: times,
                    length,
                } => {
                    let (repeated, start);
                    ((repeated, terms), start) = (terms.split_at(length as usize), bits.len());
                    self.push_bits(repeated, place, count, bits)?;
                    let once = bits.split_off(start);
                    let total = once.len().saturating_mul(times as usize);
                    count.add(total, place)?;
                    bits.extend(once.iter().cycle().take(total));
                    continue;
                }
            };
            count.add(from.abs_diff(to) + 1, place)?;
            let bit = |position: usize| Some(self.first_bits[signal as usize] + position as u32);
            match from > to {
                true => bits.extend((to..=from).rev().map(bit)),
                false => bits.extend((from..=to).map(bit)),
            }
        }
        Ok(())
    }

    /// How far the first and the last bit of a `select` lie above the signal's least significant.
    fn positions(&self, signal: u32, select: Select, name: Span) -> Result<[usize; 2]> {
        let Some(range) = self.module.signals[signal as usize].range else {
            let remedy = format!("Declare it, as in `wire [7:0] {name};`, or leave the index out.");
            return Err(name.error(
                format!("{name} has an index, but is not declared as a bus"),
                remedy,
            ));
        };
        let ends = match select {
            Select::Range(BitRange { msb, lsb }) => [msb, lsb],
            Select::Indexed { low, high } if range.msb >= range.lsb => [high, low],
            Select::Indexed { low, high } => [low, high],
        };
        let [from, to] = ends.map(|index| {
            range.position(index).ok_or_else(|| {
                let cause = format!(
                    "{name} is declared as [{}:{}], so it has no bit {index}",
                    range.msb, range.lsb
                );
                name.error(cause, "Correct the index or the declaration.")
            })
        });
        Ok([from?, to?])
    }

    pub fn join_assigned(
        &mut self,
        count: &mut BitCount,
        assumptions: &mut Assumptions,
    ) -> Result<()> {
        for Assignment {
            place,
            sides: [left, right],
        } in &self.module.assignments
        {
            let (left, right) = (
                self.bits(left, *place, count)?,
                self.bits(right, *place, count)?,
            );
            if left.len() != right.len() && right.iter().any(Option::is_some) {
                assumptions.note_case(
                    WIDTHS_DIFFER,
                    format_args!("the assignment to {place} in {}", self.module.name),
                );
            }
            self.joins.extend(
                left.iter()
                    .zip(&right)
                    .filter_map(|(&a, &b)| Some([a?, b?])),
            );
        }
        Ok(())
    }
}
