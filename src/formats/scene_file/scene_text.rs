//! A scene file's text, for a game that reads a table of its own from it.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::de::{DeTable, ValueDeserializer};

use super::{
    model_paths::folder_of,
    source::{Item, Source, nearest_span},
};
use crate::{
    formats::{error::FileError, suggestion::suggestion, text::Lines},
    scene::FlockScene,
};

/// Room for the most things that a scene may have, with every setting written out.
const MOST_BYTES: u64 = 8 << 20;

/// The text of a scene file. A game reads its own `[game]` table from this, with errors that
/// name the line.
///
/// ```
/// # use bevy_murmur::SceneText;
/// #[derive(serde::Deserialize)]
/// struct Rules {
///     lives: u32,
/// }
///
/// let text = SceneText::from_bytes("level.toml", b"boids = 50\n[game]\nlives = 3")?;
/// assert_eq!(text.scene()?.flock.boids, 50);
/// assert_eq!(text.table::<Rules>("game")?.map(|rules| rules.lives), Some(3));
/// let error = text.error_at("game.lives", "too few");
/// assert_eq!(error.to_string(), "level.toml, line 3: too few");
/// # Ok::<(), bevy_murmur::FileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SceneText {
    path: PathBuf,
    /// Where the paths of its models start, if it is from a file.
    folder: Option<PathBuf>,
    text: String,
}

impl SceneText {
    /// Reads a file in UTF-8, UTF-16 or a Windows code page.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Ok(Self {
            folder: folder_of(path),
            ..Self::new(path, Lines::open(path, MOST_BYTES))?
        })
    }

    /// The same for bytes from elsewhere. Errors call them by this name.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, FileError> {
        Self::new(Path::new(name), Lines::new(bytes, MOST_BYTES))
    }

    fn new(path: &Path, lines: Result<Lines, FileError>) -> Result<Self, FileError> {
        let text = lines
            .and_then(Lines::into_text)
            .map_err(|error| error.in_file(path))?;
        Ok(Self {
            path: path.to_owned(),
            folder: None,
            text,
        })
    }

    /// The scene that it describes.
    pub fn scene(&self) -> Result<FlockScene, FileError> {
        if self.text.trim().is_empty() {
            return Err(FileError::new("is empty").in_file(&self.path));
        }
        let scene = FlockScene::from_toml(&self.text);
        let mut scene = scene.map_err(|error| error.in_file(&self.path))?;
        if let Some(folder) = &self.folder {
            scene.find_models_in(folder);
        }
        Ok(scene)
    }

    /// The table at a dotted key, if there is one.
    pub fn table<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, FileError> {
        let source = Source { text: &self.text };
        deserialize_at(&source, key).map_err(|error| error.in_file(&self.path))
    }

    /// An error at the line of a dotted key, or of as much of the key as the text has.
    pub fn error_at(&self, key: &str, message: impl Into<String>) -> FileError {
        let source = Source { text: &self.text };
        let span = source
            .parse()
            .map_or(0..0, |table| nearest_span(&table, key));
        source.error(span, message).in_file(&self.path)
    }
}

fn deserialize_at<T: DeserializeOwned>(source: &Source, key: &str) -> Result<Option<T>, FileError> {
    let document = source.parse()?;
    let Some(item) = item_at(&document, key) else {
        return Ok(None);
    };
    match T::deserialize(ValueDeserializer::from(item.clone())) {
        Ok(table) => Ok(Some(table)),
        Err(error) => {
            let span = error.span().unwrap_or(item.span());
            let line = source.quote_line(span.start);
            let why = error.message();
            let hint = spelling_hint(why);
            Err(source.error(span, format!("in [{key}], at `{line}`: {why}{hint}")))
        }
    }
}

fn item_at<'a, 'text>(document: &'a DeTable<'text>, key: &str) -> Option<&'a Item<'text>> {
    let mut names = key.split('.');
    let mut item = document.get(names.next()?)?;
    for name in names {
        item = item.get_ref().get(name)?;
    }
    Some(item)
}

/// Serde's message quotes the unknown word, and then those that it knows.
fn spelling_hint(message: &str) -> String {
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    match quoted.split_first() {
        Some((word, known)) if message.starts_with("unknown") => suggestion(word, known),
        _ => String::new(),
    }
}
