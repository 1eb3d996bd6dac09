//! The WASM under test: what is checked in, or what `ROSTER_WASM_DIR` holds.

use std::{env, fs, path::PathBuf};

/// The three contracts' file names, without an ending.
pub const NAMES: [&str; 3] = ["group_store", "user_group", "session_auth"];

/// The checkout's root.
pub fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// One of the [`NAMES`], or the example `notice_board`.
pub fn wasm(name: &str) -> Vec<u8> {
    let checked_in = if NAMES.contains(&name) { "contracts/artifacts" } else { "examples/notice-board" };
    let folder = env::var_os("ROSTER_WASM_DIR").unwrap_or_else(|| checked_in.into());
    let path = root().join(folder).join(name).with_extension("wasm");
    fs::read(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}
