// The shapes of FastNetwork.cs, named by encoding, inputs, width and hidden layers. Inputs and
// units go in groups of four.
#if defined(LIGHTKILN_HASH2_16_32X2)
#define LIGHTKILN_HASH2
#define INPUT_GROUPS 4
#define GROUPS 8
#define HIDDEN_LAYERS 2
#elif defined(LIGHTKILN_HASH2_32_64X2)
#define LIGHTKILN_HASH2
#define INPUT_GROUPS 8
#define GROUPS 16
#define HIDDEN_LAYERS 2
#elif defined(LIGHTKILN_HASH2_32_64X3)
#define LIGHTKILN_HASH2
#define INPUT_GROUPS 8
#define GROUPS 16
#define HIDDEN_LAYERS 3
#elif defined(LIGHTKILN_HASH4_44_32X2)
#define LIGHTKILN_HASH4
#define INPUT_GROUPS 11
#define GROUPS 8
#define HIDDEN_LAYERS 2
#elif defined(LIGHTKILN_HASH4_44_64X2)
#define LIGHTKILN_HASH4
#define INPUT_GROUPS 11
#define GROUPS 16
#define HIDDEN_LAYERS 2
#elif defined(LIGHTKILN_HASH4_32_64X3)
#define LIGHTKILN_HASH4
#define INPUT_GROUPS 8
#define GROUPS 16
#define HIDDEN_LAYERS 3
#elif defined(LIGHTKILN_HASH4_44_64X3)
#define LIGHTKILN_HASH4
#define INPUT_GROUPS 11
#define GROUPS 16
#define HIDDEN_LAYERS 3
#elif defined(LIGHTKILN_PLANES_24_32X2)
#define LIGHTKILN_PLANES
#define INPUT_GROUPS 6
#define GROUPS 8
#define HIDDEN_LAYERS 2
#elif defined(LIGHTKILN_PLANES_48_64X2)
#define LIGHTKILN_PLANES
#define INPUT_GROUPS 12
#define GROUPS 16
#define HIDDEN_LAYERS 2
#endif
