//! The public builder: it records a caller's design, and turns it into a draft as a reader does.

use super::in_code_relations::{RelationSpec, texts, widths};
use super::{Draft, DraftCell, DraftMacro, Node, PinLocation, Pose, ReadOptions, limits};
use crate::design::{Design, Edge};
use crate::error::{InputError, Result};
use crate::geometry::{Orientation, PointF, RectF, Sides};
use crate::source::{Names, Span, Text};

/// Builds a [`Design`] in code, with the same checks and limits as a design read from files.
///
/// Lengths are in any one unit. A point is `[x, y]`, a size `[width, height]`, and a rectangle
/// `[x, y, width, height]` from its lower-left corner. Calls may come in any order, and nothing is
/// checked until [`build`](Self::build). Macros keep their orientation unless a run's
/// [`Options`](crate::Options) allow others.
///
/// ```
/// use macroplace_core::{DesignBuilder, ReadOptions};
///
/// let design = DesignBuilder::new("pair")
///     .add_macro("cpu", [40.0, 30.0])
///     .add_macro("rom", [20.0, 10.0])
///     .add_net("bus", 1.0, [("cpu", [40.0, 15.0]), ("rom", [0.0, 5.0])])
///     .outline([0.0, 0.0, 100.0, 80.0])
///     .build(&ReadOptions::default())?;
/// assert_eq!(design.summary().macro_area, 1400.0);
/// # Ok::<(), macroplace_core::InputError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DesignBuilder {
    name: Text,
    outline: Option<[f64; 4]>,
    blockages: Vec<[f64; 4]>,
    nodes: Vec<(Text, NodeSpec)>,
    rules: Vec<(Text, RuleSpec)>,
    nets: Vec<(Text, NetSpec)>,
    channel: [f64; 2],
    relations: Vec<RelationSpec>,
}

#[derive(Clone, Copy, Debug)]
enum NodeSpec {
    Macro([f64; 2]),
    Cell([f64; 2]),
    Pad([f64; 2]),
}

#[derive(Clone, Copy, Debug)]
enum RuleSpec {
    Fixed([f64; 2], Orientation),
    Halo(f64),
    Region([f64; 4]),
    Edge(Edge),
}

#[derive(Clone, Debug)]
struct NetSpec {
    weight: f64,
    pins: Vec<(Text, [f64; 2])>,
}

impl DesignBuilder {
    /// An empty design called `name`.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            outline: None,
            blockages: Vec::new(),
            nodes: Vec::new(),
            rules: Vec::new(),
            nets: Vec::new(),
            channel: [0.0; 2],
            relations: Vec::new(),
        }
    }

    /// Sets the outline. Without one, an outline with about 15% whitespace is derived.
    pub fn outline(&mut self, rect: [f64; 4]) -> &mut Self {
        self.outline = Some(rect);
        self
    }

    /// Adds an area that only fixed macros may overlap.
    pub fn add_blockage(&mut self, rect: [f64; 4]) -> &mut Self {
        self.blockages.push(rect);
        self
    }

    /// Adds a macro. Each macro, cell and pad needs a name of its own, without spaces.
    pub fn add_macro(&mut self, name: &str, size: [f64; 2]) -> &mut Self {
        self.nodes.push((name.into(), NodeSpec::Macro(size)));
        self
    }

    /// Adds a standard cell.
    pub fn add_cell(&mut self, name: &str, size: [f64; 2]) -> &mut Self {
        self.nodes.push((name.into(), NodeSpec::Cell(size)));
        self
    }

    /// Adds a pad, which is a fixed point.
    pub fn add_pad(&mut self, name: &str, position: [f64; 2]) -> &mut Self {
        self.nodes.push((name.into(), NodeSpec::Pad(position)));
        self
    }

    /// Adds a net that counts `weight` times in the cost. Each pin is the name of a macro, a cell
    /// or a pad, and an offset from its lower-left corner. A pad's offset has to be `[0.0, 0.0]`.
    pub fn add_net<N: AsRef<str>>(
        &mut self,
        name: &str,
        weight: f64,
        pins: impl IntoIterator<Item = (N, [f64; 2])>,
    ) -> &mut Self {
        let own = |(owner, offset): (N, _)| (owner.as_ref().into(), offset);
        let pins = pins.into_iter().map(own).collect();
        self.nets.push((name.into(), NetSpec { weight, pins }));
        self
    }

    /// Fixes the macro called `name` with the lower-left corner of its box at `corner`.
    pub fn fix(&mut self, name: &str, corner: [f64; 2], orientation: Orientation) -> &mut Self {
        self.rules
            .push((name.into(), RuleSpec::Fixed(corner, orientation)));
        self
    }

    /// Keeps a clear space of `width` around the macro called `name`.
    pub fn halo(&mut self, name: &str, width: f64) -> &mut Self {
        self.rules.push((name.into(), RuleSpec::Halo(width)));
        self
    }

    /// Keeps the macro called `name` inside `rect`.
    pub fn region(&mut self, name: &str, rect: [f64; 4]) -> &mut Self {
        self.rules.push((name.into(), RuleSpec::Region(rect)));
        self
    }

    /// Makes the macro called `name` touch an `edge` of the outline, or the margin there.
    pub fn edge(&mut self, name: &str, edge: Edge) -> &mut Self {
        self.rules.push((name.into(), RuleSpec::Edge(edge)));
        self
    }

    /// Keeps each gap between two halos either closed or at least `[x, y]` wide.
    pub fn channel(&mut self, least: [f64; 2]) -> &mut Self {
        self.channel = least;
        self
    }

    /// Puts equal `macros` on one regular grid, which moves as a whole. Its `columns` are searched
    /// if they are left out. A `gap` between their boxes replaces their halos inside the array.
    pub fn add_array<N: AsRef<str>>(
        &mut self,
        macros: impl IntoIterator<Item = N>,
        columns: Option<usize>,
        gap: Option<[f64; 2]>,
    ) -> &mut Self {
        self.relations
            .push(RelationSpec::Array(texts(macros), columns, gap));
        self
    }

    /// Makes `macros` form one connected block, in which each abuts another, halos apart.
    pub fn add_group<N: AsRef<str>>(&mut self, macros: impl IntoIterator<Item = N>) -> &mut Self {
        self.relations.push(RelationSpec::Group(texts(macros)));
        self
    }

    /// Draws the macros of each of the `stages` to those of the next, as `weight` nets would.
    pub fn add_dataflow<N: AsRef<str>>(
        &mut self,
        stages: impl IntoIterator<Item = impl IntoIterator<Item = N>>,
        weight: f64,
    ) -> &mut Self {
        let stages = stages.into_iter().map(texts).collect();
        self.relations.push(RelationSpec::Dataflow(stages, weight));
        self
    }

    /// Checks everything and makes the design. `options` have the same effect as on files.
    pub fn build(&self, options: &ReadOptions) -> Result<Design, InputError> {
        options.validate()?;
        let (mut draft, place) = (Draft::default(), self.name.whole());
        draft.name = valid_name(&self.name, "the design")?.as_str();
        if let Some(outline) = self.outline {
            draft.outline = Some((rectangle(outline, "the outline", place)?, place));
        }
        limits::BLOCKAGES.check(self.blockages.len(), place)?;
        let blockages = (self.blockages.iter()).map(|&it| rectangle(it, "a blockage", place));
        draft.blockages = blockages.collect::<Result<_>>()?;
        let nodes = self.add_nodes(&mut draft)?;
        if !draft.has_instances() {
            let cause = format!("{place} has nothing to place");
            return Err(place.error(cause, "Add a macro or a standard cell."));
        }
        draft.set_halos(options.halo());
        self.add_rules(&nodes, &mut draft)?;
        draft.channel = widths(self.channel, "the channel")?;
        for relation in &self.relations {
            relation.add_to(&mut draft, &nodes, place)?;
        }
        draft.free_macros(&options.free)?;
        self.add_nets(&nodes, &mut draft)?;
        draft.build(options)
    }

    fn add_nodes<'a>(&'a self, draft: &mut Draft<'a>) -> Result<Names<'a, Node>> {
        let remedy = "Give each macro, cell and pad a name of its own.";
        let mut nodes = Names::new("the name", remedy);
        for (name, spec) in &self.nodes {
            let name = valid_name(name, "a macro, a cell or a pad")?;
            let node = match *spec {
                NodeSpec::Macro(given) => {
                    let size = size(given, &format!("macro {name}"), name)?;
                    draft.add_macro(DraftMacro::new(name, name.as_str(), size))
                }
                NodeSpec::Cell(given) => draft.add_cell(DraftCell {
                    name,
                    master: name.as_str(),
                    bounds: RectF::at_origin(size(given, &format!("cell {name}"), name)?),
                    pose: None,
                    is_fixed: false,
                }),
                NodeSpec::Pad(position) => {
                    let position = point(position, format_args!("the position of pad {name}"))?;
                    draft.add_pad(name, PinLocation::At(position), None)
                }
            };
            nodes.insert(name, node?)?;
        }
        Ok(nodes)
    }

    fn add_rules<'a>(&'a self, nodes: &Names<Node>, draft: &mut Draft<'a>) -> Result<()> {
        const REMEDY: &str = "Only a macro can be fixed, or have a halo, a region or an edge.";
        for (name, spec) in &self.rules {
            let name = name.whole();
            let cause = format!("{name} is not a macro");
            let Node::Macro(id) = *nodes.find(name, &cause, REMEDY)? else {
                return Err(name.error(cause, REMEDY));
            };
            let rules = &mut draft.macros[id.index()].rules;
            match *spec {
                RuleSpec::Fixed(corner, orientation) => {
                    let corner = point(corner, format_args!("the position of macro {name}"))?;
                    rules.fixed = Some((Pose::new(corner, orientation), name));
                }
                RuleSpec::Halo(width) if !(width >= 0.0 && limits::is_coordinate(width)) => {
                    let remedy = format!("Give it a width from 0 to {}.", limits::MAX_COORD);
                    return Err(name.error(format!("the halo of {name} cannot be {width}"), remedy));
                }
                RuleSpec::Halo(width) => rules.set_halo(Some(Sides::uniform(width))),
                RuleSpec::Edge(edge) => rules.edges = edge.sides().to_vec(),
                RuleSpec::Region(rect) => {
                    let region = rectangle(rect, &format!("the region of {name}"), name)?;
                    rules.region = Some((region, name));
                }
            }
        }
        Ok(())
    }

    fn add_nets<'a>(&'a self, nodes: &Names<Node>, draft: &mut Draft<'a>) -> Result<()> {
        let mut seen = Names::new("net", "Give each net a name of its own.");
        for (name, NetSpec { weight, pins }) in &self.nets {
            let name = valid_name(name, "a net")?;
            seen.insert(name, ())?;
            let weight = limits::check_weight(*weight, name, name)?;
            let net = draft.add_net(Some(name), weight, name)?;
            for (owner, offset) in pins {
                let owner = owner.whole();
                let cause = format_args!("net {name} has a pin on {owner}, which is unknown");
                let &node = nodes.find(owner, cause, "Add it as a macro, a cell or a pad.")?;
                if matches!(node, Node::Pad(_)) && *offset != [0.0; 2] {
                    let cause = format!("net {name} has a pin with an offset on pad {owner}");
                    return Err(name.error(cause, "A pad is a point: give it the offset [0, 0]."));
                }
                let offset = point(*offset, format_args!("the offset of net {name} on {owner}"))?;
                draft.connect(net, node, offset, owner)?;
            }
        }
        Ok(())
    }
}

/// Refuses what no file could hold as the name of `owner`.
fn valid_name<'a>(name: &'a Text, owner: &str) -> Result<Span<'a>> {
    let (span, text) = (name.whole(), &name.content);
    limits::TEXT.check(text.len() >> 20, name.span(0..0))?;
    if text.is_empty() || text.contains(|it: char| it.is_whitespace() || it.is_control()) {
        let remedy = "Give it a name that is not empty, and has no spaces or control characters.";
        return Err(span.error(format!("{owner} cannot be called `{span}`"), remedy));
    }
    Ok(span)
}

fn point([x, y]: [f64; 2], subject: impl std::fmt::Display) -> Result<PointF> {
    if limits::is_coordinate(x) && limits::is_coordinate(y) {
        return Ok(PointF::new(x, y));
    }
    let cause = format!("{subject} cannot be [{x:?}, {y:?}]");
    let remedy = format!("Give finite numbers within ±{}.", limits::MAX_COORD);
    Err(InputError::new(cause, remedy))
}

fn size(given: [f64; 2], subject: &str, place: Span) -> Result<PointF> {
    let size = point(given, format_args!("the size of {subject}"))?;
    limits::check_area(size, subject, place)
}

fn rectangle([x, y, width, height]: [f64; 4], subject: &str, place: Span) -> Result<RectF> {
    let corner = point([x, y], format_args!("the corner of {subject}"))?;
    Ok(RectF::new(corner, size([width, height], subject, place)?))
}
