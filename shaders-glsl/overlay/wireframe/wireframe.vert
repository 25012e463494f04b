#version 460
// The wireframe overlay's vertex stage is that of the depth-only passes, with a depth bias.

#include "edges.glsl"
#define IGNORES_TRANSMISSION
#define DEPTH_BIAS wireframe.depth_bias
#include "../../geometry/depth/vertex_stage.glsl"
