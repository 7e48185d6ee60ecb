/** Shader and program objects. They stay usable after deletion, for as long as they are in use. */
import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import { invalidOperation } from '../errors.js';
import type { State } from '../state.js';
import type { Compiled } from './compile.js';
import type { Linked } from './link.js';

abstract class CodeObject extends GlObject {
  override wasBound = true;
  infoLog = '';

  override get errorOfUse(): number | undefined {
    return this.isGone ? GL.INVALID_VALUE : undefined;
  }
}

export class ShaderObject extends CodeObject {
  static readonly interfaceName = 'WebGLShader';
  source = '';
  /** From the last compile, if that succeeded. */
  compiled: Compiled | undefined;

  constructor(
    gl: State,
    readonly type: number,
  ) {
    super(gl);
  }
}

export class ProgramObject extends CodeObject {
  static readonly interfaceName = 'WebGLProgram';
  /** By their type. */
  readonly shaders = new Map<number, ShaderObject>();
  /** These two take effect at the next link. */
  readonly boundLocations = new Map<string, number>();
  feedback: { readonly names: readonly string[]; readonly mode: number } = {
    names: [],
    mode: GL.INTERLEAVED_ATTRIBS,
  };
  /** From the last link, if that succeeded. */
  linked: Linked | undefined;
  isValidated = false;
  /** How many active transform feedback objects use it. */
  feedbackUsers = 0;

  checkLinked(): Linked {
    const why = this.infoLog && `: ${this.infoLog}`;
    return this.linked ?? invalidOperation(`the program is not linked${why}`);
  }

  protected override free(): void {
    for (const shader of this.shaders.values()) shader.drop();
    this.shaders.clear();
  }
}
