//! The candidates of a run whose costs come from outside. Each is committed before it is handed
//! out, and its result before anybody hears of it.

use macroplace_core::{Event, InputError, Trial};
use rusqlite::params;

use super::claim::Claim;
use super::database::{Json, Survives};
use super::{Store, events};
use crate::evaluator::Measurement;

pub struct StoredTrial {
    pub trial: Trial,
    /// The scheduler's id for it.
    pub job: Option<String>,
    /// The number of the event that told of its result, and that result.
    pub told: Option<(u64, Measurement)>,
}

impl Store {
    /// In the order that they were handed out.
    pub fn trials(&self, run: &str) -> Result<Vec<StoredTrial>, InputError> {
        self.database.read(|sql| {
            let query =
                "SELECT trial, job, event, result FROM trials WHERE run = ? ORDER BY number";
            let mut query = sql.prepare(query)?;
            let trials = query.query_map([run], |row| {
                let (Json(trial), job, event, result): (_, _, Option<u64>, Option<Json<_>>) =
                    row.try_into()?;
                let told = event.zip(result.map(|Json(result)| result));
                Ok(StoredTrial { trial, job, told })
            })?;
            trials.collect()
        })
    }
}

impl Claim {
    pub fn add_trials(&self, trials: &[Trial]) -> Result<(), InputError> {
        self.write(Survives::PowerCut, |sql| {
            let mut insert =
                sql.prepare("INSERT INTO trials (run, number, trial) VALUES (?, ?, ?)")?;
            for trial in trials {
                insert.execute(params![self.id, trial.number, Json(trial)])?;
            }
            Ok(())
        })
    }

    pub fn set_job(&self, number: u64, job: &str) -> Result<(), InputError> {
        let update = "UPDATE trials SET job = ? WHERE run = ? AND number = ?";
        self.write(Survives::PowerCut, |sql| {
            sql.execute(update, params![job, self.id, number]).map(drop)
        })
    }

    /// Forgets the jobs of the pending trials, so that their cancellation is not taken for failure.
    pub fn forget_jobs(&self) -> Result<(), InputError> {
        let update = "UPDATE trials SET job = NULL WHERE run = ? AND result IS NULL";
        self.write(Survives::PowerCut, |sql| {
            sql.execute(update, [&self.id]).map(drop)
        })
    }

    /// Commits a trial's result and the event that tells of it, as one.
    pub fn record_result(
        &self,
        number: u64,
        result: &Measurement,
        event: &Event,
    ) -> Result<(), InputError> {
        self.write(Survives::PowerCut, |sql| {
            let event = events::append(sql, &self.id, event)?;
            let update = "UPDATE trials SET result = ?, event = ? WHERE run = ? AND number = ?";
            sql.execute(update, params![Json(result), event, self.id, number])
                .map(drop)
        })
    }
}
