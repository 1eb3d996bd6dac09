//! Damaged calldata for every method, sent to the WASM, whose 32-bit arithmetic is where an overflow would hide.
//!
//! What a plain reference calls malformed must be refused cheaply. The rest must do just what the clean encoding of
//! alloy's reading does.

use alloy::{
    dyn_abi::{DynSolType, DynSolValue, Specifier},
    json_abi::Function,
    primitives::{Address, B256, U256},
    sol_types::SolError,
};
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use roster_contracts::GroupType;
use roster_contracts::interface::{IGroupStore, IRosterErrors::MalformedCalldata, ISessionAuth, IUserGroup};
use roster_devnode::DEV_ADDRESS;
use roster_tests::Sandbox;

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
        let sample = DynSolValue::Tuple(types.iter().map(|kind| sample(kind, &mut rng)).collect());
        let mut arguments = sample.abi_encode_params();
        damage(&mut arguments, &mut rng);

        let send = |arguments: &[u8]| {
            sandbox.chain.call(DEV_ADDRESS, *to, [&method.selector()[..], arguments].concat())
        };
        let (outcome, context) =
            (send(&arguments), format!("{} {}", method.name, alloy::hex::encode(&arguments)));
        if is_well_formed(&types, &arguments).is_some() {
            let clean =
                send(&DynSolType::Tuple(types).abi_decode_params(&arguments).unwrap().abi_encode_params());
            assert_ne!(outcome.output[..], MalformedCalldata {}.abi_encode(), "{context}");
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

/// Strings become bytes, so that alloy does not mend invalid UTF-8.
fn parameters(method: &Function) -> Vec<DynSolType> {
    fn raw(kind: DynSolType) -> DynSolType {
        match kind {
            DynSolType::String => DynSolType::Bytes,
            _ => kind
                .as_tuple()
                .map_or(kind.clone(), |fields| DynSolType::Tuple(fields.iter().cloned().map(raw).collect())),
        }
    }
    method.inputs.iter().map(|input| raw(input.resolve().unwrap())).collect()
}

fn sample(kind: &DynSolType, rng: &mut StdRng) -> DynSolValue {
    match kind {
        DynSolType::Address => (*[DEV_ADDRESS, Address::new(rng.random())].choose(rng).unwrap()).into(),
        DynSolType::Uint(bits) => DynSolValue::Uint(U256::from(rng.random_range(0..4)), *bits),
        DynSolType::FixedBytes(size) => {
            DynSolValue::FixedBytes(B256::repeat_byte(rng.random_range(0..2)), *size)
        }
        DynSolType::Bytes => DynSolValue::Bytes("/abc".repeat(rng.random_range(0..18)).into()),
        DynSolType::Array(item) => {
            DynSolValue::Array((0..rng.random_range(0..4)).map(|_| sample(item, rng)).collect())
        }
        DynSolType::Tuple(fields) => {
            DynSolValue::Tuple(fields.iter().map(|field| sample(field, rng)).collect())
        }
        other => panic!("the interface has no {other}"),
    }
}

fn damage(arguments: &mut Vec<u8>, rng: &mut StdRng) {
    let length = arguments.len();
    let word = rng.random_range(0..length / 32) * 32;
    let wild = match rng.random_range(0..8) {
        0 => return arguments.truncate(rng.random_range(0..length)),
        1 => return arguments.truncate(length - rng.random_range(1..=32)),
        2 => return arguments.extend(vec![0xff; rng.random_range(1..70)]),
        3 | 4 => U256::from_be_slice(&arguments[word..word + 32]) ^ (U256::ONE << rng.random_range(0..256)),
        5 => U256::from(rng.random_range(0..length + 40)),
        6 => U256::from(rng.random_range(0..=length / 32) * 32),
        // Around the sizes at which a sum, or a count times 32, would wrap.
        _ => (U256::ONE << *[20usize, 27, 31, 32, 59, 64, 256].choose(rng).unwrap())
            .wrapping_add(U256::from(rng.random_range(0..128)))
            .wrapping_sub(U256::from(64)),
    };
    arguments[word..word + 32].copy_from_slice(&wild.to_be_bytes::<32>());
}

/// The reference: every word is there, every value is clean, and every offset and length stays inside.
fn is_well_formed(fields: &[DynSolType], tuple: &[u8]) -> Option<()> {
    let word = |bytes: &[u8], index: usize| bytes.chunks_exact(32).nth(index).map(U256::from_be_slice);
    let small = |number: U256| u32::try_from(number).ok().map(|number| number as usize);
    for (index, field) in fields.iter().enumerate() {
        let value = word(tuple, index)?;
        let body = || tuple.get(small(value)?..);
        let holds = match field {
            DynSolType::Address => value.bit_len() <= 160,
            DynSolType::Uint(bits) => value.bit_len() <= *bits,
            DynSolType::Bytes => body()?.len() >= 32 + small(word(body()?, 0)?)?.div_ceil(32) * 32,
            DynSolType::Array(_) => (1..=small(word(body()?, 0)?)?)
                .all(|item| word(body().unwrap(), item).is_some_and(|it| it.bit_len() <= 160)),
            DynSolType::Tuple(fields) => is_well_formed(fields, body()?).is_some(),
            _ => true,
        };
        holds.then_some(())?;
    }
    Some(())
}
