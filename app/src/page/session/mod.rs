//! The page's state and all that the user can do to it. Views read its signals and call its
//! methods; none of them talks to a back end.

mod address;
mod design;
mod history;
mod keeping;
mod launch;
mod link;
mod placements;
mod run;
mod showing;
mod state;
mod steering;
mod task;

pub use run::{Phase, Run};
pub use showing::Subject;
pub use state::{Cursor, Link, OpenDesign, Problem, Session, Stage, StartFile};
pub use task::{Task, next_frame};

/// A session that shows what the page's address names, and keeps in touch with its host.
pub fn begin() -> Session {
    let session = Session::default();
    session.watch_link();
    session.guard_leaving();
    session.follow_address();
    session
}
