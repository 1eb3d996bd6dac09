//! One call that changes the group: who acts in it, and the trail that counts what it logs.

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{Fields, Result, Topics, ensure};
use roster_contracts::interface::{IRosterErrors::NotSessionAuth, IUserGroup::Changed};
use roster_contracts::runtime::{host, storage::Narrow};
use stylus_sdk::alloy_sol_types::SolEvent;

use crate::state::{self, Trail};

/// The rules ask it, and never the host, who acts. They log through it alone.
pub(crate) struct Act {
    pub(crate) actor: Address,
    /// Zero unless the actor approved by a signature.
    pub(crate) session_id: B256,
    logs: u64,
}

impl Act {
    pub(crate) fn as_caller<T>(change: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Self::by(host::sender(), B256::default(), change)
    }

    /// Only the group's SessionAuth may say who has signed.
    pub(crate) fn as_signer<T>(
        signer: Address,
        session_id: B256,
        change: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let caller = host::sender();
        ensure::<NotSessionAuth>(caller == state::trail_slot().get().session_auth, caller)?;
        Self::by(signer, session_id, change)
    }

    pub(crate) fn by<T>(
        actor: Address,
        session_id: B256,
        change: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut act = Self { actor, session_id, logs: 0 };
        let outcome = change(&mut act)?;
        act.extend_trail()?;
        Ok(outcome)
    }

    pub(crate) fn log<E: SolEvent>(
        &mut self,
        indexed: impl Topics<List = E::TopicList>,
        data: impl Fields<Tuple = E::DataTuple<'static>>,
    ) {
        self.logs += 1;
        host::emit::<E>(indexed, data);
    }

    fn extend_trail(&self) -> Result {
        if self.logs == 0 {
            return Ok(());
        }
        let before = state::trail_slot().get();
        let event_count = before.event_count.0 + self.logs + 1;
        let block = Narrow(host::block_number()?);
        state::trail_slot().set(Trail { block, event_count: Narrow(event_count), ..before });
        host::emit::<Changed>(self.actor, (before.block.0, event_count));
        Ok(())
    }
}

pub(crate) fn last_change() -> Result<(u64, u64)> {
    let trail = state::trail_slot().get();
    Ok((trail.block.0, trail.event_count.0))
}
