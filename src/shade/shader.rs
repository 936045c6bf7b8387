//! The colours of a whole look: each layer's [`Coat`], laid over those below it.

use super::blend::Canvas;
use super::chunk::AT_ONCE;
use super::coat::{Coat, Precision, Underdrawing};
use super::pixel_scale::PixelScale;
use super::survey::Survey;
use crate::kernel::Field;
use crate::palette::Pixel;
use crate::scene::{Blend, Look, Tone};
use crate::system::simd::widened;

pub(crate) struct Shader {
    /// From the bottom up.
    pub(super) coats: Vec<Coat>,
    /// The blend and the opacity of each but the first.
    blends: Vec<(Blend, f32)>,
}

impl Shader {
    /// For a picture of this `height`, whose look has been fitted to `survey`.
    pub fn for_still(look: &Look, survey: &Survey, height: u32, precision: Precision) -> Self {
        let tones: Vec<_> = look.of_each_layer().map(|look| Tone::new(look, survey)).collect();
        Self::new(look, &tones, PixelScale::still(height), precision)
    }

    /// With one of the `tones` for each layer.
    pub fn new(look: &Look, tones: &[Tone], pixel_scale: PixelScale, precision: Precision) -> Self {
        let coat = |(look, tone): (&Look, &Tone)| Coat::new(look, tone.clone(), pixel_scale, precision);
        Self {
            coats: look.of_each_layer().zip(tones).map(coat).collect(),
            blends: look.layers.iter().map(|layer| (layer.blend, layer.opacity as f32)).collect(),
        }
    }

    /// The colours of `field`, whose distances are in the picture's pixels, to the right and down.
    pub fn shade(&self, field: &Field, pixels: &mut Vec<Pixel>) {
        pixels.resize(field.len(), [0; 3]);
        self.shade_into(field, pixels);
    }

    /// The same into as many pixels as the field has samples.
    pub fn shade_into(&self, field: &Field, pixels: &mut [Pixel]) {
        let mut sketch = Underdrawing::BLANK;
        self.compose(pixels, &mut |number, start, pixels, opacities| {
            let coat = &self.coats[number];
            coat.shade(&coat.chunk(field, start..start + pixels.len()), &mut sketch, pixels, opacities);
        });
    }

    /// For each layer: where on its palette a sample with this smooth count is, if it is far from the set and has a middling texture.
    #[cfg(feature = "cli")]
    pub fn typical_turns(&self, count: f64) -> Vec<f64> {
        self.coats.iter().map(|coat| coat.typical_turns(count)).collect()
    }

    /// Fills `pixels`, a chunk at a time.
    pub(super) fn compose(&self, pixels: &mut [Pixel], paint: PaintCoat) {
        let mut easel = (!self.blends.is_empty()).then(|| Box::new(Easel::EMPTY));
        for (pixels, start) in pixels.chunks_mut(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
            paint(0, start, pixels, &mut []);
            if let Some(easel) = &mut easel {
                self.lay_the_others(start, pixels, easel, paint);
            }
        }
    }

    fn lay_the_others(&self, start: usize, pixels: &mut [Pixel], easel: &mut Easel, paint: PaintCoat) {
        let Easel { under, over, opacities, unmasked } = easel;
        let opacities = &mut opacities[..pixels.len()];
        widened(
            #[inline(always)]
            || {
                under.load(pixels);
                unmasked.fill(1.0);
                for (&(blend, opacity), number) in self.blends.iter().zip(1..) {
                    paint(number, start, pixels, opacities);
                    over.load(pixels);
                    if blend != Blend::Mask {
                        opacities
                            .iter_mut()
                            .zip(&mut *unmasked)
                            .for_each(|(own, share)| *own *= opacity * std::mem::replace(share, 1.0));
                        under.lay(blend, over, opacities);
                        continue;
                    }
                    if !self.coats[number].has_opacity {
                        over.weigh(opacities);
                    }
                    unmasked.iter_mut().zip(&*opacities).for_each(|(share, own)| *share *= 1.0 - opacity * (1.0 - own));
                }
                under.store(pixels);
            },
        );
    }
}

/// It is given the number of a coat and that of a chunk's first sample. It fills the chunk's pixels, and their opacities unless there are none.
pub(super) type PaintCoat<'a> = &'a mut dyn FnMut(usize, usize, &mut [Pixel], &mut [f32]);

/// The working memory for one chunk of a look that has layers.
struct Easel {
    under: Canvas,
    over: Canvas,
    opacities: [f32; AT_ONCE],
    /// How much of the next layer the masks before it leave.
    unmasked: [f32; AT_ONCE],
}

impl Easel {
    const EMPTY: Self =
        Self { under: Canvas::BLACK, over: Canvas::BLACK, opacities: [0.0; AT_ONCE], unmasked: [0.0; AT_ONCE] };
}
