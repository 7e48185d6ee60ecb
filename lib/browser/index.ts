/** Drawing to a canvas, in a page or in a worker. */
export { animationLoop, type AnimationLoop, type AnimationLoopOptions } from './animation-loop.js';
export { createBackend, type BrowserBackendOptions, type CanvasBackend } from './backend.js';
export { fitCanvas } from './fit-canvas.js';
export { loadImage, type LoadImageOptions } from './load-image.js';
export { orbitControls, type OrbitControls, type OrbitControlsOptions } from './orbit-controls.js';
