//! The rules of each Operating Day.

mod current;
mod editions;
mod threshold;
