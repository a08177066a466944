//! Which clip goes with which gait.

use crate::model::boid_model::BoidModel;

/// The settings that name clips, in the order that the shaders have them.
const GAITS: [&str; 4] = ["cruise", "hurry", "glide", "rest"];

/// Words in the name of a clip that suits each gait, the likeliest first.
const HINTS: [&[&str]; 4] = [
    &["cruise", "fly", "flap", "swim", "walk", "trot"],
    &["hurry", "fast", "run", "sprint", "gallop", "dash"],
    &["glide", "soar", "coast"],
    &["rest", "idle", "stand", "perch", "survey"],
];

const SHEET_FRAMES_PER_SECOND: f32 = 12.0;

/// A loop of baked poses, or of a sheet's frames. A gait with no frames plays the cruising clip.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Clip {
    pub first: u32,
    pub frames: u32,
    pub seconds: f32,
}

/// One for each gait.
pub(crate) type Clips = [Clip; GAITS.len()];

impl BoidModel {
    pub(crate) fn clip_names(&self) -> [&str; GAITS.len()] {
        [&self.cruise, &self.hurry, &self.glide, &self.rest].map(|name| name.trim())
    }
}

/// For each gait, the number of its clip among those of a model, if it has one of its own.
pub(super) fn choose(model: &BoidModel, names: &[String]) -> Result<[Option<usize>; 4], String> {
    let lowercase: Vec<_> = names.iter().map(|name| name.to_lowercase()).collect();
    let mut chosen = [None; GAITS.len()];
    // Cruising comes last, so that FlyFast and FlyIdle go to the other gaits.
    for (gait, asked) in model.clip_names().into_iter().enumerate().rev() {
        let is_free = |clip: &usize| !chosen.contains(&Some(*clip));
        let mut free = (0..names.len()).filter(is_free);
        chosen[gait] = if asked.is_empty() {
            let hinted = |hint: &&str| free.clone().find(|clip| lowercase[*clip].contains(hint));
            let guess = HINTS[gait].iter().find_map(hinted);
            if gait == 0 {
                guess
                    .or(chosen[1])
                    .or(free.next())
                    .or(chosen[2])
                    .or(chosen[3])
            } else {
                guess
            }
        } else {
            let exact = names.iter().position(|name| name == asked);
            let loose = lowercase
                .iter()
                .position(|name| *name == asked.to_lowercase());
            let numbered = asked.parse().ok().filter(|clip| *clip < names.len());
            let found = exact.or(loose).or(numbered);
            Some(found.ok_or_else(|| no_such_clip(GAITS[gait], asked, names))?)
        };
    }
    let cruise = chosen[0];
    for other in chosen[1..].iter_mut().filter(|other| **other == cruise) {
        *other = None;
    }
    Ok(chosen)
}

fn no_such_clip(gait: &str, asked: &str, names: &[String]) -> String {
    let has = match names {
        [] => "it has no clips".to_owned(),
        _ => format!("its clips are {}", names.join(", ")),
    };
    format!("model.{gait} is \"{asked}\", but {has}")
}

/// The frames of a sprite sheet, which count from 0 along each row in turn.
pub(crate) fn of_sheet(model: &BoidModel) -> Result<Clips, String> {
    let last_frame = model.columns * model.rows - 1;
    let mut clips = Clips::default();
    for (gait, asked) in model.clip_names().into_iter().enumerate() {
        let (first, last) = asked.split_once('-').unwrap_or((asked, asked));
        let (first, last) = match (first.trim().parse(), last.trim().parse()) {
            (Ok(first), Ok(last)) if first <= last && last <= last_frame => (first, last),
            _ if asked.is_empty() && gait == 0 => (0, last_frame),
            _ if asked.is_empty() => continue,
            _ => {
                let gait = GAITS[gait];
                return Err(format!(
                    "model.{gait} is \"{asked}\", but must be frames within 0-{last_frame}"
                ));
            }
        };
        let frames = last - first + 1;
        clips[gait] = Clip {
            first,
            frames,
            seconds: frames as f32 / SHEET_FRAMES_PER_SECOND,
        };
    }
    Ok(clips)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(model: BoidModel, names: &[&str]) -> Result<[Option<usize>; 4], String> {
        choose(
            &model,
            &Vec::from_iter(names.iter().map(|name| name.to_string())),
        )
    }

    #[test]
    fn clips_are_guessed_from_their_names() {
        let guess = |names| chosen(BoidModel::default(), names).unwrap();
        assert_eq!(
            guess(&["Survey", "Walk", "Run"]),
            [Some(1), Some(2), None, Some(0)]
        );
        assert_eq!(
            guess(&["FlyFast", "Soar", "Fly"]),
            [Some(2), Some(0), Some(1), None]
        );
        assert_eq!(guess(&["Death", "Run"]), [Some(1), None, None, None]);
        assert_eq!(guess(&["Idle", "Take 001"]), [Some(1), None, None, Some(0)]);
        assert_eq!(guess(&["Idle"]), [Some(0), None, None, None]);
        assert_eq!(guess(&[]), [None; 4]);
    }

    #[test]
    fn a_clip_is_asked_for_by_name_or_number() {
        let names = ["Survey", "Walk", "Run"];
        let model = BoidModel::default().with_cruise("run").with_glide("1");
        assert_eq!(chosen(model, &names), Ok([Some(2), None, Some(1), Some(0)]));
        let error = chosen(BoidModel::default().with_rest("Sit"), &names).unwrap_err();
        assert_eq!(
            error,
            "model.rest is \"Sit\", but its clips are Survey, Walk, Run"
        );
    }

    #[test]
    fn a_sheets_frames_must_be_on_it() {
        let sheet = BoidModel::default().with_columns(4).with_rows(2);
        let clips = of_sheet(&sheet.clone().with_hurry("4 - 6").with_rest("7")).unwrap();
        assert_eq!(
            clips.map(|it| (it.first, it.frames)),
            [(0, 8), (4, 3), (0, 0), (7, 1)]
        );
        for bad in ["8", "3-2", "-1", "fly", "0-99999999999"] {
            assert!(of_sheet(&sheet.clone().with_glide(bad)).is_err(), "{bad}");
        }
    }
}
