//! Reading a field back from an EXR file, ours or another program's, a few rows at a time.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use exr::block::reader::{ChunksReader, Reader};
use exr::block::{self, UncompressedBlock};
use exr::meta::attribute::{AttributeValue, SampleType};
use exr::meta::header::Header;
use exr::prelude::f16;

use super::names::{MULTIPLIER, name_of, name_of_a_texture};
use super::survey;
use crate::interchange::import;
use crate::kernel::{Channel, Channels, Cycle, Field, INSIDE, Texture};
use crate::render::{Band, band_height};
use crate::scene::{Auto, Key, Scene, Settings, value};
use crate::shade::{self, Lines, ProbedRegion, Summary, Survey};
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};
use crate::system::{memory, text};

pub(crate) struct FieldFile {
    path: PathBuf,
    header: Header,
    /// Its own scene; for another program's file, a scene of its size and limit.
    pub scene: Scene,
    /// Whether mandel wrote it.
    pub is_ours: bool,
    survey: Option<Survey>,
    bias: f64,
    /// Those of its scene, each with its name.
    textures: Vec<(String, Texture)>,
}

fn damaged(error: exr::error::Error) -> Error {
    Error::input(format_args!("is not a whole EXR file: {error}"))
}

fn open(path: &Path) -> Result<Reader<BufReader<File>>> {
    block::read(BufReader::new(text::open(path)?), false).map_err(damaged)
}

/// A band whose blocks have not all arrived.
struct Partial {
    /// Those that are read.
    planes: BTreeMap<Vec<u8>, Vec<f64>>,
    missing: usize,
}

impl FieldFile {
    pub fn open(path: &Path) -> Result<Self> {
        Self::read_header(path).map_err(|error| error.at(text::shown(path)))
    }

    fn read_header(path: &Path) -> Result<Self> {
        let header = open(path)?.headers().first().cloned().ok_or_else(|| Error::input("has no picture"))?;
        let attribute = |name: &str| match header.own_attributes.other.get(name.as_bytes())? {
            AttributeValue::I32(number) => Some(number.to_string()),
            AttributeValue::Text(text) => Some(text.to_string()),
            _ => None,
        };
        let is_ours = attribute(import::SCENE_LABEL).is_some();
        let mut frame = Settings::default();
        frame.set_from(Key::Size, format_args!("{}x{}", header.layer_size.0, header.layer_size.1), "its size");
        // Another program's location may be one that we cannot draw, which does not matter here.
        let own = if is_ours { import::from_attributes(&header)? } else { None };
        let mut scene = frame.apply(own.as_ref().map(|opened| &opened.scene))?;
        if !is_ours {
            let limit = attribute("Iterations").and_then(|limit| limit.trim().parse::<u64>().ok());
            scene.view.iter = Auto::Given(limit.unwrap_or(value::MAX_ITER).clamp(1, value::MAX_ITER));
        }
        let textures = shade::textures(&scene.look);
        let survey = survey::read(attribute, &textures);
        let textures = textures
            .into_iter()
            .enumerate()
            .map(|(number, texture)| (name_of_a_texture(number, &texture), texture))
            .collect();
        let bias = attribute("IterationsBias")
            .map_or(Ok(0.0), |bias| value::real(&bias).map_err(|error| error.at("IterationsBias")))?;
        let file = Self { path: path.into(), header, scene, is_ours, survey, bias, textures };
        if !file.has("N") && !file.has("N0") {
            refuse!("has no iteration counts (channel N), only colours; save it again with its raw channels");
        }
        if file.header.deep || file.header.channels.list.iter().any(|channel| channel.sampling.area() != 1) {
            refuse!("has deep or subsampled channels, which no field has");
        }
        Ok(file)
    }

    fn has(&self, channel: &str) -> bool {
        self.header.channels.list.iter().any(|found| found.name.as_slice() == channel.as_bytes())
    }

    pub fn channels(&self) -> Channels {
        let is_there =
            |&channel: &Channel| self.has(&name_of(channel)) && (channel != Channel::Cycle || self.has(MULTIPLIER));
        Channel::ALL.iter().copied().filter(is_there).collect()
    }

    pub fn has_texture(&self, wanted: &Texture) -> bool {
        self.textures.iter().any(|(name, texture)| texture == wanted && self.has(name))
    }

    /// The names of its planes that are read.
    fn names(&self) -> Vec<String> {
        let others = ["N", "N0", "N1", "NF", MULTIPLIER].map(String::from);
        let textures = self.textures.iter().map(|(name, _)| name.clone());
        Channel::ALL.iter().copied().map(name_of).chain(others).chain(textures).filter(|name| self.has(name)).collect()
    }

    pub fn has_fractions(&self) -> bool {
        self.has("NF")
    }

    /// The survey of the render that wrote it, or else one taken from its own pixels.
    pub fn survey(&self, control: &Control) -> Result<Survey> {
        if let Some(survey) = &self.survey {
            return Ok(survey.clone());
        }
        let smooth = self.sample(control, |field, at| field.smooth[at])?;
        Ok(Survey { summary: Summary::new(smooth.clone()), ..Survey::new(smooth, vec![]) })
    }

    /// The lines that suit its own pixels, which have distances.
    pub fn lines(&self, control: &Control) -> Result<Lines> {
        Ok(Lines::new(ProbedRegion { distances: self.distances(control)?, contrast: None }))
    }

    /// Some thousands of those, in heights of the picture.
    pub fn distances(&self, control: &Control) -> Result<Vec<f64>> {
        let height = f64::from(self.scene.height());
        self.sample(control, |field, at| field.distance_at(at) / height)
    }

    /// A `value` of each of some thousands of the pixels that escaped.
    fn sample(&self, control: &Control, value: impl Fn(&Field, usize) -> f64) -> Result<Vec<f64>> {
        // An odd stride that is no multiple of the width, so that the samples do not line up in columns.
        let mut stride = (self.header.layer_size.area() / 20_000) | 1;
        stride += 2 * usize::from(stride > 1 && self.header.layer_size.0.is_multiple_of(stride));
        let mut values = vec![];
        self.bands(control, &mut |Band { rows, field, .. }| {
            let first = (stride - rows.start as usize * self.header.layer_size.0 % stride) % stride;
            let escaped = (first..field.len()).step_by(stride).filter(|&at| field.count[at] >= 0.0);
            values.extend(escaped.map(|at| value(&field, at)));
            Ok(())
        })?;
        Ok(values)
    }

    /// Calls `take` with each band, from the top. The bands are those of a render that has no mirrored ones.
    pub fn bands(&self, control: &Control, take: &mut dyn FnMut(Band) -> Result<()>) -> Result<()> {
        let in_file = |error: Error| error.at(text::shown(&self.path));
        let width = self.scene.view.width as usize;
        let height = self.scene.view.height as usize;
        let step = band_height(width as u32, height as u32) as usize;
        let ordered = self.header.line_order == exr::meta::attribute::LineOrder::Increasing;
        let held = if ordered { self.header.max_block_pixel_size().1.min(height) } else { height };
        let bytes = (held * width) as u64
            * (self.names().len() * size_of::<f64>() + self.header.channels.bytes_per_pixel) as u64;
        memory::ensure(bytes, "the rows that are stored together", "save it in scan lines").map_err(in_file)?;
        let wanted = |_: &_, _, block: block::BlockIndex| block.layer == 0 && block.level == (0, 0).into();
        let chunks = open(&self.path)
            .and_then(|reader| reader.filter_chunks(false, wanted).map_err(damaged))
            .map_err(in_file)?;
        let mut partial = BTreeMap::<usize, Partial>::new();
        let mut next = 0;
        for block in chunks.sequential_decompressor(false) {
            self.spread_out(&block.map_err(damaged).map_err(in_file)?, step, &mut partial);
            while let Some(entry) =
                partial.first_entry().filter(|entry| *entry.key() == next && entry.get().missing == 0)
            {
                let rows = next as u32..height.min(next + step) as u32;
                next = rows.end as usize;
                take(Band { rows, field: self.field(entry.remove().planes), ..Band::default() })?;
                control.progress("recolouring", next as f64 / height as f64)?;
            }
        }
        if next < height {
            Err(in_file(Error::input(format_args!("is cut short at row {next} of {height}"))))
        } else {
            Ok(())
        }
    }

    fn spread_out(&self, block: &UncompressedBlock, step: usize, partial: &mut BTreeMap<usize, Partial>) {
        let width = self.header.layer_size.0;
        let height = self.header.layer_size.1;
        for line in block.lines(&self.header.channels) {
            let channel = &self.header.channels.list[line.location.channel];
            let (x, y) = line.location.position.into();
            let start = y / step * step;
            let band = partial.entry(start).or_insert_with(|| {
                let len = step.min(height.saturating_sub(start)) * width;
                let planes = self.names().into_iter().map(|name| (name.into_bytes(), vec![0.0; len]));
                Partial { planes: planes.collect(), missing: len * self.header.channels.list.len() }
            });
            band.missing = band.missing.saturating_sub(line.location.sample_count);
            let Some(plane) = band.planes.get_mut(channel.name.as_slice()) else { continue };
            let cells = plane.iter_mut().skip((y - start) * width + x);
            match channel.sample_type {
                SampleType::U32 => cells
                    .zip(line.value.as_chunks().0)
                    .for_each(|(cell, &bytes)| *cell = u32::from_ne_bytes(bytes).into()),
                SampleType::F32 => cells
                    .zip(line.value.as_chunks().0)
                    .for_each(|(cell, &bytes)| *cell = f32::from_ne_bytes(bytes).into()),
                SampleType::F16 => cells
                    .zip(line.value.as_chunks().0)
                    .for_each(|(cell, &bytes)| *cell = f16::from_ne_bytes(bytes).into()),
            }
        }
    }

    fn field(&self, mut planes: BTreeMap<Vec<u8>, Vec<f64>>) -> Field {
        const ALL_ONES: f64 = u32::MAX as f64;
        let mut take = |name: &str| {
            let plane = planes.remove(name.as_bytes()).unwrap_or_default();
            plane.into_iter().map(|value| if value.is_finite() { value } else { 0.0 }).collect::<Vec<_>>()
        };
        let [single, low, high, fraction, multipliers] = ["N", "N0", "N1", "NF", MULTIPLIER].map(&mut take);
        let limit = self.scene.view.iter.value().map_or(f64::INFINITY, |limit| limit as f64);
        let count = |(index, &low): (usize, &f64)| {
            let high = high.get(index).copied();
            let count = low + high.unwrap_or(0.0) * (ALL_ONES + 1.0) - self.bias;
            if low == ALL_ONES && high.is_none_or(|high| high == ALL_ONES) || count < 0.0 || count > limit {
                INSIDE
            } else {
                count
            }
        };
        let count: Vec<_> = if single.is_empty() { &low } else { &single }.iter().enumerate().map(count).collect();
        let smooth =
            count.iter().enumerate().map(|(index, count)| count + fraction.get(index).unwrap_or(&0.0)).collect();
        let mut field = Field { count, smooth, ..Field::default() };
        Channel::ALL.iter().for_each(|&channel| field[channel] = take(&name_of(channel)));
        for (name, texture) in &self.textures {
            let survey = self.survey.as_ref().filter(|_| texture.is_a_mean());
            let [lowest, _] = survey.map_or([0.0; 2], |survey| survey.range_of(Some(texture)));
            field.textures.push((texture.clone(), take(name).into_iter().map(|value| value + lowest).collect()));
        }
        let cycle =
            |(&period, multiplier): (&f64, &f64)| Cycle { period, multiplier: multiplier.clamp(0.0, 1.0) }.packed();
        field[Channel::Cycle] = field[Channel::Cycle].iter().zip(&multipliers).map(cycle).collect();
        field
    }
}
