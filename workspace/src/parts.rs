//! The server's parts, each handed what it needs and no more.

use std::sync::{Arc, OnceLock};

use alloy::primitives::Address;
use roster_client::Store;

use crate::{
    Settings, StartError,
    database::{Database, OpenError},
    groups::Groups,
    http::Window,
    joining::Joining,
    library::Library,
    limits::Rates,
    people::People,
    plan::Planner,
    relayer::{Budget, Relayer},
    sessions::{Approver, Downloads, Journal, Opener, Recorder, Sessions, Sweeper, Uploads, recover},
    storage::Files,
    tasks::Tasks,
};

/// What the routes choose from. No part knows of it.
pub(crate) struct Parts {
    pub(crate) settings: Settings,
    pub(crate) tasks: Tasks,
    pub(crate) rates: Arc<Rates>,
    pub(crate) relayer: Arc<Relayer>,
    pub(crate) window: Window,
    pub(crate) groups: Arc<Groups>,
    pub(crate) library: Library,
    pub(crate) people: People,
    pub(crate) joining: Joining,
    pub(crate) sessions: Arc<Sessions>,
    pub(crate) opener: Opener,
    pub(crate) approver: Approver,
    pub(crate) uploads: Uploads,
    pub(crate) downloads: Downloads,
    /// The groups that this workspace has created, by name.
    pub(crate) founded: Vec<(String, Address)>,
    /// The sample group, if there is one.
    pub(crate) sample: OnceLock<Address>,
}

impl Parts {
    /// Opens what is stored, and goes on with what the last run left.
    pub(crate) async fn start(store: Store, settings: Settings, tasks: Tasks) -> Result<Self, StartError> {
        let (chain_id, account, limits) =
            (store.client().chain_id(), store.client().address()?, settings.limits);
        let unusable = |cause: OpenError| StartError::Data {
            folder: settings.data_dir.clone(),
            reason: cause.to_string(),
        };
        // First, because it takes the lock that makes the rest of the folder ours.
        let journal =
            Arc::new(Journal::open(&settings.data_dir, chain_id, store.address()).map_err(unusable)?);
        let register = Database::register(&settings.data_dir).map_err(unusable)?;
        let files = Arc::new(Files::open(&settings, chain_id, &tasks).await?);
        let founded = crate::joining::found(&register, &store, settings.new_group.as_deref()).await?;
        let groups = Arc::new(Groups::new(store.clone(), &settings, tasks.clone()));
        founded.iter().for_each(|(_, group)| groups.hosting.add(*group));

        let (rates, people) = (Arc::new(Rates::new(&limits)), People(register.clone()));
        let window = Window::new(store.client().clone(), settings.sample);
        let budget = Budget::new(limits.group_budget, register.clone());
        let relayer = Arc::new(Relayer { store, account, budget, approval_gas: limits.approval_gas });
        let library = Library { files: files.clone(), journal: journal.clone(), people: people.clone() };
        let planner = Planner { library: library.clone(), max_file_bytes: limits.file_bytes };
        let sessions = Arc::new(Sessions::new(journal.clone(), tasks.clone()));
        let recorder = Recorder {
            relayer: relayer.clone(),
            groups: groups.clone(),
            planner: planner.clone(),
            people: people.clone(),
            new_names: Arc::default(),
            tasks: tasks.clone(),
        };
        let opener = Opener {
            sessions: sessions.clone(),
            groups: groups.clone(),
            planner: planner.clone(),
            files: files.clone(),
            relayer: relayer.clone(),
        };
        recover(&journal, &sessions, &recorder).await.map_err(|problem| unusable(problem.message.into()))?;
        let sweeper = Sweeper {
            journal,
            sessions: sessions.clone(),
            library: library.clone(),
            groups: groups.clone(),
            relayer: relayer.clone(),
        };
        tasks.spawn(sweeper.run());
        tasks.spawn(rates.clone().keep_tidy());
        Ok(Self {
            joining: Joining {
                register,
                groups: groups.clone(),
                relayer: relayer.clone(),
                rates: rates.clone(),
                opener: opener.clone(),
            },
            uploads: Uploads { files: files.clone(), relayer: relayer.clone(), recorder: recorder.clone() },
            downloads: Downloads { files, groups: groups.clone(), tasks: tasks.clone() },
            approver: Approver {
                groups: groups.clone(),
                planner,
                relayer: relayer.clone(),
                rates: rates.clone(),
                recorder,
            },
            sample: OnceLock::new(),
            settings,
            tasks,
            rates,
            relayer,
            window,
            groups,
            library,
            people,
            sessions,
            opener,
            founded,
        })
    }
}
