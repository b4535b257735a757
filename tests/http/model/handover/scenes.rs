//! Sequences that the dice seldom throw, under the same checks as the seeded rounds.

use super::{
    action::{
        Action::{self, Decide, EnterCosts, Represent, Submit},
        Move, Verdict,
    },
    marks::Mark,
    model::Outcome,
    play::Play,
    terms::{
        Book, ClaimId, Instant,
        Qse::{Alpha, Bravo},
        at,
    },
};

fn perform(steps: &[(Instant, Action)]) {
    let mut play = Play::new(at(0, -6));
    for &(now, action) in steps {
        play.wait_until(now);
        assert!(matches!(play.act(action), Outcome::Changed(_)));
    }
    play.finish();
}

#[test]
fn an_undated_move_on_the_day_of_registration_takes_the_costs_along() {
    perform(&[(at(0, -5), EnterCosts(-1, Mark(1))), (at(0, -4), Represent(Move::Undated, Bravo))]);
}

#[test]
fn an_undated_move_on_a_later_day_leaves_the_first_qse_its_past_and_its_costs() {
    perform(&[(at(0, -5), EnterCosts(-1, Mark(1))), (at(1, 9), Represent(Move::Undated, Bravo))]);
}

/// Hour 1 has begun by then, so its cap stays with the earlier costs, which the new QSE may therefore read.
#[test]
fn costs_corrected_on_the_stroke_of_midnight_leave_a_new_qse_the_first_hours_cap() {
    perform(&[
        (at(0, -5), EnterCosts(-1, Mark(1))),
        (at(0, -4), Represent(Move::From(0), Bravo)),
        (at(0, 0), EnterCosts(0, Mark(2))),
    ]);
}

/// The costs reach back before the corrected tenure, and so does their loss.
#[test]
fn a_correction_takes_back_dated_costs_out_of_the_mistaken_qses_earlier_case() {
    perform(&[
        (at(0, -5), Represent(Move::From(0), Bravo)),
        (at(0, -4), Submit(Book { qse: Bravo, day: 0 }, 15, Mark(1))),
        (at(0, -3), Represent(Move::From(0), Alpha)),
        (at(1, 8), Decide(ClaimId::Case(1), Verdict::Rejected, Mark(2))),
        (at(1, 9), Represent(Move::From(1), Bravo)),
        (at(1, 10), EnterCosts(0, Mark(3))),
        (at(1, 11), Represent(Move::Correction(1), Alpha)),
    ]);
}
