//! The part of the parser that reads what a port is connected to, and the numbers in ranges.

use super::flaw::{Flaw, Parsed, SYNTHESIZE};
use super::lexer::{Kind, Token};
use super::parser::Parser;
use super::syntax::{BitRange, Expression, Select, Term};
use crate::source::Span;

const FORM: &str = "{net, bus[7:0], 2'b01}";
const MAX_NESTING: usize = 64;
/// The width of a number that states none.
const INTEGER_BITS: u32 = 32;

/// Gives none if it overflows.
type Operation = fn(i32, i32) -> Option<i32>;

fn is_operator(word: &str) -> bool {
    matches!(
        word,
        "~" | "!"
            | "&"
            | "|"
            | "^"
            | "?"
            | "+"
            | "-"
            | "*"
            | "/"
            | "%"
            | "<"
            | ">"
            | "<<"
            | ">>"
            | "**"
            | "=="
    )
}

impl<'a> Parser<'_, 'a> {
    pub fn expression(&mut self) -> Parsed<'a, Expression> {
        let first = self.module.terms.len();
        self.operand(0)?;
        Ok(self.module.expression_from(first))
    }

    /// An expression, or none for a port that is left open.
    pub fn optional_expression(&mut self) -> Parsed<'a, Expression> {
        match self.token.word() {
            "," | ")" => Ok(0..0),
            _ => self.expression(),
        }
    }

    fn operand(&mut self, nesting: usize) -> Parsed<'a> {
        self.check_nesting(nesting)?;
        let token = self.token;
        match token.word() {
            "{" => self.concatenation(nesting)?,
            "(" => {
                self.advance()?;
                self.operand(nesting + 1)?;
                self.expect(")", FORM)?;
            }
            word if is_operator(word) => return Err(Flaw::behavioural(token.span)),
            _ => {
                let term = self.term()?;
                self.module.terms.push(term);
            }
        }
        match self.token.word() {
            "(" => Err(Flaw::behavioural(token.span)),
            word if is_operator(word) => Err(Flaw::behavioural(self.token.span)),
            _ => Ok(()),
        }
    }

    fn term(&mut self) -> Parsed<'a, Term> {
        match self.token.kind {
            Kind::Number | Kind::Based => return Ok(Term::Constant(self.number()?.0)),
            Kind::Word | Kind::Escaped => {}
            _ => return Err(self.expected("a net or a constant", FORM)),
        }
        let name = self.name(FORM)?;
        if self.parameters.contains_key(name.as_str()) {
            return self.parameter_bits();
        }
        let signal = self.signal(name);
        if !self.take("[")? {
            return Ok(Term::Signal(signal));
        }
        let select = self.select()?;
        self.expect("]", FORM)?;
        self.module.selects.push((select, name));
        Ok(Term::Select(signal, self.module.selects.len() as u32 - 1))
    }

    /// The bits of the parameter whose name was just taken.
    fn parameter_bits(&mut self) -> Parsed<'a, Term> {
        if !self.take("[")? {
            return Ok(Term::Constant(INTEGER_BITS));
        }
        let (Select::Range(BitRange {
            msb: high,
            lsb: low,
        })
        | Select::Indexed { low, high }) = self.select()?;
        self.expect("]", FORM)?;
        Ok(Term::Constant(high.abs_diff(low).saturating_add(1)))
    }

    fn select(&mut self) -> Parsed<'a, Select> {
        let first = self.constant()?;
        let separator = self.token.word();
        if !matches!(separator, ":" | "+:" | "-:") {
            return Ok(Select::Range(BitRange {
                msb: first,
                lsb: first,
            }));
        }
        self.advance()?;
        let (place, second) = (self.token.span, self.constant()?);
        Ok(match separator {
            ":" => Select::Range(BitRange {
                msb: first,
                lsb: second,
            }),
            _ if second < 1 => {
                return Err(Flaw::new(
                    place,
                    format!("a part of a bus cannot have {second} bits"),
                    "Select at least one.",
                ));
            }
            "+:" => Select::Indexed {
                low: first,
                high: first.saturating_add(second - 1),
            },
            _ => Select::Indexed {
                low: first.saturating_sub(second - 1),
                high: first,
            },
        })
    }

    /// `{a, b}`, or the replication `{4{a, b}}`.
    fn concatenation(&mut self, nesting: usize) -> Parsed<'a> {
        self.advance()?;
        if self.is_count_next() {
            let (place, count) = (self.token.span, self.constant()?);
            let negative = |_| {
                Flaw::new(
                    place,
                    format!("nothing can be repeated {count} times"),
                    "Write a count of 0 or more.",
                )
            };
            let (count, index) = (
                u32::try_from(count).map_err(negative)?,
                self.module.terms.len(),
            );
            self.module.terms.push(Term::Repeat { count, length: 0 });
            self.operand(nesting + 1)?;
            let length = (self.module.terms.len() - index - 1) as u32;
            self.module.terms[index] = Term::Repeat { count, length };
        } else {
            self.list(|parser| parser.operand(nesting + 1))?;
        }
        self.expect("}", FORM)
    }

    /// Whether a concatenation opens with the count of a replication.
    fn is_count_next(&self) -> bool {
        let is_constant = match self.token.kind {
            Kind::Number => true,
            Kind::Word => self.parameters.contains_key(self.token.word()),
            _ => self.token.is("("),
        };
        let words = || {
            self.tokens
                .look_ahead()
                .take(MAX_NESTING)
                .map(|it| it.word())
        };
        is_constant && words().find(|it| matches!(*it, "{" | "," | "}")) == Some("{")
    }

    /// `[msb:lsb]`, if it is next.
    pub fn range(&mut self) -> Parsed<'a, Option<BitRange>> {
        const FORM: &str = "[7:0]";
        if !self.take("[")? {
            return Ok(None);
        }
        let msb = self.constant()?;
        self.expect(":", FORM)?;
        let lsb = self.constant()?;
        self.expect("]", FORM)?;
        Ok(Some(BitRange { msb, lsb }))
    }

    /// A whole number, which may be computed from parameters, as in the stub of a memory.
    pub fn constant(&mut self) -> Parsed<'a, i32> {
        self.binary(0, 0)
    }

    /// An expression whose operators bind more tightly than `precedence`.
    fn binary(&mut self, precedence: u8, nesting: usize) -> Parsed<'a, i32> {
        let mut value = self.unary(nesting)?;
        loop {
            let (own, apply): (u8, Operation) = match self.token.word() {
                "<<" => (1, |a, b| {
                    a.checked_mul(2_i32.checked_pow(b.try_into().ok()?)?)
                }),
                ">>" => (1, |a, b| a.checked_shr(b.try_into().ok()?)),
                "+" => (2, i32::checked_add),
                "-" => (2, i32::checked_sub),
                "*" => (3, i32::checked_mul),
                "/" => (3, i32::checked_div),
                "%" => (3, i32::checked_rem),
                "**" => (4, |a, b| a.checked_pow(b.try_into().ok()?)),
                _ => return Ok(value),
            };
            if own <= precedence {
                return Ok(value);
            }
            let operator = self.advance()?.span;
            value = apply(value, self.binary(own, nesting)?).ok_or_else(|| no_value(operator))?;
        }
    }

    fn unary(&mut self, nesting: usize) -> Parsed<'a, i32> {
        self.check_nesting(nesting)?;
        let Token { kind, span: place } = self.token;
        let value = match kind {
            Kind::Number | Kind::Based => self.number()?.1,
            _ if self.take("-")? => self.unary(nesting + 1)?.checked_neg(),
            _ if self.take("$clog2")? => {
                let value = self.unary(nesting + 1)?.max(1).unsigned_abs();
                Some(value.next_power_of_two().ilog2() as i32)
            }
            _ if self.take("(")? => {
                let value = self.binary(0, nesting + 1)?;
                self.expect(")", "(1 + 2)").map(|()| Some(value))?
            }
            Kind::Word | Kind::Escaped => {
                let Some(&parameter) = self.parameters.get(place.as_str()) else {
                    let cause =
                        format!("{place} is not a constant, as each index in a netlist has to be");
                    return Err(Flaw::new(place, cause, SYNTHESIZE));
                };
                self.module.is_parametric |= parameter.may_change;
                self.advance().map(|_| parameter.value)?
            }
            _ => return Err(self.expected("a number", "[7:0]")),
        };
        value.ok_or_else(|| no_value(place))
    }

    /// The width of the next number, and its value if that is whole and small.
    fn number(&mut self) -> Parsed<'a, (u32, Option<i32>)> {
        let parse = |digits: &str, radix| match digits.contains('_') {
            true => i32::from_str_radix(&digits.replace('_', ""), radix).ok(),
            false => i32::from_str_radix(digits, radix).ok(),
        };
        let mut width = INTEGER_BITS;
        if self.token.kind == Kind::Number {
            let place = self.advance()?.span;
            let value = parse(place.as_str(), 10);
            if self.token.kind != Kind::Based {
                let is_number = place
                    .as_str()
                    .bytes()
                    .all(|it| it.is_ascii_digit() || it == b'_');
                return is_number
                    .then_some((width, value))
                    .ok_or_else(|| no_value(place));
            }
            width = value.ok_or_else(|| no_value(place))?.unsigned_abs();
        }
        let mut rest = self
            .advance()?
            .span
            .as_str()
            .trim_start_matches(['\'', 's', 'S'])
            .chars();
        let radix = match rest.next().map(|it| it.to_ascii_lowercase()) {
            Some('b') => 2,
            Some('o') => 8,
            Some('h') => 16,
            _ => 10,
        };
        Ok((width, parse(rest.as_str().trim_start(), radix)))
    }

    fn check_nesting(&self, nesting: usize) -> Parsed<'a> {
        if nesting <= MAX_NESTING {
            return Ok(());
        }
        let cause = format!("this is nested more than {MAX_NESTING} deep, which is the limit");
        Err(Flaw::new(
            self.token.span,
            cause,
            "Write it with fewer brackets.",
        ))
    }
}

fn no_value(place: Span) -> Flaw {
    let cause = format!("`{place}` does not give a whole number of 32 bits");
    Flaw::new(place, cause, "Write the number itself.")
}
