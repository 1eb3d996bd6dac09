//! The health of a deployment, and keeping it alive. Both work when its programs have expired.

use alloy::primitives::Address;
use roster_contracts::VERSION;
use serde::Serialize;

use super::{Activation, Contract, Deployment, Program, Step, arb_wasm::blocks_activation};
use crate::{Client, Result, Store, Unsent};

/// What a deployment looks like on chain.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Health {
    /// What the store names; none while its program is not active, because then it cannot be asked.
    pub wiring: Option<Deployment>,
    /// The store, then the two programs that it names.
    pub programs: Vec<ProgramHealth>,
    /// The version of the contracts; none if the store is neither active nor a release's code.
    pub version: Option<u32>,
    /// The gas that the chain burns before any activation; none on a chain from before that setting.
    pub activation_gas: Option<u64>,
    /// Whether that is so much that no program can be activated, or reactivated.
    pub activation_blocked: bool,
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
    /// The version whose released code it has; none for any other code, such as a build from source.
    pub version: Option<u32>,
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
        let activation_gas = client.activation_gas().await?;
        let mut health = Self {
            wiring: None,
            version: store_health.version,
            programs: vec![store_health],
            activation_gas,
            activation_blocked: activation_gas.is_some_and(blocks_activation),
        };
        if health.works() {
            let store = Store::open(client, store).await?;
            let wiring = store.deployment();
            (health.wiring, health.version) = (Some(wiring), Some(store.version().await?));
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

    /// What its owner should know even while it works, in sentences.
    pub fn warnings(&self) -> Vec<String> {
        let blocked = self.activation_gas.filter(|_| self.activation_blocked).map(|gas| {
            format!(
                "Activation is blocked on this chain: its owner has set ArbWasm.activationGas() to {gas}. \
                 A program that stops cannot be reactivated until that is lowered, so extend each in time."
            )
        });
        blocked.into_iter().collect()
    }
}

impl ProgramHealth {
    async fn of(contract: Contract, program: &Program) -> Result<Self> {
        let (cached, activation) = tokio::try_join!(program.is_cached(), program.activation())?;
        let this_release = program.runs(contract.wasm());
        let is_first_release = program.fingerprint() == Some(contract.first_release());
        Ok(Self {
            contract,
            address: program.address(),
            this_release,
            version: this_release.then_some(VERSION).or(is_first_release.then_some(1)),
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

    /// The renewals that [`keep_alive`](Self::keep_alive) would send now, for another wallet to send.
    ///
    /// A store that has stopped cannot name the other programs, so then there is only its own: ask again after it.
    pub async fn keep_alive_unsent(&self, store: Address) -> Result<Vec<Unsent>> {
        let mut renewals = Vec::new();
        for health in Health::of(self, store).await?.programs {
            let program = Program::at(self, health.address).await?;
            renewals.extend(match health.activation {
                Activation::Active { .. } => program.extending().await?,
                _ => program.activating().await?,
            });
        }
        Ok(renewals)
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
