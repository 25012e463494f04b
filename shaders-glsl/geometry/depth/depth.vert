#version 460
// The vertex shader of depth-only draws.

#include "vertex_stage.glsl"
