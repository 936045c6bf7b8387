//! `mandel explore`.

use std::ffi::OsString;
use std::process::{Command, Stdio};

use clap::Args;

use super::console;
use super::flags::{SceneSource, parsed};
use super::running::Run;
use crate::explore::Server;
use crate::scene::{Key, value};
use crate::system::error::Result;

/// Tried first, so that bookmarks work from one day to the next.
const USUAL_PORT: u16 = 8418;

#[derive(Args)]
#[command(after_long_help = "Ctrl-C stops the server.")]
pub(super) struct Explore {
    #[command(flatten)]
    source: SceneSource,
    /// The port on 127.0.0.1; 0 is any (8418 if that is free)
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    port: Option<String>,
    /// Do not open the browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    run: Run,
}

impl Explore {
    pub fn run(self) -> Result<()> {
        // This thread waits on the server, so it cannot be the one that draws.
        let console = self.run.start_with(true)?;
        let port = parsed("--port", &self.port, |text| value::whole(text, 0..=u16::MAX.into()))?;
        let is_given = self.source.file.is_some() || Key::ALL.iter().any(|&key| self.source.flags.0.has(key));
        let start = is_given.then(|| self.source.scene(&console)).transpose()?;
        let ports = port.map_or(vec![USUAL_PORT, 0], |port| vec![port as u16]);
        let server = Server::bind(&ports, start.as_ref(), console.control.silent())?;
        let address = server.address();
        console::print(if self.run.json {
            format!("{}\n", serde_json::json!({"address": address}))
        } else {
            format!("{address}\n")
        })?;
        if !self.no_open && open_browser(&address).is_err() {
            console.warn("no browser could be started; open the address yourself");
        }
        server.run()
    }
}

fn open_browser(address: &str) -> std::io::Result<()> {
    let chosen = std::env::var_os("BROWSER").filter(|browser| !browser.is_empty());
    let (program, arguments): (OsString, &[&str]) = match (chosen, std::env::consts::OS) {
        (Some(browser), _) => (browser, &[]),
        (None, "macos") => ("open".into(), &[]),
        (None, "windows") => ("cmd".into(), &["/c", "start"]),
        (None, _) => ("xdg-open".into(), &[]),
    };
    let mut command = Command::new(program);
    command.args(arguments).arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    std::thread::Builder::new().spawn(move || child.wait()).map(drop)
}
