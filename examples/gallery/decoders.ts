/** Decoders for compressed models, for a browser. Each loads only when a model needs it. */
import type { LoadGltfOptions } from 'drawlist/gltf';

export const decoders: LoadGltfOptions['decoders'] = {
  async draco() {
    const [script, binary] = await Promise.all([
      import('draco3dgltf/draco_decoder_gltf_nodejs.js'),
      import('draco3dgltf/draco_decoder_gltf.wasm'),
    ]);
    return script.default({ wasmBinary: binary.default });
  },
  meshopt: async () => (await import('meshoptimizer/decoder')).MeshoptDecoder,
};
