//! An answer to a request.

use http_body_util::Full;
use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{CONTENT_TYPE, HeaderName, HeaderValue};

use super::guard;
use crate::system::error::{Error, ErrorKind};

pub(super) struct Response {
    pub status: StatusCode,
    pub kind: &'static str,
    /// Facts about a picture, as JSON in a header.
    pub about: Option<serde_json::Value>,
    pub body: Vec<u8>,
}

impl Response {
    pub fn ok(kind: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: StatusCode::OK, kind, about: None, body: body.into() }
    }

    pub fn json(value: serde_json::Value) -> Self {
        Self::ok("application/json", value.to_string())
    }

    pub fn refusal(status: StatusCode, message: impl ToString) -> Self {
        Self { status, ..Self::ok("text/plain; charset=utf-8", message.to_string()) }
    }

    pub fn into_hyper(self) -> hyper::Response<Full<Bytes>> {
        let mut response = hyper::Response::new(Full::from(self.body));
        *response.status_mut() = self.status;
        let headers = response.headers_mut();
        headers.insert(CONTENT_TYPE, HeaderValue::from_static(self.kind));
        let about = self.about.and_then(|about| about.to_string().parse().ok());
        headers.extend(about.map(|about| (HeaderName::from_static("mandel-about"), about)));
        headers.extend(
            guard::PROTECTION.map(|(name, text)| (HeaderName::from_static(name), HeaderValue::from_static(text))),
        );
        response
    }
}

impl From<Error> for Response {
    fn from(error: Error) -> Self {
        let is_input = error.kind() == ErrorKind::Input;
        Self::refusal(if is_input { StatusCode::BAD_REQUEST } else { StatusCode::UNPROCESSABLE_ENTITY }, error)
    }
}
