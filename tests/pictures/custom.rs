use ashlar::{
    AntiAliasing, DeviceBuffer, MapSlot, Material, PassBlend, PassDepth, PassFormat, PassPoint, Passes, Result, Shader,
    Texture, Transform, shapes,
};
use shaderc::{CompileOptions, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

use crate::support::*;

/// Compiles as another toolchain would, without optimising.
fn spirv(kind: ShaderKind, source: &str) -> Vec<u8> {
    let mut options = CompileOptions::new().unwrap();
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    options.set_include_callback(|name, _, _, _| {
        let path = std::path::Path::new(env!("OUT_DIR")).join("includes").join(name);
        Ok(ResolvedInclude {
            resolved_name: path.display().to_string(),
            content: std::fs::read_to_string(path).unwrap(),
        })
    });
    let source = format!("#version 460\n{source}");
    shaderc::Compiler::new()
        .unwrap()
        .compile_into_spirv(&source, kind, "test", "main", Some(&options))
        .unwrap()
        .as_binary_u8()
        .into()
}

pub fn shader(kind: ShaderKind, source: &str) -> Shader {
    Shader::from_spirv("mine", &[&spirv(kind, source)]).unwrap()
}

fn draw_with(stage: &mut Stage, point: PassPoint, mut add: impl FnMut(&mut Passes) -> Result<()>) -> Result<Picture> {
    let Stage { scene, view, renderer, canvas } = stage;
    renderer.submit(|frame| {
        frame.update(scene)?;
        frame.draw_with(view, canvas.target(), |passes| if passes.point() == point { add(passes) } else { Ok(()) })
    })?;
    Ok(Picture::new(&renderer.read(canvas)?))
}

const SWAP: &str = "layout(local_size_x = 8, local_size_y = 8) in;
    layout(set = 1, binding = 0) uniform sampler2D light;
    layout(set = 1, binding = 3, rgba16f) writeonly uniform image2D swapped;
    layout(set = 1, binding = 4) buffer Counter { uint count; } counter;
    void main() {
        ivec2 at = ivec2(gl_GlobalInvocationID.xy);
        imageStore(swapped, at, texelFetch(light, at, 0).bgra);
        atomicAdd(counter.count, 1);
    }";

const SHOW: &str = "layout(set = 1, binding = 0) uniform sampler2D swapped;
    layout(set = 1, binding = 1) uniform sampler2D depth;
    layout(push_constant) uniform Push { float scale; } push;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = texture(swapped, uv) + vec4(0.0, min(texture(depth, uv).r * push.scale, 1.0), 0.0, 0.0); }";

#[test]
fn a_compute_and_a_raster_pass_get_their_barriers_and_timers() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        let (swap, show) = (shader(ShaderKind::Compute, SWAP), shader(ShaderKind::Fragment, SHOW));
        stage.add(shapes::quad([1.0; 2]), Material::unlit(RED), Transform::at([-0.5, 0.5, 0.0]));
        let counter = DeviceBuffer::new(gpu, &7u32.to_ne_bytes()).unwrap();
        let cases = [
            (AntiAliasing::Msaa, PassPoint::AfterOpaque),
            (AntiAliasing::None, PassPoint::AfterTransparent),
            (AntiAliasing::Ssaa, PassPoint::Overlay),
        ];
        for (method, point) in cases {
            stage.view.anti_aliasing = method;
            let picture = draw_with(stage, point, |passes| {
                let (light, depth, counter) = (passes.light()?, passes.depth()?, passes.buffer(&counter)?);
                let swapped = passes.image("swapped", passes.size(), PassFormat::Rgba16Float);
                passes
                    .add("swap", swap)
                    .bind("light", light)
                    .bind("swapped", swapped)
                    .bind("counter", counter)
                    .dispatch([SIZE, SIZE, 1])?;
                passes
                    .add("show", show)
                    .bind("swapped", swapped)
                    .bind("depth", depth)
                    .push(&0.1f32.to_ne_bytes())
                    .fullscreen()
            });
            let picture = picture.unwrap();
            picture.expect([-0.5, 0.5], [0.0, 0.3, 1.0]);
            picture.expect([-0.5, -0.5], GREEN);
            let names: Vec<_> = stage.renderer.stats().passes.iter().map(|pass| &*pass.name).collect();
            assert!(names.windows(2).any(|pair| pair == ["swap", "show"]), "{names:?}");
        }
        let pending = stage.renderer.submit(|frame| frame.read_buffer(&counter)).unwrap();
        stage.renderer.finish().unwrap();
        assert_eq!(pending.get().unwrap(), (7 + 3 * SIZE * SIZE).to_ne_bytes());
    });
}

#[test]
fn a_block_is_written_if_any_of_its_members_may_be() {
    with_gpu(|gpu| {
        let source = "layout(local_size_x = 1) in;
            layout(set = 1, binding = 0) buffer Pair { readonly uint given; uint doubled; } pair;
            void main() { pair.doubled = 2 * pair.given; }";
        let (stage, double) = (&mut Stage::new(gpu), shader(ShaderKind::Compute, source));
        let pair = DeviceBuffer::new(gpu, bytemuck::bytes_of(&[21u32, 0])).unwrap();
        draw_with(stage, PassPoint::Start, |passes| {
            let pair = passes.buffer(&pair)?;
            passes.add("double", double).bind("pair", pair).dispatch([1; 3])
        })
        .unwrap();
        let pending = stage.renderer.submit(|frame| frame.read_buffer(&pair)).unwrap();
        stage.renderer.finish().unwrap();
        assert_eq!(pending.get().unwrap(), bytemuck::bytes_of(&[21u32, 42]));
    });
}

#[test]
fn a_pass_can_draw_in_the_scenes_space_against_its_depth() {
    with_stage(|stage| {
        stage.add(shapes::quad([1.0, 2.0]), Material::unlit(RED), Transform::at([-0.5, 0.0, 1.0]));
        stage.wall(Material::unlit(BLUE));
        let vertex = "#include <frame.glsl>
            layout(set = 1, binding = 0) readonly buffer Corners { vec3 corners[]; };
            void main() { gl_Position = view.clip_from_offset * vec4(offset_from_eye(corners[gl_VertexIndex], vec3(0.0)), 1.0); }";
        let fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(0.0, 1.0, 0.0, 0.0); }";
        let modules = [spirv(ShaderKind::Fragment, fragment), spirv(ShaderKind::Vertex, vertex)];
        let glow = Shader::from_spirv("glow", &[&modules[0], &modules[1]]).unwrap();
        let corners: [[f32; 4]; 3] = [[-9.0, -9.0, 0.5, 0.0], [9.0, -9.0, 0.5, 0.0], [0.0, 9.0, 0.5, 0.0]];
        let picture = draw_with(stage, PassPoint::AfterOpaque, |passes| {
            let corners = passes.constants(bytemuck::bytes_of(&corners))?;
            passes.add("glow", glow).bind("corners", corners).blend(PassBlend::Add).depth(PassDepth::Test).draw(3, 1)
        });
        let picture = picture.unwrap();
        picture.expect([-0.5, 0.0], RED);
        picture.expect([0.5, 0.0], [0.0, 1.0, 1.0]);
    });
}

#[test]
fn a_mismatch_names_the_binding_and_leaves_the_renderer_usable() {
    with_stage(|stage| {
        stage.wall(Material::unlit(RED));
        let fine = "layout(set = 1, binding = 2) uniform sampler2D image;";
        for (declarations, cause) in [
            (
                &*format!("{fine} layout(set = 1, binding = 5) uniform Tint {{ vec4 color; }} tint;"),
                "`tint` (set 1, binding 5): nothing is bound",
            ),
            (
                "layout(set = 1, binding = 2) uniform sampler2D picture;",
                "no binding `image` in set 1, only [\"picture\"]",
            ),
            (
                "layout(set = 1, binding = 2) uniform Image { vec4 color; } image;",
                "`image` (set 1, binding 2): it needs a buffer",
            ),
            (
                "layout(set = 1, binding = 2) uniform samplerCube image;",
                "`image` (set 1, binding 2): it must be a sampler2D",
            ),
            (
                "layout(set = 1, binding = 2, r32f) uniform image2D image;",
                "its format is R32f, but the image's is Rgba8",
            ),
            (
                "layout(set = 0, binding = 0) uniform Old { mat4 matrix; } old;",
                "`old` (set 0, binding 0): it holds 64 bytes",
            ),
            (
                "layout(set = 0, binding = 1) uniform sampler2D wrong;",
                "`wrong` (set 0, binding 1): it is 1 x SampledImage",
            ),
            (
                "layout(set = 3, binding = 0) uniform sampler2D lost;",
                "`lost` (set 3, binding 0): the renderer binds nothing",
            ),
            (
                &format!("{fine} layout(push_constant) uniform Push {{ float a; mat3 b; }} push;"),
                "push constants are 64 bytes, but 0",
            ),
        ] {
            let shader =
                shader(ShaderKind::Compute, &format!("layout(local_size_x = 1) in; {declarations} void main() {{}}"));
            let refusal = draw_with(stage, PassPoint::Start, |passes| {
                let image = passes.image("image", [4; 2], PassFormat::Rgba8);
                passes.add("mine", shader).bind("image", image).dispatch([1; 3])
            });
            let refusal = refusal.err().unwrap().to_string();
            assert!(refusal.starts_with("shader 'mine'") && refusal.contains(cause), "{refusal}");
        }
        stage.draw().expect([0.0; 2], RED);
    });
}

#[test]
fn damaged_spirv_is_refused_or_read_but_never_panics() {
    let whole = spirv(ShaderKind::Compute, SWAP);
    assert!(Shader::from_spirv("text", &[b"#version 460"]).unwrap_err().to_string().contains("not SPIR-V"));
    assert!(Shader::from_spirv("twins", &[&whole, &whole]).unwrap_err().to_string().contains("[Compute, Compute]"));
    let mut refused = 0;
    for (word, value) in (0..whole.len() / 4).flat_map(|word| [0u32, 7, 12, u32::MAX].map(|value| (word, value))) {
        let mut damaged = whole.clone();
        damaged[4 * word..][..4].copy_from_slice(&value.to_le_bytes());
        refused += usize::from(Shader::from_spirv("damaged", &[&damaged]).is_err());
    }
    assert!(refused > whole.len() / 8);
}

#[test]
fn a_custom_material_is_instanced_lit_and_shadowed() {
    with_stage(|stage| {
        let surface = "#include <material.glsl>
            void surface(Fragment at, inout Look look) {
                look.base_color.rgb *= at.uv0.y < 0.5 ? parameter(3).rgb : custom_color(at.uv0 * 9.0).rgb;
                look.emissive.b = at.position.x > 0.0 ? 0.25 : 0.0;
            }";
        let green = stage.scene.add(Texture::from_color_fn([1; 2], |_| [0.0, 1.0, 0.0, 1.0]));
        let mut material = Material::matte(GREY)
            .with_shader(shader(ShaderKind::Fragment, surface))
            .with_map(MapSlot::CustomColor, green);
        material.parameters[3] = [1.0, 0.0, 0.0, 0.0];
        let tiles = stage.add(shapes::quad([1.0, 2.0]), material, Transform::IDENTITY);
        stage.node(tiles).instances = [[-0.5, 0.0, 0.0], [0.5, 0.0, 0.0], [1.25, 0.0, 5.0]].map(Transform::at).into();
        stage.sun_from([0.0, 0.0, 1.0]);
        let picture = stage.draw();
        for (point, expected) in
            [([-0.5, 0.5], [0.5, 0.0, 0.0]), ([0.5, -0.5], [0.0, 0.5, 0.25]), ([0.9, 0.5], [0.0, 0.0, 0.25])]
        {
            picture.expect(point, expected);
        }
        assert_eq!(stage.renderer.stats().draws, 1);

        stage.material(tiles).shader = Some(shader(ShaderKind::Fragment, SHOW));
        assert!(stage.refusal().contains("`swapped` (set 1, binding 0)"));
    });
}
