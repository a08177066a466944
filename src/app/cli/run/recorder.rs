//! Writes the files that a run was asked for.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use bevy_murmur::{FlockScene, Headless, SpatialHash, WholeFile};

use super::{metrics, trajectory::Columns};
use crate::app::{
    cli::{
        args::Run,
        failure::Outcome,
        launch::all_boids,
        outputs::{self, writing},
    },
    painter::{Models, Painter},
    shared::{animation::Animation, timing::dt_of},
};

pub struct Recorder<'a> {
    scene: &'a FlockScene,
    args: &'a Run,
    painter: Option<Painter<'a>>,
    metrics: Option<Table<'a>>,
    trajectory: Option<Table<'a>>,
    gif: Option<GifFile<'a>>,
}

/// A CSV file that grows as the run goes on.
struct Table<'a> {
    path: &'a Path,
    file: WholeFile,
}

struct GifFile<'a> {
    path: &'a Path,
    /// It begins with its first frame.
    animation: Option<Animation>,
}

impl<'a> Table<'a> {
    fn create(path: &'a Path, header: &str) -> Outcome<Self> {
        let mut file = writing(path, WholeFile::create(path))?;
        writing(path, writeln!(file, "{header}"))?;
        Ok(Self { path, file })
    }
}

impl<'a> Recorder<'a> {
    pub fn start(scene: &'a FlockScene, args: &'a Run) -> Outcome<Self> {
        let size = args.size.unwrap_or_else(|| Painter::usual_size(scene));
        let has_pictures = args.gif.is_some() || args.png.is_some();
        let table = |path: &'a Option<PathBuf>, header: &str| {
            path.as_deref()
                .map(|path| Table::create(path, header))
                .transpose()
        };
        Ok(Self {
            scene,
            args,
            metrics: table(&args.metrics, metrics::HEADER)?,
            trajectory: table(&args.trajectory, &Columns::of(scene).header())?,
            painter: has_pictures.then(|| Painter::new(scene, &Models::load(scene), size)),
            gif: args.gif.as_deref().map(|path| GifFile {
                path,
                animation: None,
            }),
        })
    }

    pub fn add_metrics(&mut self, run: &mut Headless, step: u64) -> Outcome {
        let Some(Table { path, file }) = &mut self.metrics else {
            return Ok(());
        };
        let written = metrics::write_row(file, step, &self.scene.flock, &run.boids(0));
        let written = writing(path, written);
        if written.is_err() {
            self.metrics = None;
        }
        self.survive_closed_pipe(written)
    }

    pub fn add_trajectory(&mut self, run: &mut Headless, step: u64) -> Outcome {
        let Some(Table { path, file }) = &mut self.trajectory else {
            return Ok(());
        };
        let columns = Columns::of(self.scene);
        let written = self
            .scene
            .flocks()
            .enumerate()
            .try_for_each(|(number, flock)| {
                let moment = (step, dt_of(self.scene, flock));
                columns.write_rows(file, moment, (number, flock), &run.boids(number))
            });
        let written = writing(path, written);
        if written.is_err() {
            self.trajectory = None;
        }
        self.survive_closed_pipe(written)
    }

    pub fn add_frame(&mut self, run: &mut Headless, step: u64) -> Outcome {
        let (Some(gif), Some(painter)) = (&mut self.gif, &mut self.painter) else {
            return Ok(());
        };
        let boids = all_boids(run);
        let animation = match &mut gif.animation {
            Some(animation) => animation,
            None => {
                let colors = painter.palette_samples(&boids);
                let created = Animation::create(gif.path, painter.size(), &colors);
                gif.animation.insert(writing(gif.path, created)?)
            }
        };
        let seconds =
            self.args.every.unwrap_or(1) as f64 / f64::from(self.scene.flock.steps_per_second());
        let frame = painter.paint(step, &boids);
        let written = writing(gif.path, animation.add(frame.data(), seconds));
        if written.is_err() {
            self.gif = None;
        }
        self.survive_closed_pipe(written)
    }

    /// A reader that has left ends the run only if nobody else is waiting for it.
    fn survive_closed_pipe(&self, written: Outcome) -> Outcome {
        let is_wanted = self.metrics.is_some()
            || self.trajectory.is_some()
            || self.gif.is_some()
            || self.args.out.is_some()
            || self.args.png.is_some();
        match written {
            Err(failure) if failure.is_closed_pipe() && is_wanted => Ok(()),
            other => other,
        }
    }

    /// Tries every file, so that one that fails costs no other. `place` says where each goes.
    pub fn finish(self, mut run: Headless, step: u64, place: impl Fn(&Path) -> PathBuf) -> Outcome {
        let Self { scene, args, .. } = self;
        let mut results = Vec::new();
        if let Some(mut painter) = self.painter
            && let Some(path) = &args.png
        {
            let png = painter.paint(step, &all_boids(&mut run)).encode_png();
            let png = writing(path, png.map_err(io::Error::other));
            results.push(png.and_then(|png| outputs::write(&place(path), &png)));
        }
        for Table { path, file } in [self.metrics, self.trajectory].into_iter().flatten() {
            results.push(writing(path, file.finish_as(place(path))));
        }
        if let Some(gif) = self.gif
            && let Some(animation) = gif.animation
        {
            let finished = animation
                .finish()
                .and_then(|file| file.finish_as(place(gif.path)));
            results.push(writing(gif.path, finished));
        }

        // The index and then the entities make room for what follows, which for a million boids
        // is as large.
        run.world_mut().insert_resource(SpatialHash::default());
        let files = [
            &args.out,
            &args.metrics,
            &args.trajectory,
            &args.gif,
            &args.png,
        ];
        if args.out.is_some() || files.iter().all(|path| path.is_none()) {
            let state = run.saved_state();
            drop(run);
            if let Some(path) = &args.out {
                results.push(state.save(place(path), scene).map_err(Into::into));
            } else {
                let summary = metrics::summary(step, &scene.flock, state.boids(0));
                writeln!(io::stdout(), "{summary}")?;
            }
        }
        let mut failures = results.into_iter().filter_map(Result::err);
        match failures.find(|failure| !failure.is_closed_pipe()) {
            Some(failure) => Err(failure),
            None => Ok(()),
        }
    }
}
