/** Runs in Chromium: asks its own compiler. */
const gl = new OffscreenCanvas(1, 1).getContext('webgl2')!;

function links({ vertex, fragment }: { vertex: string; fragment: string }): boolean {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ] as const) {
    const stage = gl.createShader(type)!;
    gl.shaderSource(stage, source);
    gl.compileShader(stage);
    gl.attachShader(program, stage);
  }
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS);
}

export const linkAll = (list: Parameters<typeof links>[0][]) => list.map(links);

export const fragmentRows = (): number => gl.getParameter(gl.MAX_FRAGMENT_UNIFORM_VECTORS);
