import type { Doubt } from '../../model/reading.ts';
import type { Span } from '../sheet/model.ts';

/** A field's value, where it stands, and what is still open about it. */
export interface Finding<Value> {
  value: Value;
  span?: Span;
  doubt?: Doubt['reason'];
}
