//! The program, as a user runs it. Tests that need ffmpeg, ImageMagick, Poppler or MPI are ignored unless asked for.

mod animate;
mod arrays;
mod auto;
mod batch;
mod cache;
mod cluster;
mod codecs;
mod docs;
mod estimates;
mod explore;
mod fields;
mod figures;
mod films;
mod finding;
mod formats;
mod formulas;
mod fractint;
mod layers;
mod looks;
mod materials;
mod outlines;
mod pasting;
mod pictures;
mod places;
mod prints;
mod projections;
mod resuming;
mod scenes;
mod scripting;
mod shards;
mod sheets;
mod small_machines;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod tools;
mod typed;
mod vectors;
mod video;
mod view;
mod wander;
#[cfg(windows)]
mod windows;
