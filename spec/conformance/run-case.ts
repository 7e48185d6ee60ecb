/** Runs one case on one target, in Node or in a page. */
import * as assert from 'uvu/assert';
import { DrawlistError, type Backend } from 'drawlist';
import type { Case, CreateOptions, Scene, Target } from './case.js';

export type Create = (options: CreateOptions) => Promise<Scene['backend']>;

/** The case decides, and not the backend, so that a target which loses a feature fails. */
function isRefused({ refusedOn = [], needs }: Case, target: Target, backend: Backend) {
  const refused = refusedOn.includes(target);
  if (needs && needs(backend.capabilities) === refused) {
    const fault = refused ? 'has gained' : 'has lost';
    assert.unreachable(`${target} ${fault} a capability that this case needs`);
  }
  return refused;
}

async function assertRefusal(running: Promise<void>) {
  const error = await running.then(
    () => assert.unreachable('this target should refuse the case, but ran it'),
    (thrown) => thrown,
  );
  if (!(error instanceof DrawlistError) || error.code !== 'unsupported') throw error;
  assert.ok(error.feature, 'a refusal names the missing feature');
}

/** Gives `work` a fresh backend and a way to make more, and destroys them all afterwards. */
export async function withScene<T>(
  createBackend: Create,
  work: (scene: Pick<Scene, 'backend' | 'create'>) => Promise<T>,
) {
  const made: Scene['backend'][] = [];
  const create = async (options: CreateOptions = {}) => {
    made.push(await createBackend(options));
    return made.at(-1)!;
  };
  try {
    const result = await work({ backend: await create(), create });
    // An error that the device reports late must fail the case that caused it.
    for (const each of made) {
      await each.finish().catch((error) => assert.is(error.code, 'destroyed', error.message));
    }
    return result;
  } finally {
    for (const each of made) each.destroy();
  }
}

export function runCase(one: Case, target: Target, createBackend: Create) {
  return withScene(createBackend, async (scene) => {
    const refused = isRefused(one, target, scene.backend);
    const running = one.run({ ...scene, target, merges: true });
    await (refused ? assertRefusal(running) : running);
  });
}
