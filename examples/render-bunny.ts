// Renders the bunny with no window, and saves the picture and the trace of its frame.
import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
// This one import makes the compiler hold every example to its shaders' declarations.
import 'drawlist/strict';
import { createBackend, writePng } from 'drawlist/node';
import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';
import bunny, { size } from './scenes/bunny.js';

const [folder = 'out'] = process.argv.slice(2);
const picturePath = resolve(folder, 'bunny.png');
const tracePath = resolve(folder, 'bunny.jsonl');

// A frame is a value, so one frame can go to a GPU and into a trace.
const frame = bunny(0, size);

// This takes WebGPU: on a GPU if there is one, else on the software driver from npm.
const backend = await createBackend(size);
backend.submit(frame);
await writePng(picturePath, await backend.readPixels());
backend.destroy();

const recorder = createRecordingBackend(size);
recorder.submit(frame);
await writeFile(tracePath, stringifyTrace(recorder.trace()));
recorder.destroy();

console.log(`picture: ${picturePath}`);
console.log(`trace:   ${tracePath}`);
