//! The routes of Exceptional Fuel Cost.

pub mod bulk;
pub mod case_view;
pub mod cases;
pub mod contracts;
pub mod counter;
pub mod evidence;
pub mod mitigation;
pub mod submissions;
pub mod validation;
