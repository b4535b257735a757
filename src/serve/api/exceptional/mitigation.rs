pub fn endpoints() -> Vec<crate::serve::api::frame::endpoint::Endpoint> {
    Vec::new()
}
