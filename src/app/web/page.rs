//! What the page does for the program.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(module = "/web/page.js")]
extern "C" {
    /// A value from the address, before or after its `#`.
    pub fn parameter(name: &str) -> Option<String>;

    /// Takes away the progress bar.
    pub fn started();

    /// Covers the canvas with a message.
    pub fn stopped(why: &str);

    #[wasm_bindgen(js_name = putInAddress)]
    pub fn put_in_address(packed_scene: &str);

    #[wasm_bindgen(js_name = copyAddress)]
    pub fn copy_address();

    /// Whether copying worked, once, when that is known.
    #[wasm_bindgen(js_name = takeCopyResult)]
    pub fn take_copy_result() -> Option<bool>;
}
