//! `render --resume`: the finished bands of a picture, kept as they came from the encoder.
//!
//! A band's bytes depend on the scene alone, so those that are read back and those that are drawn make the file that
//! an unbroken run makes. The encoders know nothing of this: [`Resuming`] stands between them and the threads or
//! the ranks, and answers a job from the disk where it can.
//!
//! The file of bands is a row of records. Each is the job's number (8 bytes), the length of the rest (8), the CRC-32
//! of the number and the rest (4), and the rest: each part of the job's result after its length (8). Numbers are
//! little-endian.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::time::{Duration, Instant};

use super::{Checksum, PartsFolder, Refusal, ResumeState};
use crate::output::{Destination, Options, Place, sync_file, sync_folder};
use crate::render::{Deliver, Payload, Spread, Work};
use crate::scene::{Scene, file};
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// Raise it when the same scene would give other jobs or other bytes for them, and keep resuming every earlier one.
const VERSION: u64 = 2;
const BANDS: &str = "part-bands";
/// The scene with its `auto` values found, so that the picture keeps them even if a later release would not.
const SCENE: &str = "part-scene.toml";
const HEADER_LEN: u64 = 20;
/// The most work that a power cut loses.
const SYNC_EVERY: Duration = Duration::from_secs(2);

pub(crate) struct KeptBands {
    folder: PartsFolder,
    file: File,
    /// Where the sound record of each job starts.
    offsets: BTreeMap<u64, u64>,
    /// Where the next record goes.
    end: u64,
    last_sync: Instant,
}

/// A record as it is on the disk. `payload` is `None` if it is damaged.
struct Record {
    job: u64,
    len: u64,
    payload: Option<Payload>,
}

impl KeptBands {
    /// Takes up the bands beside `place`, or starts to keep some. Those of another picture are refused.
    pub fn open(place: &Place, scene: &Scene, options: &Options, control: &Control) -> Result<Self> {
        if place.is_stream() {
            refuse!("{} is a stream, which cannot be resumed; name a file", place.name());
        }
        let folder = PartsFolder::beside(place);
        let state = ResumeState::new("picture", "render", VERSION, &file::line("encoding", options.encoding()), scene);
        let mend = format!("remove {} to start again", text::shown(folder.path()));
        if state.version_at(&folder.state_path(), Some(Refusal { flag: "--resume", mend: &mend }))?.is_none() {
            folder.start(&state)?;
        }
        let opened = File::options().read(true).write(true).create(true).truncate(false).open(folder.file(BANDS));
        let file = opened.map_err(|error| folder.error(error))?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            refuse!("--resume: another mandel is making {}; wait for it, or stop it", place.name());
        }
        sync_folder(folder.path());
        let mut kept = Self { folder, file, offsets: BTreeMap::new(), end: 0, last_sync: Instant::now() };
        kept.take_stock(control).map(|()| kept)
    }

    /// Finds the sound records, and cuts off what follows the last of them.
    fn take_stock(&mut self, control: &Control) -> Result<()> {
        let mut offset = 0;
        while let Some(Record { job, len, payload }) = self.read(offset) {
            if payload.is_some() {
                self.offsets.insert(job, offset);
                self.end = offset + len;
            }
            offset += len;
            control.check()?;
        }
        self.file.set_len(self.end).map_err(|error| self.folder.error(error))
    }

    /// `None` where the file ends, or no header can be made out.
    fn read(&mut self, offset: u64) -> Option<Record> {
        let mut header = [0; HEADER_LEN as usize];
        self.file.seek(SeekFrom::Start(offset)).and_then(|_| self.file.read_exact(&mut header)).ok()?;
        let (&job, header) = header.split_first_chunk()?;
        let (&len, crc) = header.split_first_chunk()?;
        let len = u64::from_le_bytes(len);
        let room = self.file.metadata().ok()?.len() - offset - HEADER_LEN;
        let mut rest = vec![0; Some(len).filter(|len| (1..=room).contains(len))? as usize];
        self.file.read_exact(&mut rest).ok()?;
        let payload = (crc == crc_of(job, &rest)).then(|| unpack(&rest)).flatten();
        Some(Record { job: u64::from_le_bytes(job), len: HEADER_LEN + len, payload })
    }

    fn keep(&mut self, job: u64, payload: &Payload) -> io::Result<()> {
        let mut rest = vec![];
        for part in payload {
            rest.extend((part.len() as u64).to_le_bytes());
            rest.extend(part);
        }
        let number = job.to_le_bytes();
        self.file.seek(SeekFrom::Start(self.end))?;
        self.file.write_all(&[&number[..], &(rest.len() as u64).to_le_bytes(), &crc_of(number, &rest)].concat())?;
        self.file.write_all(&rest)?;
        self.offsets.insert(job, self.end);
        self.end += HEADER_LEN + rest.len() as u64;
        if self.last_sync.elapsed() >= SYNC_EVERY {
            sync_file(&self.file)?;
            self.last_sync = Instant::now();
        }
        Ok(())
    }

    fn fetch(&mut self, job: u64) -> Result<Payload> {
        let record = self.offsets.get(&job).copied().and_then(|offset| self.read(offset));
        record.and_then(|record| record.payload).ok_or_else(|| {
            let folder = text::shown(self.folder.path());
            Error::failure(format_args!("{folder}: a band was damaged during the run; --resume makes it again"))
        })
    }

    /// The jobs that are done, rising.
    pub fn finished(&self) -> Vec<u64> {
        self.offsets.keys().copied().collect()
    }

    /// The scene that the bands were drawn from, if there are any.
    pub fn scene(&self) -> Option<Scene> {
        let text = text::read(&self.folder.file(SCENE)).ok().filter(|_| !self.offsets.is_empty())?;
        file::parse(&text, None).ok()
    }

    pub fn keep_scene(&self, scene: &Scene, control: &Control) -> Result<()> {
        let place = Place::new(self.folder.file(SCENE));
        Destination::open(&place)?.durable().write_all(file::write(scene).as_bytes(), control)
    }

    /// Once the picture is in its place.
    pub fn remove(self) -> Result<()> {
        drop(self.file);
        self.folder.remove()
    }

    /// After a failure. Returns whether anything is left to resume.
    pub fn leave(self) -> bool {
        if self.offsets.is_empty() {
            _ = self.remove();
            return false;
        }
        _ = sync_file(&self.file);
        true
    }
}

fn crc_of(job: [u8; 8], rest: &[u8]) -> [u8; 4] {
    let mut checksum = Checksum::of(&job);
    checksum.add(rest);
    checksum.crc.to_le_bytes()
}

fn unpack(mut bytes: &[u8]) -> Option<Payload> {
    let mut payload = vec![];
    while let Some((&len, rest)) = bytes.split_first_chunk() {
        let (part, rest) = rest.split_at_checked(u64::from_le_bytes(len) as usize)?;
        payload.push(part.to_vec());
        bytes = rest;
    }
    Some(payload)
}

/// Runs only the jobs that are not finished, and delivers them all.
pub(crate) struct Resuming<'a> {
    pub spread: &'a dyn Spread,
    /// [`KeptBands::finished`], which every process of a team must know.
    pub finished: &'a [u64],
    /// Only the process that leads has them.
    pub kept: Option<RefCell<&'a mut KeptBands>>,
}

impl Spread for Resuming<'_> {
    fn run(&self, count: usize, ahead: usize, work: Work, sink: Deliver) -> Result<()> {
        let missing: Vec<_> = (0..count).filter(|&job| self.finished.binary_search(&(job as u64)).is_err()).collect();
        let work = |index: usize| work(missing[index]);
        let Some(kept) = &self.kept else { return self.spread.run(missing.len(), ahead, &work, sink) };
        let mut kept = kept.borrow_mut();
        // Delivers the finished jobs from `start` up to the one that is `index`th among the missing.
        let replay = |kept: &mut KeptBands, start: usize, index: usize, sink: Deliver| {
            let end = missing.get(index).copied().unwrap_or(count);
            (start..end).try_for_each(|job| sink(job, kept.fetch(job as u64)?))
        };
        replay(&mut kept, 0, 0, sink)?;
        self.spread.run(missing.len(), ahead, &work, &mut |index, payload| {
            let job = missing[index];
            kept.keep(job as u64, &payload).map_err(|error| kept.folder.error(error))?;
            sink(job, payload)?;
            replay(&mut kept, job + 1, index + 1, sink)
        })
    }

    fn leads(&self) -> bool {
        self.spread.leads()
    }
}
