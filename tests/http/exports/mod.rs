//! Lists as files.

mod lists;
