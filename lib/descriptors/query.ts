import * as z from 'zod/mini';
import { custom, options, parse } from '../schema.js';
import { kindOf, labelSchema, newStorage, placeOf, seal, type Storage } from './value.js';

export const queryShape = {
  /** Names the query in errors and traces. */
  label: labelSchema,
  /** `'occlusion'` is for `withQuery`, and `'timer'` for the `timer` of a pass. */
  type: z.enum(['occlusion', 'timer']),
};

const schema = options(queryShape);

/** What `query` takes. */
export type QueryOptions = z.input<typeof schema>;

type QueryType = QueryOptions['type'];

/** A question to the GPU, which `backend.readQuery` answers. */
export interface Query<Type extends QueryType = QueryType> {
  readonly kind: 'query';
  readonly type: Type;
  readonly label?: string;
  /** Its identity. Two queries never share an answer. */
  readonly storage: Storage;
}

/** Asks whether some draws were visible, or how long the GPU took for some passes. */
export function query<Type extends QueryType>(given: QueryOptions & { type: Type }): Query<Type> {
  const checked = parse(schema, given, placeOf('query', given));
  return seal<Query>({ kind: 'query', ...checked, storage: newStorage() }) as Query<Type>;
}

/** A schema for queries of one type, or of any. */
export function querySchema<Type extends QueryType>(
  type?: Type,
): z.ZodMiniCustom<Query<Type>, Query<Type>> {
  return custom<Query<Type>>(
    type ? `a query({ type: "${type}" })` : 'a query from query()',
    (value) => kindOf(value) === 'query' && (!type || (value as Query).type === type),
    (value) => (kindOf(value) === 'query' ? USES[(value as Query).type] : undefined),
  );
}

const USES = {
  occlusion: 'give an occlusion query to withQuery()',
  timer: 'give a timer to pass({ timer })',
};
