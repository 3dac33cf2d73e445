//! The room that arrays and groups take in a trial packing, where each is one item.

use std::collections::BTreeMap;

use super::Draft;
use crate::design::relations::grids;
use crate::geometry::{Coord, Point, PointF, Rect, Size};

/// The search finds a packing of a group that is this much longer and wider than its shelves, at most.
const GROUP_SLACK: f64 = 1.05;

pub(super) struct Item {
    /// The sizes that it may take, with its halo, the squarest first.
    pub sizes: Vec<Size>,
    /// Where it has to lie, with its halo.
    pub region: Option<Rect>,
}

/// Replaces the `items` of each array and each group by one, under the index of its first macro.
/// Those with a fixed macro stay apart. `up` converts lengths to the items' unit.
pub(super) fn join_compounds(
    draft: &Draft,
    items: &mut BTreeMap<usize, Item>,
    up: impl Fn(PointF) -> Point,
) {
    for members in draft.relations.compounds() {
        if !members.iter().all(|it| items.contains_key(it)) {
            continue;
        }
        let regions = members.iter().filter_map(|it| items[it].region);
        let region = regions.reduce(Rect::union);
        let mut pieces = Vec::from_iter(members.iter().filter_map(|&index| {
            let Some(array) = draft.relations.array_of(index) else {
                return Some(items[&index].sizes.clone());
            };
            let macros = Some(&array.set.macros).filter(|it| it[0] == index)?;
            let footprint = macros
                .iter()
                .map(|it| items[it].sizes[0])
                .reduce(Size::max)?;
            let (drawn, sides) = (
                up(draft.macros[index].size),
                &draft.macros[index].rules.orientations,
            );
            let size = sides
                .iter()
                .flatten()
                .next()
                .map_or(drawn, |it| it.size(drawn));
            let pitch = array.gap.map_or(footprint, |gap| size + up(gap));
            let mut sizes = Vec::from_iter(grids(macros.len(), array.columns).map(|counts| {
                Size::from_fn(|axis| footprint[axis] + pitch[axis] * (counts[axis] as Coord - 1))
            }));
            sizes.sort_by_key(|it| (it.sum(), it.exact_area()));
            Some(sizes)
        }));
        let sizes = match pieces.len() {
            1 => pieces.remove(0),
            _ => {
                let sizes =
                    Vec::from_iter(pieces.iter().map(|it| it[0].map(|length| length as f64)));
                let side = sizes.iter().map(|it| it.area()).sum::<f64>().sqrt();
                vec![shelf_pack(sizes, side).map(|length| (GROUP_SLACK * length) as Coord)]
            }
        };
        members.iter().for_each(|it| drop(items.remove(it)));
        items.insert(members[0], Item { sizes, region });
    }
}

/// The size of a packing in rows of about `width`, tallest macros first.
pub(super) fn shelf_pack(mut sizes: Vec<PointF>, width: f64) -> PointF {
    sizes.sort_by(|a, b| b.y.total_cmp(&a.y));
    let width = sizes.iter().map(|size| size.x).fold(width, f64::max);
    let (mut extent, mut filled) = (PointF::default(), f64::INFINITY);
    for size in sizes {
        if filled + size.x > width {
            extent.y += size.y;
            filled = 0.0;
        }
        filled += size.x;
        extent.x = extent.x.max(filled);
    }
    extent
}
