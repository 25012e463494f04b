#version 460

#include "vertex_stage.glsl"
