//! A digest's subject, which says what happened.

use itertools::Itertools;

use super::{
    Topic,
    digest::{Mention, News, Tally},
    figures::clipped,
};
use crate::{rules::claims::ClaimKind, values::counted};

/// In characters.
const LONGEST: usize = 110;

/// How a topic's heading becomes a headline.
enum Form {
    /// It is what became of a claim: "35 cases approved".
    Outcome,
    /// It is an event: "Prices withdrawn for GT3 on Jan 14".
    Event,
    /// It only names a field, so the news must speak for itself.
    Field,
}

fn form(topic: Topic) -> Form {
    use Topic::*;
    match topic {
        Lapse | Ready | Rejection | Denial | Return | GrantWithExceptions | PartApproval | Approval | Grant
        | Reopening | Assignment | Filed => Form::Outcome,
        Suspension | Miss | Refusal | Request | Reminder | FuelPrices | Undercut | Extension | Reinstatement
        | Answer | Monitor | Withdrawal | Receipt => Form::Event,
        Representation | Costs | CapacityFactors | Commitment | Recovery | Rmr | Contract | Mitigation | Statement
        | Decision | Response => Form::Field,
    }
}

/// The first `headlines` that fit, and a count of the rest.
pub fn join(headlines: Vec<String>) -> String {
    let with = |shown: usize| {
        let rest = Some(headlines.len() - shown).filter(|&rest| rest > 0).map(|rest| format!("; and {rest} more"));
        (headlines.iter().take(shown).join("; "), rest.unwrap_or_default())
    };
    let fits = |(shown, rest): &(String, String)| shown.chars().count() + rest.len() <= LONGEST;
    let (shown, rest) =
        (1..=headlines.len()).map(with).take_while(fits).last().unwrap_or_else(|| with(headlines.len().min(1)));
    clipped(&shown, LONGEST - rest.len()) + &rest
}

/// One for each kind of claim in the topic's `news`, which is in order, and one for all else.
pub fn of(topic: Topic, news: &[News], in_house: bool) -> Vec<String> {
    let (heading, kind) = (topic.heading(in_house), |it: &News| it.mention().map(|claim| claim.kind));
    let headline = |news: &[News]| {
        let claims = news.iter().filter_map(News::mention).dedup().collect_vec();
        let tallies = news.iter().filter_map(News::tally).collect_vec();
        let sentence = news.iter().map(|it| first_sentence(&it.text)).all_equal_value().ok();
        match (form(topic), &*claims, sentence) {
            _ if !tallies.is_empty() => of_receipts(&tallies, in_house),
            (Form::Outcome, [only], _) => format!("{} {}: {}", only.name(), heading.to_lowercase(), only.in_short),
            (Form::Outcome, [_, ..], _) => format!("{} {}", named(&claims), heading.to_lowercase()),
            (Form::Field, [], Some(sentence)) => sentence.to_owned(),
            (Form::Field, [only], Some(sentence)) => format!("{}, {}: {sentence}", only.name(), only.in_short),
            (Form::Field, _, Some(sentence)) => format!("{}: {sentence}", named(&claims)),
            (_, [_, ..], _) => format!("{heading} for {}", named(&claims)),
            (_, [], _) if news.len() > 1 => format!("{heading} ({})", news.len()),
            (_, [], _) => heading.to_owned(),
        }
    };
    news.chunk_by(|a, b| kind(a) == kind(b)).map(headline).collect()
}

fn first_sentence(text: &str) -> &str {
    let line = text.lines().next().unwrap_or_default();
    line.split(". ").next().unwrap_or_default().trim_end_matches('.')
}

/// "GT3 on Jan 14", or "35 cases".
fn named(claims: &[&Mention]) -> String {
    match claims {
        [] => String::new(),
        [only] => only.in_short.clone(),
        [first, ..] => several(first.kind, claims.len()),
    }
}

pub fn several(kind: ClaimKind, count: usize) -> String {
    let noun = match kind {
        ClaimKind::Case => "case",
        ClaimKind::Filing => "cost filing",
        ClaimKind::Dispute => "dispute",
        ClaimKind::RmrFiling => "RMR filing",
    };
    counted(count, noun)
}

/// "1 price refused and 23 accepted for GT3 on Jan 14 (receipt 7)"
fn of_receipts(tallies: &[&Tally], in_house: bool) -> String {
    let (taken, left) = if in_house { ("recorded", "not recorded") } else { ("accepted", "refused") };
    let total = |part: fn(&Tally) -> usize| tallies.iter().map(|it| part(it)).sum::<usize>();
    let outcome = match (total(|it| it.refused), total(|it| it.accepted)) {
        (0, 0) => format!("Prices {left}"),
        (0, accepted) => format!("{} {taken}", counted(accepted, "price")),
        (refused, 0) => format!("{} {left}", counted(refused, "price")),
        (refused, accepted) => format!("{} {left} and {accepted} {taken}", counted(refused, "price")),
    };
    let place = tallies.iter().map(|it| it.place.as_ref()).all_equal_value().ok().flatten();
    let place = place.map(|place| format!(" for {place}")).unwrap_or_default();
    match tallies {
        [only] => format!("{outcome}{place} (receipt {})", only.receipt),
        _ => format!("{outcome}{place} ({} receipts)", tallies.len()),
    }
}
