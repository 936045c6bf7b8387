//! What `mandel find` reports, as lines or as JSON.

use serde_json::{Value, json};

use crate::find::{Discovery, Repetition};
use crate::kernel::Nucleus;
use crate::number::Point;
use crate::scene::{View, value};

pub(super) struct Facts {
    /// What was found. JSON also has its two parts, as `re` and `im`.
    point: Point,
    /// In the order in which they are printed.
    named: Vec<(&'static str, Value)>,
}

impl Facts {
    /// `view` shows what was found.
    pub fn of(discovery: &Discovery, view: &View) -> Self {
        match discovery {
            Discovery::Nucleus(nucleus) => Self::of_a_nucleus(nucleus, view),
            Discovery::Misiurewicz(found) => Self::of_a_point(&found.point, found.repetition),
            Discovery::Landing(landing, angle, of_the_angle) => {
                let mut facts = Self::of_a_point(&landing.point, landing.repetition);
                facts.add("angle", angle.to_string());
                // Several rays may land at one point, whose period is then lower than theirs.
                facts.add("ray_period", of_the_angle.period);
                if let Some(nucleus) = &landing.nucleus {
                    facts.add("nucleus", nucleus.point.to_string());
                }
                facts
            }
        }
    }

    fn add(&mut self, name: &'static str, value: impl Into<Value>) {
        self.named.push((name, value.into()));
    }

    fn of_a_nucleus(nucleus: &Nucleus, view: &View) -> Self {
        let mut facts = Self { point: nucleus.point.clone(), named: vec![] };
        facts.add("period", nucleus.period);
        facts.add("nucleus", nucleus.point.to_string());
        facts.add("size", nucleus.size().to_string());
        // A fold's minis are no turned copies of one another.
        if view.formula.is_analytic() {
            let degrees = nucleus.scale.mantissa.arg().to_degrees();
            // It has four places, and adding zero turns −0 into 0.
            facts.add("orientation", (degrees * 1e4).round() / 1e4 + 0.0);
        }
        facts.add("shape", if nucleus.is_minibrot { "minibrot" } else { "bulb" });
        facts.add("zoom", view.zoom.to_string());
        if !view.formula.is_quadratic() {
            facts.add("rotate", view.rotate);
            facts.add("stretch", view.stretch);
            facts.add("skew", view.skew);
        }
        facts
    }

    fn of_a_point(point: &Point, repetition: Repetition) -> Self {
        let mut facts = Self { point: point.clone(), named: vec![] };
        facts.add("point", point.to_string());
        facts.add("preperiod", repetition.preperiod);
        facts.add("period", repetition.period);
        facts
    }

    pub fn json(&self) -> String {
        let mut object = json!({});
        for (name, value) in &self.named {
            object[name] = value.clone();
            // The parts follow the point that they are of.
            if ["nucleus", "point"].contains(name) && object.get("re").is_none() {
                object["re"] = self.point.re.to_string().into();
                object["im"] = self.point.im.to_string().into();
            }
        }
        object.to_string()
    }

    pub fn lines(&self) -> String {
        self.named.iter().map(|(name, value)| line(name, value)).collect::<Vec<_>>().join("\n")
    }
}

fn line(name: &str, value: &Value) -> String {
    let text = match (value.as_str(), value.as_f64()) {
        (Some(text), _) => text.to_owned(),
        (_, Some(degrees)) if name == "orientation" => format!("{degrees} degrees"),
        (_, Some(number)) if value.is_f64() => value::show(number),
        _ => value.to_string(),
    };
    format!("{:<12} {text}", format!("{}:", name.replace('_', " ")))
}
