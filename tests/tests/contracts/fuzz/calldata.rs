//! Damaged calldata for every method, sent to the WASM, whose 32-bit arithmetic is where an overflow would hide.
//!
//! What a plain reference calls malformed must be refused cheaply. The rest must do just what the clean encoding of
//! alloy's reading does.

use alloy::{
    dyn_abi::DynSolType,
    json_abi::StateMutability,
    primitives::{Address, B256},
    sol_types::{SolCall, SolError, SolEvent},
};
use rand::{SeedableRng, rngs::StdRng};
use roster_contracts::interface::{
    Batch, IGroupStore, IRosterErrors::MalformedCalldata, ISessionAuth, IUserGroup,
};
use roster_contracts::{GroupType, eip712};
use roster_devnode::{CHAIN_ID, DEV_ADDRESS};
use roster_tests::{Sandbox, calls, evm};

use super::damage::{damaged_sample, is_well_formed, parameters};

/// What a refusal may cost beyond the transaction and its calldata: the way in through a clone, and some ink.
/// That leaves too little for a storage access or a third page of memory.
const REFUSAL_GAS: u64 = 2_600 + 900;

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn damaged_calldata_is_refused_cheaply_or_read_as_alloy_reads_it() {
    let mut sandbox = Sandbox::fresh();
    let (group, _) = sandbox.create_group(DEV_ADDRESS, GroupType::UserDefined);
    let mut methods = Vec::new();
    for (to, abi) in [
        (sandbox.store, IGroupStore::abi::contract()),
        (group, IUserGroup::abi::contract()),
        (sandbox.auth, ISessionAuth::abi::contract()),
    ] {
        methods.extend(abi.functions().filter(|it| !it.inputs.is_empty()).map(|it| (to, it.clone())));
    }

    let (mut rng, cases, mut refused) = (StdRng::seed_from_u64(1), super::config(4000).cases, 0);
    for (to, method) in methods.iter().cycle().take(cases as usize) {
        let types = parameters(method);
        let arguments = damaged_sample(&types, &mut rng);

        let send = |arguments: &[u8]| {
            sandbox.chain.call(DEV_ADDRESS, *to, [&method.selector()[..], arguments].concat())
        };
        let (outcome, context) =
            (send(&arguments), format!("{} {}", method.name, alloy::hex::encode(&arguments)));
        if is_well_formed(&types, &arguments).is_some() {
            let clean =
                send(&DynSolType::Tuple(types).abi_decode_params(&arguments).unwrap().abi_encode_params());
            // A call within a batch may be malformed, and has a test of its own.
            let is_batch = method.signature().contains("bytes[]");
            assert!(is_batch || outcome.output[..] != MalformedCalldata {}.abi_encode(), "{context}");
            assert_eq!(
                (outcome.status, outcome.output, outcome.logs),
                (clean.status, clean.output, clean.logs),
                "{context}"
            );
        } else {
            let calldata_gas: u64 = arguments.iter().map(|&byte| if byte == 0 { 4 } else { 16 }).sum();
            assert!(
                !outcome.succeeded() && outcome.output[..] == MalformedCalldata {}.abi_encode(),
                "{context}"
            );
            assert!(
                outcome.gas_used <= 21_064 + calldata_gas + REFUSAL_GAS,
                "{} gas: {context}",
                outcome.gas_used
            );
            refused += 1;
        }
    }
    assert!((cases / 5..cases * 9 / 10).contains(&refused), "{refused} of {cases} were malformed");
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn a_damaged_call_does_in_a_batch_what_it_does_alone() {
    let mut sandbox = Sandbox::fresh();
    let (group, _) = sandbox.create_group(DEV_ADDRESS, GroupType::UserDefined);
    sandbox.send(DEV_ADDRESS, group, IUserGroup::createTeamCall { team: 1, name: "One".into() });
    let mut methods = Vec::from_iter(IUserGroup::abi::functions().into_values().flatten());
    let never_batched = ["initialize", "multicall", "actFor", "recordSessionWork"];
    methods.retain(|it| {
        it.state_mutability == StateMutability::NonPayable && !never_batched.contains(&&*it.name)
    });
    methods.retain(|it| !it.inputs.is_empty());

    let mut rng = StdRng::seed_from_u64(2);
    for method in methods.iter().cycle().take(super::config(1500).cases as usize) {
        let call = [&method.selector()[..], &damaged_sample(&parameters(method), &mut rng)].concat();
        // The second call does nothing, and is there to be read by a decoder that overruns the first.
        let idle = IUserGroup::revokeDelegationCall { temporary: Address::ZERO }.abi_encode();
        let batch = IUserGroup::multicallCall { calls: vec![call.clone().into(), idle.into()] }.abi_encode();
        let [alone, batched] = [&call, &batch].map(|data| {
            let outcome = sandbox.chain.call(DEV_ADDRESS, group, data.clone());
            (outcome.status, outcome.output, outcome.logs)
        });
        assert_eq!(batched, alone, "{} {}", method.name, alloy::hex::encode(&call));
    }
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn a_signed_batch_runs_the_calls_that_were_signed_however_they_are_encoded() {
    let mut sandbox = Sandbox::fresh();
    let wallet = sandbox.chain.deploy(evm::answering(&evm::MAGIC)).unwrap();
    let (group, _) = sandbox.create_group(wallet, GroupType::Public);
    let read = |name: &str| IUserGroup::recordWorkCall::from((name.into(), 1, B256::ZERO, B256::ZERO));
    let batch = Batch {
        group,
        calls: calls![read("/a"), read("/b"), read("/c")],
        requester: DEV_ADDRESS,
        expiresAt: sandbox.chain.timestamp() + 60,
        ..Batch::default()
    };
    let clean =
        ISessionAuth::approveBatchCall { batch, signer: wallet, signature: vec![].into() }.abi_encode();
    // The calls' offsets follow the three arguments, the batch's seven fields and the array's length.
    let offset = |index: usize| 4 + (11 + index) * 32..4 + (12 + index) * 32;
    for order in (0..27).map(|number| [number / 9, number / 3 % 3, number % 3]) {
        let mut data = clean.clone();
        for (place, &call) in order.iter().enumerate() {
            data[offset(place)].copy_from_slice(&clean[offset(call)]);
        }
        let signed = ISessionAuth::approveBatchCall::abi_decode(&data).unwrap().batch;
        let id = eip712::batch_id(&signed, &eip712::domain(CHAIN_ID, sandbox.auth));
        let logs = sandbox.chain.call(DEV_ADDRESS, sandbox.auth, data).logs;
        let work = logs.iter().filter_map(|log| IUserGroup::WorkRecorded::decode_log_data(log).ok());
        let expected = order.map(|call| (["/a", "/b", "/c"][call].to_owned(), id));
        assert_eq!(Vec::from_iter(work.map(|it| (it.resource, it.sessionId))), expected);
    }
}
