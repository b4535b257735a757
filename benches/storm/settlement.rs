pub fn run(_: crate::site::Stack) {}
