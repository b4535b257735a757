//! Reading a list whole.

use std::str::FromStr;

use crate::{
    platform::error::{Error, Result},
    storage::db::Page,
};

const MOST_ROWS: usize = 500_000;

/// Every page of a list.
pub fn whole<T, C: FromStr>(mut page_after: impl FnMut(Option<C>) -> Result<Page<T>>) -> Result<Vec<T>> {
    let (mut all, mut cursor) = (Vec::new(), None);
    loop {
        let page = page_after(cursor)?;
        all.extend(page.items);
        check_size(all.len())?;
        cursor = page.next.and_then(|next| next.parse().ok());
        if cursor.is_none() {
            return Ok(all);
        }
    }
}

pub fn check_size(rows: usize) -> Result<()> {
    let refusal = || {
        Error::TooLarge(format!(
            "An export holds at most {MOST_ROWS} rows. Narrow the filter, or page through the API."
        ))
    };
    (rows <= MOST_ROWS).then_some(()).ok_or_else(refusal)
}
