import { problem } from '../core/model/notices.ts';
import { fieldsOf, textOf } from './json-fields.ts';
import type { Pilot } from './pilot.ts';

/** The short-lived address of a PDF, from what `hostedInvoiceLookup` gave. */
export async function lookUpHostedInvoice(
  pilot: Pick<Pilot, 'fetchJson'>,
  lookup: string,
): Promise<string> {
  const url = textOf(fieldsOf(await pilot.fetchJson(lookup)).file_url);
  if (!url) throw problem('unreadable', { what: 'file_url' });
  return url;
}
