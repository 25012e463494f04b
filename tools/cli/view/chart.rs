//! The device's time in each pass, over the last frames.

use std::collections::VecDeque;

use ashlar::FrameStats;
use egui::{Color32, Rect, RichText, Sense, Ui, epaint::Hsva, pos2, vec2};

const FRAMES: usize = 90;
const HEIGHT: f32 = 56.0;

#[derive(Default)]
pub struct Chart {
    /// Every pass seen so far. Its index gives its colour.
    names: Vec<String>,
    /// Each frame's milliseconds by that index, oldest frame first.
    frames: VecDeque<Vec<f64>>,
    summary: String,
}

impl Chart {
    pub fn add(&mut self, stats: &FrameStats) {
        let mut times = vec![0.0; self.names.len()];
        for pass in &stats.passes {
            match self.names.iter().position(|name| *name == pass.name) {
                Some(index) => times[index] += pass.milliseconds,
                None => {
                    self.names.push(pass.name.to_string());
                    times.push(pass.milliseconds);
                }
            }
        }
        self.frames.push_back(times);
        self.frames.drain(..self.frames.len().saturating_sub(FRAMES));
        self.summary = format!("{} draws, {} triangles, {} culled", stats.draws, stats.triangles, stats.culled);
    }

    pub fn show(&self, ui: &mut Ui) {
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
        ui.painter().rect_filled(area, 2.0, ui.visuals().extreme_bg_color);
        let mut totals: Vec<f64> = self.frames.iter().map(|times| times.iter().sum()).collect();
        totals.sort_by(f64::total_cmp);
        // The median sets the scale, so that one slow frame does not flatten the rest.
        let (scale, width) = (
            0.6 * f64::from(HEIGHT) / totals.get(totals.len() / 2).map_or(1.0, |it| it.max(1e-6)),
            area.width() / FRAMES as f32,
        );
        for (age, times) in self.frames.iter().rev().enumerate() {
            let (right, mut bottom) = (area.right() - age as f32 * width, area.bottom());
            for (index, time) in times.iter().enumerate() {
                let top = (bottom - (time * scale) as f32).max(area.top());
                ui.painter().rect_filled(
                    Rect::from_min_max(pos2(right - width, top), pos2(right, bottom)),
                    0.0,
                    color(index),
                );
                bottom = top;
            }
        }

        let mut latest: Vec<_> =
            self.frames.back().into_iter().flatten().copied().enumerate().filter(|it| it.1 > 0.0).collect();
        latest.sort_by(|a, b| b.1.total_cmp(&a.1));
        egui::Grid::new("passes").spacing([12.0, 0.0]).show(ui, |ui| {
            for (index, milliseconds) in latest {
                ui.label(RichText::new(&self.names[index]).color(color(index)));
                ui.monospace(format!("{milliseconds:7.2} ms"));
                ui.end_row();
            }
        });
        ui.weak(&self.summary);
    }
}

/// The golden ratio keeps any number of hues apart.
fn color(index: usize) -> Color32 {
    Hsva::new((index as f32 * 0.618).fract(), 0.7, 0.8, 1.0).into()
}
