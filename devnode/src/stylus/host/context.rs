//! Input, output, logs and memory, and the facts about the block, transaction and call.

use alloy::primitives::{B256, Log, U256};
use revm::context::{ContextTr, JournalTr};
use revm::interpreter::Host as _;

use super::hooks::Args;
use super::{Answer, EVM, HOST, Host, POINTER, Reply, Stop, copy_in, copy_out};
use crate::params::CHAIN_ID;
use crate::stylus::INK_PER_GAS;

pub(super) fn read_args(host: &mut Host, [destination, ..]: Args) -> Answer {
    let input = host.frame.input.clone();
    host.pay_ink(HOST + copy_in(input.len() as u64))?;
    host.write(destination, &input)
}

pub(super) fn write_result(host: &mut Host, [data, length, ..]: Args) -> Answer {
    host.pay_ink(HOST + 2 * copy_out(length))?;
    host.frame.output = host.read(data, length)?;
    Ok(Reply::Nothing)
}

pub(super) fn emit_log(host: &mut Host, [data, length, topic_count, ..]: Args) -> Answer {
    host.pay_ink(HOST + EVM)?;
    let topic_bytes = topic_count * 32;
    if topic_count > 4 || length < topic_bytes {
        return Err(Stop::trap("a log has more than four topics, or fewer bytes than its topics"));
    }
    host.pay_ink(copy_out(length))?;
    host.pay_gas(375 * (1 + topic_count) + 8 * (length - topic_bytes))?;
    let (topics, data) = host.bytes(data, length)?.split_at(topic_bytes as usize);
    let (topics, data) = (topics.chunks(32).map(B256::from_slice).collect(), data.to_vec());
    host.require_writable()?;
    host.ctx.journal_mut().log(Log::new_unchecked(host.frame.address, topics, data.into()));
    Ok(Reply::Nothing)
}

pub(super) fn pay_for_memory_grow(host: &mut Host, [pages, ..]: Args) -> Answer {
    // The parameter is declared as 16 bits.
    match u64::from(pages as u16) {
        0 => host.pay_ink(HOST)?,
        pages => {
            let gas = host.ctx.chain.pages.price(pages);
            // They count towards the transaction's maximum even if they cannot be paid for.
            host.ctx.chain.pages.add(pages);
            host.pay_gas(gas)?;
        }
    }
    Ok(Reply::Nothing)
}

/// Defines host functions that return a number.
macro_rules! numbers {
    ($($name:ident: |$host:pat_param| $reply:expr;)*) => {$(
        pub(super) fn $name(host: &mut Host, _: Args) -> Answer {
            host.pay_ink(HOST)?;
            let $host = host;
            Ok($reply)
        }
    )*};
}

numbers! {
    block_gas_limit: |host| Reply::I64(host.ctx.block.gas_limit);
    block_number: |host| Reply::I64(host.ctx.block.number.saturating_to());
    block_timestamp: |host| Reply::I64(host.ctx.block.timestamp.saturating_to());
    chainid: |_| Reply::I64(CHAIN_ID);
    evm_gas_left: |host| Reply::I64(host.gas_left());
    evm_ink_left: |host| Reply::I64(host.ink_left());
    msg_reentrant: |host| Reply::I32(host.frame.reentrant.into());
    tx_ink_price: |_| Reply::I32(INK_PER_GAS as u32);
}

/// Defines host functions that write an address or a word where their argument points.
macro_rules! values {
    ($($name:ident: |$host:ident| $value:expr;)*) => {$(
        pub(super) fn $name($host: &mut Host, [destination, ..]: Args) -> Answer {
            $host.pay_ink(HOST + POINTER)?;
            let value = $value;
            $host.write(destination, value.as_slice())
        }
    )*};
}

values! {
    block_basefee: |host| B256::from(U256::from(host.ctx.block.basefee));
    block_coinbase: |host| host.ctx.block.beneficiary;
    contract_address: |host| host.frame.address;
    msg_sender: |host| host.frame.sender;
    msg_value: |host| B256::from(host.frame.value);
    tx_gas_price: |host| B256::from(host.ctx.effective_gas_price());
    tx_origin: |host| host.ctx.tx.caller;
}
