//! moto, which stands in for S3 on loopback. `FUELCASE_TEST_MOTO` names its `moto_server`, if the PATH lacks one.

use std::{
    env,
    process::{Child, Command, Stdio},
};

use super::{Reply, World, eventually};
use crate::rig::free_port;

pub struct Moto {
    child: Child,
    port: u16,
}

impl Moto {
    pub fn new() -> Self {
        Self::on(free_port())
    }

    /// Starts with one empty bucket.
    pub fn on(port: u16) -> Self {
        let mut command = Command::new(env::var("FUELCASE_TEST_MOTO").unwrap_or("moto_server".into()));
        command.args(["--host", "127.0.0.1", "--port", &port.to_string()]).stdout(Stdio::null()).stderr(Stdio::null());
        let moto = Self { child: command.spawn().expect("moto is not installed"), port };
        let http = World::http().build().unwrap();
        eventually("moto makes a bucket", || http.put(moto.url("")).send().is_ok_and(|it| it.status() == 200));
        moto
    }

    /// Ends it, and returns the port that it had.
    pub fn stop(self) -> u16 {
        self.port
    }

    /// The keys are always given, so that no client goes looking for others.
    pub fn setting(&self) -> String {
        let keys = "access_key_id=invented&secret_access_key=invented-secret&region=us-east-1";
        format!(
            "documents_url = 's3://evidence/fuelcase?endpoint=http://127.0.0.1:{}&allow_http=true&{keys}'",
            self.port
        )
    }

    fn url(&self, key: &str) -> String {
        format!("http://127.0.0.1:{}/evidence/{key}", self.port)
    }

    pub fn keys(&self) -> Vec<String> {
        let listing = Reply::to(World::http().build().unwrap().get(self.url(""))).text();
        listing.split("<Key>").skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()).collect()
    }

    /// Replaces an object behind Fuelcase's back or, given nothing, removes it.
    pub fn tamper(&self, key: &str, bytes: Option<&'static str>) {
        let (http, url) = (World::http().build().unwrap(), self.url(key));
        let request = bytes.map_or(http.delete(&url), |bytes| http.put(&url).body(bytes));
        let signed =
            "AWS4-HMAC-SHA256 Credential=invented/20260115/us-east-1/s3/aws4_request, SignedHeaders=host, Signature=0";
        let reply = Reply::to(request.header("Authorization", signed));
        assert!(reply.status < 300, "{}", reply.text());
    }
}

impl Drop for Moto {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
