/** The package has no types of its own, and the gallery's bundler gives a .wasm file as bytes. */
declare module 'draco3dgltf/draco_decoder_gltf_nodejs.js' {
  export default function createDecoder(settings: { wasmBinary: Uint8Array }): Promise<object>;
}

declare module 'draco3dgltf/draco_decoder_gltf.wasm' {
  const bytes: Uint8Array;
  export default bytes;
}
