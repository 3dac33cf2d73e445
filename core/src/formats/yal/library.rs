//! The modules of all files by name, and what an instance needs of one: its box and its pins in
//! the order that signals bind to them. A module that nothing uses is never examined.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::syntax::{Duty, Instance, Module, Role, Terminal};
use crate::design::MacroKind;
use crate::error::InputError;
use crate::formats::draft::{Bounds, Real, Site};
use crate::formats::source::Span;
use crate::formats::wording::{Assumptions, repeated, with_guess};

pub(super) struct Library<'m, 'a> {
    modules: HashMap<&'a str, &'m Module<'a>>,
    masters: HashMap<&'a str, Master>,
}

pub(super) struct Master {
    pub kind: MacroKind,
    pub bounds: Bounds,
    pub pins: Vec<MasterPin>,
}

/// All that bears one pin name.
#[derive(Default)]
pub(super) struct MasterPin {
    /// From the lower-left corner.
    pub offsets: Vec<Real>,
    pub is_power: bool,
}

impl<'m, 'a> Library<'m, 'a> {
    pub fn new(all: &'m [Module<'a>]) -> Result<Self, InputError> {
        let mut modules = HashMap::new();
        for module in all {
            if let Some(first) = modules.insert(module.name.as_str(), module) {
                let subject = format!("module {}", module.name);
                let remedy = "Rename or remove one, and give each file only once.";
                return Err(repeated(&subject, first.name, module.name, remedy));
            }
        }
        Ok(Self {
            modules,
            masters: HashMap::new(),
        })
    }

    /// The master of an instance that has been admitted.
    pub fn master_of(&self, instance: &Instance) -> &Master {
        &self.masters[instance.module.as_str()]
    }

    /// Examines the module of `instance`, unless that has been done.
    pub fn admit(
        &mut self,
        instance: &Instance<'a>,
        assumptions: &mut Assumptions,
    ) -> Result<(), InputError> {
        let (name, wanted) = (instance.name, instance.module);
        let vacancy = match self.masters.entry(wanted.as_str()) {
            Entry::Occupied(_) => return Ok(()),
            Entry::Vacant(vacancy) => vacancy,
        };
        let Some(module) = self.modules.get(wanted.as_str()) else {
            let remedy = "Add the library file that defines it, or correct the name.";
            return Err(wanted.error(
                format!("instance {name} is of the unknown module {wanted}"),
                with_guess(wanted.as_str(), self.modules.keys().copied(), remedy),
            ));
        };
        let Role::Master(kind) = module.role else {
            return Err(wanted.error(
                format!("instance {name} is of module {wanted}, which is the parent itself"),
                "Name a module of another TYPE.",
            ));
        };
        vacancy.insert(Master::new(module, kind, assumptions)?);
        Ok(())
    }
}

impl Master {
    fn new(
        module: &Module,
        kind: MacroKind,
        assumptions: &mut Assumptions,
    ) -> Result<Self, InputError> {
        let name = module.name;
        let remedy = "List its corners, as in `DIMENSIONS 0 0 40 0 40 30 0 30;`.";
        let Some(shape) = module.shape else {
            return Err(name.error(format!("module {name} has no size"), remedy));
        };
        let (bounds, size) = (shape.bounds, shape.bounds.size());
        if size.x == 0.0 || size.y == 0.0 {
            let cause = format!("module {name} has no area: it is {} × {}", size.x, size.y);
            return Err(shape.place.error(cause, remedy));
        }
        if !shape.is_rectangle {
            let statement = "Modules that are not rectangles are placed by their bounding boxes";
            assumptions.note_case(statement, name);
        }
        if !module.contents.instances.is_empty() {
            let statement = "Modules with a NETWORK of their own are placed whole";
            assumptions.note_case(statement, name);
        }
        let mut pins = Vec::new();
        let mut order = HashMap::new();
        let terminals = module.contents.terminals.iter();
        for terminal in terminals.filter(|it| it.duty != Duty::Feedthrough) {
            let index = *order.entry(terminal.name.as_str()).or_insert_with(|| {
                pins.push(MasterPin::default());
                pins.len() - 1
            });
            let pin = &mut pins[index];
            pin.offsets
                .push(locate(terminal, name, bounds, assumptions) - bounds.low);
            pin.is_power |= terminal.duty == Duty::Power;
        }
        Ok(Self { kind, bounds, pins })
    }
}

/// Where a pin is, in its module's coordinates.
fn locate(pin: &Terminal, module: Span, bounds: Bounds, assumptions: &mut Assumptions) -> Real {
    let centre = Real::from_fn(|axis| bounds.between(axis, 0.5));
    let mut note = |statement| {
        assumptions.note_case(statement, format_args!("{} of {module}", pin.name));
    };
    let position = match pin.site {
        Site::At(position) => position,
        Site::Along(side, along) => bounds.on_side(side, along),
        Site::Somewhere(side) => {
            note("Pins with only a side are put in the middle of it");
            bounds.on_side(side, centre[side.axis()])
        }
        Site::Anywhere => {
            note("Pins without a position are put at their module's centre");
            centre
        }
    };
    if !bounds.contains(position) {
        note("Pins that lie outside their module are left there");
    }
    position
}
