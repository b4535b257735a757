//! What holds for every page, in a browser without JavaScript.

mod faults;
mod forms;
mod guards;
mod words;
