use crate::scene::{AntiAliasing, Background, Tonemap, Transparency, View};

/// What a view shows in place of shading. Numbers from 0 to 1 are shown as they are, so 0.5 is the code 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DebugView {
    /// The base colour, unlit.
    BaseColor,
    /// The shading normal along the world's axes, from -1 to 1.
    Normals,
    /// The roughness.
    Roughness,
    /// The metalness.
    Metallic,
    /// The fractions of the first u and v, as red and green.
    Uvs,
    /// The share of the light from all around that arrives.
    Occlusion,
    /// From white at the near end of what is visible, to black at its far end.
    Depth,
    /// How often each pixel is shaded: each time adds an eighth of full red, and less of green and blue.
    Overdraw,
    /// The shadow cascades, in red, green, blue and yellow from the nearest. What is in none is grey.
    Cascades,
    /// How many point and spot lights each pixel loops over: black for none, blue for one, green for
    /// eight, and red for 64 or more.
    Lights,
}

impl View {
    /// Without what would change the colours of a debug view, or what a path tracer does its own way.
    pub(crate) fn as_drawn(&self) -> Self {
        if self.wireframe.is_some() && (self.lod_error > 0.0 || self.occlusion_culling) {
            // Edges are those of the mesh itself, and are drawn a little before their surface.
            return Self { lod_error: 0.0, occlusion_culling: false, ..*self }.as_drawn();
        }
        let Some(shown) = self.debug_view else {
            let anti_aliasing = if self.path_tracing.is_some() { AntiAliasing::None } else { self.anti_aliasing };
            return Self { anti_aliasing, ..*self };
        };
        let is_clear = self.background == Background::Transparent && shown != DebugView::Overdraw;
        Self {
            background: if is_clear { Background::Transparent } else { Background::Color([0.0; 3]) },
            exposure: 1.0,
            tonemap: Tonemap::None,
            dither: false,
            specular_anti_aliasing: false,
            transparency: Transparency::Sorted,
            path_tracing: None,
            fog: None,
            bloom: None,
            depth_of_field: None,
            auto_exposure: None,
            ..*self
        }
    }
}
