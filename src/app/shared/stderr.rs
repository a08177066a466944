//! Messages on standard error.

use std::io::{self, Write};

/// Unlike `eprintln!`, this does not panic when nobody is listening.
pub fn tell(message: String) {
    writeln!(io::stderr(), "{message}").ok();
}
