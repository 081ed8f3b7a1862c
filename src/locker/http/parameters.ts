import { unescape as decode } from 'node:querystring';
import * as z from 'zod';
import { PRIMARY_TYPES, type PrimaryType, SLUG } from '../../core/model/service-types.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App } from './context.ts';

// The first stage of the Locker API: from an address to what it asks for.

export const integer = z
  .string()
  .regex(/^\d{1,15}$/, 'expected a whole number')
  .transform(Number);

export const serviceParams = z.object({
  service: z
    .string()
    .toLowerCase()
    .regex(SLUG, 'expected a slug of letters, digits, “-”, “_” and “.”'),
});

/** The parts of a query string, as they were sent. */
export function rawParameters(url: string): [name: string, part: string][] {
  const query = url.includes('?') ? url.slice(url.indexOf('?') + 1) : '';
  return query
    .split('&')
    .filter(Boolean)
    .map((part) => [decode(part.split('=', 1)[0] as string), part]);
}

/**
 * In Locker a plus is an operator, and to a form encoder it is a space. An encoder escapes
 * colons and commas, and pluses too, so one that it leaves can only be a space.
 */
function decodedValue(part: string): string {
  const value = part.includes('=') ? part.slice(part.indexOf('=') + 1) : '';
  const isEncoded = /%3A|%2C/i.test(value) && !/[:,]|%20/.test(value);
  return decode(isEncoded ? value.replaceAll('+', ' ') : value);
}

export function readParametersAsLocker(app: App): void {
  app.addHook('preValidation', async (request) => {
    const values = new Map<string, string>();
    for (const [name, part] of rawParameters(request.url)) {
      if (values.has(name)) throw new ApiError(412, `${name}: given more than once`);
      values.set(name, decodedValue(part));
    }
    // As in Cozy, an empty parameter is an absent one.
    request.query = Object.fromEntries([...values].filter(([, value]) => value !== ''));
  });
}

/** The type in a name such as `getBills`, singular or plural and in any case. */
export function parseTypeName(name: string): PrimaryType {
  const singular = name.toLowerCase().replace(/ies$/, 'y').replace(/s$/, '');
  const type = PRIMARY_TYPES.find((candidate) => candidate === singular);
  if (type) return type;
  throw new ApiError(404, `There is no type “${name}”. The types are ${PRIMARY_TYPES.join(', ')}.`);
}
