//! What `mandel find` reports, as lines or as JSON.

use serde_json::{Value, json};

use crate::find::Repetition;
use crate::find::ray::Landing;
use crate::kernel::Nucleus;
use crate::number::{Angle, Decimal, Point};
use crate::scene::{View, value};

pub(super) struct Facts {
    /// What was found.
    point: Point,
    named: Vec<(&'static str, Value)>,
}

impl Facts {
    /// `view` shows the nucleus.
    pub fn of_a_nucleus(nucleus: &Nucleus, view: &View) -> Self {
        let is_analytic = view.formula.is_analytic();
        let size = Decimal::from_wide(nucleus.scale.abs()).significant(6);
        let degrees = (nucleus.scale.mantissa.arg().to_degrees() * 1e4).round() / 1e4 + 0.0;
        let mut named = vec![
            ("period", json!(nucleus.period)),
            ("nucleus", json!(nucleus.point.to_string())),
            ("size", json!(size.to_string())),
        ];
        // A fold's minis are no turned copies of one another.
        if is_analytic {
            named.push(("orientation", json!(degrees)));
        }
        named.push(("shape", json!(if nucleus.is_minibrot { "minibrot" } else { "bulb" })));
        named.push(("zoom", json!(view.zoom.to_string())));
        if !view.formula.is_quadratic() {
            named.extend([
                ("rotate", json!(view.rotate)),
                ("stretch", json!(view.stretch)),
                ("skew", json!(view.skew)),
            ]);
        }
        Self { point: nucleus.point.clone(), named }
    }

    pub fn of_a_misiurewicz_point(point: &Point, Repetition { preperiod, period }: Repetition) -> Self {
        let named =
            vec![("point", json!(point.to_string())), ("preperiod", json!(preperiod)), ("period", json!(period))];
        Self { point: point.clone(), named }
    }

    /// The `angle` repeats as `of_the_angle` says. Several rays may land at one point, whose period is then lower.
    pub fn of_a_landing(landing: &Landing, angle: &Angle, of_the_angle: Repetition) -> Self {
        let mut facts = Self::of_a_misiurewicz_point(&landing.point, landing.repetition);
        facts.named.extend([("angle", json!(angle.to_string())), ("ray_period", json!(of_the_angle.period))]);
        facts.named.extend(landing.nucleus.as_ref().map(|nucleus| ("nucleus", json!(nucleus.point.to_string()))));
        facts
    }

    pub fn json(&self) -> String {
        let mut object = json!({});
        for (name, value) in &self.named {
            object[name] = value.clone();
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
