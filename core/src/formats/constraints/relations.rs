//! The `[[array]]`, `[[group]]` and `[[dataflow]]` tables of the constraints.

use super::names::Targets;
use super::value::Value;
use crate::design::builder::{Draft, DraftArray, DraftSet, limits};
use crate::error::Result;

const MACROS: &str = "macros = [\"dsp0\", \"dsp0_*\"]";
const PATH: &str = "path = [\"rx_fifo*\", \"parser*\"]";

pub(super) fn apply<'a>(
    lists: [Option<Value<'_, 'a>>; 3],
    targets: &Targets,
    draft: &mut Draft<'a>,
) -> Result<()> {
    let [arrays, groups, dataflows] = lists.map(|it| it.into_iter().flat_map(Value::items));
    for table in arrays {
        let [macros, columns, gap] = table.fields(
            ["macros", "columns", "gap"],
            "array = [{ macros = \"sram*\" }]",
        )?;
        draft.add_array(DraftArray {
            set: set(table.require("macros", macros, MACROS)?, targets)?,
            columns: columns.map(Value::count).transpose()?,
            gap: gap
                .map(|it| it.per_axis(Value::non_negative, Some(0.0)))
                .transpose()?,
        })?;
    }
    for table in groups {
        let [macros] = table.fields(["macros"], "group = [{ macros = \"dsp*\" }]")?;
        draft.add_group(set(table.require("macros", macros, MACROS)?, targets)?)?;
    }
    for table in dataflows {
        let [path, weight] = table.fields(
            ["path", "weight"],
            "dataflow = [{ path = [\"rx\", \"tx\"] }]",
        )?;
        let path = table.require("path", path, PATH)?;
        let stages = path.items().into_iter().map(|it| set(it, targets));
        let weight = weight.map_or(Ok(1.0), Value::non_negative)?;
        draft.add_dataflow(stages.collect::<Result<_>>()?, weight, path.place)?;
    }
    Ok(())
}

/// The macros that a name or a pattern stands for, or a list of those.
fn set<'a>(list: Value<'_, 'a>, targets: &Targets) -> Result<DraftSet<'a>> {
    let (mut names, mut macros) = (Vec::new(), Vec::new());
    for item in list.items() {
        let name = item.name()?;
        names.push(name);
        macros.extend(targets.listed(name, item.place)?);
        limits::MEMBERS.check(macros.len(), item.place)?;
    }
    Ok(DraftSet::new(names.into_iter(), macros, list.place))
}
