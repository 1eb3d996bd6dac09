//! A shell of the test's own: an empty home, no inherited variables, and a node.

use std::{
    collections::BTreeMap,
    io::Write,
    process::{Command, Stdio},
    sync::Arc,
};

use alloy::{
    primitives::{Address, B256, U256},
    signers::local::PrivateKeySigner,
};
use roster_client::{Client, keys};
use roster_devnode::{Config, Node};
use serde_json::Value;
use tempfile::TempDir;
use tokio::runtime::Runtime;

pub(crate) const OWNER: &str = "0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E";
pub(crate) const ALICE: &str = "0x1a642f0E3c3aF545E7AcBD38b07251B3990914F1";
pub(crate) const CAROL: &str = "0x3325a78425F17a7E487Eb5666b2bFd93aBb06c70";
pub(crate) const BOB: &str = "0x5050A4F4b3f9338C3472dcC01A87C76A144b3c9c";

#[derive(Clone)]
pub(crate) struct Shell {
    pub(crate) home: Arc<TempDir>,
    pub(crate) variables: BTreeMap<&'static str, String>,
    pub(crate) runtime: Arc<Runtime>,
    node: Option<Arc<Node>>,
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn key(number: u8) -> PrivateKeySigner {
    PrivateKeySigner::from_bytes(&B256::repeat_byte(number)).unwrap()
}

impl Shell {
    pub(crate) fn bare() -> Self {
        let (home, runtime) = (tempfile::tempdir().unwrap().into(), Runtime::new().unwrap().into());
        Self { home, variables: BTreeMap::new(), runtime, node: None }
    }

    pub(crate) fn with_node() -> Self {
        Self::bare().starting(Config::default())
    }

    pub(crate) fn starting(self, config: Config) -> Self {
        let node = self.runtime.block_on(Node::start(config)).unwrap();
        let shell = self.set("ROSTER_RPC_URL", &node.url());
        Self { node: Some(node.into()), ..shell }
    }

    /// With the user-defined group Lab, in which Alice may read and write /docs and has ether, and Bob has neither.
    pub(crate) fn with_lab() -> Self {
        let shell = Self::with_node();
        shell.ok("deploy");
        let shell = shell.set("ROSTER_GROUP", &shell.ok("group create Lab"));
        shell.ok("member add $ALICE $BOB");
        shell.ok("rights grant $ALICE /docs read,write");
        shell.fund(1);
        shell
    }

    pub(crate) fn fund(&self, number: u8) {
        self.runtime
            .block_on(self.client().transfer(key(number).address(), U256::from(10u64.pow(18))))
            .unwrap();
    }

    /// The last block, which stays the same while nothing is sent.
    pub(crate) fn head(&self) -> u64 {
        self.runtime.block_on(self.client().present()).unwrap().block
    }

    pub(crate) fn group(&self) -> Address {
        self.variables["ROSTER_GROUP"].parse().unwrap()
    }

    /// A shell in which looking for a key fails.
    pub(crate) fn keyless(&self) -> Self {
        self.set("ROSTER_PRIVATE_KEY", "")
    }

    pub(crate) fn set(&self, name: &'static str, value: &str) -> Self {
        let mut shell = self.clone();
        shell.variables.insert(name, value.to_owned());
        shell
    }

    pub(crate) fn alice(&self) -> Self {
        self.set("ROSTER_PRIVATE_KEY", &key(1).to_bytes().to_string())
    }

    pub(crate) fn bob(&self) -> Self {
        self.set("ROSTER_PRIVATE_KEY", &key(2).to_bytes().to_string())
    }

    pub(crate) fn client(&self) -> Client {
        let client = self.runtime.block_on(Client::connect(&self.node.as_ref().unwrap().url())).unwrap();
        client.with_signer(keys::dev_key()).unwrap()
    }

    pub(crate) fn pass_days(&self, days: u64) {
        self.pass_hours(days * 24);
    }

    pub(crate) fn pass_hours(&self, hours: u64) {
        for (method, params) in [("evm_increaseTime", vec![hours * 3_600]), ("evm_mine", vec![])] {
            self.runtime.block_on(self.client().request::<Value>(method, params.into())).unwrap();
        }
    }

    pub(crate) fn save(&self, name: &str, content: &str) {
        std::fs::write(self.home.path().join(name), content).unwrap();
    }

    /// Runs `roster` with the words of `line`, which may have variables and single quotes, and types `input`.
    pub(crate) fn run_typing(&self, line: &str, input: &str) -> Run {
        let people = [("$ALICE", ALICE), ("$BOB", BOB), ("$CAROL", CAROL)];
        let line =
            people.into_iter().fold(line.to_owned(), |line, (name, address)| line.replace(name, address));
        let line =
            self.variables.iter().fold(line, |line, (name, value)| line.replace(&format!("${name}"), value));
        let words = line.split('\'').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split(' ').filter(|word| !word.is_empty()).collect(),
            _ => vec![part],
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_roster"));
        command.args(words).current_dir(self.home.path());
        command.env_clear().env("HOME", self.home.path()).env("ROSTER_HOME", "roster").envs(&self.variables);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A command that fails early has closed its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap().trim_end().to_owned();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        self.run_typing(line, "")
    }

    #[track_caller]
    fn ending_with(&self, status: i32, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, status, "roster {line}: {run:#?}");
        run
    }

    /// The output of a command that succeeds.
    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        self.ending_with(0, line).stdout
    }

    /// The output of a command that answers no.
    #[track_caller]
    pub(crate) fn no(&self, line: &str) -> String {
        self.ending_with(1, line).stdout
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// Asserts that a command fails, prints no result and names `cause`. Returns all that it said.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, cause: &str) -> String {
        let run = self.ending_with(2, line);
        assert_eq!(run.stdout, "");
        assert_has(&run.stderr, cause);
        run.stderr
    }
}

#[track_caller]
pub(crate) fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
