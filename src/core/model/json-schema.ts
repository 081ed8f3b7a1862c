import * as z from 'zod';
import { isPlainObject, type JsonObject } from './json.ts';

/** Passed on as it came. A parser's copy would lose a field named `__proto__`. */
export const jsonObject = z
  .unknown()
  .refine(isPlainObject, { error: 'expected an object', abort: true })
  .meta({ type: 'object' }) as z.ZodType<JsonObject>;
