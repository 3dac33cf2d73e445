//! Refuses an outline that plainly cannot hold the macros, with the numbers that show it.

use super::outline::Source;
use crate::design::Design;
use crate::error::InputError;
use crate::formats::draft::Draft;
use crate::geometry::Size;

/// Checks that each macro fits the outline, and that their total area does.
pub(super) fn check(design: &Design, draft: &Draft, source: Source) -> Result<(), InputError> {
    let room = design.outline.size();
    let shown = |size: Size| {
        let size = size.map(|length| design.units.to_design(length));
        format!("{} × {}", size.x, size.y)
    };
    let remedy = match source {
        Source::Whitespace => {
            "Set more whitespace (--whitespace PERCENT), or the outline's size (--outline WxH)."
        }
        Source::Own(_) | Source::Size | Source::Derived => {
            "Set a larger outline (--outline WxH), or set the whitespace instead to have one \
             made (--whitespace PERCENT)."
        }
    };
    for (instance, drafted) in design.macros.iter().zip(&draft.macros) {
        if instance.size.x > room.x || instance.size.y > room.y {
            let (name, size, room) = (drafted.name, shown(instance.size), shown(room));
            let cause = format!("macro {name} is {size}, which does not fit the outline of {room}");
            return Err(name.error(cause, remedy));
        }
    }
    // Exact, because a design may fill its outline to the last unit.
    let area = |size: Size| i128::from(size.x) * i128::from(size.y);
    let needed: i128 = design.macros.iter().map(|it| area(it.size)).sum();
    if needed <= area(room) {
        return Ok(());
    }
    let in_design = |area: i128| area as f64 / (design.units.per_unit as f64).powi(2);
    let cause = format!(
        "the macros have an area of {}, but the outline of {} has only {}",
        in_design(needed),
        shown(room),
        in_design(area(room))
    );
    Err(match source {
        Source::Own(place) => place.error(cause, remedy),
        _ => InputError::new(cause, remedy),
    })
}
