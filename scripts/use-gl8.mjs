/** Given to `node --import`, this makes `import 'gl'` load the build in out/gl8. */
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const parentURL = new URL('../out/gl8/package.json', import.meta.url).href;

export function resolve(specifier, context, next) {
  return next(specifier, specifier === 'gl' ? { ...context, parentURL } : context);
}

if (isMainThread) register(import.meta.url);
