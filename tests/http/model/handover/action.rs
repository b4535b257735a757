//! What a step can do.

use rust_decimal::Decimal;

use super::{
    marks::Mark,
    model::Model,
    terms::{Book, ClaimId, Day, Hour, Qse, Validator},
};

#[derive(Debug, Clone, Copy)]
pub enum Action {
    Represent(Move, Qse),
    TakeBack(Day),
    SetFip(Day, Decimal),
    EnterCosts(Day, Mark),
    SetRulebook(Rulebook),
    SetStanding(Standing),
    MoveUser(Qse),

    Submit(Book, Hour, Mark),
    Withdraw(ClaimId, Hour),
    Offer(Book, Hour, Mark),
    SaveLedger(Book, Mark),
    File(Qse, Mark),
    Upload(ClaimId, Mark),
    Attest(ClaimId, Mark),
    /// To the request with this number.
    Answer(ClaimId, usize, Mark),

    Assign(ClaimId, Validator),
    Ask(ClaimId, Mark),
    Decide(ClaimId, Verdict, Mark),
    Reopen(ClaimId, Mark),
    ApproveFiling(ClaimId, Day, Mark),
}

#[derive(Debug, Clone, Copy)]
pub enum Move {
    From(Day),
    Undated,
    Correction(Day),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rulebook {
    Nprr847,
    Current,
}

/// Of the validator who comes and goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Validator,
    Monitor,
    Deactivated,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Approved,
    Rejected,
}

impl Action {
    /// Whether sending it twice is the same as sending it once.
    pub fn is_repeatable(self) -> bool {
        !matches!(self, Self::Ask(..) | Self::Answer(..) | Self::File(..))
    }

    /// The QSE that takes the action, if one does.
    pub fn author(self, model: &Model) -> Option<Qse> {
        match self {
            Self::Submit(book, ..) | Self::Offer(book, ..) | Self::SaveLedger(book, _) => Some(book.qse),
            Self::File(qse, _) => Some(qse),
            Self::Withdraw(id, _) | Self::Upload(id, _) | Self::Attest(id, _) | Self::Answer(id, ..) => {
                Some(model.claims[&id].qse)
            }
            _ => None,
        }
    }

    /// Its mark, and the QSE that enters it or is told it. For an administrator's costs, see [`Model::may_read`].
    pub fn secret(self, model: &Model) -> Option<(Mark, Qse)> {
        match self {
            Self::Submit(book, _, mark) | Self::Offer(book, _, mark) | Self::SaveLedger(book, mark) => {
                Some((mark, book.qse))
            }
            Self::File(qse, mark) => Some((mark, qse)),
            Self::Upload(id, mark)
            | Self::Attest(id, mark)
            | Self::Answer(id, _, mark)
            | Self::Ask(id, mark)
            | Self::Decide(id, _, mark)
            | Self::Reopen(id, mark)
            | Self::ApproveFiling(id, _, mark) => Some((mark, model.claims[&id].qse)),
            _ => None,
        }
    }
}
