//! Puts Roster on a chain: creates the three programs, activates and caches them, and wires the store.
//!
//! Each step looks at the chain before it acts, and each new address is saved at once, so a deploy that was cut short
//! goes on where it stopped.

use alloy::primitives::Address;
use roster_contracts::interface::{IGroupStore, IRosterErrors::AlreadyInitialized, ISessionAuth, IUserGroup};

use super::{Contract, Deployment, Deployments, Program, Step, saved::Record};
use crate::{Client, Error, InputError, Receipt, Result, Store};

/// Deploys Roster, or finishes or reuses the deployment that is saved for the chain, whatever its version.
///
/// ```no_run
/// # use roster_client::{Client, Deployer, Deployments};
/// # async fn example(client: Client) -> roster_client::Result<()> {
/// let saved = Deployments::new("/home/me/.roster");
/// let store = Deployer::new(&client).saving_to(&saved).deploy().await?;
/// println!("{:?}", store.deployment());
/// # Ok(()) }
/// ```
#[must_use]
pub struct Deployer<'a> {
    client: &'a Client,
    saved: Option<&'a Deployments>,
    fresh: bool,
    /// Programs that another tool deployed.
    given: Option<Deployment>,
    on_step: Box<dyn FnMut(Step) + Send + 'a>,
}

impl<'a> Deployer<'a> {
    /// Deploys with the client's key, and saves nothing.
    pub fn new(client: &'a Client) -> Self {
        Self { client, saved: None, fresh: false, given: None, on_step: Box::new(drop) }
    }

    /// Keeps the progress and the result in `saved`, and starts from what is there.
    pub fn saving_to(self, saved: &'a Deployments) -> Self {
        Self { saved: Some(saved), ..self }
    }

    /// Whether to make a new deployment even if the saved one works.
    pub fn fresh(self, fresh: bool) -> Self {
        Self { fresh, ..self }
    }

    /// Deploys nothing, and takes these programs in place of this release's: a build from source, say.
    pub fn using(self, store: Address, group_implementation: Address, session_auth: Address) -> Self {
        let given =
            Deployment { chain_id: self.client.chain_id(), store, group_implementation, session_auth };
        Self { given: Some(given), fresh: true, ..self }
    }

    /// Reports each transaction when it is done.
    pub fn on_step(self, on_step: impl FnMut(Step) + Send + 'a) -> Self {
        Self { on_step: Box::new(on_step), ..self }
    }

    /// Does what is left to do, and returns the store with its wiring read back.
    pub async fn deploy(mut self) -> Result<Store> {
        let chain_id = self.client.chain_id();
        let _lock = self.saved.map(|saved| saved.lock(chain_id)).transpose()?;
        let mut record = self.saved.map(|saved| saved.read(chain_id)).transpose()?.unwrap_or_default();
        if let Some(current) = record.current.filter(|_| !self.fresh && record.unfinished.is_empty())
            && let Some(store) = self.reuse(current).await?
        {
            return Ok(store);
        }

        let wanted = match self.given {
            Some(given) => self.adopt(given).await?,
            None => self.create(&mut record).await?,
        };
        let store = self.wire(wanted).await?;
        if store.deployment() != wanted {
            record.unfinished.remove(&Contract::GroupStore);
            self.save(&mut record)?;
            return Err(Error::StoreTaken { store: wanted.store });
        }
        record.unfinished.clear();
        record.earlier.extend(record.current.replace(wanted).filter(|earlier| *earlier != wanted));
        self.save(&mut record)?;
        Ok(store)
    }

    /// The saved deployment, ready for use, unless the chain no longer has it.
    async fn reuse(&mut self, saved: Deployment) -> Result<Option<Store>> {
        let mut programs = Vec::new();
        for contract in Contract::ALL {
            programs.push((contract, Program::at(self.client, saved.address(contract)).await?));
        }
        if !programs.iter().all(|(_, program)| program.is_wasm()) {
            return Ok(None);
        }
        for (contract, program) in &programs {
            self.prepare(*contract, program).await?;
        }
        match Store::open(self.client, saved.store).await {
            Err(Error::NotAStore { .. }) => Ok(None),
            outcome => Ok(Some(outcome?).filter(|store| store.deployment() == saved)),
        }
    }

    async fn create(&mut self, record: &mut Record) -> Result<Deployment> {
        for contract in Contract::ALL {
            let program = self.program(contract, record).await?;
            self.prepare(contract, &program).await?;
        }
        Ok(Deployment {
            chain_id: self.client.chain_id(),
            store: record.unfinished[&Contract::GroupStore],
            group_implementation: record.unfinished[&Contract::UserGroup],
            session_auth: record.unfinished[&Contract::SessionAuth],
        })
    }

    /// Wiring cannot be undone, so each program must first answer a view that only its kind has.
    async fn adopt(&mut self, given: Deployment) -> Result<Deployment> {
        for contract in Contract::ALL {
            let (client, address) = (self.client, given.address(contract));
            let mistaken = || InputError(format!("there is no {contract} program at {address}")).into();
            let program = Program::at(client, address).await?;
            if !program.is_wasm() {
                return Err(mistaken());
            }
            self.prepare(contract, &program).await?;
            let answer = match contract {
                Contract::GroupStore => client.call(address, &IGroupStore::groupCountCall {}).await.map(drop),
                Contract::UserGroup => client.call(address, &IUserGroup::memberCountCall {}).await.map(drop),
                Contract::SessionAuth => {
                    client.call(address, &ISessionAuth::eip712DomainCall {}).await.map(drop)
                }
            };
            answer.map_err(|error| if error.revert().is_some() { mistaken() } else { error })?;
        }
        Ok(given)
    }

    async fn program(&mut self, contract: Contract, record: &mut Record) -> Result<Program> {
        if let Some(&address) = record.unfinished.get(&contract) {
            let program = Program::at(self.client, address).await?;
            if program.runs(contract.wasm()) {
                return Ok(program);
            }
        }
        let (program, receipt) = Program::create(self.client, contract.wasm()).await?;
        record.unfinished.insert(contract, program.address());
        self.save(record)?;
        self.report("deploy", contract, Some(receipt));
        Ok(program)
    }

    async fn prepare(&mut self, contract: Contract, program: &Program) -> Result<()> {
        self.report("activate", contract, program.activate().await?);
        self.report("cache", contract, program.cache().await?);
        Ok(())
    }

    async fn wire(&mut self, wanted: Deployment) -> Result<Store> {
        let call = IGroupStore::initializeCall {
            groupImplementation: wanted.group_implementation,
            sessionAuth: wanted.session_auth,
        };
        match self.client.send(wanted.store, &call).await {
            // By an earlier run or by a stranger: reading the wiring back tells which.
            Err(error) if error.refusal::<AlreadyInitialized>().is_some() => {}
            outcome => self.report("wire", Contract::GroupStore, Some(outcome?)),
        }
        Store::open(self.client, wanted.store).await
    }

    fn save(&self, record: &mut Record) -> Result<()> {
        self.saved.map_or(Ok(()), |saved| saved.write(self.client.chain_id(), record))
    }

    fn report(&mut self, action: &'static str, contract: Contract, receipt: Option<Receipt>) {
        if let Some(receipt) = receipt {
            (self.on_step)(Step { action, contract, receipt });
        }
    }
}
