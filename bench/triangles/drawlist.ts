import { createWebGLBackend } from 'drawlist/webgl';
import { frame } from './commands.js';

export default function drawTriangle(canvas: HTMLCanvasElement): void {
  createWebGLBackend({ canvas }).submit(frame);
}
