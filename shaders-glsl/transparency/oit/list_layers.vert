#version 460

#include "../../geometry/depth/vertex_stage.glsl"
