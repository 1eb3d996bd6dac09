//! Other people's contracts, from the npm packages of `tests/peers`, and a Solidity compiler for a user's few lines.

use std::{
    fs,
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
};

use alloy::hex;
use serde_json::Value;

use crate::programs;

/// OpenZeppelin's AccessManager, for [`artifact`].
pub const ACCESS_MANAGER: &str = "@openzeppelin/contracts/build/contracts/AccessManager.json";

fn folder() -> PathBuf {
    let folder = programs::root().join("tests/peers");
    assert!(folder.join("node_modules").is_dir(), "run `npm ci` in tests/peers, as scripts/test does");
    folder
}

/// The creation code in a package's compiled artifact, such as [`ACCESS_MANAGER`].
pub fn artifact(path: &str) -> Vec<u8> {
    let json =
        fs::read(folder().join("node_modules").join(path)).unwrap_or_else(|error| panic!("{path}: {error}"));
    let artifact: Value = serde_json::from_slice(&json).unwrap();
    hex::decode(artifact["bytecode"].as_str().unwrap()).unwrap()
}

/// The creation code of the contract `name` in Solidity `source`. It may import from the packages, and Roster's
/// generated interface as `roster-groups/Roster.sol`.
pub fn compile(source: &str, name: &str) -> Vec<u8> {
    let mut compiler = Command::new("node")
        .arg(folder().join("compile.js"))
        .arg(name)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("compiling Solidity needs Node.js");
    compiler.stdin.take().unwrap().write_all(source.as_bytes()).unwrap();
    let output = compiler.wait_with_output().unwrap();
    assert!(output.status.success(), "{name} does not compile");
    hex::decode(output.stdout.trim_ascii()).unwrap()
}
