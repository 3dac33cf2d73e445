//! The arrays, groups and dataflows that a caller gives the public builder.

use super::{Draft, DraftArray, DraftSet, Node, limits};
use crate::error::{InputError, Result};
use crate::geometry::PointF;
use crate::source::{Names, Span, Text};

#[derive(Clone, Debug)]
pub(super) enum RelationSpec {
    /// With its columns and its gap.
    Array(Vec<Text>, Option<usize>, Option<[f64; 2]>),
    Group(Vec<Text>),
    /// With its weight.
    Dataflow(Vec<Vec<Text>>, f64),
}

impl RelationSpec {
    pub fn add_to<'a>(
        &self,
        draft: &mut Draft<'a>,
        nodes: &Names<Node>,
        place: Span<'a>,
    ) -> Result<()> {
        let set = |names: &Vec<Text>| {
            let macros = names.iter().map(|it| index_of(it.whole(), nodes));
            let names = names.iter().map(|it| it.content.as_str());
            Ok(DraftSet::new(names, macros.collect::<Result<_>>()?, place))
        };
        match self {
            Self::Array(names, columns, gap) => draft.add_array(DraftArray {
                set: set(names)?,
                columns: *columns,
                gap: gap
                    .map(|it| widths(it, "the gap of an array"))
                    .transpose()?,
            }),
            Self::Group(names) => draft.add_group(set(names)?),
            Self::Dataflow(stages, weight) => draft.add_dataflow(
                stages.iter().map(set).collect::<Result<_>>()?,
                *weight,
                place,
            ),
        }
    }
}

fn index_of(name: Span, nodes: &Names<Node>) -> Result<usize> {
    const REMEDY: &str = "Only macros can be in an array, a group or a dataflow.";
    let cause = format!("{name} is not a macro");
    match nodes.find(name, &cause, REMEDY)? {
        Node::Macro(id) => Ok(id.index()),
        _ => Err(name.error(cause, REMEDY)),
    }
}

pub(super) fn texts<N: AsRef<str>>(names: impl IntoIterator<Item = N>) -> Vec<Text> {
    names.into_iter().map(|it| it.as_ref().into()).collect()
}

/// Refuses what cannot be the widths of `subject` along x and y.
pub(super) fn widths([x, y]: [f64; 2], subject: &str) -> Result<PointF> {
    if [x, y]
        .iter()
        .all(|&it| it >= 0.0 && limits::is_coordinate(it))
    {
        return Ok(PointF::new(x, y));
    }
    let remedy = format!("Give widths from 0 to {}.", limits::MAX_COORD);
    Err(InputError::new(
        format!("{subject} cannot be [{x:?}, {y:?}]"),
        remedy,
    ))
}
