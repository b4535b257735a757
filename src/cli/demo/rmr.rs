pub fn write(_: &mut super::Script) {}
