/** How tightly GLSL's binary operators bind. All of them group from the left. */

// prettier-ignore
const LEVELS = [
  ['||'], ['^^'], ['&&'], ['|'], ['^'], ['&'], ['==', '!='], ['<', '>', '<=', '>='],
  ['<<', '>>'], ['+', '-'], ['*', '/', '%'],
];

let byOperator: Map<string, number> | undefined;

/** From 1 for `||` to 11 for `*`. It is 0 for what is no binary operator. */
export function precedenceOf(text: string): number {
  byOperator ??= new Map(LEVELS.flatMap((level, i) => level.map((name) => [name, i + 1])));
  return byOperator.get(text) ?? 0;
}
