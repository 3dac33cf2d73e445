//! Regions in global placement. The cells of a region are confined to the box around it, and fillers
//! take up the rest of a fence, which pushes the other cells out.

use super::Vec2;
use super::bins::Bins;
use super::charges::Charge;
use super::clusters::Clusters;
use super::nesterov::Node;
use crate::design::{Design, PlacedRect, RegionKind};
use crate::geometry::Rect;

/// Narrows where the `nodes` may lie. The fillers begin at the index `first_filler`.
pub(super) fn confine_to_regions(
    design: &Design,
    bins: Bins,
    clusters: &Clusters,
    (nodes, charges): (&mut [Node], &[Charge]),
    first_filler: usize,
    density: f64,
) {
    let regions = &design.areas.regions;
    let confine = |node: &mut Node, rect: Rect| {
        // The lowest centre of a free node is half its size.
        let (half, clamp) = (node.low, |it: Vec2| it.max(node.low).min(node.high));
        let (low, high) = (
            bins.position(rect.low) + half,
            bins.position(rect.high) - half,
        );
        (node.low, node.high) = (clamp(low), clamp(high.max(low)));
    };
    let mut loads = vec![0.0; regions.len()];
    for (node, (&area, &region)) in nodes
        .iter_mut()
        .zip(clusters.areas.iter().zip(&clusters.regions))
    {
        if let Some(index) = region {
            confine(node, regions[index].bounds());
            loads[index] += f64::from(area);
        }
    }
    for instance in &design.macros {
        if let Some(index) = instance.rules.member_of {
            loads[index] += density * instance.area();
        }
    }
    let mut fillers = first_filler..nodes.len();
    for (fence, load) in regions
        .iter()
        .zip(loads)
        .filter(|it| it.0.kind == RegionKind::Fence && !it.0.cells.is_empty())
    {
        let area: f64 = fence.rects.iter().map(|it| it.size().area()).sum();
        for &rect in &fence.rects {
            let mut spare = (density - load / area) * rect.size().area() / bins.side.powi(2);
            while spare > 0.0
                && let Some(filler) = fillers.next()
            {
                confine(&mut nodes[filler], rect);
                spare -= f64::from(charges[filler].amount());
            }
        }
    }
}

/// Moves each movable cell the shortest way into its region, and out of the fences of others.
pub(super) fn obey_regions(design: &Design, cells: &mut [PlacedRect]) {
    let areas = &design.areas;
    if areas.regions.is_empty() {
        return;
    }
    let open = |own| areas.open_parts(design.outline, own, false);
    let (to_members, to_others) = (
        Vec::from_iter((0..areas.regions.len()).map(Some).map(open)),
        open(None),
    );
    for ((cell, placed), own) in design.cells.iter().zip(cells).zip(design.cell_regions()) {
        let (corner, size) = (placed.rect.low, placed.rect.size());
        let parts = own.map_or(&to_others, |index| &to_members[index]).iter();
        let corners = parts
            .filter(|it| size.fits(it.size()))
            .map(|it| corner.max(it.low).min(it.high - size));
        if let Some(nearest) = corners
            .min_by_key(|it| it.distance(corner))
            .filter(|_| cell.fixed.is_none())
        {
            placed.rect = Rect::new(nearest, size);
        }
    }
}
