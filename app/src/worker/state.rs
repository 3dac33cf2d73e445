//! The worker's design, and the handling of requests on it.

use std::sync::Arc;
use std::time::Duration;

use macroplace_app::{CheckedPlacement, Description, Rect, Reply, Request, version_mismatch};
use macroplace_core::{
    Design, Host, InputError, Options, Orientation, Placement, ReadOptions, RoutingOptions, Run,
    SourceFile, find_constraints, is_partial_placement, legalize, read_design, read_placement,
    write_placement_with,
};
use serde_json::json;
use wasm_bindgen::JsCast;
use web_sys::{Performance, WorkerGlobalScope};

use crate::constraints::ConstraintsFile;

/// Legalizing is usually instant, but it would keep searching if nothing fits.
const LEGALIZE_TIME_LIMIT: Duration = Duration::from_secs(20);

pub struct WorkerState {
    design: Arc<Design>,
    /// The index and the text of the constraints file.
    constraints: Option<(usize, String)>,
}

impl WorkerState {
    pub fn open(files: &[SourceFile], options: &ReadOptions) -> Result<Self, InputError> {
        Ok(Self {
            design: read_design(files, options)?.into(),
            constraints: find_constraints(files),
        })
    }

    pub fn handle(
        &self,
        request: Request,
        files: &[SourceFile],
        send: fn(Reply),
    ) -> Result<(), InputError> {
        let design = &*self.design;
        send(match request {
            Request::Open(_) => return Err(version_mismatch()),
            Request::Describe => Reply::Described(self.describe()?.into()),
            Request::Run(options) => return self.run(&options, send),
            Request::Check => {
                let file = files.first().ok_or_else(version_mismatch)?;
                let placement = read_placement(design, file)?;
                let verdict = design.check(&placement);
                Reply::Checked(CheckedPlacement { placement, verdict }.into())
            }
            Request::IsPartial => {
                let file = files.first().ok_or_else(version_mismatch)?;
                Reply::IsPartial(is_partial_placement(design, file))
            }
            Request::CompletePins(placement) => Reply::Placed(self.completed(*placement).into()),
            Request::PlacementOfEvaluation(evaluation) => {
                Reply::Placed(design.placement_of(&evaluation)?.into())
            }
            Request::PlacementOfPoses(poses, cells_from) => {
                Reply::Placed(self.placement_of_poses(poses, cells_from)?.into())
            }
            Request::Legalize(placement) => {
                let legal = legalize(design, &placement, &Stopwatch::until(LEGALIZE_TIME_LIMIT));
                Reply::Placed((legal.map_err(|it| InputError::new(it.message, ""))?).into())
            }
            Request::CellMaps(placement) => Reply::CellMaps(design.cell_maps(&placement)),
            Request::Route(placement, capacity) => {
                let options = RoutingOptions::default().with_capacity(capacity)?;
                Reply::Routed(design.route(&placement, &options, &Stopwatch::until(Duration::MAX)))
            }
            Request::EditConstraints(edits) => {
                let mut constraints = self.constraints()?;
                edits.into_iter().for_each(|it| constraints.apply(it));
                Reply::Written(constraints.to_string().into())
            }
            Request::Write(placement, format, options) => {
                Reply::Written(write_placement_with(design, &placement, format, &options)?)
            }
        });
        Ok(())
    }

    fn constraints(&self) -> Result<ConstraintsFile, InputError> {
        ConstraintsFile::parse(self.constraints.as_ref().map_or("", |(_, text)| text))
    }

    fn describe(&self) -> Result<Description, InputError> {
        Ok(Description {
            summary: self.design.summary(),
            drawing: self.design.drawing(),
            checker: self.design.checker(),
            has_routing_layers: self.design.has_routing_layers(),
            constraints_file: self.constraints.as_ref().map(|&(index, _)| index),
            removable: self.constraints()?.removable(),
        })
    }

    fn placement_of_poses(
        &self,
        poses: Vec<(Rect, Orientation)>,
        cells_from: Option<Box<Placement>>,
    ) -> Result<Placement, InputError> {
        let (boxes, orientations): (Vec<_>, Vec<_>) = poses.into_iter().unzip();
        let evaluation =
            json!({ "number": 0, "cost": 0, "boxes": boxes, "orientations": orientations });
        let evaluation = serde_json::from_value(evaluation).map_err(|_| version_mismatch())?;
        let mut placement = self.design.placement_of(&evaluation)?;
        placement.cells = cells_from.map(|other| other.cells).unwrap_or_default();
        // They were assigned without the cells.
        placement.pins.clear();
        Ok(self.completed(placement))
    }

    fn completed(&self, mut placement: Placement) -> Placement {
        placement.pins = self.design.io_pins_of(&placement);
        let verdict = self.design.check(&placement);
        if let Some(measured) = verdict.hpwl.zip(verdict.cost) {
            (placement.hpwl, placement.cost) = measured;
        }
        placement
    }

    fn run(&self, options: &Options, send: fn(Reply)) -> Result<(), InputError> {
        let mut run = Run::new(self.design.clone(), options)?;
        send(Reply::Started(run.budget()));
        let host = Stopwatch::until(Duration::MAX);
        while let Some(event) = run.step(&host) {
            send(Reply::Event(event));
        }
        Ok(())
    }
}

struct Stopwatch {
    started: Duration,
    limit: Duration,
}

impl Stopwatch {
    fn until(limit: Duration) -> Self {
        let started = now();
        Self { started, limit }
    }
}

impl Host for Stopwatch {
    fn elapsed(&self) -> Duration {
        now().saturating_sub(self.started)
    }

    fn stop_requested(&self) -> bool {
        self.limit < Duration::MAX && self.elapsed() >= self.limit
    }
}

/// The time since the worker started.
fn now() -> Duration {
    thread_local! {
        static CLOCK: Performance = (js_sys::global().unchecked_into::<WorkerGlobalScope>())
            .performance()
            .expect("workers have a clock");
    }
    Duration::from_secs_f64(CLOCK.with(Performance::now) / 1000.0)
}
