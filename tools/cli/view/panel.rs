//! The viewer's side panel.

use ashlar::{AutoExposure, Bloom, Environment, Grid, Handle, Material, Node, PathTracing, Scene, Sky, View};
use egui::collapsing_header::CollapsingState;
use egui::{CollapsingHeader, ComboBox, ScrollArea, Slider, Ui};

use super::Viewer;
use crate::values;

pub const WIDTH: f32 = 250.0;
/// A taller tree scrolls, and leaves the sections below it in sight.
const TREE_HEIGHT: f32 = 130.0;
/// A longer list of siblings or materials is cut short.
const MAX_ROWS: usize = 200;
/// Deeper nodes are left out, which bounds the recursion.
const MAX_LEVELS: u32 = 32;

pub fn show(ui: &mut Ui, viewer: &mut Viewer) {
    egui::Panel::left("panel").exact_size(WIDTH).resizable(false).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let mut section = |title: &str, is_open, add: fn(&mut Ui, &mut Viewer)| {
                CollapsingHeader::new(title).default_open(is_open).show_unindented(ui, |ui| add(ui, viewer));
            };
            section("Effects", true, |ui, viewer| effects(ui, &mut viewer.loaded.view));
            section("Sky and exposure", true, light);
            section("Nodes", true, |ui, viewer| {
                ScrollArea::vertical().max_height(TREE_HEIGHT).show(ui, |ui| tree(ui, viewer, viewer.loaded.root, 0));
            });
            section("Materials", false, materials);
            section("Animation", true, animation);
            section("Passes", true, |ui, viewer| viewer.chart.show(ui));
            section("Warnings", true, |ui, viewer| {
                for warning in viewer.loaded.warnings.iter().take(MAX_ROWS) {
                    ui.colored_label(ui.visuals().warn_fg_color, warning);
                }
                ui.weak(if viewer.loaded.warnings.is_empty() { "none" } else { "" });
            });
        });
    });
}

fn effects(ui: &mut Ui, view: &mut View) {
    egui::Grid::new("switches").show(ui, |ui| {
        switch(ui, "Wireframe", &mut view.wireframe, [0.0, 0.0, 0.0, 0.6]);
        switch(ui, "Grid", &mut view.grid, Grid::default());
        ui.end_row();
        ui.checkbox(&mut view.ambient_occlusion, "Occlusion");
        switch(ui, "Bloom", &mut view.bloom, Bloom::default());
        ui.end_row();
        switch(ui, "Path tracing", &mut view.path_tracing, PathTracing::new(1024));
        view.path_tracing.iter_mut().for_each(|paths| _ = ui.checkbox(&mut paths.denoise, "Denoise"));
    });
    choose(ui, "Shadows", &mut view.shadows, values::SHADOWS);
    choose(ui, "Anti-aliasing", &mut view.anti_aliasing, values::ANTI_ALIASING);
    let debug_views = values::DEBUG_VIEWS.map(|(name, shown)| (name, Some(shown)));
    choose(ui, "Show", &mut view.debug_view, [("shading", None)].into_iter().chain(debug_views));
}

fn light(ui: &mut Ui, viewer: &mut Viewer) {
    let (scene, view) = (&mut viewer.loaded.scene, &mut viewer.loaded.view);
    if let Environment::Sky(sky) = scene.environment() {
        let [x, y, z] = sky.sun_direction;
        let (mut bearing, mut height) = (x.atan2(z).to_degrees(), y.atan2(x.hypot(z)).to_degrees());
        let turned = ui.add(Slider::new(&mut bearing, -180.0..=180.0).max_decimals(0).text("Sun's bearing"));
        let raised = ui.add(Slider::new(&mut height, -10.0..=89.0).max_decimals(0).text("Sun's height"));
        if [turned, raised].iter().any(|slider| slider.changed() && slider.hovered() | slider.dragged()) {
            let (mut sky, (sin, cos)) = (*sky, bearing.to_radians().sin_cos());
            sky.sun_direction = [sin, height.to_radians().tan(), cos];
            scene.set_environment(Environment::Sky(sky));
        }
    } else if ui.button("Use the built-in sky").clicked() {
        scene.set_environment(Environment::Sky(Sky::default()));
    }
    ui.add(
        Slider::new(&mut view.exposure, 0.01..=100.0)
            .logarithmic(true)
            .clamping(egui::SliderClamping::Edits)
            .text("Exposure"),
    );
    switch(ui, "Automatic exposure", &mut view.auto_exposure, AutoExposure::default());
    choose(ui, "Tone curve", &mut view.tonemap, values::TONEMAPS);
}

fn tree(ui: &mut Ui, viewer: &mut Viewer, node: Handle<Node>, level: u32) {
    let scene = &viewer.loaded.scene;
    let children: Vec<_> = scene.children(node).into_iter().flatten().take(MAX_ROWS + 1).collect();
    let name = scene.get(node).map_or(String::new(), |node| or_unnamed(&node.name));
    let leads_to_selection = viewer.revealed.contains(&node);
    let row = |ui: &mut Ui, viewer: &mut Viewer| {
        let label = ui.selectable_label(viewer.selected == Some(node), name);
        if viewer.selected == Some(node) && !viewer.revealed.is_empty() {
            label.scroll_to_me(None);
        }
        if label.clicked() {
            viewer.select(Some(node).filter(|_| viewer.selected != Some(node)));
        }
    };
    if children.is_empty() || level == MAX_LEVELS {
        return row(ui, viewer);
    }
    let mut state = CollapsingState::load_with_default_open(ui.ctx(), egui::Id::unique(node), level == 0);
    state.set_open(state.is_open() || leads_to_selection);
    state.show_header(ui, |ui| row(ui, viewer)).body(|ui| {
        children.iter().take(MAX_ROWS).for_each(|&child| tree(ui, viewer, child, level + 1));
        if children.len() > MAX_ROWS {
            ui.weak("and more");
        }
    });
}

/// Those of the selected node, or else all.
fn materials(ui: &mut Ui, viewer: &mut Viewer) {
    let scene = &mut viewer.loaded.scene;
    let parts = viewer.selected.and_then(|node| scene.get(node).ok()).map_or(&[][..], |node| &node.parts);
    let is_listed = |handle: &Handle<Material>| parts.is_empty() || parts.iter().any(|part| part.material == *handle);
    let listed: Vec<_> = scene.iter::<Material>().map(|(handle, _)| handle).filter(is_listed).take(MAX_ROWS).collect();
    listed.into_iter().for_each(|handle| _ = material(ui, scene, handle));
}

fn material(ui: &mut Ui, scene: &mut Scene, handle: Handle<Material>) -> ashlar::Result<()> {
    let mut edited = scene.get(handle)?.clone();
    CollapsingHeader::new(or_unnamed(&edited.name)).id_salt(handle).show(ui, |ui| {
        let [color @ .., _] = &mut edited.base_color;
        ui.horizontal(|ui| (ui.color_edit_button_rgb(color), ui.label("Base colour")));
        ui.add(Slider::new(&mut edited.metallic, 0.0..=1.0).text("Metal"));
        ui.add(Slider::new(&mut edited.roughness, 0.0..=1.0).text("Rough"));
        edited.maps().for_each(|(slot, _)| _ = ui.weak(format!("{slot:?} map")));
    });
    // Only a real change may mark it, or it would be uploaded in every frame.
    if edited != *scene.get(handle)? {
        *scene.get_mut(handle)? = edited;
    }
    Ok(())
}

fn animation(ui: &mut Ui, viewer: &mut Viewer) {
    let loaded = &mut viewer.loaded;
    let Some(layer) = loaded.player.as_mut().and_then(|player| player.layers.first_mut()) else {
        ui.weak("none");
        return;
    };
    let (mut clip, mut time) = (layer.clip(), layer.time());
    let clips = loaded
        .clips
        .iter()
        .enumerate()
        .filter_map(|(number, &it)| Some((format!("{number} {}", loaded.scene.get(it).ok()?.name), it)));
    choose(ui, "Clip", &mut clip, clips);
    if clip != layer.clip() {
        layer.cross_fade(clip, if viewer.paused { 0.0 } else { super::FADE_SECONDS });
    }
    let duration = loaded.scene.get(clip).map_or(0.0, |clip| clip.duration());
    ui.horizontal(|ui| {
        viewer.paused ^= ui.button(if viewer.paused { "Play" } else { "Pause" }).clicked();
        let slider = ui.add(Slider::new(&mut time, 0.0..=duration).clamping(egui::SliderClamping::Edits).suffix(" s"));
        if slider.changed() {
            layer.seek(time);
            viewer.paused = true;
        }
    });
}

fn switch<T>(ui: &mut Ui, label: &str, setting: &mut Option<T>, when_on: T) {
    let mut is_on = setting.is_some();
    if ui.checkbox(&mut is_on, label).changed() {
        *setting = is_on.then_some(when_on);
    }
}

fn choose<T: PartialEq>(
    ui: &mut Ui,
    label: &str,
    setting: &mut T,
    choices: impl IntoIterator<Item = (impl ToString, T)>,
) {
    let choices: Vec<_> = choices.into_iter().map(|(name, value)| (name.to_string(), value)).collect();
    let current = choices.iter().find(|(_, value)| value == setting).map_or("", |(name, _)| name).to_owned();
    ComboBox::from_label(label).selected_text(current).show_ui(ui, |ui| {
        choices.into_iter().for_each(|(name, value)| _ = ui.selectable_value(setting, value, name));
    });
}

fn or_unnamed(name: &str) -> String {
    if name.is_empty() { "unnamed".into() } else { name.into() }
}
