#version 460
// The forward pass's fragment shader, for every material that has no custom function.

#include "fragment_stage.glsl"
