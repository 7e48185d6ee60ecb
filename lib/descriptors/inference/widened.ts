/**
 * The type of an argument that takes more than it did in the first release, for a function with the type
 * parameter `Use extends string = 'call'`. A call gets the default, and so may give `Wide`. `Parameters<>`
 * and a user's own function of that type go by the constraint, and so still see `Narrow`.
 */
export type Widened<Use extends string, Narrow, Wide> = ({ call: Wide } & Record<
  string,
  Narrow
>)[Use];
