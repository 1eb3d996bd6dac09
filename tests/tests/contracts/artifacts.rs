//! What is checked in matches the source, and every version of Stylus can activate it.

use std::{fs, process::Command};

use alloy::{json_abi::JsonAbi, sol_types::SolCall};
use roster_contracts::export::{solidity, with_errors};
use roster_contracts::interface::{IGroupStore, ISessionAuth, IUserGroup};
use roster_tests::peers;
use roster_tests::programs::{self, NAMES, root};
use wasmparser::{Validator, WasmFeatures};

fn artifact<T: serde::de::DeserializeOwned>(file: &str) -> T {
    serde_json::from_slice(&fs::read(root().join("contracts/artifacts").join(file)).unwrap()).unwrap()
}

#[test]
fn the_artifacts_were_built_from_this_source() {
    let output = Command::new("bash")
        .arg(root().join("scripts/build-contracts"))
        .arg("--source-hash")
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let manifest: serde_json::Value = artifact("manifest.json");
    let source = String::from_utf8(output.stdout).unwrap();
    assert_eq!(manifest["sourceHash"], source.trim(), "the artifacts are stale: run scripts/build-contracts");
}

#[test]
fn the_json_abis_are_the_interface() {
    let abis = [IGroupStore::abi::contract(), IUserGroup::abi::contract(), ISessionAuth::abi::contract()];
    for (name, abi) in NAMES.into_iter().zip(abis) {
        assert_eq!(artifact::<JsonAbi>(&format!("{name}.abi.json")), with_errors(abi), "{name}");
    }
}

#[test]
fn the_solidity_interface_is_current_and_compiles() {
    let file = fs::read_to_string(root().join("contracts/artifacts/Roster.sol")).unwrap();
    assert_eq!(file.replace("\r\n", "\n").trim(), solidity().trim());
    let user = r#"import "roster-groups/Roster.sol";
        contract User { function id(ISessionAuth auth, ISessionAuth.Batch calldata batch) external view returns (bytes32) { return auth.batchId(batch); } }"#;
    let code = peers::compile(user, "User");
    assert!(code.windows(4).any(|bytes| bytes == ISessionAuth::batchIdCall::SELECTOR));
}

#[test]
fn the_programs_use_no_multi_value_floats_or_reference_types() {
    let features =
        WasmFeatures::MUTABLE_GLOBAL | WasmFeatures::SIGN_EXTENSION | WasmFeatures::BULK_MEMORY_OPT;
    for name in NAMES {
        let outcome = Validator::new_with_features(features).validate_all(&programs::wasm(name));
        assert!(outcome.is_ok(), "{name}: {:?}", outcome.err());
    }
}

/// On Arbitrum that is the parent chain's number. A dev node has no parent, so no run would show the mistake.
#[test]
fn no_program_asks_the_host_for_the_block_number() {
    for name in NAMES {
        assert!(!programs::wasm(name).windows(12).any(|bytes| bytes == b"block_number"), "{name}");
    }
}

#[test]
fn the_programs_hold_no_path_of_their_builder() {
    for name in NAMES {
        assert!(!programs::wasm(name).windows(4).any(|bytes| bytes == b"src/"), "{name}");
    }
}
