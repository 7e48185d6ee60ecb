/** The program that holds a worker thread's contexts. It ends when its channel closes, however that comes. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import { createHeadlessContext } from '../webgl-context.js';
import { isReference, type Answer, type Call, type Description, type Request } from './protocol.js';

type Members = Record<string, unknown>;

const objects = new Map<number, Members>();
const destroyers = new Map<number, () => void>();
let lastId = 0;

function publicNames(object: object): string[] {
  const names = new Set<string>();
  for (let owner = object; owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) names.add(name);
  }
  return [...names].filter((name) => !name.startsWith('_') && name !== 'constructor');
}

function describe(object: object): Description {
  const members = object as Members;
  const having = (...types: string[]): string[] =>
    publicNames(object).filter((name) => types.includes(typeof members[name]));
  objects.set(++lastId, members);
  return {
    remote: lastId,
    fields: Object.fromEntries(having('number', 'boolean').map((name) => [name, members[name]])),
    methods: having('function'),
  };
}

function isData(value: unknown): boolean {
  const isPrimitive = typeof value !== 'object' || value === null;
  return isPrimitive || Array.isArray(value) || ArrayBuffer.isView(value) || isPlainObject(value);
}

function invoke([target, method, given]: Call): unknown {
  const object = objects.get(target) as Members;
  const args = given.map((value) => (isReference(value) ? objects.get(value.remote) : value));
  const result = Reflect.apply(object[method] as () => unknown, object, args);
  if (method === 'readPixels') return args.at(-1);
  return isData(result) ? result : describe(result as object);
}

async function serve(request: Request): Promise<unknown> {
  switch (request.kind) {
    case 'open': {
      const { gl, destroy } = await createHeadlessContext(request.settings);
      const description = describe(gl);
      destroyers.set(description.remote, destroy);
      return description;
    }
    case 'close':
      destroyers.get(request.context)?.();
      destroyers.delete(request.context);
      return void objects.delete(request.context);
    case 'calls':
      try {
        return request.calls.map(invoke).at(-1);
      } finally {
        for (const id of request.dropped) objects.delete(id);
      }
    case 'exit':
      return process.exit();
  }
}

function toAnswer(error: unknown): Answer {
  if (error instanceof DrawlistError) return { code: error.code, reason: error.message };
  return { code: 'device', reason: `headless-gl failed: ${error}` };
}

process.on('message', async (request: Request) => {
  const answer = await serve(request).then((value) => ({ value }), toAnswer);
  // With a callback, a channel that has closed meanwhile is no error.
  process.send?.(answer, () => {});
});
process.once('disconnect', () => process.exit());
