/** Functions as uniforms and as hooks. Both resolve to plain commands before a backend sees them. */
import * as z from 'zod/mini';
import type { ParametersIn } from '../descriptors/inference/index.js';
import { modelSchema, type Model } from '../descriptors/model.js';
import type { DrawParameters, RenderParameters } from '../descriptors/parameters/settings.js';
import { uniformsSchema, type UniformValue } from '../descriptors/uniforms/values.js';
import { callback, options, parse } from '../schema.js';
import { curried, type Command, type Commands } from './command.js';
import { draw, type Draw, type DrawOptions } from './draw.js';
import { mapCommands } from './tree.js';

/** A draw's options, in which each uniform may be a function of the props. */
export type AnimatedOptions<Props, Given extends DrawParameters = RenderParameters> = Omit<
  DrawOptions<Given>,
  'uniforms'
> & {
  /** Each is a value, or a function from the props to one. */
  readonly uniforms?: Readonly<
    Record<string, UniformValue | ((props: Props) => UniformValue) | undefined>
  >;
};

const animatedSchema = z.looseObject({ uniforms: uniformsSchema });

/** A function from animation props to a draw of the model. */
export function animated<Props, Use extends string = 'call'>(
  model: Model,
  animatedOptions: AnimatedOptions<Props, ParametersIn<Use>>,
): (props: Props) => Draw {
  parse(modelSchema, model, 'animated');
  const { uniforms = {}, ...others } = parse(
    animatedSchema,
    animatedOptions,
    'animated',
  ) as AnimatedOptions<Props, DrawParameters>;
  const entries = Object.entries(uniforms);
  return (props) => {
    const values = entries.map(([name, value]) => [
      name,
      typeof value === 'function' ? value(props) : value,
    ]);
    return draw(model, { ...others, uniforms: Object.fromEntries(values) });
  };
}

const hooksSchema = options({
  /** Called with each draw. Any commands that it gives go before the draw. */
  before: callback<(command: Draw) => Commands | void>(),
  /** Called with each draw. Any commands that it gives go after the draw. */
  after: callback<(command: Draw) => Commands | void>(),
});

export type Hooks = z.input<typeof hooksSchema>;

/** Runs hooks for each draw in `commands`, now, and gives the commands with what the hooks added. */
export function withHooks(
  hooks: Hooks,
  commands: Commands,
  ...more: Commands[]
): readonly Command[];
/** A function that applies the hooks, for `pipe`. */
export function withHooks(hooks: Hooks): (commands: Commands) => readonly Command[];
export function withHooks(hooks: Hooks, ...rest: Commands[]): unknown {
  const { before, after } = parse(hooksSchema, hooks, 'withHooks');
  const apply = mapCommands((command) =>
    command.kind === 'draw'
      ? ([before?.(command), command, after?.(command)] as Commands)
      : command,
  );
  return curried(rest, apply);
}
