//! The part of the parser that reads a module's header, and its ports, wires and parameters.

use super::flaw::{Flaw, Parsed, SYNTHESIZE};
use super::parser::Parser;
use super::syntax::{Assignment, BitRange, Direction, Expression, Port, Signal, Supply, Term};
use crate::source::Span;

const HEADER_FORM: &str = "module name (port, port);";
const FORM: &str = "wire [7:0] name, name;";

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    /// None unless it is a whole number.
    pub value: Option<i32>,
    /// Whether an instance could set it, or one that it depends on.
    pub may_change: bool,
}

/// What a declaration says of each of its names.
#[derive(Clone, Copy, Default)]
struct SignalType {
    direction: Option<Direction>,
    supply: Option<Supply>,
    range: Option<BitRange>,
}

pub(super) fn is_declaration(word: &str) -> bool {
    matches!(
        word,
        "input"
            | "output"
            | "inout"
            | "supply0"
            | "supply1"
            | "wire"
            | "uwire"
            | "wand"
            | "wor"
            | "tri"
            | "tri0"
            | "tri1"
            | "triand"
            | "trior"
            | "trireg"
            | "reg"
            | "logic"
    )
}

impl<'a> Parser<'_, 'a> {
    /// Reads from after the module's name to the `;`.
    pub fn header(&mut self) -> Parsed<'a> {
        if self.take("#")? {
            self.expect("(", "module name #(parameter name = value) (port, port);")?;
            if !self.token.is(")") {
                self.parameter_list()?;
            }
            self.expect(")", HEADER_FORM)?;
        }
        if self.take("(")? {
            let mut declared = None;
            if !self.token.is(")") {
                self.list(|parser| parser.port(&mut declared))?;
            }
            self.expect(")", HEADER_FORM)?;
        }
        self.expect(";", HEADER_FORM)
    }

    /// In an ANSI header, the type that was `declared` last holds for the names after it too.
    fn port(&mut self, declared: &mut Option<SignalType>) -> Parsed<'a> {
        if is_declaration(self.token.word()) {
            *declared = Some(self.signal_type()?);
        }
        let (name, expression) = match *declared {
            // An `ifdef` often leaves a comma behind.
            _ if self.token.is(")") => return Ok(()),
            Some(signal_type) => {
                let name = self.declare(signal_type)?;
                (Some(name), self.whole(name))
            }
            None if self.take(".")? => self
                .named_port(HEADER_FORM)
                .map(|(name, it)| (Some(name), it))?,
            None => {
                let (first, expression) = (self.token, self.optional_expression()?);
                let is_whole = matches!(self.module.terms_of(&expression), [Term::Signal(_)]);
                (
                    (is_whole && first.is_name()).then_some(first.span),
                    expression,
                )
            }
        };
        self.module.ports.push(Port { name, expression });
        Ok(())
    }

    /// Reads `name(expression)` after its dot. `name` alone stands for `name(name)`.
    pub fn named_port(&mut self, form: &str) -> Parsed<'a, (Span<'a>, Expression)> {
        let name = self.name(form)?;
        if !self.take("(")? {
            return Ok((name, self.whole(name)));
        }
        let expression = self.optional_expression()?;
        self.expect(")", form).map(|()| (name, expression))
    }

    pub fn declaration(&mut self) -> Parsed<'a> {
        let signal_type = self.signal_type()?;
        self.list(|parser| {
            let place = parser.declare(signal_type)?;
            if parser.take("=")? {
                let sides = [parser.whole(place), parser.expression()?];
                parser.module.assignments.push(Assignment { place, sides });
            }
            Ok(())
        })?;
        self.expect(";", FORM)
    }

    fn signal_type(&mut self) -> Parsed<'a, SignalType> {
        let mut signal_type = SignalType::default();
        loop {
            match self.token.word() {
                "input" => signal_type.direction = Some(Direction::Input),
                "output" => signal_type.direction = Some(Direction::Output),
                "inout" => signal_type.direction = Some(Direction::Inout),
                "supply0" => signal_type.supply = Some(Supply::Ground),
                "supply1" => signal_type.supply = Some(Supply::Power),
                "signed" | "unsigned" | "scalared" | "vectored" | "var" => {}
                word if is_declaration(word) => {}
                _ => break,
            }
            self.advance()?;
        }
        // A strength and a delay say nothing of what is connected.
        self.skip_list()?;
        signal_type.range = self.range()?;
        self.skip_hash()?;
        self.refuse_array().map(|()| signal_type)
    }

    /// Takes a name. A port is often declared again as a wire.
    fn declare(&mut self, declared: SignalType) -> Parsed<'a, Span<'a>> {
        let name = self.name(FORM)?;
        self.refuse_array()?;
        let index = self.signal(name);
        let signal = &mut self.module.signals[index as usize];
        if signal
            .range
            .zip(declared.range)
            .is_some_and(|(old, new)| old != new)
        {
            let cause = format!("{name} is declared twice, with different ranges");
            return Err(Flaw::new(
                name,
                cause,
                "Give it the same range in both places.",
            ));
        }
        signal.is_declared = true;
        signal.range = signal.range.or(declared.range);
        signal.direction = signal.direction.or(declared.direction);
        signal.supply = signal.supply.or(declared.supply);
        Ok(name)
    }

    fn refuse_array(&self) -> Parsed<'a> {
        let cause = "this declares an array, and a netlist has only wires and buses";
        match self.token.is("[") {
            true => Err(Flaw::new(self.token.span, cause, SYNTHESIZE)),
            false => Ok(()),
        }
    }

    /// The index of the signal called `name`. One that is never declared is a single wire.
    pub fn signal(&mut self, name: Span<'a>) -> u32 {
        let signals = &mut self.module.signals;
        *self.signal_indices.entry(name.as_str()).or_insert_with(|| {
            signals.push(Signal {
                name,
                range: None,
                direction: None,
                supply: None,
                is_declared: false,
            });
            signals.len() as u32 - 1
        })
    }

    fn whole(&mut self, name: Span<'a>) -> Expression {
        let (term, first) = (Term::Signal(self.signal(name)), self.module.terms.len());
        self.module.terms.push(term);
        self.module.expression_from(first)
    }

    pub fn parameter_list(&mut self) -> Parsed<'a> {
        const FORM: &str = "parameter name = value;";
        let (depth, mut is_local) = (self.depth, false);
        self.list(|parser| {
            is_local = parser.token.is("localparam") || is_local && !parser.token.is("parameter");
            // The name is the last word before the `=`, after any keyword, type and range.
            let mut name = parser.name(FORM)?;
            while !parser.take("=")? {
                parser.range()?;
                name = parser.name(FORM)?;
            }
            let was_parametric = std::mem::take(&mut parser.module.is_parametric);
            let value = parser.constant().ok();
            let value = value.filter(|_| [",", ")", ";"].contains(&parser.token.word()));
            let may_change =
                std::mem::replace(&mut parser.module.is_parametric, was_parametric) || !is_local;
            parser
                .parameters
                .insert(name.as_str(), Parameter { value, may_change });
            parser.skip_value(depth)
        })
    }
}
