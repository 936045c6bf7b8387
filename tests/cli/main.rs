//! The program, as a user runs it. Tests that need ffmpeg, ImageMagick or MPI are ignored unless asked for.

mod animate;
mod auto;
mod batch;
mod cache;
mod cluster;
mod codecs;
mod docs;
mod estimates;
mod explore;
mod fields;
mod films;
mod formats;
mod formulas;
mod fractint;
mod layers;
mod looks;
mod materials;
mod outlines;
mod pasting;
mod pictures;
mod prints;
mod projections;
mod resuming;
mod scenes;
mod scripting;
mod shards;
mod small_machines;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod tools;
mod typed;
mod video;
mod view;
#[cfg(windows)]
mod windows;
