//! A scene as text for an address: TOML without its defaults, packed by zlib, in URL-safe base64.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use bevy_murmur::{FlockScene, SceneText};
use miniz_oxide::{deflate::compress_to_vec_zlib, inflate::decompress_to_vec_zlib_with_limit};
use toml::{Table, Value};

/// Browsers take no longer address.
const MOST_LETTERS: usize = 1 << 20;

/// As for a scene file.
const MOST_UNPACKED: usize = 8 << 20;

pub fn pack(scene: &FlockScene) -> Result<String, String> {
    scene.check().map_err(|error| error.to_string())?;
    let mut table = as_table(scene)?;
    let defaults = defaults_for(scene, &table)?;
    drop_defaults(&mut table, &defaults);
    let compressed = compress_to_vec_zlib(table.to_string().as_bytes(), 9);
    let packed = BASE64_URL_SAFE_NO_PAD.encode(compressed);
    if packed.len() > MOST_LETTERS {
        return Err("This scene is too large for a link. Save it as a file.".into());
    }
    Ok(packed)
}

fn as_table(scene: &FlockScene) -> Result<Table, String> {
    let text = scene.to_toml();
    text.parse::<Table>().map_err(|error| error.to_string())
}

/// What a reader fills in for keys that are left out, with one item in each of the scene's lists.
fn defaults_for(scene: &FlockScene, table: &Table) -> Result<Table, String> {
    let mut one_of_each = String::new();
    for (key, value) in table {
        if value.get(0).is_some_and(Value::is_table) {
            one_of_each += &format!("[[{key}]]\n");
        }
    }
    let mut bare = FlockScene::from_toml(&one_of_each).map_err(|error| error.to_string())?;
    for other in &mut bare.other_flocks {
        other.world = scene.flock.world;
    }
    let mut defaults = as_table(&bare)?;
    defaults.remove("version");
    Ok(defaults)
}

fn drop_defaults(table: &mut Table, defaults: &Table) {
    table.retain(|key, value| match (value, defaults.get(key)) {
        (Value::Table(group), Some(Value::Table(defaults))) => {
            drop_defaults(group, defaults);
            !group.is_empty()
        }
        (Value::Array(items), Some(Value::Array(defaults)))
            if let Some(Value::Table(defaults)) = defaults.first() =>
        {
            for item in items.iter_mut().filter_map(Value::as_table_mut) {
                drop_defaults(item, defaults);
            }
            true
        }
        (value, default) => Some(&*value) != default,
    });
}

pub fn unpack(packed: &str) -> Result<SceneText, String> {
    let text = decompress(packed)
        .ok_or("This link is damaged, cut short or too large, so its scene could not be opened.")?;
    SceneText::from_bytes("The link's scene", &text).map_err(|error| error.to_string())
}

/// The checksum of zlib finds a link that was cut or changed on its way.
fn decompress(packed: &str) -> Option<Vec<u8>> {
    if packed.len() > MOST_LETTERS {
        return None;
    }
    let bytes = BASE64_URL_SAFE_NO_PAD.decode(packed).ok()?;
    decompress_to_vec_zlib_with_limit(&bytes, MOST_UNPACKED).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(text: &[u8]) -> String {
        BASE64_URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text, 1))
    }

    fn opened(link: &str) -> Result<FlockScene, String> {
        unpack(link)?.scene().map_err(|error| error.to_string())
    }

    #[test]
    fn a_link_carries_the_whole_scene_and_fits_in_a_chat_message() {
        let stored = include_str!("../../../tests/stored/scene-1.toml");
        let presets = FlockScene::preset_names().filter_map(FlockScene::preset);
        for scene in presets.chain([FlockScene::from_toml(stored).unwrap()]) {
            let link = pack(&scene).unwrap();
            assert_eq!(opened(&link).unwrap(), scene);
            assert!(link.len() < 1900, "{}", link.len());
        }
    }

    #[test]
    fn no_cut_or_changed_letter_opens_another_scene() {
        let scene = FlockScene::preset("aquarium").unwrap();
        let link = pack(&scene).unwrap();
        for at in 0..link.len() {
            assert!(opened(&link[..at]).unwrap_err().contains("damaged"));
            let other = if &link[at..=at] == "A" { "B" } else { "A" };
            let changed = format!("{}{other}{}", &link[..at], &link[at + 1..]);
            assert!(opened(&changed).ok().is_none_or(|opened| opened == scene));
        }
    }

    #[test]
    fn a_link_has_the_limits_of_a_file() {
        let error = |text: &[u8]| opened(&packed(text)).unwrap_err();
        assert!(error(b"\nboids = 1e12").contains("line 2: boids is 1e12"));
        assert!(error(&vec![b' '; 50 << 20]).contains("too large"));
    }
}
