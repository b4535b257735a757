//! One recipient's news, as one mail.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Topic, headline};
use crate::{
    rules::claims::{Claim, ClaimKind},
    values::{Day, Labelled, ResourceName},
};

/// More would make an address too long for some mail programs.
const MOST_IN_A_LINK: usize = 80;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct News {
    pub topic: Topic,
    /// News of a claim neither names it nor links to it, so that the same news of several is the same text.
    pub text: String,
    pub about: Option<About>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum About {
    Claim(Mention),
    Receipt(Tally),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Mention {
    pub(super) kind: ClaimKind,
    number: i64,
    subject: String,
    /// For a mail's subject.
    pub(super) in_short: String,
}

impl Mention {
    pub fn of(claim: &impl Claim) -> Self {
        let (kind, subject) = (claim.kind, claim.subject());
        let in_short = if kind == ClaimKind::Case { place(&claim.resource, claim.day) } else { subject.clone() };
        Self { kind, number: claim.number, subject, in_short }
    }

    pub(super) fn name(&self) -> String {
        format!("{} {}", self.kind.label(), self.number)
    }
}

/// What became of a submission's prices.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tally {
    pub receipt: i64,
    pub accepted: usize,
    pub refused: usize,
    /// Its Resource and day, if it has only one of each.
    pub place: Option<String>,
}

/// "GT3 on Jan 14"
pub fn place(resource: &ResourceName, day: Day) -> String {
    format!("{resource} on {}", day.date().format("%b %-d"))
}

impl News {
    pub(super) fn mention(&self) -> Option<&Mention> {
        if let Some(About::Claim(mention)) = &self.about { Some(mention) } else { None }
    }

    pub(super) fn tally(&self) -> Option<&Tally> {
        if let Some(About::Receipt(tally)) = &self.about { Some(tally) } else { None }
    }
}

pub struct Digest {
    topics: BTreeMap<Topic, Vec<News>>,
    in_house: bool,
}

impl Digest {
    /// Claims come in order of kind and number. Other news keeps the order in which it came.
    pub fn new(news: Vec<News>, in_house: bool) -> Self {
        let ordered = news.into_iter().unique().sorted_by(|a, b| a.mention().cmp(&b.mention()));
        Self { topics: ordered.into_group_map_by(|it| it.topic).into_iter().collect(), in_house }
    }

    pub fn subject(&self) -> String {
        headline::join(self.topics.iter().flat_map(|(topic, news)| headline::of(*topic, news, self.in_house)).collect())
    }

    /// `link` makes an address of a path.
    pub fn body(&self, link: impl Fn(&str) -> String) -> String {
        let mut sections = self.topics.iter().map(|(topic, news)| {
            let key = |it: &News| (it.text.clone(), it.mention().map(|claim| claim.kind));
            let claims = news.iter().filter_map(|it| Some((key(it), it.mention()?))).into_group_map();
            let items = news.iter().unique_by(|it| key(it)).map(|it| {
                let item = item(it, claims.get(&key(it)).map_or(&[], Vec::as_slice), &link);
                format!("* {}", item.replace('\n', "\n  "))
            });
            format!("{}\n\n{}", topic.heading(self.in_house).to_uppercase(), items.format("\n\n"))
        });
        sections.join("\n\n\n")
    }
}

/// The news once, with the `claims` of one kind that it is true of.
fn item(News { topic, text, .. }: &News, claims: &[&Mention], link: &impl Fn(&str) -> String) -> String {
    let page = |claim: &Mention| link(&claim.kind.path_of(claim.number));
    match claims {
        [] => text.clone(),
        [only] => format!("{}, {}: {text}\n{}", only.name(), only.subject, page(only)),
        [first, ..] => {
            let together = (*topic == Topic::Ready && first.kind == ClaimKind::Case && claims.len() <= MOST_IN_A_LINK)
                .then(|| claims.iter().map(|it| format!("case={}", it.number)).join("&"))
                .map(|cases| format!("\nAttest them together: {}", link(&format!("/cases/selection?{cases}"))));
            let list = claims.iter().map(|it| format!("- {}, {}: {}", it.name(), it.subject, page(it))).join("\n");
            let each = headline::several(first.kind, claims.len());
            format!("For each of these {each}: {text}{}\n{list}", together.unwrap_or_default())
        }
    }
}
