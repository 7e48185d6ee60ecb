/**
 * What gl-matrix lacks. As there, a function that fills a vector takes it first and returns it,
 * and that vector may be one of the inputs.
 */
export * from './camera.js';
export * from './codecs.js';
export * from './parse.js';
export * from './scalars.js';
export * from './vectors.js';
