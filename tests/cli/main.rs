//! The program, as a user runs it. Tests that need ffmpeg or MPI are ignored unless asked for.

mod batch;
mod cluster;
mod docs;
mod explore;
mod fields;
mod formats;
mod looks;
mod scenes;
mod scripting;
mod support;
mod tools;
mod video;
mod view;
