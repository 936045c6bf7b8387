//! `mandel recolor`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::flags::{Output, SceneFlags, remark_on_the_look};
use super::running::Run;
use super::show::Thumbnail;
use super::team::Team;
use super::{render, report};
use crate::kernel::{Channels, Texture, TexturePart};
use crate::output::openexr::FieldFile;
use crate::output::{self, Data, Encoder, Format, Options, Report, Subject};
use crate::render::{Band, Overlay};
use crate::scene::{Coloring, Key, Look, Outline, Scene};
use crate::shade::{self, Precision, Shader, Survey};
use crate::system::control::Control;
use crate::system::error::{Result, refuse};
use crate::system::parallel;
use crate::system::text;

#[derive(Args)]
#[command(after_long_help = "Example:
  mandel render --center -0.745,0.113 --zoom 300 -o field.exr
  mandel recolor field.exr --palette ember --relief -o ember.png")]
pub(super) struct Recolor {
    /// An EXR file with raw channels, from mandel, Kalles Fraktaler or Fraktaler 3
    field: PathBuf,
    #[command(flatten)]
    look: SceneFlags<false, true>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    run: Run,
}

impl Recolor {
    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let start = Instant::now();
        let file = FieldFile::open(&self.field)?;
        let control = &console.control;
        let mut scene = self.look.0.apply(Some(&file.scene))?;
        remark_on_the_look(&self.look.0, &console);
        if std::mem::replace(&mut scene.look.aa, 1) > 1 {
            if self.look.0.has(Key::Aa) {
                refuse!(
                    "--aa needs more samples than the one a pixel that a field holds; use `mandel render FIELD --aa N`"
                );
            }
            console.warn("the field holds one sample a pixel, so the new colours are not antialiased");
        }
        let target = self.output.target()?;
        let options = target.as_ref().map_or(Options::new(Format::Raw), |(place, options)| options.near(place));
        let place = target.as_ref().map(|(place, _)| place);
        if let Some(flag) = lacking_orbits(&file, &scene).filter(|_| file.is_ours) {
            console.warn(format_args!("the field was not rendered with {flag}, so its view is iterated again"));
            let destination = render::open(&scene, &self.output)?;
            let report = render::deliver(&scene, &self.output, destination, &Team::Alone, &console)?;
            self.output.remark(&self.look.0, &console)?;
            return match report {
                Some(report) if self.run.json => report::print_beside(report::json(&report, place), place),
                _ => Ok(()),
            };
        }
        check(&file, &scene, &options).map_err(|error| error.at(text::shown(&self.field)))?;
        let destination = render::open(&scene, &self.output)?;

        let survey = survey_for(&scene.look, &file, control)?;
        shade::fit(&mut scene.look, &survey);
        let preparing = start.elapsed();
        let precision = options.order(&scene).precision.unwrap_or(Precision::Eight);
        let shader = Shader::for_still(&scene.look, &survey, scene.height(), precision);
        let mut thumbnail = self.output.show.then(|| Thumbnail::new(&scene));
        let drawing = options.drawing(&scene, control)?;
        drawing.remarks.iter().for_each(|remark| console.warn(remark));
        let raster = options.raster(&drawing, &scene);
        let paint = |band: &mut Band| {
            shader.shade(&band.field, &mut band.pixels);
            if scene.look.is_transparent {
                band.add_alpha();
            }
            raster.iter().for_each(|raster| raster.draw(band));
        };
        let mut write = |out: &mut dyn output::Sink| {
            let encoder =
                options.encoder(Subject { drawing: Some(&drawing), ..Subject::new(&scene, &survey, file.is_ours) });
            encoder.assemble(out, &mut |take| repaint(&file, &paint, &*encoder, thumbnail.as_mut(), take, control))
        };
        match destination {
            Some(destination) => destination.fill(control, write)?,
            None => write(&mut std::io::sink())?,
        }
        thumbnail.map(Thumbnail::draw).transpose()?;
        self.output.remark(&self.look.0, &console)?;
        if !self.run.json {
            return Ok(());
        }
        let report = Report {
            scene,
            kernel: "none".into(),
            used_cache: false,
            loop_steps: None,
            counts: None,
            preparing,
            drawing: start.elapsed() - preparing,
            remarks: vec![],
        };
        report::print_beside(report::json(&report, place), place)
    }
}

/// What the probe found, as the file has it. What `look` needs beyond that is taken from the file's pixels.
fn survey_for(look: &Look, file: &FieldFile, control: &Control) -> Result<Survey> {
    let mut survey = file.survey(control)?;
    if look.of_each_layer().any(|look| look.outline == Outline::Auto) && survey.lines.is_none() {
        survey.lines = Some(file.lines(control)?);
    }
    if shade::needs_distances(look) && survey.distances.is_none() {
        survey.distances = Some(Survey::near_and_far(file.distances(control)?));
    }
    Ok(survey)
}

/// The flag of a look that needs more of the orbits than the field has.
fn lacking_orbits(file: &FieldFile, Scene { view, look, .. }: &Scene) -> Option<String> {
    let of_a_layer = |look: &Look| {
        if !file.channels().covers(shade::inside_channels(look)) {
            return Some(format!("--inside-coloring {}", look.inside_coloring.name()));
        }
        let lacking = shade::own_textures(look).find(|texture| !file.has_texture(texture));
        if lacking.as_ref().is_some_and(|texture| texture.part != TexturePart::Value) {
            return Some(format!("this --relief-from {}", look.material.height.name()));
        }
        let has_the_outside = (file.channels() | Channels::DISTANCE).covers(shade::outside_channels(look));
        let has_settings = lacking.as_ref().is_some_and(|texture| !Texture::USUAL.contains(texture));
        let flag = format!("{}--coloring {}", if has_settings { "this " } else { "" }, look.coloring.name());
        (lacking.is_some() || !has_the_outside).then_some(flag)
    };
    let lacks_creases = shade::channels(look, &view.formula).less(file.channels()).covers(Channels::DOWNHILL);
    look.of_each_layer().find_map(of_a_layer).or(lacks_creases.then(|| "--relief and --creases soft".into()))
}

/// Refuses, by name, what the field has no data for.
fn check(file: &FieldFile, scene: &Scene, options: &Options) -> Result<()> {
    if options.format.is_text() && !file.is_ours {
        refuse!("is another program's field; `mandel render` converts its location");
    }
    if let Some(flag) = lacking_orbits(file, scene) {
        refuse!("{flag} needs a channel that it lacks; `mandel render` draws its location again");
    }
    scene.look.of_each_layer().try_for_each(|look| check_a_layer(file, scene, look, options))
}

fn check_a_layer(file: &FieldFile, scene: &Scene, look: &Look, options: &Options) -> Result<()> {
    let coloring = format!("--coloring {}", look.coloring.name());
    let needs_distance = [
        (coloring.as_str(), shade::outside_channels(look).covers(Channels::DISTANCE)),
        ("--outline", look.outline.is_drawn()),
        ("--relief", look.relief.is_some()),
        ("--data distance", options.data == Some(Data::Distance)),
        ("an npz output", options.format == Format::Npz),
        ("an exr output", options.format == Format::Exr),
    ];
    if let Some((flag, _)) =
        needs_distance.into_iter().find(|&(_, needed)| needed && !file.channels().covers(Channels::DISTANCE))
    {
        refuse!("{flag} needs the channels DEX and DEY, which it lacks; save it again with distance estimates");
    }
    if !file.has_fractions()
        && (look.coloring == Coloring::Smooth && options.order(scene).precision.is_some()
            || options.holds(Data::Smooth))
    {
        refuse!("smooth needs the channel NF, which it lacks; use --coloring bands");
    }
    Ok(())
}

/// Reads the bands in turn, and shades and encodes several at a time.
fn repaint(
    file: &FieldFile,
    paint: &(dyn Fn(&mut Band) + Sync),
    encoder: &dyn Encoder,
    mut thumbnail: Option<&mut Thumbnail>,
    take: &mut dyn FnMut(&[u8]) -> Result<()>,
    control: &Control,
) -> Result<()> {
    let mut bands: Vec<Band> = vec![];
    file.bands(control, &mut |band| {
        let last = band.rows.end == file.scene.height();
        bands.push(band);
        if !last && bands.len() < 4 * rayon::current_num_threads() {
            return Ok(());
        }
        let piece = |band: &mut Band| {
            paint(band);
            encoder.encode(band)
        };
        let pieces = parallel::map(bands.iter_mut(), piece);
        bands.drain(..).for_each(|band| thumbnail.iter_mut().for_each(|thumbnail| thumbnail.add(&band)));
        pieces.iter().try_for_each(|piece| take(piece))
    })
}
