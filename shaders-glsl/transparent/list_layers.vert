#version 460

#include "../depth/vertex_stage.glsl"
