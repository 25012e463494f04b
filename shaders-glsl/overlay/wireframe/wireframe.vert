#version 460

#include "edges.glsl"
#define IGNORES_TRANSMISSION
#define DEPTH_BIAS wireframe.lift
#include "../../geometry/depth/vertex_stage.glsl"
