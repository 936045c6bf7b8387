//! What the page can ask for. A request's body is a form: the flags of a scene, and the route's own fields. Where the body is a
//! file, the form is the query.

mod call;
mod exports;
mod films;
mod form;
mod imports;
mod moves;
mod pictures;
mod state;
mod views;

use serde_json::json;
use tempfile::SpooledTempFile;

pub(super) use self::call::Call;
pub(super) use self::form::Form;
pub(super) use self::state::ExplorerState;
use super::response::Response;
use super::shared::Shared;
use crate::system::error::Result;

#[derive(Clone, Copy)]
pub(super) enum Endpoint {
    /// It is answered at once, however busy the server is.
    Progress,
    Work(fn(Call) -> Result<Response>),
    Upload(fn(Form, SpooledTempFile) -> Result<Response>),
}

pub(super) fn find(path: &str) -> Option<Endpoint> {
    Some(match path {
        "/progress" => Endpoint::Progress,
        "/start" => Endpoint::Work(views::start),
        "/view" => Endpoint::Work(views::view),
        "/find" => Endpoint::Work(moves::dive),
        "/unskew" => Endpoint::Work(moves::unskew),
        "/wander" => Endpoint::Work(moves::wander),
        "/picture" | "/thumbnail" => Endpoint::Work(pictures::picture),
        "/julia" => Endpoint::Work(pictures::julia),
        "/orbit" => Endpoint::Work(pictures::orbit),
        "/save" => Endpoint::Work(exports::save),
        "/command" => Endpoint::Work(exports::commands),
        "/film" => Endpoint::Work(films::film),
        "/estimate" => Endpoint::Work(films::estimate),
        "/open" => Endpoint::Upload(imports::open),
        _ => return None,
    })
}

/// The stage of the job that was given this name, and how much of the stage is done.
pub(super) fn progress(shared: &Shared, form: &Form) -> Response {
    let (stage, done) = form.text("job").and_then(|name| shared.jobs.progress(name)).unwrap_or_default();
    Response::json(json!({"stage": stage, "done": done}))
}
