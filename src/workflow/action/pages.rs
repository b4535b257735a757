//! Reading a list whole.

use std::str::FromStr;

use super::Tx;
use crate::{platform::error::Result, storage::db::Page};

/// Hands over every page of a list, one at a time.
pub fn each_page<T, C: FromStr>(
    tx: &mut Tx,
    mut page_after: impl FnMut(&mut Tx, Option<C>) -> Result<Page<T>>,
    mut take: impl FnMut(Vec<T>) -> Result<()>,
) -> Result<()> {
    let mut cursor = None;
    loop {
        let began = std::time::Instant::now();
        let page = page_after(tx, cursor)?;
        take(page.items)?;
        cursor = page.next.and_then(|next| next.parse().ok());
        if cursor.is_none() {
            return Ok(());
        }
        tx.app.rest(began.elapsed());
    }
}
