//! Gathers tokens into modules. `declarations` and `expressions` hold the rest of the parser.

use std::mem;

use hashbrown::HashMap;

use super::declarations::{Parameter, is_declaration};
use super::directives::{Definitions, Preprocessor};
use super::flaw::{Flaw, Parsed, SYNTHESIZE};
use super::lexer::{Kind, Token};
use super::syntax::{Assignment, Connection, Instance, Module};
use crate::source::{Span, Text};

const MODULE_FORM: &str = "module name (ports); … endmodule";
const INSTANCE_FORM: &str = "master name (.port(net), .port(net));";

pub(super) struct Parser<'d, 'a> {
    text: &'a Text,
    pub tokens: Preprocessor<'d, 'a>,
    /// The next token, which is not taken yet.
    pub token: Token<'a>,
    /// How many brackets are open before it.
    pub depth: usize,
    pub module: Module<'a>,
    pub signal_indices: HashMap<&'a str, u32>,
    pub parameters: HashMap<&'a str, Parameter>,
}

/// The modules of `text`. What is wrong inside one of them becomes its flaw.
pub(super) fn parse<'a>(
    text: &'a Text,
    definitions: &mut Definitions<'a>,
) -> Parsed<'a, Vec<Module<'a>>> {
    let mut tokens = Preprocessor::new(text, definitions);
    let mut parser = Parser {
        text,
        token: tokens.next()?,
        tokens,
        depth: 0,
        module: Module::new(text.start()),
        signal_indices: HashMap::new(),
        parameters: HashMap::new(),
    };
    let mut modules = Vec::new();
    while parser.token.kind != Kind::End {
        match parser.token.word() {
            "module" | "macromodule" => modules.push(parser.module()?),
            "primitive" => parser.skip_past("endprimitive")?,
            "timeunit" | "timeprecision" | ";" => parser.skip_past(";")?,
            "package" | "interface" | "import" | "typedef" | "class" | "function" => {
                return Err(Flaw::behavioural(parser.token.span));
            }
            _ => return Err(parser.expected("`module`", MODULE_FORM)),
        }
    }
    Ok(modules)
}

impl<'a> Parser<'_, 'a> {
    /// Takes the next token.
    pub fn advance(&mut self) -> Parsed<'a, Token<'a>> {
        match self.token.word() {
            "(" | "[" | "{" => self.depth += 1,
            ")" | "]" | "}" => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        Ok(mem::replace(&mut self.token, self.tokens.next()?))
    }

    /// Takes the next token if it is `word`.
    pub fn take(&mut self, word: &str) -> Parsed<'a, bool> {
        let is_next = self.token.is(word);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    /// Takes `word`, which has to come next in something of the given `form`.
    pub fn expect(&mut self, word: &str, form: &str) -> Parsed<'a> {
        match self.take(word)? {
            true => Ok(()),
            false => Err(self.expected(&format!("`{word}`"), form)),
        }
    }

    pub fn name(&mut self, form: &str) -> Parsed<'a, Span<'a>> {
        match self.token.is_name() && !self.token.is("endmodule") {
            true => Ok(self.advance()?.span),
            false => Err(self.expected("a name", form)),
        }
    }

    /// The flaw of the next token, which stands where `what` should.
    pub fn expected(&self, what: &str, form: &str) -> Flaw<'a> {
        let Token { kind, span } = self.token;
        let cause = format!("expected {what}, but found `{span}`");
        match kind {
            Kind::End => Flaw::new(
                self.text.end(),
                "the file ends too early",
                "It looks cut off: copy or export it again.",
            ),
            _ => Flaw::new(span, cause, format!("Write `{form}`.")),
        }
    }

    pub fn skip_past(&mut self, word: &str) -> Parsed<'a> {
        while !self.token.is(word) && !self.token.is("endmodule") && self.token.kind != Kind::End {
            self.advance()?;
        }
        self.expect(word, word)
    }

    /// Skips to the `,`, `)` or `;` that ends a value inside `depth` brackets.
    pub fn skip_value(&mut self, depth: usize) -> Parsed<'a> {
        loop {
            match self.token.word() {
                "," | ")" if self.depth <= depth => return Ok(()),
                ";" | "endmodule" => return Ok(()),
                _ if self.token.kind == Kind::End => return Ok(()),
                _ => _ = self.advance()?,
            }
        }
    }

    /// Skips a list in parentheses, if one is next.
    pub fn skip_list(&mut self) -> Parsed<'a> {
        if self.take("(")? {
            let depth = self.depth;
            self.list(|parser| parser.skip_value(depth))?;
            self.expect(")", "(value, value)")?;
        }
        Ok(())
    }

    /// Skips a delay or the values of parameters, and tells whether there was one.
    pub fn skip_hash(&mut self) -> Parsed<'a, bool> {
        let is_next = self.take("#")?;
        match self.token.is("(") {
            true if is_next => self.skip_list()?,
            false if is_next => _ = self.advance()?,
            _ => {}
        }
        Ok(is_next)
    }

    /// Reads one or more items with commas between them.
    pub fn list(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        loop {
            item(self)?;
            if !self.take(",")? {
                return Ok(());
            }
        }
    }

    fn module(&mut self) -> Parsed<'a, Module<'a>> {
        let (is_black_box, start) = (self.tokens.file.has_seen_black_box, self.tokens.file.offset);
        self.advance()?;
        self.module = Module::new(self.name(MODULE_FORM)?);
        self.module.is_black_box = is_black_box;
        (self.signal_indices, self.parameters) = Default::default();
        let mut outcome = self.header();
        loop {
            if let Err(flaw) = outcome {
                self.module.flaw.get_or_insert(flaw);
                self.recover();
            }
            if self.token.is("endmodule") {
                break;
            }
            if self.token.kind == Kind::End || self.token.is("module") {
                let name = self.module.name;
                let remedy = "Add it, or copy or export the file again if it is cut off.";
                let no_end = Flaw::new(name, format!("module {name} has no `endmodule`"), remedy);
                return Err(self.module.flaw.take().unwrap_or(no_end));
            }
            outcome = self.item();
        }
        self.module.source = &self.text.content[start..self.tokens.file.offset];
        self.tokens.file.has_seen_black_box = false;
        self.advance()?;
        if self.take(":")? {
            self.name("endmodule : name")?;
        }
        Ok(mem::replace(&mut self.module, Module::new(self.token.span)))
    }

    /// Skips to the next declaration of ports, which are all that matters of a master's model.
    fn recover(&mut self) {
        let mut is_in_routine = false;
        while self.token.kind != Kind::End {
            match self.token.word() {
                "module" | "endmodule" => break,
                "input" | "output" | "inout" | "parameter" | "localparam" if !is_in_routine => {
                    break;
                }
                "function" | "task" => is_in_routine = true,
                "endfunction" | "endtask" => is_in_routine = false,
                _ => {}
            }
            // The module has its flaw already.
            _ = self.advance();
        }
    }

    fn item(&mut self) -> Parsed<'a> {
        let place = self.token.span;
        match self.token.word() {
            word if is_declaration(word) => self.declaration(),
            "parameter" | "localparam" => {
                self.parameter_list()?;
                self.expect(";", "parameter name = value;")
            }
            "assign" => self.assignments(),
            "tran" => self.switch(),
            "defparam" => self.defparam(),
            "specify" => self.skip_past("endspecify"),
            "specparam" | "timeunit" | "timeprecision" | ";" => self.skip_past(";"),
            "always" | "always_ff" | "always_comb" | "always_latch" | "initial" | "function"
            | "task" | "generate" | "genvar" | "for" | "if" | "case" | "begin" | "integer"
            | "int" | "real" | "realtime" | "time" | "event" | "typedef" | "enum" | "struct"
            | "import" => Err(Flaw::behavioural(place)),
            "and" | "nand" | "or" | "nor" | "xor" | "xnor" | "not" | "buf" | "bufif0"
            | "bufif1" | "notif0" | "notif1" | "nmos" | "pmos" | "cmos" | "tranif0" | "tranif1"
            | "pullup" | "pulldown" => {
                let cause =
                    format!("`{place}` is one of Verilog's own gates, not a cell of a library");
                Err(Flaw::new(place, cause, SYNTHESIZE))
            }
            _ if self.token.is_name() => self.instances(),
            _ => Err(self.expected("a declaration, an instance or `endmodule`", INSTANCE_FORM)),
        }
    }

    fn assignments(&mut self) -> Parsed<'a> {
        const FORM: &str = "assign net = other;";
        self.advance()?;
        self.skip_list()?;
        self.skip_hash()?;
        self.list(|parser| parser.join("=", FORM))?;
        self.expect(";", FORM)
    }

    /// `tran` joins two nets in both directions, as tools write for `inout` ports.
    fn switch(&mut self) -> Parsed<'a> {
        const FORM: &str = "tran (net, other);";
        self.advance()?;
        if self.token.is_name() {
            self.advance()?;
        }
        self.expect("(", FORM)?;
        self.join(",", FORM)?;
        self.expect(")", FORM)?;
        self.expect(";", FORM)
    }

    fn join(&mut self, separator: &str, form: &str) -> Parsed<'a> {
        let (place, left) = (self.token.span, self.expression()?);
        self.expect(separator, form)?;
        let sides = [left, self.expression()?];
        self.module.assignments.push(Assignment { place, sides });
        Ok(())
    }

    fn defparam(&mut self) -> Parsed<'a> {
        const FORM: &str = "defparam instance.name = value;";
        self.advance()?;
        let depth = self.depth;
        self.list(|parser| {
            let instance = parser.name(FORM)?;
            parser.module.overridden.insert(instance.as_str());
            parser.skip_value(depth)
        })?;
        self.expect(";", FORM)
    }

    fn instances(&mut self) -> Parsed<'a> {
        let master = self.advance()?.span;
        let sets_parameters = self.skip_hash()?;
        self.list(|parser| {
            let (name, range) = (parser.name(INSTANCE_FORM)?, parser.range()?);
            if sets_parameters {
                parser.module.overridden.insert(name.as_str());
            }
            let first = parser.module.connections.len();
            parser.expect("(", INSTANCE_FORM)?;
            if !parser.token.is(")") {
                parser.list(Self::connection)?;
            }
            let connections = first..parser.module.connections.len();
            parser.module.instances.push(Instance {
                name,
                master,
                range,
                connections,
            });
            parser.expect(")", INSTANCE_FORM)
        })?;
        self.expect(";", INSTANCE_FORM)
    }

    fn connection(&mut self) -> Parsed<'a> {
        let (port, expression) = match self.take(".")? {
            true if self.token.is("*") => {
                let cause = "`.*` leaves the connections unstated, which a netlist does not do";
                return Err(Flaw::new(self.token.span, cause, SYNTHESIZE));
            }
            true => self
                .named_port(INSTANCE_FORM)
                .map(|(name, it)| (Some(name), it))?,
            false => (None, self.optional_expression()?),
        };
        self.module
            .connections
            .push(Connection { port, expression });
        Ok(())
    }
}
