/** The first frame of a Node process. Nothing is imported before the clock starts. */

export interface FirstFrame {
  /** The milliseconds of each phase. */
  readonly phases: Record<string, number>;
  /** One from inside the triangle. */
  readonly pixel: number[];
}

export async function firstFrame(type: 'webgl' | 'webgpu'): Promise<FirstFrame> {
  const start = performance.now();
  await import('drawlist');
  const { createBackend } = await import('drawlist/node');
  const imported = performance.now();
  const backend = await createBackend({ type });
  const started = performance.now();
  backend.submit((await import('./commands.js')).frame);
  const { data } = await backend.readPixels(null, { x: 150, y: 75, width: 1, height: 1 });
  const phases = {
    import: imported - start,
    'backend and driver': started - imported,
    frame: performance.now() - started,
  };
  backend.destroy();
  return { phases, pixel: [...data] };
}
