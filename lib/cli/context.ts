/** What a command is given, and what it gives back. */
import { createDebugLog, loadConfig } from '../node/config/index.js';
import type { Config, DebugLog } from '../node/config/index.js';
import { isModulePath } from './options.js';
import type { Span, Terminal } from './terminal.js';

/** The options that stand for configuration keys. */
export interface ConfigOptions {
  readonly config?: Readonly<Record<string, string>>;
  readonly color?: string | false;
  readonly backend?: string;
  readonly tolerance?: number;
  readonly data?: string;
}

export interface Context {
  readonly terminal: Terminal;
  readonly config: Config;
  readonly log: DebugLog;
  /** The path that `--backend` gave. Configuration cannot name one, since it would run code. */
  readonly backendModule?: string;
}

export interface Answer {
  /** What `--json` prints. */
  readonly data: object;
  /** What is printed without it. */
  readonly lines: readonly (readonly Span[])[];
  /** For standard error, either way. */
  readonly notices?: readonly string[];
  /** Differs, invalid or absent: status 1. */
  readonly isNegative?: boolean;
  /** Some inputs could not be used: status 2. */
  readonly isIncomplete?: boolean;
}

/** Reads the configuration, with the options as its strongest layer. */
export function createContext(terminal: Terminal, options: ConfigOptions): Context {
  const backendModule = isModulePath(options.backend ?? '') ? options.backend : undefined;
  const named = Object.entries({
    'core.backend': backendModule ? undefined : options.backend,
    'core.color': options.color === false ? 'never' : options.color,
    'trace.tolerance': options.tolerance,
    'trace.data': options.data,
  }).filter(([, value]) => value !== undefined);
  const flags = { ...options.config, ...Object.fromEntries(named) };
  const config = loadConfig({ env: terminal.host.env, flags });
  terminal.color = config.values['core.color'];
  for (const notice of config.notices) terminal.note('notice', notice);
  const log = createDebugLog(config.values);
  for (const { key, value, scope, origin } of config.settings) {
    if (scope !== 'default') log('config', `${key} = ${value ?? ''} (${origin})`);
  }
  return { terminal, config, log, backendModule };
}
