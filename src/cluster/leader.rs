//! Rank 0's side of a round.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::message::{Message, MessageKind, POLL};
use super::{Cluster, LEADER};
use crate::render::{Deliver, Payload, Work};
use crate::system::error::{Error, Result};

/// A rank that holds jobs and is silent for this long is lost. Most launchers end the job well before.
const SILENCE: Duration = Duration::from_secs(60);
/// Jobs that a rank holds beyond one a thread, so that it never waits for the next.
const SPARE_JOBS: usize = 2;

/// A rank that has joined the round.
struct Member {
    threads: usize,
    jobs: usize,
    heard: Instant,
}

impl Member {
    /// Its jobs for each thread, in thousandths.
    fn load(&self) -> usize {
        1000 * self.jobs / self.threads
    }
}

pub(super) fn lead(cluster: &Cluster, count: usize, ahead: usize, work: Work, sink: Deliver) -> Result<()> {
    let round = cluster.round.get();
    let (sender, own_results) = mpsc::channel::<(usize, Result<Payload>)>();
    let mut members =
        BTreeMap::from([(LEADER, Member { threads: rayon::current_num_threads(), jobs: 0, heard: Instant::now() })]);
    let mut begun = 0;
    let mut delivered = 0;
    let mut waiting = BTreeMap::new();
    rayon::in_place_scope_fifo(|scope| {
        while delivered < count {
            let window = ahead * members.values().map(|member| member.threads).sum::<usize>();
            while begun < count.min(delivered + window) {
                let free = members.iter_mut().filter(|(_, member)| member.jobs < member.threads + SPARE_JOBS);
                let Some((&rank, member)) = free.min_by_key(|(_, member)| member.load()) else { break };
                let index = begun;
                let sender = sender.clone();
                match rank {
                    LEADER => scope.spawn_fifo(move |_| _ = sender.send((index, work(index)))),
                    _ => Message::bare(MessageKind::Job, round, index as u64).send(&cluster.world, rank),
                }
                member.jobs += 1;
                begun += 1;
            }

            let mut finished = vec![];
            while let Some((rank, message)) = Message::poll(&cluster.world) {
                let cause = || {
                    Error::failure(format_args!("rank {rank}: {}", String::from_utf8_lossy(&message.payload.concat())))
                };
                members.entry(rank).and_modify(|member| member.heard = Instant::now());
                match message.kind {
                    MessageKind::Bye => {
                        cluster.departed.set(cluster.departed.get() + 1);
                        return Err(cause());
                    }
                    _ if message.round != round => {}
                    MessageKind::Ready => {
                        _ = members.entry(rank).or_insert(Member {
                            threads: message.number as usize,
                            jobs: 0,
                            heard: Instant::now(),
                        })
                    }
                    MessageKind::Failed => return Err(cause()),
                    _ => finished.push((rank, message.number as usize, message.payload)),
                }
            }
            if let Some((rank, _)) = members
                .iter()
                .find(|&(&rank, member)| rank != LEADER && member.jobs > 0 && member.heard.elapsed() > SILENCE)
            {
                cluster.broken.set(true);
                return Err(Error::failure(format_args!("rank {rank} has not answered for {} s", SILENCE.as_secs())));
            }
            if let Ok((index, result)) =
                own_results.recv_timeout(if finished.is_empty() { POLL } else { Duration::ZERO })
            {
                finished.push((LEADER, index, result?));
            }
            for (rank, index, payload) in finished {
                members.entry(rank).and_modify(|member| member.jobs -= 1);
                waiting.insert(index, payload);
            }
            while let Some(payload) = waiting.remove(&delivered) {
                sink(delivered, payload)?;
                delivered += 1;
            }
        }
        Ok(())
    })
}
