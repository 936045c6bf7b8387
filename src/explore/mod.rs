//! The explorer's server. The page keeps the state, as flags in its address; every request carries the flags.

mod guard;
mod http;
mod jobs;
mod kept;
mod page;
mod response;
mod routes;
mod shared;

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

#[cfg(any(fuzzing, test))]
pub(crate) use self::http::fuzz;
use self::routes::ExplorerState;
use self::shared::Shared;
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::{Error, Result, describe};

pub(crate) struct Server {
    listener: TcpListener,
    port: u16,
    shared: Arc<Shared>,
}

impl Server {
    /// Listens on the first of `ports` that is free, where 0 is any. Without a `start` the page opens on the whole set.
    pub fn bind(ports: &[u16], start: Option<&Scene>, control: Control) -> Result<Self> {
        let addresses: Vec<SocketAddr> = ports.iter().map(|&port| (Ipv4Addr::LOCALHOST, port).into()).collect();
        let listener = TcpListener::bind(&addresses[..]).map_err(|error| {
            Error::failure(format_args!(
                "cannot listen on port {}: {}; choose another with --port",
                ports[0],
                describe(&error)
            ))
        })?;
        let port = listener.local_addr()?.port();
        let start = start.map(|scene| ExplorerState::from(scene.clone()).address()).unwrap_or_default();
        let shared = Shared { start, control, ..Shared::default() };
        Ok(Self { listener, port, shared: Arc::new(shared) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Serves until its control is cancelled.
    pub fn run(self) -> Result<()> {
        let control = self.shared.control.clone();
        let serving = thread::Builder::new().spawn(move || http::serve(self.listener, self.shared))?;
        while !serving.is_finished() {
            control.check()?;
            thread::sleep(Duration::from_millis(50));
        }
        Ok(serving.join().map_err(|_| Error::failure("the server has stopped"))??)
    }
}
