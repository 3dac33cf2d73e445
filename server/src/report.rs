//! A verdict as `check --json` prints it and the HTTP API sends it.

use macroplace_core::Verdict;
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct Report {
    legal: bool,
    #[serde(flatten)]
    verdict: Verdict,
}

impl Report {
    pub fn of(verdict: Verdict) -> Self {
        let legal = verdict.is_legal();
        Self { legal, verdict }
    }
}
