//! Requests to the server that the page came from, with every failure put into words.

use gloo_net::http::{Request, RequestBuilder};
use macroplace_app::{DesignFile, version_mismatch};
use macroplace_core::InputError;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use web_sys::{AbortSignal, FormData};

/// Long enough to upload the largest file over an ordinary line.
const REQUEST_MILLISECONDS: u32 = 120_000;

type Built = Result<Request, gloo_net::Error>;

/// The address of the member `id` of a collection, such as `runs`.
pub fn address(collection: &str, id: &str) -> String {
    format!("api/{collection}/{}", js_sys::encode_uri_component(id))
}

pub async fn get<T: DeserializeOwned>(address: &str) -> Result<T, InputError> {
    json(with_deadline(Request::get(address)).build()).await
}

pub async fn get_bytes(address: &str) -> Result<Vec<u8>, InputError> {
    bytes(with_deadline(Request::get(address)).build()).await
}

pub fn post(address: &str) -> RequestBuilder {
    with_deadline(Request::post(address))
}

/// A form with each of `files` as a part called `file`.
pub fn form<'a>(files: impl IntoIterator<Item = &'a DesignFile>) -> FormData {
    let form = FormData::new().expect("an empty form can be made");
    for file in files {
        let blob = gloo_file::Blob::new(file.bytes.as_slice());
        form.append_with_blob_and_filename("file", blob.as_ref(), &file.name)
            .expect("a form takes any blob");
    }
    form
}

pub async fn json<T: DeserializeOwned>(request: Built) -> Result<T, InputError> {
    serde_json::from_slice(&bytes(request).await?).map_err(|_| version_mismatch())
}

async fn bytes(request: Built) -> Result<Vec<u8>, InputError> {
    #[derive(Deserialize)]
    struct Refusal {
        error: InputError,
    }
    let request = request.map_err(|_| unreachable_server())?;
    let response = request.send().await.map_err(|_| unreachable_server())?;
    let body = response.binary().await.map_err(|_| unreachable_server())?;
    if response.ok() {
        return Ok(body);
    }
    Err(match serde_json::from_slice(&body) {
        Ok(Refusal { error }) => error,
        Err(_) => InputError::new(
            format!("the server answered with status {}", response.status()),
            "Look at its log, or run in this browser.",
        ),
    })
}

fn with_deadline(request: RequestBuilder) -> RequestBuilder {
    request.abort_signal(Some(&AbortSignal::timeout_with_u32(REQUEST_MILLISECONDS)))
}

pub fn unreachable_server() -> InputError {
    InputError::new(
        "the server does not answer",
        "Check that `macroplace serve` is still running, then try again.",
    )
}
