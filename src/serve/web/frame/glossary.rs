//! Explains each abbreviation where it first appears on a page, and lists them all in the page's footer.
//!
//! It works on the finished HTML, so no template can forget. There every `<` opens a tag, since text is escaped, and
//! nothing is added but the constants below.

use std::collections::BTreeSet;

use askama::Template;

type Term = (&'static str, &'static str);

/// The meanings go into an attribute as they are.
const TERMS: &[Term] = &[
    ("ADR", "Alternative Dispute Resolution"),
    ("CFMLT", "Capacity factor multiplier"),
    ("ERCOT", "Electric Reliability Council of Texas"),
    ("FA", "Fuel adder"),
    ("FIP", "Fuel Index Price, the daily index for gas"),
    ("FIPRr", "The Fuel Index Price of one Resource"),
    ("FOP", "Fuel Oil Price, the daily index for oil"),
    ("FPRC", "The fuel price for a Resource’s mix of fuels"),
    ("GIHR", "Generic incremental heat rate"),
    ("HE", "Hour ending: an hour goes by the time at which it ends"),
    ("HSL", "High Sustained Limit, a Resource’s highest steady output"),
    ("IHR", "Incremental heat rate, the fuel for one more megawatt-hour"),
    ("IMM", "Independent Market Monitor"),
    ("LSL", "Low Sustained Limit, a Resource’s lowest steady output"),
    ("MMBtu", "Million British thermal units of fuel"),
    ("MOC", "Mitigated Offer Cap, to which an offer can be held where competition is weak"),
    ("MW", "Megawatts"),
    ("MWh", "Megawatt-hours"),
    ("NPRR", "Nodal Protocol Revision Request"),
    ("O&M", "Operation and maintenance cost"),
    ("OM", "Variable operation and maintenance cost"),
    ("PPA", "Power purchase or tolling agreement"),
    ("QSE", "Qualified Scheduling Entity, the company that deals with ERCOT for a Resource"),
    ("RMR", "Reliability Must-Run: a unit kept in service under contract to ERCOT"),
    ("RUC", "Reliability Unit Commitment: ERCOT’s order that a Resource run"),
    ("SFP", "Solid Fuel Price"),
    ("SWCAP", "System-Wide Offer Cap"),
    ("TAC", "Technical Advisory Committee"),
    ("WAFP", "Weighted Average Fuel Price, what the fuel for an hour cost"),
    ("WMS", "Wholesale Market Subcommittee"),
];
/// As it stands in a template, and as it is escaped.
const O_AND_M: [&str; 2] = ["O&amp;M", "O&#38;M"];

/// What may be done to the text of an element, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// A tap shows the meaning.
    Text,
    /// A tap belongs to the control, so the meaning shows only on hovering.
    Control,
    /// It takes no markup, is out of sight or is a user's own words, so its terms are only listed.
    Closed,
}

impl Place {
    fn of(name: &str, tag: &str) -> Option<Self> {
        match name {
            "abbr" | "code" | "header" | "head" | "pre" | "select" | "svg" | "textarea" => Some(Self::Closed),
            _ if tag.contains(r#"class="prose""#) || tag.contains(r#"class="unseen""#) => Some(Self::Closed),
            "a" | "button" | "label" | "summary" => Some(Self::Control),
            _ => None,
        }
    }
}

#[derive(Template)]
#[template(path = "parts/glossary.html")]
struct Glossary {
    met: BTreeSet<(Term, Place)>,
}

impl Glossary {
    fn terms(&self) -> BTreeSet<Term> {
        self.met.iter().map(|(term, _)| *term).collect()
    }

    /// `text` with its new terms marked, if it has any.
    fn mark(&mut self, text: &str, place: Place) -> Option<String> {
        let (mut marked, mut done) = (String::new(), 0);
        for (at, word, term @ (_, meaning)) in terms_in(text) {
            let is_explained = self.met.contains(&(term, Place::Text));
            if self.met.insert((term, place)) && !is_explained && place != Place::Closed {
                let tap = if place == Place::Text { r#" tabindex="-1""# } else { "" };
                marked += &format!(r#"{}<abbr title="{meaning}"{tap}>{word}</abbr>"#, text.get(done..at)?);
                done = at + word.len();
            }
        }
        // One span keeps a run of text whole in a flex box.
        text.get(done..).filter(|_| done > 0).map(|rest| format!("<span>{marked}{rest}</span>"))
    }
}

/// Each with its offset and its spelling. A name such as `GT_RMR` holds none.
fn terms_in(text: &str) -> impl Iterator<Item = (usize, &str, Term)> {
    let is_of_word = |c: char| c.is_alphanumeric() || c == '_';
    text.match_indices(|c: char| c.is_ascii_uppercase()).filter_map(move |(at, _)| {
        let (_, rest) = text.split_at_checked(at).filter(|(before, _)| !before.ends_with(is_of_word))?;
        let (word, short) = match O_AND_M.into_iter().find(|it| rest.starts_with(it)) {
            Some(word) => (word, "O&M"),
            None => rest.split(|c| !is_of_word(c)).next().map(|word| (word, word.trim_end_matches('s')))?,
        };
        let found = TERMS.binary_search_by_key(&short, |(short, _)| short).ok()?;
        Some((at, word, *TERMS.get(found)?))
    })
}

/// The tag up to its `>`, and the text after it.
fn split_tag(piece: &str) -> (&str, &str) {
    let mut is_quoted = false;
    let end = piece.bytes().position(|byte| {
        is_quoted ^= byte == b'"';
        byte == b'>' && !is_quoted
    });
    end.and_then(|at| piece.split_at_checked(at + 1)).unwrap_or((piece, ""))
}

pub fn explain(page: String) -> String {
    let Some((content, footer)) = page.rsplit_once("<footer>") else { return page };
    let (mut glossary, mut out) = (Glossary { met: BTreeSet::new() }, String::with_capacity(page.len() + 4096));
    // The open elements that narrow what may be done, and those of the same name inside them.
    let mut open: Vec<(&str, Place)> = Vec::new();
    for (tag, text) in content.split('<').skip(1).map(split_tag) {
        let name = tag.trim_start_matches('/').split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let (inside, place) = open.last().copied().unwrap_or(("main", Place::Text));
        if tag.starts_with('/') {
            open.pop_if(|_| name == inside);
        } else if let Some(own) = Place::of(name, tag).or((name == inside).then_some(place)) {
            open.push((name, own.max(place)));
        }
        let marked = glossary.mark(text, open.last().map_or(Place::Text, |(_, place)| *place));
        out.extend(["<", tag, marked.as_deref().unwrap_or(text)]);
    }
    out + "<footer>" + &glossary.render().unwrap_or_default() + footer
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(html: &str) -> String {
        explain(format!("{html}<footer>")).split("<footer>").next().unwrap().to_owned()
    }

    #[test]
    fn the_terms_are_in_order_and_need_no_escaping() {
        assert!(TERMS.is_sorted());
        assert!(TERMS.iter().all(|(_, meaning)| !meaning.contains(['"', '<', '>', '&'])));
    }

    #[test]
    fn only_the_first_of_each_is_marked() {
        assert_eq!(
            marked("<p>5 MW, 6 MW</p><p>7 MW</p>"),
            r#"<p><span>5 <abbr title="Megawatts" tabindex="-1">MW</abbr>, 6 MW</span></p><p>7 MW</p>"#
        );
        assert!(marked("<p>O&#38;M</p>").contains(">O&#38;M</abbr>") && marked("<p>QSEs</p>").contains(">QSEs</abbr>"));
    }

    #[test]
    fn attributes_names_values_and_users_words_are_left_alone() {
        let html = r#"<p title="a > MW">GT_RMR</p><textarea>MW</textarea><div class="prose"><div></div>MW</div>"#;
        assert_eq!(marked(html), html);
    }
}
