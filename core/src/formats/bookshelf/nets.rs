//! The .nets file. A pin's offset counts from its block's centre, as a length or, after `%`, as a
//! percentage of the block's width or height.

use super::blocks::{Blocks, Node};
use super::counts::Counts;
use crate::error::InputError;
use crate::formats::draft::{DraftNet, Real};
use crate::formats::limits;
use crate::formats::numbers::{self, WRITE_A_NUMBER};
use crate::formats::rows::{Row, records};
use crate::formats::source::Text;
use crate::formats::wording::Assumptions;
use crate::geometry::Axis;

const COUNTS: [&str; 2] = ["NumNets", "NumPins"];
const DEGREE: &str = "NetDegree";
const NET_FORM: &str = "NetDegree : count [name]";
const PIN_FORM: &str = "block [I | O | B] [: x-offset y-offset]";

pub(super) fn read<'a>(
    text: &'a Text,
    blocks: &Blocks,
    assumptions: &mut Assumptions,
) -> Result<Vec<DraftNet<'a>>, InputError> {
    let (mut nets, mut degrees) = (Vec::<DraftNet>::new(), Vec::new());
    let (mut counts, mut pins) = (Counts::new(COUNTS), 0);
    let is_record = |row: Row| {
        [COUNTS[0], COUNTS[1], DEGREE]
            .iter()
            .any(|it| row.after(it).is_some())
    };
    for row in records(text, &is_record, assumptions) {
        if let Some(mut row) = row.after(DEGREE) {
            degrees.push(row.number(NET_FORM)?.1);
            let name = row.word().map(|name| name.printable()).transpose()?;
            row.finish(NET_FORM)?;
            nets.push(DraftNet::new(name));
            limits::NETS.admit(nets.len(), row.head)?;
        } else if !counts.take(row)? {
            let Some(net) = nets.last_mut() else {
                let cause = format!("`{}` stands before the first net", row.head);
                let remedy = format!("Start each net with `{NET_FORM}`.");
                return Err(row.head.error(cause, remedy));
            };
            connect(net, row, blocks)?;
            pins += 1;
            limits::PINS.admit(pins, row.head)?;
        }
    }
    counts.compare([nets.len(), pins], assumptions);
    for (index, (net, degree)) in nets.iter().zip(degrees).enumerate() {
        let what = format_args!("{DEGREE} of {}", net.label(index));
        assumptions.note_count(
            what,
            degree,
            net.pins.len() + net.cell_pins.len() + net.pads.len(),
        );
    }
    Ok(nets)
}

fn connect(net: &mut DraftNet, mut row: Row, blocks: &Blocks) -> Result<(), InputError> {
    let node = blocks.find(row.head)?;
    row.take_keyword(&["I", "O", "B"]);
    // A pad is a point, so an offset on it is checked and has no effect.
    let size = match node {
        Node::Macro(owner) => blocks.macros[owner.index()].size,
        Node::Cell(owner) => blocks.cells[owner.index()].size,
        Node::Pad(_) => Real::default(),
    };
    let mut offset = size * 0.5;
    if row.fields().next().is_some() {
        for axis in Axis::BOTH {
            offset[axis] += distance(&mut row, size[axis])?;
        }
    }
    match node {
        Node::Macro(owner) => net.pins.push((owner, offset)),
        Node::Cell(owner) => net.cell_pins.push((owner, offset)),
        Node::Pad(pad) => net.pads.push(pad),
    }
    row.finish(PIN_FORM)
}

/// The next field, as a distance on a block of this `length`.
fn distance(row: &mut Row, length: f64) -> Result<f64, InputError> {
    let field = row.expect(PIN_FORM)?;
    let value = match field.strip_keyword("%") {
        Some(percent) => numbers::number(percent, WRITE_A_NUMBER)? * length / 100.0,
        None => numbers::number(field, &format!("Write `{PIN_FORM}`."))?,
    };
    numbers::in_range(field, value)
}
