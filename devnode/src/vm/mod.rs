//! Runs one transaction on revm, under Arbitrum's rules, without changing the state.

mod frames;
mod outcome;
mod rejection;

use alloy::primitives::{Address, U256};
use revm::context::journaled_state::account::JournaledAccountTr;
use revm::context::{BlockEnv, CfgEnv, Context, ContextTr, Evm, FrameStack, Journal, JournalTr, TxEnv};
use revm::handler::instructions::EthInstructions;
use revm::handler::{EthFrame, Handler};
use revm::interpreter::interpreter::EthInterpreter;
use revm::primitives::hardfork::SpecId;
use revm::state::{AccountInfo, EvmState};

use crate::arbos::{Precompiles, Version};
use crate::params::{BASE_FEE, BLOCK_GAS_LIMIT, CHAIN_ID, COINBASE};
use crate::state::View;
use crate::stylus::{Pages, Recent};
use frames::Frames;
pub use outcome::{Outcome, Status};
pub use rejection::Rejection;

pub(crate) const SPEC: SpecId = SpecId::OSAKA;

pub(crate) type Ctx<'a> = Context<BlockEnv, TxEnv, CfgEnv, View<'a>, Journal<View<'a>>, Scratch>;
type Machine<'a> = Evm<Ctx<'a>, (), EthInstructions<EthInterpreter, Ctx<'a>>, Precompiles, EthFrame>;

/// What the frames of one transaction share, and a revert does not undo.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(crate) version: Version,
    pub(crate) pages: Pages,
    /// A block has one transaction, so this is the block's.
    pub(crate) recent: Recent,
    /// How many slots programs have added to their storage caches by writing.
    pub(crate) slots_added: u64,
    fault: Option<String>,
}

/// Keeps the reason why the running frame fails, if that frame is the transaction's own.
pub(crate) fn report_fault(ctx: &mut Ctx, fault: impl ToString) {
    if ctx.journal().depth() == 1 {
        ctx.chain.fault = Some(fault.to_string());
    }
}

/// Reads an account, with its code, and leaves it as cold as it was.
pub(crate) fn peek(ctx: &mut Ctx, address: Address) -> AccountInfo {
    let journal = ctx.journal_mut();
    let before = journal.checkpoint();
    let Ok(account) = journal.load_account_with_code(address).map(|load| load.info.clone());
    journal.checkpoint_revert(before);
    account
}

/// Whether the sender is held to what a signature implies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sender {
    /// It pays for `l1_gas` besides the gas that it runs on.
    Signed { l1_gas: u64 },
    /// Any address, a contract's too, with any nonce, and at no fee if it offers none.
    Assumed,
}

pub(crate) struct Execution {
    pub(crate) outcome: Outcome,
    /// The gas used before refunds.
    pub(crate) gas_spent: u64,
    /// How many calls and creations failed, at any depth.
    pub(crate) failed_frames: usize,
    pub(crate) state: EvmState,
}

pub(crate) fn block_env(number: u64, timestamp: u64) -> BlockEnv {
    BlockEnv {
        number: U256::from(number),
        timestamp: U256::from(timestamp),
        beneficiary: COINBASE,
        gas_limit: BLOCK_GAS_LIMIT,
        basefee: BASE_FEE,
        difficulty: U256::ONE,
        prevrandao: Some(U256::ONE.into()),
        ..BlockEnv::default()
    }
}

/// Runs `tx`, whose `gas_price` is the most that it will pay. It is charged the base fee alone.
pub(crate) fn execute(
    view: View,
    block: BlockEnv,
    tx: TxEnv,
    sender: Sender,
) -> Result<Execution, Rejection> {
    let mut ctx = Ctx::new(view, SPEC);
    ctx.chain.version = Version::of(view);
    ctx.cfg.chain_id = CHAIN_ID;
    ctx.cfg.tx_gas_limit_cap = Some(u64::MAX);
    ctx.cfg.disable_block_gas_limit = true;
    ctx.cfg.disable_eip7623 = true;
    // `Frames` applies this rule itself, with the exception for Stylus programs.
    ctx.cfg.disable_eip3541 = true;
    if sender == Sender::Assumed {
        ctx.cfg.disable_nonce_check = true;
        ctx.cfg.disable_eip3607 = true;
        ctx.cfg.disable_base_fee = tx.gas_price == 0;
    }
    if let Sender::Signed { l1_gas: l1_gas @ 1.. } = sender {
        // The ledger has checked that the sender can afford it.
        let fee = U256::from(l1_gas) * U256::from(block.basefee);
        let Ok(_) =
            ctx.journal_mut().load_account_mut(tx.caller).map(|mut account| account.decr_balance(fee));
    }
    ctx.block = block;
    ctx.tx = without_tip(tx);

    let mut machine = Machine {
        ctx,
        inspector: (),
        instruction: EthInstructions::new_mainnet_with_spec(SPEC),
        precompiles: Precompiles::new(),
        frame_stack: FrameStack::new(),
    };
    let mut frames = Frames::default();
    let result = frames.run(&mut machine).map_err(|error| Rejection::new(error, &machine.ctx))?;
    Ok(Execution {
        gas_spent: result.gas().total_gas_spent(),
        failed_frames: frames.failed(),
        outcome: Outcome::new(result, machine.ctx.chain.fault.take()),
        state: machine.ctx.journal_mut().finalize(),
    })
}

/// Every kind of transaction is priced as an EIP-1559 one with no tip.
fn without_tip(tx: TxEnv) -> TxEnv {
    const EIP_1559: u8 = 2;
    TxEnv { tx_type: tx.tx_type.max(EIP_1559), gas_priority_fee: Some(0), chain_id: Some(CHAIN_ID), ..tx }
}
