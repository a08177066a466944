//! The top of the panel: preset, time, history and how the flock is doing.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::{Frame, style};
use crate::{
    flock::state::FlockState,
    scene::FlockScene,
    settings::range,
    simulation::{choose_engine::GpuSupport, clock::FlockClock},
};

impl Frame<'_> {
    pub(super) fn show_header(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.label(RichText::new("Murmur").heading().strong());
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.add_space(6.0);
                if self
                    .inspector
                    .controls
                    .explained("fold", "Fold the panel away.", ui.button("⏴"))
                    .clicked()
                {
                    self.inspector.is_folded = Some(true);
                }
                self.choose_preset(ui);
            });
        });
        self.choose_target(ui);
        ui.add_space(2.0);
        ui.horizontal(|ui| self.show_transport(ui));
        let mut clock = self.world.resource_mut::<FlockClock>();
        self.inspector.controls.labelled(
            ui,
            "Time",
            "How fast the flocks' time runs.",
            |controls, ui| {
                let slider = controls.number(
                    ui,
                    "time",
                    &range(0.0, 100.0).usual(0.0, 4.0),
                    &mut clock.speed,
                    ui.available_width() - 39.0,
                );
                controls.track("time", slider);
            },
        );
        self.show_status(ui);
        ui.separator();
    }

    fn choose_preset(&mut self, ui: &mut Ui) {
        let name = Some(self.inspector.document.name.clone())
            .filter(|name| !name.is_empty())
            .unwrap_or("Presets".into());
        let menu = egui::ComboBox::from_id_salt("preset")
            .width(190.0)
            .height(420.0)
            .truncate()
            .selected_text(&name)
            .show_ui(ui, |ui| {
                for preset in FlockScene::preset_names() {
                    let item = self.inspector.controls.track(
                        &format!("preset={preset}"),
                        ui.selectable_label(preset == name, preset),
                    );
                    if let Some(scene) = Some(preset)
                        .filter(|_| item.hovered() || item.clicked())
                        .and_then(FlockScene::preset)
                    {
                        self.inspector.controls.help = Some(scene.description.clone());
                        if item.clicked() {
                            self.open(preset.into(), scene, None);
                        }
                    }
                }
            });
        let help = Some(&*self.scene.description)
            .filter(|text| !text.is_empty())
            .unwrap_or("Start from a built-in scene.");
        self.inspector
            .controls
            .explained("preset", help, menu.response);
    }

    fn choose_target(&mut self, ui: &mut Ui) {
        let document = &mut self.inspector.document;
        if document.targets.len() > 1 {
            ui.horizontal_wrapped(|ui| {
                for (target, number) in document.targets.clone().into_iter().zip(1..) {
                    let label = target.map_or("Loose flocks".into(), |_| format!("Scene {number}"));
                    if ui
                        .selectable_label(target == document.target, label)
                        .clicked()
                    {
                        document.select(target);
                        self.scene = document.read(self.world);
                    }
                }
            });
        }
    }

    fn show_transport(&mut self, ui: &mut Ui) {
        let (controls, document) = (&mut self.inspector.controls, &mut self.inspector.document);
        let mut clock = self.world.resource_mut::<FlockClock>();
        let pause = ui.add_sized(
            [70.0, 20.0],
            egui::Button::new(if clock.paused { "Resume" } else { "Pause" }).selected(clock.paused),
        );
        clock.paused ^= controls
            .explained("pause", "Stop or start time. (Space)", pause)
            .clicked();
        if controls.button(ui, "Step", "Pause, and take one step. (N)") {
            clock.paused = true;
            clock.step_once();
        }
        if controls.button(ui, "Restart", "Put the boids back where they began. (R)") {
            document.restart(self.world);
        }
        ui.add_space(14.0);
        for (label, help, back) in [
            ("Undo", "Take back the last change. (Ctrl+Z)", true),
            ("Redo", "Make it again. (Ctrl+Y)", false),
        ] {
            if ui
                .add_enabled_ui(document.can_travel(back), |ui| {
                    controls.button(ui, label, help)
                })
                .inner
            {
                document.travel(&mut self.scene, back);
            }
        }
    }

    fn show_status(&mut self, ui: &mut Ui) {
        let seconds = self
            .world
            .get_resource::<Time<Real>>()
            .map_or(0.0, Time::delta_secs);
        let smoothed = &mut self.inspector.frame_seconds;
        *smoothed = if *smoothed == 0.0 {
            seconds
        } else {
            smoothed.lerp(seconds, (seconds * 3.0).min(1.0))
        };
        let rate = 1.0 / smoothed.max(1e-4);
        let decimals = usize::from(rate < 3.0);
        let Some(state) = self
            .flock_entity()
            .and_then(|flock| self.world.get::<FlockState>(flock))
        else {
            ui.weak("There is no flock. Choose a preset to add one.");
            return;
        };
        let gpu = self
            .world
            .get_resource::<GpuSupport>()
            .filter(|_| state.engine().is_gpu());
        let step = self
            .world
            .resource::<FlockClock>()
            .step_time()
            .as_secs_f32()
            * 1e3;
        let engine = match gpu {
            Some(gpu) => format!(
                "{}{}",
                state.engine(),
                if gpu.hardware {
                    ""
                } else {
                    ", software driver"
                }
            ),
            None => format!("{}, {step:.1} ms a step", state.engine()),
        };
        let status = format!(
            "{} boids · {engine} · {rate:.decimals$} fps",
            style::grouped(state.boids().into())
        );
        let status = ui.add(egui::Label::new(RichText::new(status).small().weak()).truncate());
        let help = format!(
            "The {} engine is running on {}.",
            state.engine(),
            gpu.map_or("the CPU", |gpu| &gpu.adapter)
        );
        self.inspector
            .controls
            .explained(&format!("status={}", state.engine()), &help, status);
        if let Some(problem) = state.problem() {
            ui.colored_label(ui.visuals().error_fg_color, problem);
        }
    }

    pub(super) fn show_notice(&mut self, context: &egui::Context, free: egui::Rect) {
        let seconds = self
            .world
            .get_resource::<Time<Real>>()
            .map_or(0.0, Time::delta_secs);
        self.inspector.notice.take_if(|notice| {
            notice.seconds_left -= seconds.min(0.25);
            notice.seconds_left < 0.0
        });
        let Some(notice) = &mut self.inspector.notice else {
            return;
        };
        let area = egui::Area::new("murmur notice".into())
            .pivot(egui::Align2::CENTER_TOP)
            .fixed_pos(free.center_top() + egui::vec2(0.0, 56.0));
        let shown = area.sense(egui::Sense::click()).show(context, |ui| {
            style::card(context).show(ui, |ui| {
                ui.set_max_width((free.width() - 48.0).clamp(120.0, 560.0));
                ui.colored_label(
                    if notice.is_error {
                        ui.visuals().error_fg_color
                    } else {
                        ui.visuals().text_color()
                    },
                    &notice.text,
                );
            });
        });
        if self
            .inspector
            .controls
            .track(
                if notice.is_error { "error" } else { "notice" },
                shown.response,
            )
            .clicked()
        {
            notice.seconds_left = 0.0;
        }
    }
}
