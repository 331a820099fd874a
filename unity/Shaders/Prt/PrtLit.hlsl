// The forward pass of "Lightkiln/PRT Lit", and an example of calling the two ambient functions.
#include "EnvironmentNetwork.hlsl"
#include "PrtSample.hlsl"

#define LIGHTKILN_RELIT(position, normal, ambient) LightkilnPrtAmbient(position, normal, LightkilnEnvironmentAmbient(normal, ambient))
#include "../LitPass.hlsl"
