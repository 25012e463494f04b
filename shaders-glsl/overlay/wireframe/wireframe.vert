#version 460

#include "edges.glsl"
#define IGNORES_GLASS
#define LIFT wireframe.lift
#include "../../geometry/depth/vertex_stage.glsl"
