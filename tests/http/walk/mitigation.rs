pub fn furnish(_: &crate::support::World) {}
