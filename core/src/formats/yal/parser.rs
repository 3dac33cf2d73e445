//! Gathers statements into modules. It checks the form of each statement, and leaves what names
//! refer to for later, since a module may be defined in any file.

use super::lexer::{Lexer, Statement, coordinate, number};
use super::syntax::{Contents, CriticalNet, Instance, Module, Role, Shape};
use super::{pin, placement};
use crate::design::MacroKind;
use crate::error::InputError;
use crate::formats::draft::{Bounds, Real};
use crate::formats::limits;
use crate::formats::source::{Span, Text};
use crate::formats::wording::{Assumptions, counted, repeated, with_guess};

const ROLES: [(&str, Role); 5] = [
    ("GENERAL", Role::Master(MacroKind::Block)),
    ("STANDARD", Role::Master(MacroKind::StandardCell)),
    ("PAD", Role::Master(MacroKind::PadDriver)),
    ("FEEDTHROUGH", Role::Master(MacroKind::StandardCell)),
    ("PARENT", Role::Parent),
];

/// What a statement of a module can start with.
#[derive(Clone, Copy, strum::EnumString, strum::Display, strum::VariantNames)]
#[strum(serialize_all = "UPPERCASE", ascii_case_insensitive)]
enum Keyword {
    Type,
    Dimensions,
    Width,
    Height,
    IoList,
    Network,
    Placement,
    CriticalNets,
    EndModule,
}

/// The modules of all `texts`; each has at least one.
pub(super) fn parse<'a>(
    texts: &[&'a Text],
    assumptions: &mut Assumptions,
) -> Result<Vec<Module<'a>>, InputError> {
    let mut modules = Vec::new();
    let mut pins = 0;
    for text in texts {
        let mut parser = Parser {
            lexer: Lexer::new(text),
            pins: &mut pins,
        };
        let name = parser.first_module_name(assumptions)?;
        modules.push(parser.module(name)?);
        while let Some(statement) = parser.lexer.statement()? {
            modules.push(parser.module(module_name(statement)?)?);
        }
    }
    Ok(modules)
}

struct Parser<'a, 'count> {
    lexer: Lexer<'a>,
    /// The pins and signals of all files so far.
    pins: &'count mut usize,
}

impl<'a> Parser<'a, '_> {
    fn first_module_name(&mut self, assumptions: &mut Assumptions) -> Result<Span<'a>, InputError> {
        let text = self.lexer.text;
        let remedy = "Give a design in YAL, which starts with `MODULE name;`.";
        let Some(statement) = self.lexer.statement()? else {
            return Err(text.end().error("the file has no module", remedy));
        };
        let head = statement.head;
        match *statement.rest() {
            [.., keyword, name] if keyword.is("MODULE") => {
                assumptions.note_case("Text above the first MODULE is skipped", &text.name);
                Ok(name)
            }
            _ if head.is("MODULE") => module_name(statement),
            _ => Err(head.error(format!("this is not YAL: it starts with `{head}`"), remedy)),
        }
    }

    fn module(&mut self, name: Span<'a>) -> Result<Module<'a>, InputError> {
        let mut header = Header::default();
        let mut contents = Contents::default();
        let context = format!("module {name}");
        loop {
            let mut statement = self.statement_in(&context)?;
            let head = statement.head;
            let keyword = (head.as_str().parse()).map_err(|_| unknown_statement(head, name))?;
            match keyword {
                Keyword::Type => {
                    let role = statement.expect_keyword("a module type", &ROLES)?;
                    statement.finish("TYPE type;")?;
                    set_once(&mut header.role, head, role)?;
                }
                Keyword::Dimensions => set_once(&mut header.shape, head, shape(&statement)?)?,
                Keyword::Width => set_once(&mut header.width, head, length(statement)?)?,
                Keyword::Height => set_once(&mut header.height, head, length(statement)?)?,
                Keyword::IoList | Keyword::Network | Keyword::Placement | Keyword::CriticalNets => {
                    statement.finish(&format!("{keyword};"))?;
                    self.section(keyword, name, &mut contents)?;
                }
                Keyword::EndModule => {
                    statement.finish("ENDMODULE;")?;
                    return header.into_module(name, contents);
                }
            }
        }
    }

    fn section(
        &mut self,
        section: Keyword,
        module: Span,
        contents: &mut Contents<'a>,
    ) -> Result<(), InputError> {
        let context = format!("the {section} of module {module}");
        let end = format!("END{section}");
        loop {
            let statement = self.statement_in(&context)?;
            let head = statement.head;
            if head.is(&end) {
                return statement.finish(&format!("{end};"));
            }
            // An entry has at least two words, so it may bear a keyword's name.
            if statement.rest().is_empty() && head.as_str().parse::<Keyword>().is_ok() {
                return Err(head.error(
                    format!("{context} is not closed"),
                    format!("Put `{end};` before this, and a `;` after the last entry."),
                ));
            }
            match section {
                Keyword::IoList => {
                    *self.pins += 1;
                    contents.terminals.push(pin::parse(statement)?);
                }
                Keyword::Network => {
                    let instance = instance(statement)?;
                    *self.pins += instance.signals.len();
                    contents.instances.push(instance);
                }
                Keyword::Placement => contents.positions.push(placement::parse(statement)?),
                _ => contents.critical_nets.push(critical_net(statement)?),
            }
            limits::PINS.admit(*self.pins, head)?;
            limits::MACROS.admit(contents.instances.len().max(contents.positions.len()), head)?;
        }
    }

    /// The next statement, which `context` still needs. Only the last `;` of a file may be missing.
    fn statement_in(&mut self, context: &str) -> Result<Statement<'a>, InputError> {
        let statement = self.lexer.statement()?;
        let whole = statement.filter(|it| it.is_complete || it.head.is("ENDMODULE"));
        whole.ok_or_else(|| cut_off(self.lexer.text, context))
    }
}

fn cut_off(text: &Text, context: &str) -> InputError {
    text.end().error(
        format!("the file ends in the middle of {context}"),
        "It looks cut off: copy or export it again, or write the rest up to `ENDMODULE;`.",
    )
}

/// A value that a module states at most once, with the keyword that states it.
type Stated<'a, T> = Option<(Span<'a>, T)>;

#[derive(Default)]
struct Header<'a> {
    role: Stated<'a, Role>,
    shape: Stated<'a, Shape<'a>>,
    width: Stated<'a, f64>,
    height: Stated<'a, f64>,
}

impl<'a> Header<'a> {
    fn into_module(self, name: Span<'a>, contents: Contents<'a>) -> Result<Module<'a>, InputError> {
        let Some((_, role)) = self.role else {
            return Err(name.error(
                format!("module {name} has no TYPE"),
                "Add `TYPE GENERAL;` for a macro, or `TYPE PARENT;` for the design itself.",
            ));
        };
        let shape = match (self.shape, self.width, self.height) {
            (shape, None, None) => shape.map(|(_, shape)| shape),
            (None, Some((place, width)), Some((_, height))) => Some(Shape {
                place,
                bounds: Bounds::at_origin(Real::new(width, height)),
                is_rectangle: true,
            }),
            (shape, Some((place, _)), _) | (shape, _, Some((place, _))) => {
                let fault = match shape {
                    Some(_) => format!("both DIMENSIONS and {place}"),
                    None => "only one of WIDTH and HEIGHT".to_owned(),
                };
                let remedy = "Give either DIMENSIONS, or both WIDTH and HEIGHT.";
                return Err(place.error(format!("module {name} has {fault}"), remedy));
            }
        };
        Ok(Module {
            name,
            role,
            shape,
            contents,
        })
    }
}

fn set_once<'a, T>(
    slot: &mut Stated<'a, T>,
    keyword: Span<'a>,
    value: T,
) -> Result<(), InputError> {
    match slot.replace((keyword, value)) {
        Some((first, _)) => Err(repeated(keyword.as_str(), first, keyword, "Remove one.")),
        None => Ok(()),
    }
}

fn module_name(mut statement: Statement<'_>) -> Result<Span<'_>, InputError> {
    const FORM: &str = "MODULE name;";
    let head = statement.head;
    let is_stump = !statement.is_complete && statement.rest().is_empty();
    if is_stump && "MODULE".starts_with(&head.as_str().to_uppercase()) {
        return Err(cut_off(head.text, "a module's first line"));
    }
    if !head.is("MODULE") {
        return Err(head.error(
            format!("expected MODULE, but found `{head}`"),
            "Start each module with `MODULE name;`, and put other text between `/*` and `*/`.",
        ));
    }
    let name = statement.expect("the module's name", FORM)?;
    statement.finish(FORM)?;
    Ok(name)
}

fn unknown_statement(head: Span, module: Span) -> InputError {
    if head.is("MODULE") {
        let cause = format!("module {module} is not closed");
        return head.error(cause, "Put `ENDMODULE;` before this.");
    }
    let keywords = <Keyword as strum::VariantNames>::VARIANTS;
    let remedy = format!("Write one of {}.", keywords.join(", "));
    head.error(
        format!("`{head}` is not a statement of a module"),
        with_guess(head.as_str(), keywords.iter().copied(), &remedy),
    )
}

/// Reads DIMENSIONS: all corners of a shape, or two opposite ones of a rectangle.
fn shape<'a>(statement: &Statement<'a>) -> Result<Shape<'a>, InputError> {
    let numbers = statement.rest().iter().map(|&word| coordinate(word));
    let numbers: Vec<_> = numbers.collect::<Result<_, _>>()?;
    let (pairs, odd) = numbers.as_chunks();
    if !odd.is_empty() || matches!(pairs.len(), 0 | 1 | 3) {
        return Err(statement.head.error(
            format!("DIMENSIONS has {}", counted(numbers.len(), "number")),
            "List an x and a y for every corner, as in `DIMENSIONS 0 0 40 0 40 30 0 30;`.",
        ));
    }
    let corners: Vec<_> = pairs.iter().map(|&[x, y]| Real::new(x, y)).collect();
    let bounds = Bounds::around(&corners);
    Ok(Shape {
        place: statement.head,
        bounds,
        is_rectangle: pairs.len() == 2 || bounds.is_traced_by(&corners),
    })
}

/// Reads WIDTH or HEIGHT.
fn length(mut statement: Statement) -> Result<f64, InputError> {
    let form = format!("{} length;", statement.head);
    let word = statement.expect("a length", &form)?;
    statement.finish(&form)?;
    not_negative(word, coordinate(word)?)
}

fn not_negative(word: Span, length: f64) -> Result<f64, InputError> {
    if length < 0.0 {
        return Err(word.error(
            format!("the length {word} is negative"),
            "Write a positive one.",
        ));
    }
    Ok(length)
}

fn instance(mut statement: Statement<'_>) -> Result<Instance<'_>, InputError> {
    Ok(Instance {
        name: statement.head,
        module: statement.expect("a module's name", "instance module signal signal …;")?,
        signals: statement.rest().to_vec(),
    })
}

fn critical_net(mut statement: Statement<'_>) -> Result<CriticalNet<'_>, InputError> {
    const FORM: &str = "signal maximum-length;";
    let word = statement.expect("a maximum length", FORM)?;
    statement.finish(FORM)?;
    Ok(CriticalNet {
        signal: statement.head,
        max_length: not_negative(word, number(word)?)?,
    })
}
