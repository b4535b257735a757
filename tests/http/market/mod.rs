//! Resources, who represents them, and the calendar.

mod holidays;
mod kinds;
mod moves;
mod registration;
