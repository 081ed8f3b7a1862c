import type { JsonObject } from '../model/json.ts';
import type { ServiceType } from '../model/service-types.ts';
import type { Condition, DateRange, Path } from './condition.ts';

export interface Queryable {
  id: string;
  /** A collection's primary type, or a connector's `primary/source`. */
  type: ServiceType;
  /** The service types that the record was composed from. */
  sources: ServiceType[];
  /** When the record last changed. */
  timestamp: string;
  body: JsonObject;
}

export interface SortKey {
  path: Path;
  descending: boolean;
}

export interface Query {
  condition: Condition;
  /** The terms were `COUNT(…)`: the answer is `countMatches`, not the records. */
  count: boolean;
  id?: string;
  /** A test of `timestamp`. */
  time?: DateRange;
  /** Each is a source or a whole service type, in lower case. Any one of them suffices. */
  subtypes?: string[];
  sort: SortKey[];
  offset: number;
  limit?: number;
  fields?: Path[];
}
