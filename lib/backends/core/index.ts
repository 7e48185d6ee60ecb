/**
 * The one implementation of `Backend`. Validation, merging, lifetimes, memory accounting and recovery
 * from loss happen here, the same for every device.
 */
import { commandsIn } from '../../commands/command.js';
import { querySchema, type Query } from '../../descriptors/query.js';
import { sizeSchema } from '../../descriptors/texture-shape.js';
import { at, fromCaller } from '../../errors.js';
import { needWithin } from '../../plan/capabilities.js';
import { findWarnings } from '../../plan/warnings.js';
import { parse } from '../../schema.js';
import type {
  Backend,
  BackendExtras,
  BackendOptions,
  BuiltInType,
  QueryAnswer,
} from './backend.js';
import { Core, type Observer } from './core.js';
import type { AnyDevice, Device, Host } from './device.js';
import { releasedBy } from './owned.js';
import { readsOf } from './reader.js';

function resize({ device, health }: Core, width: number, height: number): void {
  const side = Math.max(parse(sizeSchema, width, 'width'), parse(sizeSchema, height, 'height'));
  health.checkAlive();
  needWithin(device.capabilities, 'maxTextureSize', side, 'the longer side');
  const old = device.surface();
  if (old.width !== width || old.height !== height) device.resize(width, height);
}

/** Makes a backend of a device. `options` have been checked. */
export function backendOn<Buffer, Texture, Type extends string = BuiltInType>(
  createDevice: (host: Host<Buffer, Texture>) => Device<Buffer, Texture, Type>,
  options: BackendOptions,
  observer?: Observer,
): Backend<Type> & BackendExtras {
  const core = new Core(
    createDevice as (host: Host<unknown, unknown>) => AnyDevice,
    options,
    observer,
  );
  const { device, runner, health } = core;
  return {
    type: device.type as Type,
    memory: runner.residency.memory,
    get capabilities() {
      return device.capabilities;
    },
    get size() {
      health.checkAlive();
      const { width, height } = device.surface();
      return { width, height };
    },
    samples: device.surface().samples,
    get isLost() {
      return health.isLost;
    },
    submit: (...rest) => fromCaller(() => core.submit(commandsIn(rest))),
    prepare: (...rest) => core.guard(() => core.prepare(commandsIn(rest))),
    ...readsOf(core),
    resize: (width, height) => at('resize', () => resize(core, width, height)),
    async readQuery<Type extends Query['type']>(query: Query<Type>) {
      parse(querySchema(), query, 'readQuery');
      return core.guard(() => core.answers.read(query)) as Promise<QueryAnswer<Type>>;
    },
    finish: () => core.guard(() => device.finish()),
    explain(...rest) {
      const commands = commandsIn(rest);
      health.checkAlive();
      const plan = fromCaller(() => runner.plan(commands, true));
      const warnings = findWarnings(commands, plan);
      const stretches = runner.merger.explain(plan);
      return [...stretches, ...warnings.map((one) => ({ ...one, draws: 0, drawCalls: 0 }))];
    },
    release: (...descriptors) => core.release(descriptors.flatMap(releasedBy)),
    destroy: () => core.destroy(),
  };
}
