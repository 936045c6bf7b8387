//! The public interface. All of it is promised to last, so it wraps the types below rather than show them.

mod builder;
mod catalog;
mod getters;
mod imported;
mod job;
mod layer;
mod light;
mod numbers;
mod plane;
mod scene;

pub use self::builder::SceneBuilder;
pub use self::catalog::{BuiltIn, looks, palettes, places};
pub use self::imported::Imported;
pub use self::job::{Band, Cancel, FileOptions, Found, Job, Minibrot, Progress, Search, Wander};
pub use self::layer::Layer;
pub use self::light::Light;
pub use self::numbers::{Decimal, Point};
pub use self::plane::{Bounds, Extent};
