//! The builder for a custom raster or compute pass.

use super::bindings::BoundShader;
use super::resources::ResourceKind;
use super::{PassFormat, PassPoint, PassResource, Passes};
use crate::error::Result;
use crate::gpu::{Blend, Depth, GpuError, RasterState};
use crate::graph::{ImageId, Load, Pipeline};
use crate::spirv::{Shader, ShaderError, Stage};

/// How a pass's colour is blended with its target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PassBlend {
    /// The colour replaces the target's.
    #[default]
    Replace,
    /// The colour has premultiplied alpha, and is blended over the target's.
    #[doc(alias = "premultiplied")]
    Over,
    /// The colour is added to the target's.
    Add,
}

/// How a pass uses the scene's reverse-Z depth buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PassDepth {
    /// The pass neither tests nor writes depth.
    #[default]
    Ignore,
    /// The pass is depth-tested, so nearer surfaces hide it.
    Test,
    /// The pass also writes depth, so it hides what is drawn later and farther away.
    TestAndWrite,
}

/// One of your own passes, until its last call adds it to the graph.
///
/// Its shader's own bindings are in set 1. Set 0 is that of `<frame.glsl>`, and is bound for it.
#[must_use = "a pass is added by `draw`, `fullscreen` or `dispatch`"]
#[derive(Debug)]
pub struct Pass<'p, 'g, 'a> {
    passes: &'p mut Passes<'g, 'a>,
    name: &'static str,
    shader: Shader,
    given: Vec<(&'p str, PassResource)>,
    push: &'p [u8],
    target: Option<PassResource>,
    blend: PassBlend,
    depth: PassDepth,
}

impl<'p, 'g, 'a> Pass<'p, 'g, 'a> {
    pub(super) fn new(passes: &'p mut Passes<'g, 'a>, name: &'static str, shader: Shader) -> Self {
        let (given, push, target, blend, depth) = Default::default();
        Self { passes, name, shader, given, push, target, blend, depth }
    }

    /// Fills the binding with this name in the shader. One whose name was stripped goes by its number, as `"2"`.
    pub fn bind(mut self, binding: &'p str, resource: PassResource) -> Self {
        self.given.push((binding, resource));
        self
    }

    /// Sets the push constants.
    pub fn push(self, push: &'p [u8]) -> Self {
        Self { push, ..self }
    }

    /// Clears `image` and draws into it, in place of the picture.
    pub fn target(self, image: PassResource) -> Self {
        Self { target: Some(image), ..self }
    }

    /// Sets the blend mode.
    pub fn blend(self, blend: PassBlend) -> Self {
        Self { blend, ..self }
    }

    /// Sets whether the pass tests and writes the scene's depth.
    pub fn depth(self, depth: PassDepth) -> Self {
        Self { depth, ..self }
    }

    /// Shades every pixel, with a shader that is a fragment module alone. Its input at location 0,
    /// if it has one, is a `vec2` from 0 at the top left to 1 at the bottom right.
    pub fn fullscreen(self) -> Result<()> {
        self.expect_stage(Stage::Fragment, "fullscreen")?;
        self.rasterize(3, 1)
    }

    /// Draws triangles, seen from both sides, with a shader that has a vertex module.
    pub fn draw(self, vertices: u32, instances: u32) -> Result<()> {
        self.expect_stage(Stage::Vertex, "draw")?;
        self.rasterize(vertices, instances)
    }

    /// Runs a compute shader for at least this many invocations along each axis.
    pub fn dispatch(self, invocations: [u32; 3]) -> Result<()> {
        self.expect_stage(Stage::Compute, "dispatch")?;
        let (push, shader) = (self.padded_push()?, BoundShader::new(self.passes, self.shader, &self.given, None)?);
        let limits = self.passes.graph.device().limits.max_compute_work_group_count;
        for ((count, size), limit) in invocations.into_iter().zip(shader.program.workgroup_size).zip(limits) {
            let what = format_args!("the count of workgroups of the {} pass", self.name);
            GpuError::check_limit(what, count.div_ceil(size).into(), limit.into())?;
        }
        self.passes.graph.pass(self.name, shader).dispatch((), push, invocations);
        Ok(())
    }

    fn rasterize(self, vertices: u32, instances: u32) -> Result<()> {
        let (push, (target, load)) = (self.padded_push()?, self.attachment()?);
        let (shader, depth) =
            (BoundShader::new(self.passes, self.shader, &self.given, Some(target))?, self.passes.draw.images.depth);
        let mut pass = self.passes.graph.pass(self.name, shader).color(target, load);
        if self.depth != PassDepth::Ignore {
            pass = pass.depth(depth, Load::Keep);
        }
        let blend = match self.blend {
            PassBlend::Replace => Blend::Replace,
            PassBlend::Over => Blend::Over,
            PassBlend::Add => Blend::Add,
        };
        let depth = if self.depth == PassDepth::TestAndWrite { Depth::TestAndWrite } else { Depth::Test };
        pass.pipelines([Pipeline { constants: (), state: RasterState { blend, depth, ..Default::default() } }]).record(
            move |pass| {
                pass.use_pipeline(0).push(&push).draw(vertices, instances);
            },
        );
        Ok(())
    }

    fn attachment(&self) -> Result<(ImageId, Load), ShaderError> {
        let blame = |cause| self.shader.blame(format_args!("the {} pass {cause}", self.name));
        if self.depth != PassDepth::Ignore && (self.target.is_some() || self.passes.point == PassPoint::Overlay) {
            return Err(blame("can use the scene's depth only while it draws into the scene's light"));
        }
        match (self.target, self.passes.picture) {
            (Some(PassResource { draw, kind: ResourceKind::Image(image) }), _) if draw == self.passes.draw.number => {
                let format = self.passes.graph.desc(image).format;
                let is_drawable = PassFormat::ALL.iter().any(|it| it.1 == format);
                is_drawable
                    .then_some((image, Load::Clear([0.0; 4])))
                    .ok_or_else(|| blame("has a target that can only be read"))
            }
            (Some(_), _) => Err(blame("has a target that is no image of this draw")),
            (None, Some(picture)) => Ok((picture, Load::Keep)),
            (None, None) => Err(blame("needs a target, since there is no picture at the start")),
        }
    }

    fn expect_stage(&self, first: Stage, call: &str) -> Result<(), ShaderError> {
        let (found, _) = self.shader.modules()[0];
        let blame = || self.shader.blame(format_args!("its first stage is {found:?}, but `{call}` needs {first:?}"));
        (found == first).then_some(()).ok_or_else(blame)
    }

    fn padded_push(&self) -> Result<[u8; 128], ShaderError> {
        let (declared, given) =
            (self.shader.interface().push_constants.as_ref().map_or(0, |it| it.size), self.push.len());
        if declared as usize != given {
            return Err(self
                .shader
                .blame(format_args!("its push constants are {declared} bytes, but {given} were given")));
        }
        Ok(std::array::from_fn(|index| self.push.get(index).copied().unwrap_or(0)))
    }
}
