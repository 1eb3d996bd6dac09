//! Keccak, and 256-bit arithmetic whose result replaces its first operand. As in the EVM, a
//! divisor or modulus of zero gives zero.

use alloy::primitives::{U256, keccak256};

use super::hooks::Args;
use super::{Answer, HOST, Host, POINTER};

pub(super) fn native_keccak256(host: &mut Host, [data, length, destination, ..]: Args) -> Answer {
    host.pay_ink(121_800 + 21_000 * length.div_ceil(32).saturating_sub(2))?;
    let hash = keccak256(host.bytes(data, length)?);
    host.write(destination, hash.as_slice())
}

pub(super) fn math_div(host: &mut Host, args: Args) -> Answer {
    divide(host, args, U256::checked_div)
}

pub(super) fn math_mod(host: &mut Host, args: Args) -> Answer {
    divide(host, args, U256::checked_rem)
}

pub(super) fn math_pow(host: &mut Host, [value, exponent, ..]: Args) -> Answer {
    host.pay_ink(HOST + 3 * POINTER)?;
    let (base, exponent) = (host.read_word(value)?, host.read_word(exponent)?);
    host.pay_ink(20_500 + 17_500 * exponent.byte_len() as u64)?;
    host.write_word(value, base.wrapping_pow(exponent))
}

pub(super) fn math_add_mod(host: &mut Host, args: Args) -> Answer {
    modular(host, args, 21_000, U256::add_mod)
}

pub(super) fn math_mul_mod(host: &mut Host, args: Args) -> Answer {
    modular(host, args, 24_100, U256::mul_mod)
}

fn divide(host: &mut Host, [value, divisor, ..]: Args, operation: fn(U256, U256) -> Option<U256>) -> Answer {
    host.pay_ink(HOST + 3 * POINTER + 20_000)?;
    let result = operation(host.read_word(value)?, host.read_word(divisor)?);
    host.write_word(value, result.unwrap_or_default())
}

fn modular(
    host: &mut Host,
    [value, other, modulus, ..]: Args,
    ink: u64,
    operation: fn(U256, U256, U256) -> U256,
) -> Answer {
    host.pay_ink(HOST + 4 * POINTER + ink)?;
    let result = operation(host.read_word(value)?, host.read_word(other)?, host.read_word(modulus)?);
    host.write_word(value, result)
}
