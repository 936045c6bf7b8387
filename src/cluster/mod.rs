//! Spreading jobs over the ranks of an MPI job.
//!
//! Every rank runs the same command on the same scene, so each can do any job, and only a job's number travels out.
//! Rank 0 leads: it hands out the numbers, does jobs itself, and takes the results in order. On every rank the
//! main thread does the talking and rayon's threads do the work.

mod leader;
mod message;

use std::cell::Cell;
use std::sync::mpsc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;

use self::message::{Message, MessageKind, POLL};
use crate::render::{Deliver, Payload, Spread, Work};
use crate::system::error::{Error, ErrorKind, Result};

const LEADER: i32 = 0;
const HEARTBEAT: Duration = Duration::from_secs(2);

pub(crate) struct Cluster {
    world: SimpleCommunicator,
    round: Cell<u64>,
    /// How many workers have said goodbye to the leader.
    departed: Cell<i32>,
    /// A worker has been told to stop.
    stopped: Cell<bool>,
    /// A worker has already heard the end of the current part.
    part_ended: Cell<bool>,
    /// A rank has been lost, so there can be no orderly end.
    broken: Cell<bool>,
    /// Ends MPI when it is dropped.
    _universe: Universe,
}

/// What a worker's command returns when the leader has ended it. The leader does any reporting.
fn dismissed() -> Error {
    Error::new(ErrorKind::Closed, "stopped by rank 0")
}

impl Cluster {
    pub fn join() -> Result<Self> {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
            .ok_or_else(|| Error::failure("MPI cannot be started"))?;
        Ok(Self {
            world: universe.world(),
            round: Cell::new(0),
            departed: Cell::new(0),
            stopped: Cell::new(false),
            part_ended: Cell::new(false),
            broken: Cell::new(false),
            _universe: universe,
        })
    }

    fn tell_workers(&self, message: &Message) {
        (1..self.world.size()).for_each(|rank| message.send(&self.world, rank));
    }

    /// The leader's side of [`Cluster::listen`].
    pub fn announce(&self, payload: Payload) {
        self.tell_workers(&Message { payload, ..Message::bare(MessageKind::Share, 0, 0) });
    }

    /// A worker waits for a message of `kind`, and passes over what is left of earlier rounds.
    fn wait_for(&self, kind: MessageKind) -> Result<Message> {
        while !self.stopped.get() {
            match Message::poll(&self.world) {
                Some((_, message)) if message.kind == MessageKind::Stop => self.stopped.set(true),
                Some((_, message)) if message.kind == kind => return Ok(message),
                Some(_) => {}
                None => sleep(POLL),
            }
        }
        Err(dismissed())
    }

    pub fn listen(&self) -> Result<Payload> {
        Ok(self.wait_for(MessageKind::Share)?.payload)
    }

    /// Brings the ranks back in step after a picture that may have failed on any of them.
    pub fn end_part(&self) -> Result<()> {
        if self.broken.get() {
            return Err(Error::failure("the cluster has lost a rank"));
        }
        if self.leads() {
            self.tell_workers(&Message::bare(MessageKind::EndPart, self.round.get(), 0));
        } else if !self.part_ended.take() {
            self.round.set(self.wait_for(MessageKind::EndPart)?.round);
        }
        Ok(())
    }

    /// Ends the job on every rank. If that cannot be done in order, `conclude` reports the outcome and the job is aborted.
    pub fn leave(self, outcome: Result<()>, conclude: impl FnOnce(Result<()>) -> u8) -> Result<()> {
        if !self.leads() {
            let cause =
                outcome.err().filter(|error| error.kind() != ErrorKind::Closed).map(|error| error.to_string().into());
            Message { payload: cause.into_iter().collect(), ..Message::bare(MessageKind::Bye, 0, 0) }
                .send(&self.world, LEADER);
            _ = self.wait_for(MessageKind::Stop);
            return Ok(());
        }
        let patience = Duration::from_secs(if outcome.is_ok() { 600 } else { 5 });
        let deadline = Instant::now() + if self.broken.get() { Duration::ZERO } else { patience };
        if !self.broken.get() {
            self.tell_workers(&Message::bare(MessageKind::Stop, 0, 0));
        }
        while self.departed.get() < self.world.size() - 1 {
            match Message::poll(&self.world) {
                Some((_, message)) => {
                    self.departed.set(self.departed.get() + i32::from(message.kind == MessageKind::Bye))
                }
                None if Instant::now() > deadline => self.world.abort(conclude(outcome).into()),
                None => sleep(POLL),
            }
        }
        outcome
    }

    /// A worker's side of a round.
    fn serve(&self, work: Work) -> Result<()> {
        let round = self.round.get();
        let (sender, results) = mpsc::channel::<(u64, Result<Payload>)>();
        let ready = Message::bare(MessageKind::Ready, round, rayon::current_num_threads() as u64);
        let mut last_word: Option<Instant> = None;
        rayon::in_place_scope_fifo(|scope| {
            loop {
                if last_word.is_none_or(|time| time.elapsed() > HEARTBEAT) {
                    ready.send(&self.world, LEADER);
                    last_word = Some(Instant::now());
                }
                while let Some((_, Message { kind, round, number, .. })) = Message::poll(&self.world) {
                    match kind {
                        MessageKind::Job => {
                            let sender = sender.clone();
                            scope.spawn_fifo(move |_| _ = sender.send((number, work(number as usize))));
                            continue;
                        }
                        MessageKind::EndRound if number == 0 => return Ok(()),
                        MessageKind::EndPart => {
                            self.part_ended.set(true);
                            self.round.set(round);
                        }
                        MessageKind::Stop => self.stopped.set(true),
                        _ => {}
                    }
                    return Err(dismissed());
                }
                if let Ok((number, result)) = results.recv_timeout(4 * POLL) {
                    let (kind, payload) = result.map_or_else(
                        |error| (MessageKind::Failed, vec![error.to_string().into()]),
                        |payload| (MessageKind::Done, payload),
                    );
                    Message { kind, round, number, payload }.send(&self.world, LEADER);
                }
            }
        })
    }
}

impl Spread for Cluster {
    fn run(&self, count: usize, ahead: usize, work: Work, sink: Deliver) -> Result<()> {
        self.round.set(self.round.get() + 1);
        if !self.leads() {
            return self.serve(work);
        }
        let outcome = leader::lead(self, count, ahead, work, sink);
        if !self.broken.get() {
            self.tell_workers(&Message::bare(MessageKind::EndRound, self.round.get(), outcome.is_err().into()));
        }
        outcome
    }

    fn leads(&self) -> bool {
        self.world.rank() == LEADER
    }
}
