import * as z from 'zod';
import { MAX_LINE, MAX_URL } from './data-maps.ts';
import type { PortableAccount } from './runs.ts';

const line = z.string().max(MAX_LINE);

/** An account as a backup or a sync carries it. */
export const accountSchema: z.ZodType<PortableAccount> = z.object({
  source: z.string().regex(/^connector:\/\/[\w./-]{1,130}$/),
  connector: line,
  site: line,
  identifier: line,
  home: z.url({ protocol: /^(?:https?|browser)$/ }).max(MAX_URL),
});
