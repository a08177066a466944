//! Where progress or settings are kept in a browser: its local storage, as the desktop's text.

use std::{fmt, io};

use bevy::prelude::Resource;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(module = "/web/page.js")]
extern "C" {
    #[wasm_bindgen(catch)]
    fn stored(key: &str) -> Result<Option<String>, JsValue>;

    #[wasm_bindgen(catch)]
    fn store(key: &str, text: &str) -> Result<(), JsValue>;

    /// Returns the key that it has moved to.
    #[wasm_bindgen(catch, js_name = setAside)]
    fn set_aside(key: &str) -> Result<String, JsValue>;
}

#[derive(Resource, Clone)]
pub struct Storage {
    key: String,
}

fn refused(_: JsValue) -> io::Error {
    io::Error::other("it is turned off, or full")
}

impl Storage {
    pub fn usual() -> Self {
        Self {
            key: "murmur-progress".into(),
        }
    }

    /// Another entry of the same site.
    pub fn beside(&self, name: &'static str) -> Self {
        Self {
            key: format!("murmur-{name}"),
        }
    }

    pub(super) fn read(&self) -> io::Result<Option<Vec<u8>>> {
        let text = stored(&self.key).map_err(refused)?;
        Ok(text.map(String::into_bytes))
    }

    pub(super) fn write(&self, text: &str) -> io::Result<()> {
        store(&self.key, text).map_err(refused)
    }

    /// Moves what is kept out of the way, and says where to.
    pub(super) fn set_aside(&self) -> io::Result<String> {
        let aside = set_aside(&self.key).map_err(refused)?;
        Ok(format!("{aside} in {self}"))
    }
}

impl fmt::Display for Storage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("this browser's storage")
    }
}
