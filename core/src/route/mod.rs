//! The demand for routing, and congestion: a fast estimate by RUDY, and a global router.

mod capacity;
mod congestion;
mod costs;
mod edges;
mod grid;
mod layers;
mod maze;
mod negotiate;
mod pattern;
mod router;
mod rudy;
mod settings;
mod steiner;
mod summed_area;
mod tiling;

pub(crate) use congestion::CongestionModel;
pub use router::Routing;
pub(crate) use rudy::rudy;
pub use settings::RoutingOptions;
pub(crate) use summed_area::CellAreaTable;
pub use tiling::CellMaps;
pub(crate) use tiling::UsageMap;
