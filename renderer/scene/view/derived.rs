//! The views that the renderer derives from a user's, each with only the settings that concern it.

use super::{AntiAliasing, Background, Tonemap, Transparency, View};
use crate::scene::{DebugView, PathTracing};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ViewPurpose {
    /// The view of a light, once it has been given the light's camera.
    ShadowMap,
    /// Picking and depth read-back, which are exact.
    Query,
    /// What decides the path tracer's samples. Accumulation restarts when this changes.
    Accumulation,
    /// A debug view, whose colours nothing may change.
    Debug,
}

impl ViewPurpose {
    /// Returns `value` for the purposes that keep a setting, and its neutral value for the others.
    fn pick<T>(self, kept_by: &[Self], value: T, neutral: T) -> T {
        if kept_by.contains(&self) { value } else { neutral }
    }
}

impl View {
    /// This view with only the settings that `purpose` needs.
    ///
    /// Every field is named here, so a new setting does not compile until it has a line.
    pub(crate) fn derive(&self, purpose: ViewPurpose) -> Self {
        use ViewPurpose::*;
        let path_tracing = self.path_tracing.map(|settings| PathTracing { denoise: false, ..settings });
        Self {
            camera: self.camera,
            layers: self.layers,
            clip_planes: self.clip_planes,
            id: purpose.pick(&[Debug], self.id, 0),
            background: purpose.pick(&[Accumulation], self.background, Background::Color([0.0; 3])),
            wireframe: purpose.pick(&[Debug], self.wireframe, None),
            debug_view: purpose.pick(&[Debug], self.debug_view, None),
            path_tracing: purpose.pick(&[Accumulation], path_tracing, None),
            grid: purpose.pick(&[Debug], self.grid, None),
            selection: purpose.pick(&[Debug], self.selection, Default::default()),
            shadows: purpose.pick(&[Debug], self.shadows, Default::default()),
            shadow_distance: purpose.pick(&[Debug], self.shadow_distance, None),
            ambient_occlusion: purpose.pick(&[Debug], self.ambient_occlusion, false),
            lod_error: purpose.pick(&[ShadowMap, Debug], self.lod_error, 0.0),
            occlusion_culling: purpose.pick(&[Debug], self.occlusion_culling, false),
            alpha_to_coverage: purpose.pick(&[Debug], self.alpha_to_coverage, false),
            anti_aliasing: purpose.pick(&[Debug], self.anti_aliasing, AntiAliasing::None),
            depth_of_field: purpose.pick(&[Accumulation], self.depth_of_field, None),
            frame_time: purpose.pick(&[Debug], self.frame_time, 0.0),
            hdr_levels: purpose.pick(&[Debug], self.hdr_levels, Default::default()),
            fog: None,
            transparency: Transparency::Sorted,
            specular_anti_aliasing: false,
            exposure: 1.0,
            tonemap: Tonemap::None,
            bloom: None,
            auto_exposure: None,
            dither: false,
        }
    }

    /// This view with its conflicting settings resolved.
    pub(crate) fn as_drawn(&self) -> Self {
        let mut view = *self;
        if let Some(shown) = self.debug_view {
            view = self.derive(ViewPurpose::Debug);
            if self.background == Background::Transparent && shown != DebugView::Overdraw {
                view.background = Background::Transparent;
            }
        }
        // A wireframe shows the full mesh, and its depth bias can lift it out of an occluder.
        if view.wireframe.is_some() {
            (view.lod_error, view.occlusion_culling) = (0.0, false);
        }
        // The path tracer has its own pixel filter.
        if view.path_tracing.is_some() {
            view.anti_aliasing = AntiAliasing::None;
        }
        view
    }
}
