//! The health of a deployment, and keeping it alive. Both work when its programs have expired.

use alloy::primitives::Address;
use serde::Serialize;

use super::{Activation, Contract, Deployment, Program, Step};
use crate::{Client, Result, Store};

/// What a deployment looks like on chain.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Health {
    /// What the store names; none while its program is not active, because then it cannot be asked.
    pub wiring: Option<Deployment>,
    /// The store, then the two programs that it names.
    pub programs: Vec<ProgramHealth>,
}

/// The state of one program.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ProgramHealth {
    /// Which it is meant to be.
    pub contract: Contract,
    /// Where it is.
    pub address: Address,
    /// Whether its code is the one that this release deploys.
    pub this_release: bool,
    /// Whether calls get the cached price.
    pub cached: bool,
    /// Whether it can be called, and for how long.
    #[serde(flatten)]
    pub activation: Activation,
}

impl Health {
    /// Examines the deployment whose store is at `store`.
    pub async fn of(client: &Client, store: Address) -> Result<Self> {
        let store_health =
            ProgramHealth::of(Contract::GroupStore, &store_program(client, store).await?).await?;
        let mut health = Self { wiring: None, programs: vec![store_health] };
        if health.works() {
            let wiring = Store::open(client, store).await?.deployment();
            health.wiring = Some(wiring);
            for contract in [Contract::UserGroup, Contract::SessionAuth] {
                let program = Program::at(client, wiring.address(contract)).await?;
                health.programs.push(ProgramHealth::of(contract, &program).await?);
            }
        }
        Ok(health)
    }

    /// Whether every program can be called.
    pub fn works(&self) -> bool {
        self.programs.iter().all(|program| matches!(program.activation, Activation::Active { .. }))
    }
}

impl ProgramHealth {
    async fn of(contract: Contract, program: &Program) -> Result<Self> {
        let (cached, activation) = tokio::try_join!(program.is_cached(), program.activation())?;
        Ok(Self {
            contract,
            address: program.address(),
            this_release: program.runs(contract.wasm()),
            cached,
            activation,
        })
    }
}

impl Client {
    /// Gives each program of a deployment a new year: extends those that are active, where the chain allows it yet,
    /// and reactivates the others. Any account may pay for this.
    pub async fn keep_alive(&self, store: Address) -> Result<Vec<Step>> {
        let mut steps = renew(Contract::GroupStore, &store_program(self, store).await?).await?;
        let wiring = Store::open(self, store).await?.deployment();
        for contract in [Contract::UserGroup, Contract::SessionAuth] {
            steps.extend(renew(contract, &Program::at(self, wiring.address(contract)).await?).await?);
        }
        Ok(steps)
    }
}

async fn renew(contract: Contract, program: &Program) -> Result<Vec<Step>> {
    let renewal = match program.activation().await? {
        Activation::Active { .. } => ("extend", program.extend().await?),
        _ => ("activate", program.activate().await?),
    };
    let sent = [renewal, ("cache", program.cache().await?)];
    Ok(sent
        .into_iter()
        .filter_map(|(action, receipt)| Some(Step { action, contract, receipt: receipt? }))
        .collect())
}

async fn store_program(client: &Client, address: Address) -> Result<Program> {
    let program = Program::at(client, address).await?;
    if program.is_wasm() { Ok(program) } else { Err(Store::absent(client, address, program.has_code())) }
}
