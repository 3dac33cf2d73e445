//! The state that the workbench's panes share: the design, the viewport, the macros' poses and the
//! selection.

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_app::Rect;
use macroplace_core::{Drawing, Placement};

use super::animation::animated;
use crate::edit::{Constraints, Violations};
use crate::scene::hierarchy::subtree;
use crate::scene::rects::{bounding_box, contains_point, corners, encloses, inflated, rect_of};
use crate::scene::{self, NetGeometry, Pose, Viewport};
use crate::session::{OpenDesign, Session, Shown};

/// Pixels around the drawing: normally, and for a chip, whose figures and legend take two lines.
const MARGIN: [f64; 2] = [30.0, 46.0];
/// A pointer within this many pixels of a pad or an IO pin is over it.
const PAD_HIT_PIXELS: f64 = 4.0;

/// An item that the pointer can be over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Macro(usize),
    Blockage(usize),
    Pad(usize),
    IoPin(usize),
    /// One of the drawing's areas.
    Area(usize),
}

#[derive(Clone, Default, PartialEq)]
pub struct Selection {
    pub macros: Vec<usize>,
    pub blockage: Option<usize>,
    /// The module of the hierarchy that the macros were selected by.
    pub module: Option<usize>,
}

/// What a drag does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Move,
    Pan,
    Blockage,
    Region,
}

#[derive(Clone, Copy)]
pub struct FloorplanState {
    pub session: Session,
    pub design: StoredValue<Arc<OpenDesign>>,
    /// For each macro, its nets and its colour.
    pub nets_on: StoredValue<Vec<Vec<usize>>>,
    pub colours: StoredValue<Vec<usize>>,
    pub viewport: Memo<Viewport>,
    pub shown: Memo<Shown>,
    /// The macros' poses in the shown placement, and their animated poses on the way there.
    pub target: Memo<Vec<Pose>>,
    pub poses: Signal<Vec<Pose>>,
    pub cells: Memo<Option<Arc<Placement>>>,
    /// The placement that supplies the cells and the IO pins for the nets.
    pub surroundings: Memo<Option<Arc<Placement>>>,
    pub constraints: Memo<Constraints>,
    /// `None` for a run's placement that is legal under unedited constraints.
    pub violations: Memo<Option<Violations>>,
    pub hovered: RwSignal<Option<Item>>,
    pub selection: RwSignal<Selection>,
    /// The module of that selection.
    pub module: Memo<Option<usize>>,
    pub tool: RwSignal<Tool>,
    /// The macros that the search has found.
    pub found: RwSignal<Vec<usize>>,
    /// Why the last action did nothing.
    pub hint: RwSignal<Option<&'static str>>,
}

impl FloorplanState {
    pub fn new(open: Arc<OpenDesign>, session: Session, pixels: ReadSignal<[f64; 2]>) -> Self {
        let design = StoredValue::new(open.clone());
        let unplaced = Pose::all_unplaced(&open.drawing);
        let count = unplaced.len();
        // The session may switch to another design just before this state is dropped.
        let shown = Memo::new(move |_| {
            let fits = |it: &Shown| it.poses().is_none_or(|poses| poses.len() == count);
            Some(session.shown()).filter(fits).unwrap_or(Shown::Nothing)
        });
        let own_constraints = StoredValue::new(Constraints::of(&open.drawing));
        let constraints = Memo::new(move |_| {
            let constraints = session.edits.read().present.constraints.clone();
            if constraints.macros.len() == count {
                constraints
            } else {
                own_constraints.get_value()
            }
        });
        let target = Memo::new(move |_| shown.read().poses().unwrap_or_else(|| unplaced.clone()));
        let by_hand =
            move || matches!(&*shown.read(), Shown::Edited(it) if it.legalization.is_none());
        let checker = Memo::new(move |_| {
            constraints
                .read()
                .applied_to(design.read_value().checker.clone())
        });
        let violations = Memo::new(move |_| {
            let find = || {
                Violations::find(
                    &design.read_value().drawing,
                    &checker.read(),
                    &target.read(),
                )
            };
            let is_unedited = || *constraints.read() == *own_constraints.read_value();
            match *shown.read() {
                Shown::Nothing => None,
                // A run of an earlier version may break a rule that was not known then.
                Shown::Best(_) if is_unedited() => Some(find()).filter(|it| it.summary().is_some()),
                Shown::Earlier(..) if is_unedited() => None,
                _ => Some(find()),
            }
        });
        session.follow_io_pins(open.clone(), shown);
        let camera = session.camera;
        let margin = MARGIN[usize::from(open.has_cells())];
        let fitted = Memo::new(move |_| {
            Viewport::of_design(&design.read_value().drawing, pixels.get(), margin)
        });
        let hint = RwSignal::default();
        Effect::watch(
            move || session.edits.track(),
            move |(), _, _| hint.set(None),
            false,
        );
        let selection = RwSignal::<Selection>::default();
        Self {
            session,
            design,
            nets_on: StoredValue::new(NetGeometry::index(&open.drawing)),
            colours: StoredValue::new(scene::macro_colours(&open.drawing)),
            viewport: Memo::new(move |_| {
                camera
                    .get()
                    .map_or(fitted.get(), |it| fitted.get().through(it))
            }),
            shown,
            target,
            poses: animated(target, by_hand),
            cells: Memo::new(move |_| shown.read().cells()),
            surroundings: Memo::new(move |_| {
                session.surroundings(&shown.read(), &design.read_value().drawing)
            }),
            constraints,
            violations,
            hovered: RwSignal::default(),
            selection,
            module: Memo::new(move |_| selection.read().module),
            tool: RwSignal::default(),
            found: RwSignal::default(),
            hint,
        }
    }

    pub fn with_drawing<T>(self, read: impl FnOnce(&Drawing) -> T) -> T {
        read(&self.design.read_value().drawing)
    }

    /// Calls `read` with the nets' geometry for the macros at `poses`.
    pub fn with_net_geometry<T>(self, poses: &[Pose], read: impl FnOnce(NetGeometry) -> T) -> T {
        let (design, surroundings) = (self.design.read_value(), self.surroundings.read());
        read(NetGeometry {
            drawing: &design.drawing,
            poses,
            surroundings: surroundings.as_deref(),
        })
    }

    pub fn is_placed(self) -> bool {
        !matches!(*self.shown.read(), Shown::Nothing)
    }

    /// The macros whose nets are highlighted: the one under the pointer, or else the selected ones.
    /// A module has too many nets for that.
    pub fn highlighted(self) -> Vec<usize> {
        match self.hovered.get() {
            Some(Item::Macro(index)) => vec![index],
            _ if self.module.read().is_some() => Vec::new(),
            _ => self.selection.read().macros.clone(),
        }
    }

    /// The item at a pixel. Macros come first, and the smallest wins, so that none is hidden by
    /// another.
    pub fn item_at(self, pixel: [f64; 2]) -> Option<Item> {
        let (viewport, poses) = (self.viewport.get(), self.poses.read());
        let point = viewport.locate(pixel);
        let area = |index: &usize| poses[*index].rect[2] * poses[*index].rect[3];
        let drawing = &self.design.read_value().drawing;
        let under = (0..poses.len()).filter(|&index| {
            (poses[index].parts(&drawing.macros[index])).any(|part| contains_point(part, point))
        });
        let near = inflated(
            [point[0], point[1], 0.0, 0.0],
            PAD_HIT_PIXELS / viewport.scale,
        );
        let pad = || (drawing.pads.iter()).position(|it| contains_point(near, [it.x, it.y]));
        let io_pin = || {
            (self.surroundings.get()?.pins.iter()).position(|it| contains_point(near, [it.x, it.y]))
        };
        let ruled =
            || (drawing.areas.iter()).position(|it| contains_point(rect_of(&it.bounds), point));
        let blockage = || {
            self.constraints
                .read()
                .blockages
                .iter()
                .rposition(|&it| contains_point(it, point))
        };
        (under
            .min_by(|a, b| area(a).total_cmp(&area(b)))
            .map(Item::Macro))
        .or_else(|| pad().map(Item::Pad))
        .or_else(|| io_pin().map(Item::IoPin))
        .or_else(|| blockage().map(Item::Blockage))
        .or_else(|| ruled().map(Item::Area))
    }

    pub fn select_macros(self, macros: Vec<usize>) {
        self.hint.set(None);
        self.selection.set(Selection {
            macros,
            ..Selection::default()
        });
    }

    /// Selects a module with its macros. To select the design itself is to select nothing.
    pub fn select_module(self, module: usize) {
        let design = self.design.read_value();
        let Some(hierarchy) = design.drawing.hierarchy.as_ref().filter(|_| module > 0) else {
            return self.select_macros(Vec::new());
        };
        let (modules, homes) = (subtree(hierarchy, module), &hierarchy.macro_modules);
        self.select_macros(
            (0..homes.len())
                .filter(|&it| modules.contains(&homes[it]))
                .collect(),
        );
        self.selection.write().module = Some(module);
    }

    /// The group that the selected module is, if it is one.
    pub fn selected_group(self) -> Option<usize> {
        let module = self.module.get()?;
        self.with_drawing(|it| {
            it.hierarchy
                .as_ref()?
                .groups
                .iter()
                .position(|&it| it == module)
        })
    }

    /// Adds the macros that lie wholly in `rect` to the selection.
    pub fn select_within(self, rect: Rect) {
        let mut macros = self.selection.get().macros;
        for (index, pose) in self.target.read().iter().enumerate() {
            if encloses(rect, pose.rect) && !macros.contains(&index) {
                macros.push(index);
            }
        }
        self.select_macros(macros);
    }

    pub fn select_blockage(self, index: usize) {
        self.selection.set(Selection {
            blockage: Some(index),
            ..Selection::default()
        });
    }

    /// Selects the macro or the blockage after the selected one, or the one before.
    pub fn select_next(self, forward: bool) {
        let (selection, macros) = (self.selection.get(), self.target.read().len());
        let count = macros + self.constraints.read().blockages.len();
        let present =
            (selection.macros.last().copied()).or(selection.blockage.map(|it| macros + it));
        let next = match (present, forward) {
            _ if count == 0 => return,
            (None, true) => 0,
            (None, false) => count - 1,
            (Some(index), true) => (index + 1) % count,
            (Some(index), false) => (index + count - 1) % count,
        };
        self.hovered.set(None);
        match next.checked_sub(macros) {
            Some(blockage) => self.select_blockage(blockage),
            None => self.select_macros(vec![next]),
        }
    }

    /// Zooms by `factor`, and brings what is at the pixel `from` to the pixel `to`.
    pub fn move_camera(self, from: [f64; 2], to: [f64; 2], factor: f64) {
        self.session
            .camera
            .set(Some(self.viewport.get().moved(from, to, factor)));
    }

    pub fn fit(self) {
        self.session.camera.set(None);
    }

    pub fn zoom(self, factor: f64) {
        let middle = self.viewport.get().middle();
        self.move_camera(middle, middle, factor);
    }

    /// Selects these macros, and brings them into view.
    pub fn reveal(self, macros: Vec<usize>) {
        let bounds = bounding_box(
            macros
                .iter()
                .flat_map(|&it| corners(self.target.read()[it].rect)),
        );
        let camera = bounds.map(|bounds| self.viewport.get().framing(bounds));
        self.session
            .camera
            .set(camera.filter(|&it| self.viewport.get().through(it).zoom() > 1.0));
        self.select_macros(macros);
    }
}
