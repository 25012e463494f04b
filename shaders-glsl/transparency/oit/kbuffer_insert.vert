#version 460
// The vertex stage of the OIT k-buffer pass is that of the depth-only passes.

#include "../../geometry/depth/vertex_stage.glsl"
