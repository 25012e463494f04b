#version 460
// The prepass's fragment shader: the surface ubershader without its lighting.

#define HAS_PREPASS_OUTPUTS
#define PREPASS_ONLY
#include "../surface/fragment_stage.glsl"
