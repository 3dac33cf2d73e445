//! A stored run with a built-in objective: replay its batches, then step on.

use macroplace_core::{Event, Host, InputError, Run};

use super::clock::{Clock, StopSwitch};
use crate::store::Claim;

/// Gives the run's last event, or `None` if it was stopped during the replay.
pub fn drive(
    claim: &Claim,
    extension: Option<u64>,
    stop: &StopSwitch,
    observe: &mut impl FnMut(&Event),
) -> Result<Option<Event>, InputError> {
    let clock = Clock::new(claim.run()?.seconds, stop);
    let Some(mut run) = replay(claim, &clock)? else {
        return Ok(None);
    };
    if let Some(budget) = extension {
        run.extend(budget)?;
    }
    claim.begin(extension)?;
    clock.start();
    loop {
        let event = run.step(&clock).expect("a run announces its end");
        if matches!(event, Event::Finished(_) | Event::Failed(_)) {
            return Ok(Some(event));
        }
        claim.record(&event)?;
        observe(&event);
    }
}

fn replay(claim: &Claim, clock: &Clock) -> Result<Option<Run>, InputError> {
    let stored = claim.run()?;
    let mut run = Run::new(claim.design()?, &claim.options()?)?;
    let mut extensions = claim.extensions()?.into_iter().peekable();
    let mut seen = 0;
    loop {
        let batches = claim.store.batches(&stored, seen)?;
        if batches.is_empty() {
            break;
        }
        for (number, batch) in batches {
            while let Some((_, budget)) = extensions.next_if(|&(after, _)| after < number) {
                run.extend(budget)?;
            }
            let replayed = run.replay(&batch, clock);
            if clock.stop_requested() {
                return Ok(None);
            }
            replayed?;
            seen = number;
        }
    }
    extensions.try_for_each(|(_, budget)| run.extend(budget))?;
    Ok(Some(run))
}
