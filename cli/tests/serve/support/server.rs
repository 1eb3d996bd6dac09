//! A `roster serve` process.

use std::{process::Stdio, time::Duration};

use alloy::primitives::Address;
use serde_json::Value;
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};

/// Reached only when something is broken, however busy the machine.
const PATIENCE: Duration = Duration::from_secs(120);

/// The binary, with nothing of this environment.
pub(crate) fn roster() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_roster"));
    command.env_clear().stdin(Stdio::null()).kill_on_drop(true);
    command
}

pub(crate) async fn eventually(what: &str, mut condition: impl AsyncFnMut() -> bool) {
    let wait = async {
        while !condition().await {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    };
    tokio::time::timeout(PATIENCE, wait).await.unwrap_or_else(|_| panic!("waited in vain until {what}"));
}

/// Asserts that the command fails, and names `cause`.
pub(crate) async fn assert_refused(command: &mut Command, cause: &str) {
    let output = tokio::time::timeout(PATIENCE, command.output()).await;
    let output = output.unwrap_or_else(|_| panic!("it started in spite of: {cause}")).unwrap();
    let said = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap()).concat();
    assert!(!output.status.success() && said.contains(cause), "expected {cause:?} in: {said}");
}

pub(crate) struct Server {
    pub(crate) url: String,
    pub(crate) group: Address,
    pub(crate) process: Child,
    /// What it printed when it was ready.
    pub(crate) ready: Value,
    pub(super) http: reqwest::Client,
}

impl Server {
    pub(crate) async fn start(command: &mut Command, group: Address) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let line = tokio::time::timeout(PATIENCE, lines.next_line()).await.unwrap().unwrap();
        let ready: Value = serde_json::from_str(&line.expect("the server did not start")).unwrap();
        let url = format!("http://{}", ready["address"].as_str().expect("the server did not start"));
        Self { ready, ..Self::at(url, group, process) }
    }

    pub(crate) fn at(url: String, group: Address, process: Child) -> Self {
        Self { url, group, process, ready: Value::Null, http: super::browser::http() }
    }

    /// With SIGKILL.
    pub(crate) async fn kill(mut self) {
        self.process.kill().await.unwrap();
    }
}
