//! What ranks say to each other, and how it is sent without holding a core.

use std::thread::sleep;
use std::time::{Duration, Instant};

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};

use crate::render::Payload;

/// MPI's own waits spin, on a core that a job could use. So ranks poll, and sleep this long between.
pub(super) const POLL: Duration = Duration::from_micros(500);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MessageKind {
    /// From the leader: the payload is something that every rank needs.
    Share,
    /// From the leader: do job `number` of this round.
    Job,
    /// From the leader: the round is over.
    EndRound,
    /// From the leader: the picture is over, in whatever state.
    EndPart,
    /// From the leader: the command is over.
    Stop,
    /// From a worker: it is in this round, with `number` threads. It repeats that as a sign of life.
    Ready,
    /// From a worker: the payload of job `number`.
    Done,
    /// From a worker: a job failed, and the payload says why.
    Failed,
    /// From a worker: its last word.
    Bye,
}

const KINDS: [MessageKind; 9] = [
    MessageKind::Share,
    MessageKind::Job,
    MessageKind::EndRound,
    MessageKind::EndPart,
    MessageKind::Stop,
    MessageKind::Ready,
    MessageKind::Done,
    MessageKind::Failed,
    MessageKind::Bye,
];

pub(super) struct Message {
    pub kind: MessageKind,
    pub round: u64,
    pub number: u64,
    pub payload: Payload,
}

impl Message {
    pub fn bare(kind: MessageKind, round: u64, number: u64) -> Self {
        Self { kind, round, number, payload: vec![] }
    }

    /// The parts of the payload, then as 64-bit numbers their lengths, the round, the number and how many parts.
    fn to_bytes(&self) -> Vec<u8> {
        let lengths = self.payload.iter().map(|part| part.len() as u64);
        let mut bytes = self.payload.concat();
        bytes.extend(lengths.chain([self.round, self.number, self.payload.len() as u64]).flat_map(u64::to_le_bytes));
        bytes
    }

    fn from_bytes(kind: MessageKind, mut bytes: Vec<u8>) -> Self {
        let pop =
            |bytes: &mut Vec<u8>| u64::from_le_bytes(bytes.split_off(bytes.len() - 8).try_into().expect("eight bytes"));
        let parts = pop(&mut bytes);
        let number = pop(&mut bytes);
        let round = pop(&mut bytes);
        let lengths: Vec<_> = (0..parts).map(|_| pop(&mut bytes) as usize).collect();
        let mut payload: Payload = lengths.into_iter().map(|len| bytes.split_off(bytes.len() - len)).collect();
        payload.reverse();
        Self { kind, round, number, payload }
    }

    pub fn send(&self, world: &SimpleCommunicator, rank: i32) {
        let bytes = self.to_bytes();
        let start = Instant::now();
        mpi::request::scope(|scope| {
            let mut request = world.process_at_rank(rank).immediate_send_with_tag(scope, &bytes[..], self.kind as i32);
            while let Err(pending) = request.test() {
                request = pending;
                if start.elapsed() > POLL / 20 {
                    sleep(POLL / 5);
                }
            }
        });
    }

    /// The next message from any rank, with that rank, if one has arrived.
    pub fn poll(world: &SimpleCommunicator) -> Option<(i32, Self)> {
        // A probe that finds nothing is what moves MPI along, so a message may only show on the second.
        let probe = || world.any_process().immediate_matched_probe();
        let (bytes, status) =
            mpi::point_to_point::MatchedReceiveVec::matched_receive_vec::<u8>(probe().or_else(probe)?);
        Some((status.source_rank(), Self::from_bytes(KINDS[status.tag() as usize], bytes)))
    }
}
