//! A placement as a picture. Each macro also carries its exact box in `data-` attributes, which
//! are all that is read back.

mod instances;
mod view;

use std::collections::BTreeSet;

use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use self::instances::{cell_paths, escape_name, escaped_names, macros, parts};
use self::view::{INK, MARGIN, View};
use super::entries::{Entry, FIELDS};
use super::format::{Format, Output, PlacementIo};
use crate::design::{AreaKind, Design, Net, PlacedRect, REFINEMENT};
use crate::error::Result;
use crate::geometry::{Point, Rect, readable};
use crate::source::{Text, shortened};

pub(super) const FORMAT: Format = Format {
    name: "SVG",
    has_extension: |it| it == "svg",
    is_signature: |line| {
        ["<?xml", "<svg"]
            .iter()
            .any(|it| line.span.as_str().starts_with(it))
    },
    resembles: |_| false,
    read_design: None,
    placement: Some(PlacementIo {
        media_type: "image/svg+xml",
        read: |design, text| read(design, text).map(Into::into),
        write: |it| Ok(write(it).into()),
    }),
};

/// The picture's longer side and the room for its caption, in pixels.
const SIDE: f64 = 1000.0;
const CAPTION: f64 = 28.0;
/// With more pins than this, the nets would only turn the picture grey.
const MAX_DRAWN_PINS: usize = 20_000;

fn group(attributes: &str, elements: impl IntoIterator<Item = String>) -> String {
    let lines: String = (elements.into_iter().map(|it| format!("  {it}\n"))).collect();
    match lines.is_empty() {
        true => lines,
        false => format!("<g {attributes}>\n{lines}</g>\n"),
    }
}

fn write(
    Output {
        design,
        placement,
        layout,
        cells,
        pins,
        ..
    }: Output,
) -> String {
    let outline = design.outline * REFINEMENT;
    let io_pins = &Vec::from_iter(pins.iter().map(|it| it.rect.middle()));
    let pads = || {
        design
            .pads
            .iter()
            .map(|pad| pad.position * REFINEMENT)
            .chain(io_pins.iter().copied())
    };
    let boxes = layout.iter().map(|placed| placed.rect);
    let extent = boxes.chain(Rect::around(pads())).fold(outline, Rect::union);
    let scale = SIDE / extent.size().x.max(extent.size().y) as f64;
    let view = &View { extent, scale };
    let [width, height] = view.size(extent).map(|it| it + 2.0 * MARGIN);
    let (width, height) = (width.max(SIDE / 2.0).ceil(), (height + CAPTION).ceil());

    let visible = |rect: Rect| {
        rect.overlap(extent)
            .map(|_| view.rect(rect.intersection(extent)))
    };
    let refined = |&rect: &Rect| visible(rect * REFINEMENT);
    let regions = BTreeSet::from_iter(design.macros.iter().filter_map(|it| it.rules.region));
    let halos = (design.macros.iter().zip(layout)).filter(|(it, _)| it.rules.halo.widest() > 0);
    let halos = halos.flat_map(|(instance, &placed)| {
        let halo = instance
            .rules
            .halo
            .oriented(placed.orientation)
            .map(|it| it * REFINEMENT);
        parts(instance, placed)
            .into_iter()
            .filter_map(move |it| visible(it.padded(halo)))
    });
    let (named, closed): (Vec<_>, Vec<_>) = design
        .areas_to_draw()
        .partition(|it| [AreaKind::Region, AreaKind::Fence].contains(&it.0));
    let regions = regions.iter().chain(named.iter().map(|it| &it.2));
    let pads = pads().map(|pad| view.point(pad));
    let pads = pads.map(|[x, y]| format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="2.5"/>"#));
    let hierarchy = design.drawn_hierarchy().filter(|it| !it.groups.is_empty());
    let layers = [
        group(
            &format!(r##"id="outline" fill="#f7f8fa" stroke="{INK}""##),
            [view.rect(outline)],
        ),
        group(
            r##"id="blockages" fill="#5a667a""##,
            design.blockages.iter().filter_map(refined),
        ),
        group(
            r##"id="keepouts" fill="#5a667a" fill-opacity="0.25""##,
            closed.iter().filter_map(|it| refined(&it.2)),
        ),
        group(
            r#"id="cells" fill-opacity="0.55""#,
            cell_paths(cells, hierarchy.as_ref(), view),
        ),
        group(r##"id="halos" fill="#e69f00" fill-opacity="0.18""##, halos),
        group(
            r#"id="macros" text-anchor="middle""#,
            macros(design, layout, hierarchy.as_ref(), view),
        ),
        group(
            r##"id="regions" fill="none" stroke="#0b62c4" stroke-width="2" stroke-dasharray="8 5""##,
            regions.filter_map(refined),
        ),
        group(
            &format!(
                r#"id="nets" fill="none" stroke="{INK}" stroke-opacity="0.09" pointer-events="none""#
            ),
            nets(design, layout, io_pins, view),
        ),
        group(&format!(r#"id="pads" fill="{INK}""#), pads),
    ];
    let caption = escape(format!(
        "{}: HPWL {}",
        escape_name(&design.name),
        readable(placement.hpwl)
    ));
    format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" fill="{INK}">
<title>{caption}</title>
<rect width="{width}" height="{height}" fill="#ffffff"/>
{}<text x="{MARGIN}" y="{}" font-size="15">{caption}</text>
</svg>
"##,
        layers.concat(),
        height - MARGIN
    )
}

/// Each net as a star from the middle of its box.
fn nets(design: &Design, layout: &[PlacedRect], io_pins: &[Point], view: &View) -> Vec<String> {
    let pin_count = |net: &Net| net.pins.len() + net.pads.len() + net.io_pins.len();
    if design.nets_to_draw().map(pin_count).sum::<usize>() > MAX_DRAWN_PINS {
        return Vec::new();
    }
    let stars = design.nets_to_draw().filter_map(|net| {
        let on_edge = || net.io_pins.iter().map(|pin| io_pins[pin.index()]);
        let ends = || design.net_ends(net, layout, REFINEMENT).chain(on_edge());
        let [x, y] = view.point(Rect::around(ends())?.middle());
        let pins = ends().map(|pin| view.point(pin));
        let rays = pins.map(|[to_x, to_y]| format!("M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}"));
        Some(format!(r#"<path d="{}"/>"#, rays.collect::<String>()))
    });
    stars.collect()
}

fn read(design: &Design, text: &Text) -> Result<Vec<Entry>> {
    let names = escaped_names(design);
    let mut reader = Reader::from_str(&text.content);
    let malformed = |offset: u64, error: quick_xml::Error| {
        let reason = shortened(&error.to_string(), 200);
        let cause = format!("this is not valid SVG: {reason}");
        (text.place(offset as usize)).error(cause, "Write it again with macroplace.")
    };
    let (mut entries, mut depth) = (Vec::new(), 0_usize);
    loop {
        let offset = reader.buffer_position();
        let event = (reader.read_event()).map_err(|it| malformed(reader.error_position(), it))?;
        match &event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof => break,
            _ => {}
        }
        if let Event::Start(element) | Event::Empty(element) = &event {
            let values = data_of(element).map_err(|error| malformed(offset, error))?;
            let mut values = values.each_ref().map(String::as_str);
            // Other drawing programs name their layers with `data-name`.
            if values[1..].iter().any(|value| !value.is_empty()) {
                values[0] = names.original(values[0]);
                entries.push(Entry::parse(values, text.place(offset as usize))?);
            }
        }
    }
    match (depth, entries.is_empty() && !design.macros.is_empty()) {
        (0, false) => Ok(entries),
        (0, true) => Err(text.start().error(
            "this picture does not say where its macros are",
            "Give an SVG that macroplace wrote, with its `data-` attributes.",
        )),
        _ => Err(text.cut_off("the picture")),
    }
}

/// The values of the `data-` attribute for each of [`FIELDS`], empty where there is none.
fn data_of(element: &BytesStart) -> Result<[String; 6], quick_xml::Error> {
    let mut values = [const { String::new() }; 6];
    for attribute in element.attributes() {
        let attribute = attribute?;
        let field = attribute.key.0.strip_prefix("data-");
        if let Some(index) = FIELDS.iter().position(|&it| Some(it) == field) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            value.trim().clone_into(&mut values[index]);
        }
    }
    Ok(values)
}
