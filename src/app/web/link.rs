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
    let as_table = |scene: &FlockScene| {
        scene
            .to_toml()
            .parse::<Table>()
            .map_err(|error| error.to_string())
    };
    let mut table = as_table(scene)?;
    let lists = table
        .iter()
        .filter(|(_, value)| value.get(0).is_some_and(Value::is_table));
    let one_of_each: String = lists.map(|(key, _)| format!("[[{key}]]\n")).collect();
    let mut usual = FlockScene::from_toml(&one_of_each).map_err(|error| error.to_string())?;
    usual
        .other_flocks
        .iter_mut()
        .for_each(|other| other.world = scene.flock.world);
    let mut usual = as_table(&usual)?;
    usual.remove("version");
    drop_defaults(&mut table, &usual);
    let packed =
        BASE64_URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(table.to_string().as_bytes(), 9));
    if packed.len() > MOST_LETTERS {
        return Err("This scene is too large for a link. Save it as a file.".into());
    }
    Ok(packed)
}

fn drop_defaults(table: &mut Table, usual: &Table) {
    table.retain(|key, value| match (value, usual.get(key)) {
        (Value::Table(group), Some(Value::Table(usual))) => {
            drop_defaults(group, usual);
            !group.is_empty()
        }
        (Value::Array(items), Some(Value::Array(usual)))
            if let Some(Value::Table(usual)) = usual.first() =>
        {
            items
                .iter_mut()
                .filter_map(Value::as_table_mut)
                .for_each(|item| drop_defaults(item, usual));
            true
        }
        (value, usual) => Some(&*value) != usual,
    });
}

/// The checksum of zlib finds a link that was cut or changed on its way.
pub fn unpack(packed: &str) -> Result<SceneText, String> {
    let bytes = BASE64_URL_SAFE_NO_PAD
        .decode(packed)
        .ok()
        .filter(|_| packed.len() <= MOST_LETTERS);
    let text =
        bytes.and_then(|bytes| decompress_to_vec_zlib_with_limit(&bytes, MOST_UNPACKED).ok());
    let text = text
        .ok_or("This link is damaged, cut short or too large, so its scene could not be opened.")?;
    SceneText::from_bytes("The link's scene", &text).map_err(|error| error.to_string())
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
        let stored =
            FlockScene::from_toml(include_str!("../../../tests/stored/scene-1.toml")).unwrap();
        for scene in FlockScene::preset_names()
            .filter_map(FlockScene::preset)
            .chain([stored])
        {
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
            let changed = format!(
                "{}{}{}",
                &link[..at],
                if &link[at..=at] == "A" { "B" } else { "A" },
                &link[at + 1..]
            );
            assert!(opened(&changed).ok().is_none_or(|opened| opened == scene));
        }
    }

    #[test]
    fn a_link_has_the_limits_of_a_file() {
        assert!(
            opened(&packed(b"\nboids = 1e12"))
                .unwrap_err()
                .contains("line 2: boids is 1e12")
        );
        assert!(
            opened(&packed(&vec![b' '; 50 << 20]))
                .unwrap_err()
                .contains("too large")
        );
    }
}
