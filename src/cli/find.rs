//! `mandel find`.

use clap::Args;
use serde_json::{Value, json};

use super::flags::{Output, Source, parsed};
use super::running::Run;
use super::team::Team;
use super::{render, report};
use crate::find::{self, Sought};
use crate::kernel::Nucleus;
use crate::number::Decimal;
use crate::scene::{View, value};
use crate::system::error::Result;

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel find --center -1.75,0 --span 0.1
  mandel find --formula burning-ship --center -1.86,-0.002 --span 0.01
  mandel find old.png -o minibrot.png")]
#[command(mut_arg("julia", |julia| julia.hide_short_help(true)))]
pub(super) struct Find {
    #[command(flatten)]
    source: Source,
    /// Look for this period only
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    period: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    run: Run,
}

impl Find {
    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let period = parsed("--period", &self.period, |text| value::whole(text, 1..=value::MAX_ITER))?;
        let scene = self.source.scene(&console)?;
        let writes = self.output.output.is_some();
        let destination = if writes { render::open(&scene, &self.output)? } else { None };
        scene.view.require_flat("find")?;
        let nucleus = find::minibrot(&scene.view, period.map_or(Sought::Lowest, Sought::Period), &console.control)?;
        let framed = find::framed(&scene, &nucleus)?;

        let facts = facts(&nucleus, &framed.view);
        let text = if self.run.json {
            let mut object = json!({});
            for (name, value) in facts {
                object[name] = value;
                if name == "nucleus" {
                    object["re"] = nucleus.point.re.to_string().into();
                    object["im"] = nucleus.point.im.to_string().into();
                }
            }
            object.to_string()
        } else {
            facts.iter().map(|(name, value)| line(name, value)).collect::<Vec<_>>().join("\n")
        };
        let printed = report::print_beside(text, self.output.target()?.as_ref().map(|(place, _)| place));
        if writes || self.output.show {
            render::deliver(&framed, &self.output, destination, &Team::Alone, &console)?;
            self.output.remark(&self.source.flags.0, &console)?;
        }
        printed
    }
}

/// What is reported of `nucleus`, which `view` shows.
fn facts(nucleus: &Nucleus, view: &View) -> Vec<(&'static str, Value)> {
    let is_analytic = view.formula.is_analytic();
    let size = Decimal::from_wide(nucleus.scale.abs()).significant(6);
    let degrees = (nucleus.scale.mantissa.arg().to_degrees() * 1e4).round() / 1e4 + 0.0;
    let mut facts = vec![
        ("period", json!(nucleus.period)),
        ("nucleus", json!(nucleus.point.to_string())),
        ("size", json!(size.to_string())),
    ];
    // A fold's minis are no turned copies of one another.
    if is_analytic {
        facts.push(("orientation", json!(degrees)));
    }
    facts.push(("shape", json!(if nucleus.is_minibrot { "minibrot" } else { "bulb" })));
    facts.push(("zoom", json!(view.zoom.to_string())));
    if !view.formula.is_quadratic() {
        facts.extend([("rotate", json!(view.rotate)), ("stretch", json!(view.stretch)), ("skew", json!(view.skew))]);
    }
    facts
}

fn line(name: &str, value: &Value) -> String {
    let text = match (value.as_str(), value.as_f64()) {
        (Some(text), _) => text.to_owned(),
        (_, Some(degrees)) if name == "orientation" => format!("{degrees} degrees"),
        (_, Some(number)) if value.is_f64() => value::show(number),
        _ => value.to_string(),
    };
    format!("{:<12} {text}", format!("{name}:"))
}
