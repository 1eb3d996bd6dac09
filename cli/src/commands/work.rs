//! `roster work`.

use alloy::primitives::B256;
use anyhow::{Result, ensure};
use roster_client::{
    Change, Group, Resource, Verdict, Work,
    rights::{self, WRITE},
    time,
};
use roster_contracts::path::covers;
use serde_json::json;

use crate::{
    context::Context,
    delivery::{ChangeOptions, Editor},
    exit,
    options::{FileOptions, GroupOption, ReplacesOption, some_rights},
    output::table,
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Record your work on a file by its SHA-256; the file itself stays here
    #[command(after_help = "Examples:
  roster work record plan.md /docs/plan.md --group Lab
  roster work record plan.md /docs/plan.md --replaces $HASH_I_STARTED_FROM --group Lab
  roster work record plan.md /docs/plan.md --operation read --group Lab")]
    Record {
        #[command(flatten)]
        file: FileOptions,
        /// What you did
        #[arg(long, value_name = "RIGHTS", default_value = "write", value_parser = some_rights)]
        operation: u32,
        #[command(flatten)]
        replaces: ReplacesOption,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Record that a path has no content any more
    #[command(after_help = "Examples:\n  roster work delete /docs/draft.md --group Lab")]
    Delete {
        /// The path in the group
        path: Resource,
        #[command(flatten)]
        replaces: ReplacesOption,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Answer by exit status whether a local file is a path's current content
    #[command(after_help = "Examples:\n  roster work verify ~/Downloads/plan.md /docs/plan.md --group Lab")]
    Verify {
        #[command(flatten)]
        file: FileOptions,
        #[command(flatten)]
        group: GroupOption,
    },
    /// List the paths that have content
    #[command(after_help = "Examples:\n  roster work list /docs --group Lab")]
    List {
        /// Only those in this folder
        #[arg(default_value = "/")]
        folder: Resource,
        #[command(flatten)]
        group: GroupOption,
    },
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Record { file, operation, replaces, options } => {
                let (path, hash) = file.path_and_hash()?;
                let editor = options.open(context).await?;
                let done = format!("Recorded {} on {path} with SHA-256 {hash}", rights::format(operation));
                record(&editor, replaces.work(&editor.group, path, operation, hash).await?, done).await
            }
            Self::Delete { path, replaces, options } => {
                let editor = options.open(context).await?;
                ensure!(!editor.group.content_of(&path).await?.is_zero(), "{path} has no content to delete");
                let done = format!("Recorded the deletion of {path}");
                record(&editor, replaces.work(&editor.group, path, WRITE, B256::ZERO).await?, done).await
            }
            Self::Verify { file, group } => {
                let (path, hash) = file.path_and_hash()?;
                verify(context, &group.for_reading(context).await?, &path, hash).await
            }
            Self::List { folder, group } => {
                let mut files = group.index(context).await?.0.files()?;
                files.retain(|file| covers(&folder, &file.path));
                let rows = files.iter().map(|file| {
                    [
                        format!("{:x}", file.current.hash),
                        time::format(file.current.time),
                        file.versions.to_string(),
                        file.path.clone(),
                    ]
                });
                context.print(&files, table(["sha-256", "written", "versions", "path"], rows, "No files."))
            }
        }
    }
}

async fn record(editor: &Editor<'_>, work: Work, done: String) -> Result<()> {
    let fields = json!({ "path": work.resource, "operation": work.operation, "hash": work.content_hash });
    editor.finish(&[Change::Record(work)], fields, done).await
}

async fn verify(context: &Context, group: &Group, path: &Resource, hash: B256) -> Result<()> {
    let verdict = group.verify(path, hash).await?;
    let earlier = match verdict {
        Verdict::Current => None,
        _ => context
            .index(group)
            .await?
            .0
            .lineage(path)?
            .into_iter()
            .find(|version| version.hash == hash && version.moved_from.is_none()),
    };
    let mut text = match verdict {
        Verdict::Current => format!("yes: this is the current content of {path}."),
        Verdict::Absent => format!("no: {path} has no content."),
        _ => format!("no: {path} has other content."),
    };
    if let Some(version) = &earlier {
        text += &format!(
            " This file is the version that {} wrote at {}.",
            version.actor,
            time::format(version.time)
        );
    }
    context
        .print(&json!({ "path": path, "hash": hash, "verdict": verdict, "earlierVersion": earlier }), text)?;
    exit::answer(verdict == Verdict::Current)
}
