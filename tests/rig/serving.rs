//! `fuelcase serve` in a process of its own.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, ChildStdout, Command, ExitStatus, Stdio},
};

/// Dropping it kills the process, with no chance to tidy up.
pub struct Serving {
    child: Child,
    output: BufReader<ChildStdout>,
    /// Such as `http://127.0.0.1:8080`.
    pub base: String,
}

impl Serving {
    /// Adds `serve` to a `fuelcase` command, and returns once it answers.
    pub fn start(fuelcase: &mut Command) -> Self {
        let mut child = fuelcase.arg("serve").stdout(Stdio::piped()).spawn().unwrap();
        let mut serving = Self { output: BufReader::new(child.stdout.take().unwrap()), child, base: String::new() };
        serving.base = serving.line_with("http://").split_whitespace().last().unwrap().trim_end_matches('/').into();
        serving
    }

    /// Reads on to the first line of its output that holds `words`.
    pub fn line_with(&mut self, words: &str) -> String {
        (&mut self.output).lines().map(Result::unwrap).find(|line| line.contains(words)).expect("the server has ended")
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn wait(&mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }

    /// The most memory that it has had resident. Linux only.
    pub fn peak_mb(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("the server has ended");
        line.trim().trim_end_matches(" kB").parse::<u64>().unwrap() >> 10
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
