//! Whose turn it is.

use crate::{
    rules::claims::{Claim, State},
    values::{Instant, coded_enum},
};

coded_enum! {
    /// Who must act next.
    Party {
        Qse = "qse", "QSE";
        Ercot = "ercot", "ERCOT";
        Nobody = "nobody", "Nobody";
    }
}

impl Party {
    /// A lapsed claim is nobody's debt: it waits for a validator to reject or extend it.
    pub fn in_state(state: State) -> Self {
        match state {
            _ if State::WITH_ERCOT.contains(&state) => Self::Ercot,
            _ if state.is_open() => Self::Qse,
            _ => Self::Nobody,
        }
    }

    /// In house, ERCOT cannot act on what has not been sent to it.
    pub fn to_act(claim: &dyn Claim, now: Instant) -> Self {
        match claim.state(now) {
            State::Lapsed if !claim.has_gone() => Self::Nobody,
            State::Filed | State::InReview if claim.awaits_sending() => Self::Qse,
            state => Self::in_state(state),
        }
    }
}
