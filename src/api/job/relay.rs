//! Handing a picture's bands to the caller, by the same stream that writes files.

use std::io::Write;
use std::sync::Mutex;

use super::Job;
use crate::output::{self, Encoder, Pieces};
use crate::render::{Band, Order, Threads};
use crate::system::error::Result;
use crate::system::memory;
use crate::system::parallel::locked;

type Encode<'a> = &'a (dyn Fn(&Band) -> Vec<u8> + Sync);
type Take<'a> = &'a mut (dyn FnMut(&[u8]) + Send);

/// An encoder that hands its pieces on, in order, rather than write a file.
struct Relay<'a> {
    encode: Encode<'a>,
    take: Mutex<Take<'a>>,
}

impl Encoder for Relay<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        (self.encode)(band)
    }

    fn assemble(&self, _: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut take = locked(&self.take);
        pieces(&mut |piece| {
            take(piece);
            Ok(())
        })
    }
}

impl Job<'_> {
    /// Has `encode` turn each band into bytes on any thread, and gives those to `take` from the top.
    pub(super) fn relay<'a>(&self, order: Order, encode: Encode<'a>, take: Take<'a>) -> Result<()> {
        let relay = Relay { encode, take: Mutex::new(take) };
        self.run(|| {
            let renderer = output::with_its_figure(order, &self.control)?;
            output::stream(&renderer, &relay, &mut std::io::sink(), &Threads, &self.control).map(drop)
        })
    }

    /// Fails unless so many bytes for each pixel can be had.
    pub(super) fn ensure_room(&self, bytes_a_pixel: usize) -> Result<()> {
        // Bands that are mirror images wait for their turn, and may take as much again.
        let bytes = 2 * self.scene.view.pixels() * bytes_a_pixel as u64;
        memory::ensure(bytes, "the whole picture", "use `save` or `bands`, which stream")
    }

    /// An empty vector with room for so many values for each pixel.
    pub(super) fn room_for<T>(&self, values_a_pixel: usize) -> Result<Vec<T>> {
        self.ensure_room(values_a_pixel * size_of::<T>())?;
        Ok(Vec::with_capacity(self.scene.view.pixels() as usize * values_a_pixel))
    }
}
