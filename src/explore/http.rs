//! Connections, requests and their limits. hyper speaks the protocol, on one thread; the work is done on others.

use std::convert::Infallible;
use std::io::{self, Seek, Write};
use std::sync::Arc;
use std::time::Duration;

use http_body_util::BodyExt;
use hyper::body::{Body, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tempfile::SpooledTempFile;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::response::Response;
use super::routes::{self, Call, Endpoint, Form};
use super::shared::Shared;
use super::{guard, page};
use crate::system::error::Error;

const MOST_CONNECTIONS: usize = 64;
const MOST_HEAD_BYTES: usize = 32 << 10;
/// Room for a centre with the digits of the deepest zoom.
const MOST_FORM_BYTES: u64 = 4 << 20;
/// Room for a poster. Beyond the size of a form, a file waits in a temporary one that has no name.
const MOST_FILE_BYTES: u64 = 16 << 30;
/// For a request's head to arrive, and for each piece of its body.
const PATIENCE: Duration = Duration::from_secs(10);

/// It returns only if it cannot start.
pub(super) fn serve(listener: std::net::TcpListener, shared: Arc<Shared>) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        loop {
            // Connections beyond the limit wait in the system's queue.
            let place = places.clone().acquire_owned().await;
            let Ok((stream, _)) = listener.accept().await else {
                sleep(Duration::from_millis(10)).await;
                continue;
            };
            _ = stream.set_nodelay(true);
            let shared = shared.clone();
            tokio::spawn(async move {
                converse(stream, shared).await;
                drop(place);
            });
        }
    })
}

/// One request and its answer.
async fn converse(mut stream: impl AsyncRead + AsyncWrite + Unpin, shared: Arc<Shared>) {
    let service = service_fn(|request| {
        let shared = shared.clone();
        async move { Ok::<_, Infallible>(answer(request, shared).await.unwrap_or_else(|refusal| refusal).into_hyper()) }
    });
    let mut builder = http1::Builder::new();
    builder.keep_alive(false).title_case_headers(true).max_buf_size(MOST_HEAD_BYTES);
    builder.timer(TokioTimer::new()).header_read_timeout(PATIENCE);
    _ = builder.serve_connection(TokioIo::new(&mut stream), service).await;
    // Closing with bytes of a refused request unread would reset the connection, answer and all.
    _ = stream.shutdown().await;
    _ = timeout(Duration::from_secs(1), tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
}

async fn answer(request: Request<Incoming>, shared: Arc<Shared>) -> Result<Response, Response> {
    let (head, body) = request.into_parts();
    if let Some(objection) = guard::objection(&head.headers) {
        return Err(Response::refusal(StatusCode::FORBIDDEN, objection));
    }
    let route = match (head.method, page::file(head.uri.path()), routes::find(head.uri.path())) {
        (Method::GET, Some((kind, text)), _) => return Ok(Response::ok(kind, text)),
        (Method::POST, _, Some(route)) => route,
        (_, None, None) => return Err(Response::refusal(StatusCode::NOT_FOUND, "there is no such page")),
        _ => {
            let message = "files are fetched with GET, and everything else with POST";
            return Err(Response::refusal(StatusCode::METHOD_NOT_ALLOWED, message));
        }
    };
    let admit = |name: &str| {
        shared
            .jobs
            .admit(name)
            .ok_or_else(|| Response::refusal(StatusCode::TOO_MANY_REQUESTS, "too much work is under way"))
    };
    let control = &shared.control.clone();
    let outcome = match route {
        Endpoint::Progress => Ok(routes::progress(&shared, &read_form(body).await?)),
        Endpoint::Work(work) => {
            let form = read_form(body).await?;
            let job = admit(form.text("job").unwrap_or_default())?;
            job.run(control, move |control| work(Call::new(&shared, form, control)?)).await
        }
        Endpoint::Upload(work) => {
            let form = Form::parse(head.uri.query().unwrap_or_default().as_bytes())?;
            let job = admit("")?;
            let mut file = SpooledTempFile::new(MOST_FORM_BYTES as usize);
            receive(body, MOST_FILE_BYTES, &mut file).await?;
            file.rewind().map_err(Error::from)?;
            job.run(control, move |_| work(form, file)).await
        }
    };
    Ok(outcome?)
}

async fn read_form(body: Incoming) -> Result<Form, Response> {
    let mut bytes = vec![];
    receive(body, MOST_FORM_BYTES, &mut bytes).await?;
    Ok(Form::parse(&bytes)?)
}

/// Copies a `body` of at most so many bytes.
async fn receive(mut body: Incoming, most: u64, out: &mut impl Write) -> Result<(), Response> {
    let mut received = 0;
    loop {
        if body.size_hint().lower().saturating_add(received) > most {
            return Err(Response::refusal(StatusCode::PAYLOAD_TOO_LARGE, "the request is too large"));
        }
        let piece = match timeout(PATIENCE, body.frame()).await {
            Ok(None) => return Ok(()),
            Ok(Some(Ok(frame))) => frame.into_data().unwrap_or_default(),
            Ok(Some(Err(_))) => return Err(Response::refusal(StatusCode::BAD_REQUEST, "the request ends early")),
            Err(_) => return Err(Response::refusal(StatusCode::REQUEST_TIMEOUT, "the request took too long")),
        };
        received += piece.len() as u64;
        out.write_all(&piece).map_err(Error::from)?;
    }
}

/// Sends `bytes` to a server in memory, and hangs up unless the answer comes soon. `LENGTH` stands for that of the body.
#[cfg(any(fuzzing, test))]
pub(crate) fn fuzz(bytes: &[u8]) {
    use tokio::io::AsyncReadExt;
    static SHARED: std::sync::LazyLock<Arc<Shared>> = std::sync::LazyLock::new(Arc::default);
    let request = String::from_utf8_lossy(bytes);
    let body = request.split_once("\r\n\r\n").unwrap_or_default().1;
    let request = request.replacen("LENGTH", &body.len().to_string(), 1);
    let (mut near, far) = tokio::io::duplex(1 << 20);
    let mut answer = vec![];
    tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap().block_on(async {
        near.write_all(request.as_bytes()).await.unwrap();
        tokio::spawn(converse(far, SHARED.clone()));
        _ = timeout(Duration::from_millis(10), near.read_to_end(&mut answer)).await;
    });
    assert!(answer.is_empty() || answer.starts_with(b"HTTP/1."));
    assert!(!answer.ends_with(b"a fault in mandel"));
}
