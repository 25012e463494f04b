#version 460

#include "edges.glsl"
#define IGNORES_GLASS
#define LIFT wireframe.lift
#include "../depth/vertex_stage.glsl"
