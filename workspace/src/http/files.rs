//! The routes that list files and versions, with what this workspace holds of each.

use std::collections::BTreeMap;

use alloy::primitives::{Address, B256};
use axum::{extract::State, response::Response};
use roster_client::{Resource, index::Version};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    AppState,
    groups::OfPath,
    reply::{Query, Segment, With, reply},
};
use crate::{
    error::Result,
    library::{Holding, View},
};

#[derive(Deserialize)]
pub(super) struct Which {
    #[serde(default)]
    deleted: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed {
    path: String,
    #[serde(flatten)]
    version: Version,
    #[serde(flatten)]
    holding: Holding,
    /// Of a deleted file: the version to restore, which `holding` is then about.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_hash: Option<B256>,
}

pub(super) async fn list(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(which): Query<Which>,
) -> Result<Response> {
    let hosted = app.groups.hosted(group).await?;
    app.library.read(&hosted, if which.deleted { deleted_files } else { current_files }).await
}

fn current_files(view: &View) -> Result<Response> {
    list_of_files(
        view.index.files()?.into_iter().map(|item| {
            Ok(With { more: view.holding(&item.path, &item.current, item.versions == 1)?, item })
        }),
    )
}

fn deleted_files(view: &View) -> Result<Response> {
    list_of_files(view.index.deleted_files()?.into_iter().map(|file| {
        let outside = view.is_outside(file.deletion.session)?;
        let holding = Holding { outside, ..view.holding(&file.path, &file.last, false)? };
        Ok(Listed { path: file.path, version: file.deletion, holding, last_hash: Some(file.last.hash) })
    }))
}

/// Written straight out: a tree of JSON values for 10,000 files would take far more memory.
fn list_of_files<T: Serialize>(files: impl Iterator<Item = Result<T>>) -> Result<Response> {
    Ok(reply(BTreeMap::from([("files", files.collect::<Result<Vec<_>>>()?)])))
}

pub(super) async fn versions(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(of): Query<OfPath>,
) -> Result<Response> {
    let (path, hosted) = (Resource::exact(&of.path)?, app.groups.hosted(group).await?);
    let answer = app.library.read(&hosted, move |view| {
        let lineage = view.index.lineage(&path)?;
        let holdings = view.holdings(&lineage)?;
        let listed = |(version, holding): (Version, _)| Listed {
            path: version.path.clone(),
            version,
            holding,
            last_hash: None,
        };
        let versions: Vec<_> = lineage.into_iter().zip(holdings).map(listed).collect();
        Ok(reply(json!({ "versions": versions, "movedTo": view.index.moved_to(&path)? })))
    });
    answer.await
}
