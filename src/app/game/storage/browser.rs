//! Where progress is kept in a browser: its local storage, as the text of the desktop's file.

use std::{fmt, io};

use crate::app::web::page;

const KEY: &str = "murmur-progress";

pub struct Shelf;

fn refused(_: wasm_bindgen::JsValue) -> io::Error {
    io::Error::other("it is turned off, or full")
}

impl Shelf {
    pub fn usual() -> Self {
        Self
    }

    pub fn read(&self) -> io::Result<Option<Vec<u8>>> {
        page::stored(KEY)
            .map(|text| text.map(String::into_bytes))
            .map_err(refused)
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        page::store(KEY, text).map_err(refused)
    }

    /// Moves what is kept out of the way, and says where to.
    pub fn set_aside(&self) -> io::Result<String> {
        page::set_aside(KEY)
            .map(|aside| format!("{aside} in {self}"))
            .map_err(refused)
    }
}

impl fmt::Display for Shelf {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("this browser's storage")
    }
}
