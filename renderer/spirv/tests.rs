//! Reflection of users' shaders, against what their GLSL declares.

use super::{Resource, Shader, ShaderError};

fn reflected(declarations: &str) -> Result<Shader, ShaderError> {
    let source = format!(
        "#version 460
        #extension GL_EXT_nonuniform_qualifier : require
        #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
        layout(local_size_x = 1) in;
        {declarations}
        void main() {{}}"
    );
    let mut options = shaderc::CompileOptions::new().unwrap();
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
    let compiler = shaderc::Compiler::new().unwrap();
    let module = compiler.compile_into_spirv(&source, shaderc::ShaderKind::Compute, "test", "main", Some(&options));
    Shader::from_spirv("test", &[module.unwrap().as_binary_u8()])
}

#[test]
fn arrays_of_descriptors_have_their_lengths() {
    let shader = reflected(
        "layout(set = 1, binding = 0) uniform sampler2D single;
        layout(set = 1, binding = 1) uniform sampler2D sized[5];
        layout(set = 1, binding = 2) readonly buffer Block { vec4 values[]; } blocks[2];
        layout(set = 1, binding = 3) uniform sampler2D bindless[];
        vec4 read(uint index) { return textureLod(bindless[nonuniformEXT(index)], vec2(0), 0); }",
    );
    let bindings = shader.unwrap().interface().bindings.values();
    let found: Vec<_> = bindings.map(|it| (it.count, it.is_runtime_sized(), it.size())).collect();
    assert_eq!(found, [(None, false, 0), (Some(5), false, 0), (Some(2), false, 16), (Some(0), true, 0)]);
}

#[test]
fn an_image_has_its_view_type_and_the_type_of_its_texels() {
    for (glsl, view, is_plain, is_uint) in [
        ("uniform sampler3D", "TYPE_3D", true, false),
        ("layout(r32ui) uniform uimage3D", "TYPE_3D", false, true),
        ("uniform usampler2D", "TYPE_2D", false, true),
        ("uniform isampler2D", "TYPE_2D", false, false),
        ("uniform usampler2DMS", "TYPE_2D", false, false),
        ("uniform sampler2DArrayShadow", "TYPE_2D_ARRAY", false, false),
    ] {
        let shader = reflected(&format!("layout(set = 1, binding = 0) {glsl} image;")).unwrap();
        let (Resource::SampledImage(image) | Resource::StorageImage(image)) =
            &shader.interface().bindings[&(1, 0)].resource
        else {
            panic!("{glsl} is an image")
        };
        assert_eq!((image.view, image.is_plain, image.is_uint), (view, is_plain, is_uint), "{glsl}");
    }
}

#[test]
fn a_64_bit_integer_can_be_in_a_buffer_but_not_a_specialisation_constant() {
    let shader = reflected("layout(set = 1, binding = 0) buffer Block { uint64_t depths[]; };").unwrap();
    assert_eq!(shader.interface().bindings[&(1, 0)].size(), 8);
    let error = reflected("layout(constant_id = 0) const uint64_t WIDE = 1ul;").unwrap_err();
    assert!(error.cause.contains("wide must have 32 bits"), "{error}");
}
