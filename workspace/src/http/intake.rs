//! The memory for requests' JSON. Anyone may send some, as slowly as they like, so a request holds only what has arrived
//! of it, and none waits for another: room is made at the cost of whoever takes the most.

use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use axum::{
    Extension,
    body::Body,
    extract::{Request, State},
    middleware::Next,
    response::Response,
};
use futures::TryStreamExt;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use super::guard::Caller;
use crate::{
    error::{Code, Result},
    lock,
};

const ROOM_BYTES: usize = 16 << 20;
/// For a whole body to arrive.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(super) struct Intake(Mutex<Shares>);

#[derive(Default)]
struct Shares {
    by_number: HashMap<u64, Share>,
    last_number: u64,
}

struct Share {
    caller: IpAddr,
    bytes: usize,
    since: Instant,
    dropped: CancellationToken,
}

/// One request's share, until this is dropped.
struct Seat<'a>(&'a Intake, u64);

/// Reads a body of up to `limit` bytes. Its share lasts until the answer, since what is parsed from it does.
pub(super) async fn take_in(
    State((intake, limit)): State<(Arc<Intake>, usize)>,
    Extension(caller): Extension<Caller>,
    request: Request,
    next: Next,
) -> Result<Response> {
    let dropped = CancellationToken::new();
    let seat = intake.seat(caller.address, dropped.clone());
    let answer = async {
        let (head, body) = request.into_parts();
        let bytes = timeout(PATIENCE, seat.fill(body, limit)).await;
        let bytes =
            bytes.map_err(|_| Code::Interrupted.because("The request took too long to arrive."))??;
        Ok(next.run(Request::from_parts(head, bytes.into())).await)
    };
    let answer = dropped.run_until_cancelled(answer).await;
    answer.unwrap_or_else(|| Err(Code::Busy.because("The workspace is busy. Try again.")))
}

impl Intake {
    fn seat(&self, caller: IpAddr, dropped: CancellationToken) -> Seat<'_> {
        let mut shares = lock(&self.0);
        shares.last_number += 1;
        let number = shares.last_number;
        shares.by_number.insert(number, Share { caller, bytes: 0, since: Instant::now(), dropped });
        Seat(self, number)
    }
}

impl Seat<'_> {
    async fn fill(&self, body: Body, limit: usize) -> Result<Vec<u8>> {
        let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
        let cut_short = |_| Code::Interrupted.because("The request was cut short.");
        while let Some(chunk) = chunks.try_next().await.map_err(cut_short)? {
            if bytes.len() + chunk.len() > limit {
                return Err(Code::TooLarge.because("The request is too long for this route."));
            }
            bytes.extend_from_slice(&chunk);
            self.grow_to(bytes.len());
        }
        Ok(bytes)
    }

    fn grow_to(&self, bytes: usize) {
        let shares = &mut lock(&self.0.0).by_number;
        shares.entry(self.1).and_modify(|share| share.bytes = bytes);
        make_room(shares);
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        lock(&self.0.0).by_number.remove(&self.1);
    }
}

/// Drops requests of the address that has the most. Behind a proxy that may be everyone's, so it begins with those
/// that have held the most for the longest.
fn make_room(shares: &mut HashMap<u64, Share>) {
    while shares.values().map(|share| share.bytes).sum::<usize>() > ROOM_BYTES {
        let mut taken = HashMap::<_, usize>::new();
        shares.values().for_each(|share| *taken.entry(share.caller).or_default() += share.bytes);
        let rank =
            |share: &Share| (taken[&share.caller], share.bytes as u128 * share.since.elapsed().as_nanos());
        let victim = shares.iter().max_by_key(|(_, share)| rank(share)).map(|(number, _)| *number);
        let Some(victim) = victim.and_then(|number| shares.remove(&number)) else { return };
        victim.dropped.cancel();
    }
}
