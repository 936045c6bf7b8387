//! What the colouring `trap` catches orbits with.

use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::value;
use crate::kernel::{Pattern, Placement, Stencil, TrapShape};
use crate::palette::Picture;
use crate::system::error::{Error, Result, quoted, refuse, suggestion};

const SHAPES: [(&str, TrapShape); 4] =
    [("cross", TrapShape::Cross), ("point", TrapShape::Point), ("ring", TrapShape::Ring), ("line", TrapShape::Line)];
/// A larger picture is scaled down. One of this size takes at most 3.2 MB of a scene.
const MOST_SIDE: usize = 768;
/// A scene holds a picture as this and then a PNG in base 64, which a browser shows too.
const EMBEDDED: &str = "data:image/png;base64,";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trap {
    form: Form,
    pub placement: Placement,
}

#[derive(Clone, Debug, PartialEq)]
enum Form {
    Shape(TrapShape),
    Picture(Arc<TrapPicture>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct TrapPicture {
    pub picture: Picture,
    stencil: Arc<Stencil>,
    /// As a scene holds it.
    text: String,
}

impl TrapPicture {
    fn new(picture: Picture, text: String) -> Arc<Self> {
        let is_solid = picture.pixels.iter().map(|&[.., alpha]| alpha >= 128).collect();
        let stencil = Arc::new(Stencil { width: picture.width, height: picture.height, is_solid });
        Arc::new(Self { picture, stencil, text })
    }

    /// The bytes that it takes of a scene.
    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    fn open(path: &Path) -> Result<Arc<Self>> {
        let picture = Picture::open(path, MOST_SIDE)?;
        let text = format!("{EMBEDDED}{}", STANDARD.encode(picture.to_png()?));
        Ok(Self::new(picture, text))
    }

    fn embedded(text: &str) -> Result<Arc<Self>> {
        let bytes =
            STANDARD.decode(&text[EMBEDDED.len()..]).map_err(|_| Error::input("its picture is not in base 64"))?;
        if !bytes.starts_with(b"\x89PNG") {
            refuse!("its picture is not a PNG");
        }
        let picture =
            Picture::decode(&bytes, (MOST_SIDE * MOST_SIDE) as u64).map_err(|error| error.at("its picture"))?;
        Ok(Self::new(picture, text.into()))
    }
}

impl Default for Trap {
    fn default() -> Self {
        Self { form: Form::Shape(TrapShape::Cross), placement: Placement::USUAL }
    }
}

impl Trap {
    /// Whether `text` is the name of a file.
    pub fn names_a_file(text: &str) -> bool {
        text.contains(['.', '/', '\\']) && !text.starts_with(EMBEDDED)
    }

    /// A shape's name, a picture as a scene holds it, or, if there is a `folder` to start from, a file.
    pub(super) fn set_form(&mut self, text: &str, folder: Option<&Path>) -> Result<()> {
        self.form = match (value::choice(text, &SHAPES), folder.map(|folder| folder.join(text))) {
            (Ok(shape), _) => Form::Shape(shape),
            _ if text.starts_with(EMBEDDED) => Form::Picture(TrapPicture::embedded(text)?),
            (_, Some(path)) if Self::names_a_file(text) || path.is_file() => Form::Picture(TrapPicture::open(&path)?),
            _ => {
                let mend = suggestion(text, SHAPES.map(|(name, _)| name));
                refuse!("{} is none of cross, point, ring and line, nor a picture that can be read{mend}", quoted(text))
            }
        };
        Ok(())
    }

    pub fn name_of(shape: TrapShape) -> &'static str {
        SHAPES[shape as usize].0
    }

    /// `None` for a picture.
    pub fn shape(&self) -> Option<TrapShape> {
        if let Form::Shape(shape) = self.form { Some(shape) } else { None }
    }

    /// `None` for the usual one.
    pub(super) fn form_text(&self) -> Option<String> {
        match &self.form {
            Form::Shape(TrapShape::Cross) => None,
            Form::Shape(shape) => Some(Self::name_of(*shape).into()),
            Form::Picture(picture) => Some(picture.text.clone()),
        }
    }

    pub fn picture(&self) -> Option<&Arc<TrapPicture>> {
        if let Form::Picture(picture) = &self.form { Some(picture) } else { None }
    }

    pub fn pattern(&self) -> Pattern {
        match &self.form {
            Form::Shape(shape) => Pattern::Trap(*shape, self.placement),
            Form::Picture(picture) => Pattern::Picture(picture.stencil.clone(), self.placement),
        }
    }
}
