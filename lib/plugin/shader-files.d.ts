/** Types the imports of shader files as strings. Name `drawlist/shader-files` in the `types` of tsconfig.json. */
declare module '*.glsl' {
  const text: string;
  export default text;
}

declare module '*.vert' {
  const text: string;
  export default text;
}

declare module '*.frag' {
  const text: string;
  export default text;
}

declare module '*.wgsl' {
  const text: string;
  export default text;
}
