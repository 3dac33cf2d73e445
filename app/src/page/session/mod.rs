//! The page's state and all actions on it. Views read its signals and call its methods, and never
//! call a backend directly.

mod address;
mod connection;
mod design;
mod editing;
mod history;
mod io_pins;
mod launch;
mod placements;
mod routing;
mod run;
mod shown;
mod state;
mod task;
mod unsaved_edits;

pub use routing::Routed;
pub use run::{Phase, Run};
pub use shown::Shown;
pub use state::{Activity, Connection, Cursor, OpenDesign, Problem, Screen, Session, StartFile};
pub use task::{Task, next_frame};

/// Creates a session that opens the page's address and polls its host.
pub fn begin() -> Session {
    let session = Session::default();
    session.prefetch_engine();
    session.watch_connection();
    session.guard_leaving();
    session.follow_address();
    session
}
