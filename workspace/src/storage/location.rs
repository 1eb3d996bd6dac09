//! Where files are kept: a folder, or a bucket of an S3-compatible service.

use std::{
    fmt,
    fs::{self, File},
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use object_store::{
    ClientConfigKey, ObjectStore, RetryConfig,
    aws::{AmazonS3Builder, AmazonS3ConfigKey},
    local::LocalFileSystem,
    prefix::PrefixStore,
};
use roster_client::origin::is_loopback;
use url::Url;

use super::{format, lease::Lease};
use crate::{StartError, database::OpenError};

/// The place for a workspace's files.
pub struct Storage(Place);

enum Place {
    Folder(PathBuf),
    Bucket { url: Url, builder: Box<AmazonS3Builder> },
}

/// An opened [`Storage`].
pub(super) struct Backend {
    pub(super) store: Arc<dyn ObjectStore>,
    /// Where uploads wait until their hash is checked.
    pub(super) incoming: PathBuf,
    /// The store's folder, if it is one. It holds `incoming`, so a rename publishes an upload.
    pub(super) folder: Option<PathBuf>,
    /// Keeps a second server out of that folder. The system releases it however the process ends.
    _lock: Option<File>,
    /// The same for a bucket.
    pub(super) lease: Option<Lease>,
}

const INCOMING: &str = "incoming";

impl Storage {
    /// A folder on this computer, created if need be.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self(Place::Folder(path.into()))
    }

    /// A folder's path, a `file://` URL or `s3://bucket/prefix`.
    ///
    /// A bucket is configured by the `AWS_*` variables among `environment`. It needs a key and its secret:
    /// no other source of credentials is tried, a cloud's metadata service least of all.
    pub fn parse(
        location: &str,
        environment: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Self, StartError> {
        if !location.contains("://") {
            return Ok(Self::folder(location));
        }
        let unknown = || StartError::Storage("give a folder, or a bucket as s3://BUCKET/PREFIX".into());
        let url = Url::parse(location).map_err(|_| unknown())?;
        match (url.scheme(), url.host_str()) {
            ("file", _) => url.to_file_path().map(Self::folder).map_err(|()| unknown()),
            ("s3", Some(bucket)) if url.authority() == bucket => {
                let builder = Box::new(configure(bucket, environment)?);
                Ok(Self(Place::Bucket { url, builder }))
            }
            _ => Err(unknown()),
        }
    }

    /// Connects, proves that the place can be written, and discards the uploads that the last run left unfinished.
    pub(super) async fn open(&self, data_dir: &Path) -> Result<Backend, OpenError> {
        let backend = match &self.0 {
            Place::Folder(folder) => {
                fs::create_dir_all(folder)?;
                let _lock = Some(format::claim_folder(folder)?);
                let store = Arc::new(LocalFileSystem::new_with_prefix(folder)?);
                Backend {
                    store,
                    incoming: folder.join(INCOMING),
                    folder: Some(folder.clone()),
                    _lock,
                    lease: None,
                }
            }
            Place::Bucket { url, builder } => {
                let prefix = object_store::path::Path::from_url_path(url.path())?;
                let store = Arc::new(PrefixStore::new(builder.clone().build()?, prefix));
                format::mark_bucket(&*store).await?;
                let lease = Some(Lease::take(store.clone(), data_dir).await?);
                Backend { store, incoming: data_dir.join(INCOMING), folder: None, _lock: None, lease }
            }
        };
        fs::create_dir_all(&backend.incoming)?;
        super::spool::discard_all(&backend.incoming)?;
        tempfile::tempfile_in(&backend.incoming)?;
        Ok(backend)
    }
}

fn configure(
    bucket: &str,
    environment: impl IntoIterator<Item = (String, String)>,
) -> Result<AmazonS3Builder, StartError> {
    // The default timeout covers a whole transfer, and would cut off a large download.
    let options = object_store::ClientOptions::new()
        .with_timeout_disabled()
        .with_read_timeout(Duration::from_secs(120));
    let retry = RetryConfig { max_retries: 4, ..RetryConfig::default() };
    let mut builder = AmazonS3Builder::new().with_client_options(options).with_retry(retry);
    for (name, value) in environment {
        if let (true, Ok(key)) = (name.starts_with("AWS_") && !value.is_empty(), name.to_lowercase().parse())
        {
            builder = builder.with_config(key, value);
        }
    }
    let get = |key| builder.get_config_value(&key);
    if get(AmazonS3ConfigKey::AccessKeyId).is_none() || get(AmazonS3ConfigKey::SecretAccessKey).is_none() {
        return Err(StartError::Storage(
            "S3 needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY (and AWS_ENDPOINT_URL, unless it is Amazon's)"
                .into(),
        ));
    }
    let endpoint = get(AmazonS3ConfigKey::S3Endpoint).or_else(|| get(AmazonS3ConfigKey::Endpoint));
    let http_allowed =
        get(AmazonS3ConfigKey::Client(ClientConfigKey::AllowHttp)).is_some_and(|v| v != "false");
    match endpoint.map(|endpoint| Url::parse(&endpoint)) {
        Some(Ok(url)) if url.scheme() == "http" && is_loopback(&url) => {
            builder = builder.with_allow_http(true);
        }
        Some(Ok(url)) if url.scheme() == "https" || (url.scheme() == "http" && http_allowed) => {}
        Some(_) => {
            let advice =
                "AWS_ENDPOINT_URL must be an https URL; for http beyond loopback set AWS_ALLOW_HTTP=true";
            return Err(StartError::Storage(advice.into()));
        }
        None => {}
    }
    Ok(builder.with_bucket_name(bucket))
}

impl fmt::Display for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Place::Folder(folder) => folder.display().fmt(f),
            Place::Bucket { url, .. } => url.fmt(f),
        }
    }
}

// By hand, to leave the credentials out.
impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Storage({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(location: &str, variables: &[(&str, &str)]) -> Result<String, String> {
        let environment = variables.iter().map(|(name, value)| (name.to_string(), value.to_string()));
        Storage::parse(location, environment).map(|storage| format!("{storage:?}")).map_err(|e| e.to_string())
    }

    const KEY: (&str, &str) = ("AWS_ACCESS_KEY_ID", "key");
    const SECRET: (&str, &str) = ("AWS_SECRET_ACCESS_KEY", "secret");

    #[test]
    fn a_bucket_without_a_key_and_its_secret_is_refused_before_any_request() {
        for variables in [&[][..], &[KEY], &[SECRET], &[KEY, ("AWS_SECRET_ACCESS_KEY", "")]] {
            assert!(parse("s3://team", variables).unwrap_err().contains("AWS_SECRET_ACCESS_KEY"));
        }
        assert_eq!(parse("s3://team/files", &[KEY, SECRET]).unwrap(), "Storage(s3://team/files)");
    }

    #[test]
    fn plain_http_beyond_loopback_must_be_asked_for() {
        let remote = ("AWS_ENDPOINT_URL", "http://s3.example.org");
        assert!(parse("s3://team", &[KEY, SECRET, remote]).unwrap_err().contains("AWS_ALLOW_HTTP"));
        assert!(parse("s3://team", &[KEY, SECRET, remote, ("AWS_ALLOW_HTTP", "true")]).is_ok());
        assert!(parse("s3://team", &[KEY, SECRET, ("AWS_ENDPOINT_URL", "http://127.0.0.1:9000")]).is_ok());
    }

    #[test]
    fn other_urls_are_not_taken_for_folders_or_repeated() {
        for location in ["gs://team", "https://example.org/team", "s3://key:hunter2@team", "s3://"] {
            let message = parse(location, &[KEY, SECRET]).unwrap_err();
            assert!(message.contains("s3://BUCKET/PREFIX") && !message.contains("hunter2"), "{message}");
        }
    }
}
