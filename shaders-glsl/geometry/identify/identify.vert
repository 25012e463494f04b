#version 460

#define IDENTIFIES
#define IGNORES_GLASS
#include "../depth/vertex_stage.glsl"
