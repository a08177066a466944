//! Where progress is kept in a browser: its local storage, as the text of the desktop's file.

use std::{fmt, io};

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

const KEY: &str = "murmur-progress";

pub struct Storage;

fn refused(_: JsValue) -> io::Error {
    io::Error::other("it is turned off, or full")
}

impl Storage {
    pub fn usual() -> Self {
        Self
    }

    pub fn read(&self) -> io::Result<Option<Vec<u8>>> {
        let text = stored(KEY).map_err(refused)?;
        Ok(text.map(String::into_bytes))
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        store(KEY, text).map_err(refused)
    }

    /// Moves what is kept out of the way, and says where to.
    pub fn set_aside(&self) -> io::Result<String> {
        let aside = set_aside(KEY).map_err(refused)?;
        Ok(format!("{aside} in {self}"))
    }
}

impl fmt::Display for Storage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("this browser's storage")
    }
}
