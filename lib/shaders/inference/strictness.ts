/**
 * Whether a project wants refusals. They cannot be the default: the compiler does not see which model
 * a container or a variable holds, so it would refuse some programs that run.
 */

/** `drawlist/strict` adds the member `strict`. */
export interface Project {}

export type IfStrict<Then, Else> = 'strict' extends keyof Project ? Then : Else;
