//! `mandel zoom`.

use clap::Args;

use super::film::FilmFlags;
use super::flags::{SceneSource, parsed};
use crate::scene::{Scene, value};
use crate::system::error::Result;
use crate::video::{Edition, Route};

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel zoom deep.kfr --size 1080p --duration 60 --ease 3 --hold 2 --counter -o dive.mp4
  mandel zoom --center 0,1 --zoom 1e30 --size 480x270 --duration 20 --spin 90 -o dive.gif
  mandel zoom deep.kfr -o frames/%05d.png --shard 2/8 --resume")]
#[command(mut_arg("julia", |julia| julia.hide_short_help(true)))]
#[command(mut_arg("iter", |iter| iter.hide_short_help(true)))]
pub(super) struct Zoom {
    #[command(flatten)]
    source: SceneSource,
    /// The zoom of the first frame (the whole set)
    #[arg(long, value_name = "Z", allow_hyphen_values = true, hide_short_help = true, help_heading = "Film")]
    from_zoom: Option<String>,
    /// Turn this far anticlockwise on the way, ending at the given view
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, hide_short_help = true, help_heading = "Film")]
    spin: Option<String>,
    #[command(flatten)]
    film: FilmFlags,
}

impl Zoom {
    pub fn run(self) -> Result<()> {
        self.film
            .run(|console| Ok(vec![self.source.scene(console)?]), |scenes, edition| self.route(&scenes[0], edition))
    }

    fn route(&self, scene: &Scene, edition: Edition) -> Result<Route> {
        let spin = parsed("--spin", &self.spin, |text| value::within(text, -1e9..=1e9))?.unwrap_or(0.0);
        let from_zoom = parsed("--from-zoom", &self.from_zoom, value::zoom)?;
        Ok(Route::dive(&scene.view, from_zoom, spin, edition))
    }
}
