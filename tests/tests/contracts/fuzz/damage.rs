//! Arguments for any method, damage to them, and a plain reference for what is well formed.

use alloy::{
    dyn_abi::{DynSolType, DynSolValue, Specifier},
    json_abi::Function,
    primitives::{Address, B256, U256},
};
use rand::{Rng, rngs::StdRng, seq::IndexedRandom};
use roster_devnode::DEV_ADDRESS;

pub(super) fn damaged_sample(types: &[DynSolType], rng: &mut StdRng) -> Vec<u8> {
    let mut arguments =
        DynSolValue::Tuple(types.iter().map(|kind| sample(kind, rng)).collect()).abi_encode_params();
    damage(&mut arguments, rng);
    arguments
}

/// Strings become bytes, so that alloy does not mend invalid UTF-8.
pub(super) fn parameters(method: &Function) -> Vec<DynSolType> {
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
        DynSolType::Bool => DynSolValue::Bool(rng.random()),
        DynSolType::FixedBytes(size) => {
            DynSolValue::FixedBytes(B256::right_padding_from(&vec![rng.random_range(0..2); *size]), *size)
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
pub(super) fn is_well_formed(fields: &[DynSolType], tuple: &[u8]) -> Option<()> {
    let word = |bytes: &[u8], index: usize| bytes.chunks_exact(32).nth(index).map(U256::from_be_slice);
    let small = |number: U256| u32::try_from(number).ok().map(|number| number as usize);
    for (index, field) in fields.iter().enumerate() {
        let value = word(tuple, index)?;
        let body = || tuple.get(small(value)?..);
        let holds = match field {
            DynSolType::Address => value.bit_len() <= 160,
            DynSolType::Uint(bits) => value.bit_len() <= *bits,
            DynSolType::Bytes => body()?.len() >= 32 + small(word(body()?, 0)?)?.div_ceil(32) * 32,
            DynSolType::Bool => value.bit_len() <= 1,
            DynSolType::FixedBytes(size) => value.trailing_zeros() >= 256 - size * 8,
            DynSolType::Array(item) => {
                let count = small(word(body()?, 0)?).filter(|count| *count <= tuple.len())?;
                is_well_formed(&vec![(**item).clone(); count], &body()?[32..]).is_some()
            }
            DynSolType::Tuple(fields) => is_well_formed(fields, body()?).is_some(),
            other => panic!("the interface has no {other}"),
        };
        holds.then_some(())?;
    }
    Some(())
}
