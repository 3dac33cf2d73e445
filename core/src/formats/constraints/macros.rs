//! The `[macros.NAME]` tables of the constraints.

use super::names::Targets;
use super::value::Value;
use crate::design::builder::{Draft, DraftMacro, Pose};
use crate::error::Result;
use crate::geometry::{Orientation, Side};
use crate::source::Span;

pub(super) fn apply<'a>(
    tables: Value<'_, 'a>,
    targets: &Targets,
    draft: &mut Draft<'a>,
) -> Result<()> {
    let mut selected = targets
        .select(tables.entries("[macros.NAME]")?)?
        .into_iter();
    selected.try_for_each(|(table, indices)| apply_table(table, &indices, draft))
}

/// Applies one table to the macros at `indices`.
fn apply_table<'a>(table: Value<'_, 'a>, indices: &[usize], draft: &mut Draft<'a>) -> Result<()> {
    let keys = ["fixed", "halo", "orientations", "region", "edge"];
    let [fixed, halo, allowed, region, edge] = table.fields(keys, "{ halo = 5 }")?;
    let halo = halo.map(Value::sides).transpose()?;
    let allowed = allowed.map(orientations).transpose()?;
    let region = region.map(|it| it.rectangle().map(|bounds| (bounds, it.key_place)));
    let (region, edges) = (region.transpose()?, edge.map(edges).transpose()?);
    for &index in indices {
        let instance = &mut draft.macros[index];
        fixed.map(|it| set_fixed(it, instance)).transpose()?;
        let rules = &mut instance.rules;
        rules.region = region.or(rules.region);
        rules.orientations = allowed.clone().or(rules.orientations.take());
        rules.edges = edges.clone().unwrap_or(std::mem::take(&mut rules.edges));
        rules.set_halo(halo);
    }
    Ok(())
}

/// `false` frees a macro, `true` fixes it where the design's files have it, and a table elsewhere.
fn set_fixed<'a>(fixed: Value<'_, 'a>, instance: &mut DraftMacro<'a>) -> Result<()> {
    let rules = &mut instance.rules;
    match fixed.as_bool() {
        Some(false) => rules.free(),
        Some(true) if rules.fixed.is_some() => {}
        Some(true) => {
            let pose = instance.pose.ok_or_else(|| {
                let cause = format!(
                    "the design's files give {} no position to fix it at",
                    instance.name
                );
                fixed
                    .place
                    .error(cause, "Give one, as in `fixed = { x = 900, y = 600 }`.")
            })?;
            rules.fixed = Some((pose, fixed.key_place));
        }
        None => (rules.fixed, rules.is_preplaced) = (Some(fixed_pose(fixed)?), false),
    }
    Ok(())
}

fn edges(edge: Value) -> Result<Vec<Side>> {
    match edge
        .as_str()
        .is_some_and(|it| it.eq_ignore_ascii_case("any"))
    {
        true => Ok(Side::ALL.to_vec()),
        false => Ok(vec![edge.side("left, right, bottom, top or any")?]),
    }
}

fn fixed_pose<'a>(fixed: Value<'_, 'a>) -> Result<(Pose, Span<'a>)> {
    const EXAMPLE: &str = "fixed = { x = 900, y = 600, orientation = \"N\" }";
    const SIZED: &str = "fixed = { x = 900, y = 600, width = 40, height = 30 }";
    let [x, y, orientation, width, height] =
        fixed.fields(["x", "y", "orientation", "width", "height"], EXAMPLE)?;

    let size = || fixed.size(width, height, SIZED);
    let pose = Pose {
        corner: fixed.point(x, y, EXAMPLE)?,
        size: width.or(height).map(|_| size()).transpose()?,
        orientation: orientation.map_or(Ok(Orientation::N), Value::orientation)?,
    };
    Ok((pose, fixed.key_place))
}

/// The listed orientations, each once and in the usual order.
fn orientations(list: Value) -> Result<Vec<Orientation>> {
    let place = list.place;
    let listed = list.items().into_iter().map(Value::orientation);
    let listed: Vec<_> = listed.collect::<Result<_>>()?;
    if listed.is_empty() {
        let remedy = "List at least one, as in `orientations = [\"N\", \"FN\"]`.";
        return Err(place.error("the list of orientations is empty", remedy));
    }
    let all = Orientation::ALL.into_iter();
    Ok(all.filter(|it| listed.contains(it)).collect())
}
