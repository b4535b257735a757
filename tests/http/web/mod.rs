//! What holds for every page, in a browser without JavaScript.

mod forms;
mod guards;
