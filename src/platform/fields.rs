//! The named values of a query string or a form. A name may repeat.

use std::{collections::BTreeMap, fmt::Display, str::FromStr};

use crate::platform::{
    error::{Error, Result},
    gather,
};

#[derive(Debug, Clone, Default)]
pub struct Fields(BTreeMap<String, Vec<String>>);

impl Fields {
    pub fn decode(encoded: &[u8]) -> Self {
        let mut fields = Self::default();
        for (name, value) in form_urlencoded::parse(encoded) {
            fields.push(name, value);
        }
        fields
    }

    pub fn encode(&self) -> String {
        form_urlencoded::Serializer::new(String::new()).extend_pairs(self.pairs()).finish()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter().flat_map(|(name, values)| values.iter().map(move |value| (name, value)))
    }

    /// A switch, which is on if it is named without a value.
    pub fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.optional(name)?.unwrap_or(!self.values(name).is_empty()))
    }

    pub fn push(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.0.entry(name.into()).or_default().push(value.into());
    }

    pub fn set(&mut self, name: impl Into<String>, value: impl Display) {
        self.0.insert(name.into(), vec![value.to_string()]);
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn values(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn is_blank(&self, name: &str) -> bool {
        self.text(name).trim().is_empty()
    }

    /// The last value, or the empty string.
    pub fn text(&self, name: &str) -> &str {
        self.values(name).last().map_or("", String::as_str)
    }

    pub fn optional<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        let given = Some(self.text(name).trim()).filter(|text| !text.is_empty());
        given.map(|text| parse(name, text)).transpose()
    }

    pub fn required<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| Error::invalid(name, "this is required"))
    }

    pub fn all<T: FromStr<Err: Display>, C: FromIterator<T>>(&self, name: &str) -> Result<C> {
        gather::each(self.values(name).iter().filter(|text| !text.is_empty()).map(|text| parse(name, text)))
    }
}

fn parse<T: FromStr<Err: Display>>(name: &str, text: &str) -> Result<T> {
    text.parse().map_err(|reason| Error::invalid(name, reason))
}

/// "$1,250.00" as plain digits. Commas that do not mark thousands stay, and make it no number.
pub fn ungrouped(typed: &str) -> String {
    if let Some(size) = typed.strip_prefix('-').filter(|size| !size.starts_with('-')) {
        return format!("-{}", ungrouped(size));
    }
    let typed = typed.trim_start_matches('$');
    let mut groups = typed.split('.').next().unwrap_or_default().split(',');
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    let only_in_whole_part = typed.split_once('.').is_none_or(|(_, decimals)| !decimals.contains(','));
    if leads && only_in_whole_part && groups.all(|group| group.len() == 3) {
        typed.replace(',', "")
    } else {
        typed.into()
    }
}

/// Like [`ungrouped`], but "9,350" is refused: as a price it may well mean 9.35.
pub fn ungrouped_price(typed: &str) -> String {
    if typed.contains('.') { ungrouped(typed) } else { typed.trim_start_matches('$').into() }
}
