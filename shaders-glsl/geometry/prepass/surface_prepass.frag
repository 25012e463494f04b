#version 460

#define HAS_PREPASS_OUTPUTS
#define PREPASS_ONLY
#include "../surface/fragment_stage.glsl"
