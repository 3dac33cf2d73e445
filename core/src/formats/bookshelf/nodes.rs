//! The .nodes file of a design with rows. A node is a macro if it is taller than a row, and
//! otherwise a standard cell; a terminal is a pad, unless it is such a macro in the core.

use super::blocks::Nodes;
use super::counts::Counts;
use super::part::{TERMINAL, is_typed_block};
use super::positions::{Position, read_positions};
use super::scl::Rows;
use crate::design::builder::{
    Assumptions, Draft, DraftCell, DraftMacro, Node, PinLocation, Pose, limits,
};
use crate::design::{Symmetry, Terminal};
use crate::error::Result;
use crate::formats::lines::{Line, records};
use crate::geometry::{Orientation, PointF, RectF, TOLERANCE};
use crate::source::{Names, REMOVE_ONE, Span, Text, closest};

const COUNTS: [&str; 2] = ["NumNodes", "NumTerminals"];
const FORM: &str = "name width height [terminal] [: symmetry]";
/// A "non-image" terminal, which cells may overlap.
const TERMINAL_NI: &str = "terminal_NI";

/// A line of the file.
struct Entry<'a> {
    name: Span<'a>,
    size: PointF,
    terminal: Option<Span<'a>>,
    symmetry: Option<&'static [Orientation]>,
}

/// Reads the nodes of `text`, whose positions are in `pl`. Also gives the macros' poses.
pub(super) fn read<'a>(
    text: &'a Text,
    pl: Option<&'a Text>,
    rows: &Rows,
    draft: &mut Draft<'a>,
) -> Result<(Nodes<'a>, Vec<Option<Pose>>)> {
    let mut positions = Vec::new();
    let listed = pl.map(|pl| read_positions(pl, &|_| false, &mut draft.assumptions));
    for position in listed.into_iter().flatten() {
        let position = position?;
        limits::CELLS.check(positions.len() + 1, position.name)?;
        positions.push(position);
    }
    let mut by_name = Names::new("the position of", REMOVE_ONE);
    by_name.reserve(positions.len());
    for position in &positions {
        by_name.insert(position.name, position)?;
    }

    let (mut nodes, mut counts) = (Nodes::new(text), Counts::new(COUNTS));
    nodes.by_name.reserve(positions.len());
    let (mut all, mut terminals, mut poses) = (0, 0, Vec::new());
    let is_record = |line: Line| {
        line.starts_with(&COUNTS) || line.leading_numbers() == 2 || is_typed_block(line)
    };
    for line in records(text, &is_record, &mut draft.assumptions) {
        if counts.take(line)? {
            continue;
        }
        let entry @ Entry { name, .. } = entry(line, &mut draft.assumptions)?;
        all += 1;
        terminals += usize::from(entry.terminal.is_some());
        limits::CELLS.check(all, name)?;
        let position = by_name.get(name.as_str()).copied();
        let node = add(&entry, position, rows, draft)?;
        if let Node::Macro(_) = node {
            poses.push(position.map(|it| it.pose));
        }
        nodes.by_name.insert(name, node)?;
    }
    if !draft.has_instances() {
        return Err(text.incomplete("the file has no nodes to place"));
    }
    counts.compare([all, terminals], &mut draft.assumptions);
    for position in &positions {
        nodes.find(position.name)?;
    }
    Ok((nodes, poses))
}

/// After the size come `terminal`, the symmetry and the name of a master, in any order.
fn entry<'a>(mut line: Line<'a>, assumptions: &mut Assumptions) -> Result<Entry<'a>> {
    const TERMINALS: [&str; 2] = [TERMINAL, TERMINAL_NI];
    let name = line.head.printable()?;
    let mut terminal = line.take_keyword(&TERMINALS);
    let size = match terminal {
        Some(_) if line.leading_numbers() == 0 => PointF::default(),
        _ => limits::check_size(line.pair(FORM)?, format_args!("node {name}"), name)?,
    };
    let (mut symmetry, mut has_master) = (None::<[bool; 3]>, false);
    while let Some(word) = line.fields().next() {
        let is_name = word
            .as_str()
            .starts_with(|it: char| it.is_alphabetic() || it == '_');
        if TERMINALS.iter().any(|it| word.is(it)) {
            terminal = Some(word);
        } else if let Some(index) = Orientation::SYMMETRIES.iter().position(|it| word.is(it)) {
            symmetry.get_or_insert_default()[index] = true;
        } else if closest(word.as_str(), TERMINALS).is_some() {
            return Err(word.unknown_keyword("a kind of node", &TERMINALS));
        } else if is_name && !has_master && !follows_colon(word, line) {
            has_master = true;
            assumptions.note_case("Names of masters after a node's size have no effect", name);
        } else {
            break;
        }
        line.field();
    }
    line.finish(FORM)?;
    Ok(Entry {
        name,
        size,
        terminal,
        symmetry: symmetry.map(Orientation::of_symmetry),
    })
}

/// Whether `word` stands where the symmetry of `line` does.
fn follows_colon(word: Span, line: Line) -> bool {
    word.text.content[line.head.after().offset()..word.offset()].contains(':')
}

/// Adds a node as a pad, a cell or a macro. A pad that overlaps the core also blocks cells.
fn add<'a>(
    entry: &Entry<'a>,
    position: Option<&Position<'a>>,
    rows: &Rows,
    draft: &mut Draft<'a>,
) -> Result<Node> {
    let Entry {
        name,
        size,
        terminal,
        symmetry,
    } = *entry;
    let is_tall = size.y > rows.site.y + TOLERANCE && size.x > 0.0;
    let pose = position.map(|it| it.pose);
    if let Some(keyword) = terminal {
        let is_non_image = keyword.is(TERMINAL_NI) || position.is_some_and(|it| it.is_non_image);
        let bounds = pose.map(|it| it.bounds(size));
        let obstacle = bounds.filter(|it| !is_non_image && it.overlaps(rows.core));
        if !is_tall || obstacle.is_none() {
            draft.cell_blockages.extend(obstacle);
            let location = bounds.map_or(PinLocation::Unknown, |it| PinLocation::At(it.centre()));
            let terminal = pose.map(|Pose { orientation, .. }| Terminal {
                half_size: orientation.size(size) * 0.5,
                pin_offset: PointF::default(),
                is_further_pin: false,
                orientation,
                is_non_image,
            });
            return draft.add_pad(name, location, terminal);
        }
    }
    let fixed = position.filter(|it| it.is_fixed || terminal.is_some());
    if !is_tall {
        return draft.add_cell(DraftCell {
            name,
            master: name.as_str(),
            bounds: RectF::at_origin(size),
            pose,
            is_fixed: fixed.is_some(),
        });
    }
    let mut instance = DraftMacro::new(name, name.as_str(), size);
    instance.rules.fixed = fixed.map(|it| (it.pose, it.name));
    instance.rules.is_preplaced = fixed.is_some();
    // A .pl has all that is not placed at the origin.
    instance.pose = fixed.map(|it| it.pose);
    instance.rules.symmetry = symmetry.map_or(Symmetry::Any, Symmetry::Stated);
    draft.add_macro(instance)
}
