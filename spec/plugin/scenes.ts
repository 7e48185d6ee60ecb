/** The examples, with a copy of drawlist to play them on. */
export { createBackend } from 'drawlist/node';
export { createRecordingBackend } from 'drawlist/recording';
export { matchTrace } from 'drawlist/testing';
export { play } from '../examples/stills.js';
export { EXAMPLES } from '../../examples/catalog.js';
