//! The text of a DEF that holds a whole design, for one that was read from parts. What the given DEF
//! has stays as it is, except for its nets.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::assembly::{Assembly, Inputs};
use super::component::options;
use super::def::Def;
use super::merge::Merged;
use crate::design::DefSource;
use crate::design::builder::Assumptions;
use crate::error::Result;
use crate::formats::encoding::{Edit, decode, splice, unpack};
use crate::formats::verilog::{Direction, Supply};
use crate::source::{SourceFile, Span, Text};

/// The statements that follow the die and the rows, in the order that DEF wants.
const ORDER: [&str; 19] = [
    "TRACKS",
    "GCELLGRID",
    "VIAS",
    "STYLES",
    "NONDEFAULTRULES",
    "REGIONS",
    "COMPONENTMASKSHIFT",
    "COMPONENTS",
    "PINS",
    "PINPROPERTIES",
    "BLOCKAGES",
    "SLOTS",
    "FILLS",
    "SPECIALNETS",
    "NETS",
    "SCANCHAINS",
    "GROUPS",
    "BEGINEXT",
    "END",
];
/// Some tools cannot read a very long line.
const CONNECTIONS_PER_LINE: usize = 8;

/// A file for messages to name, and the bytes of the whole DEF.
pub(super) fn bytes(source: &DefSource) -> Result<(SourceFile, Cow<'_, [u8]>)> {
    let (given, lefs, verilog, options) = match source {
        DefSource::Whole(file) => return Ok((file.clone(), unpack(file)?)),
        DefSource::Parts {
            def,
            lefs,
            verilog,
            options,
        } => (def, lefs, verilog, options),
    };
    let decode_all = |files: &[SourceFile]| files.iter().map(decode).collect::<Result<Vec<_>>>();
    let (def, lefs, verilog) = (
        decode_all(given.as_slice())?,
        decode_all(lefs)?,
        decode_all(verilog)?,
    );
    let inputs = Inputs {
        def: def.first(),
        lefs: lefs.iter().collect(),
        verilog: verilog.iter().collect(),
    };
    let assembly = inputs.assemble(options, &mut Assumptions::default())?;
    let mut edits = edits(&assembly)?;
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let bytes = match given
        .as_ref()
        .filter(|_| edits.iter().all(|(_, new)| new.is_ascii()))
    {
        Some(file) => splice(&unpack(file)?, &edits),
        // The file's own encoding may lack a letter of a name, so it becomes UTF-8.
        None => splice(assembly.text.content.as_bytes(), &edits),
    };
    Ok((SourceFile::new(assembly.text.name(), []), bytes.into()))
}

fn edits(
    Assembly {
        def,
        merged,
        new_floorplan,
        ..
    }: &Assembly,
) -> Result<Vec<Edit>> {
    let mut edits =
        Vec::from_iter(new_floorplan.map(|it: &Text| insertion(def, "TRACKS", it.content.clone())));
    let Some(merged) = merged else {
        return Ok(edits);
    };
    let mut components = String::new();
    for component in &def.components[merged.own_components..] {
        _ = writeln!(
            components,
            "- {} {} ;",
            component.name.as_str(),
            component.master.as_str()
        );
    }
    extend_section(
        def,
        "COMPONENTS",
        def.components.len(),
        components,
        &mut edits,
    )?;
    extend_section(
        def,
        "PINS",
        def.pins.len(),
        new_pins(def, merged),
        &mut edits,
    )?;
    rename_nets_of_pins(def, merged, &mut edits)?;
    let nets = nets(def, merged);
    edits.push(match Section::find(def, "NETS")? {
        Some(Section { title, close, .. }) => (title.offset()..close.after().offset(), nets),
        None => insertion(def, "NETS", nets + "\n"),
    });
    Ok(edits)
}

/// The words of `TITLE count ; … END TITLE`.
struct Section<'a> {
    title: Span<'a>,
    count: Span<'a>,
    end: Span<'a>,
    close: Span<'a>,
}

impl<'a> Section<'a> {
    fn find(def: &Def<'a>, keyword: &str) -> Result<Option<Self>> {
        let Some(mut words) = def.statements.get(keyword).copied() else {
            return Ok(None);
        };
        let (title, count) = (words.last_word(), words.word()?);
        loop {
            words.skip_past(";")?;
            if words.take("END") {
                let (end, close) = (words.last_word(), words.word()?);
                return Ok(Some(Self {
                    title,
                    count,
                    end,
                    close,
                }));
            }
        }
    }
}

/// Puts `text` where a statement that starts with `keyword` belongs.
fn insertion(def: &Def, keyword: &str, text: String) -> Edit {
    let later = ORDER.iter().skip_while(|&&it| it != keyword);
    let offsets = later.filter_map(|&it| Some(def.statements.get(it)?.last_word().offset()));
    let offset = offsets.min().expect("a DEF has its END");
    (offset..offset, text)
}

/// Appends `entries` to a section, which then has `total` of them.
pub(super) fn extend_section(
    def: &Def,
    keyword: &str,
    total: usize,
    entries: String,
    edits: &mut Vec<Edit>,
) -> Result<()> {
    match Section::find(def, keyword)? {
        _ if entries.is_empty() => {}
        Some(Section { count, end, .. }) => {
            edits.extend([
                replacement(count, total.to_string()),
                (end.offset()..end.offset(), entries),
            ]);
        }
        None => edits.push(insertion(
            def,
            keyword,
            format!("{keyword} {total} ;\n{entries}END {keyword}\n"),
        )),
    }
    Ok(())
}

fn replacement(word: Span, new: String) -> Edit {
    (word.offset()..word.after().offset(), new)
}

fn use_of(is_power: bool, supply: Option<Supply>, name: Span) -> &'static str {
    match supply.unwrap_or_else(|| Supply::named(name.as_str())) {
        _ if !is_power => "SIGNAL",
        Supply::Power => "POWER",
        Supply::Ground => "GROUND",
    }
}

fn new_pins(def: &Def, merged: &Merged) -> String {
    let mut text = String::new();
    let ports = merged.netlist.ports.iter().zip(&merged.pins);
    for (port, &index) in ports.filter(|&(_, &index)| index >= merged.own_pins) {
        let (pin, net) = (&def.pins[index], def.nets[port.net].name);
        let direction = match port.direction {
            Direction::Input => "INPUT",
            Direction::Output => "OUTPUT",
            Direction::Inout => "INOUT",
        };
        let used_for = use_of(pin.is_power, merged.netlist.nets[port.net].supply, net);
        let (name, net) = (pin.name.as_str(), net.as_str());
        _ = writeln!(
            text,
            "- {name} + NET {net} + DIRECTION {direction} + USE {used_for} ;"
        );
    }
    text
}

/// A pin names its net too, and other tools go by that.
fn rename_nets_of_pins(def: &Def, merged: &Merged, edits: &mut Vec<Edit>) -> Result<()> {
    let Some(mut words) = def.statements.get("PINS").copied() else {
        return Ok(());
    };
    let ports = merged.netlist.ports.iter().zip(&merged.pins);
    let signals = ports.filter(|&(_, &pin)| !def.pins[pin].is_power);
    let nets: HashMap<_, _> = signals
        .map(|(port, &pin)| {
            (
                def.pins[pin].name.as_str(),
                def.nets[port.net].name.as_str(),
            )
        })
        .collect();
    words.skip_past(";")?;
    while words.take("-") {
        let net = nets.get(words.word()?.as_str());
        options(&mut words, |option, words| {
            let stated = words.peek().filter(|it| option.is("NET") && !it.is(";"));
            if let Some((stated, &net)) = stated
                .zip(net)
                .filter(|(stated, net)| stated.as_str() != **net)
            {
                edits.push(replacement(stated, net.to_owned()));
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The whole section. It leaves out the nets that SPECIALNETS has.
fn nets(def: &Def, merged: &Merged) -> String {
    let special: HashSet<_> = def.power_nets.iter().map(|it| it.as_str()).collect();
    let nets = def.nets.iter().zip(&merged.netlist.nets);
    let nets = nets.filter(|(net, _)| !special.contains(net.name.as_str()));
    let mut text = format!("NETS {} ;\n", nets.clone().count());
    for (net, source) in nets {
        text.extend(["- ", net.name.as_str()]);
        for (index, &(owner, pin)) in def.connections[net.connections.clone()].iter().enumerate() {
            let gap = if index > 0 && index % CONNECTIONS_PER_LINE == 0 {
                "\n  ( "
            } else {
                " ( "
            };
            text.extend([gap, def.name_of(owner).as_str(), " ", pin.as_str(), " )"]);
        }
        if net.is_power {
            text.extend([" + USE ", use_of(true, source.supply, net.name)]);
        }
        if net.weight != 1.0 {
            _ = write!(text, " + WEIGHT {}", net.weight);
        }
        text += " ;\n";
    }
    text + "END NETS"
}
