import type { FastifySchema } from 'fastify';
import type { Verb } from '../../access/scope.ts';
import { withDocuments } from '../../cozy-documents/write-revisions.ts';
import type { Access, LockerContext } from '../../http/context.ts';
import type { InstanceRow } from '../../store/schema.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import type { ChangeNotifier } from './change-notifier.ts';

/** What Cozy's routes work with. */
export interface CozyContext extends LockerContext {
  notifier: ChangeNotifier;
}

/** One write to an instance's documents. Listeners hear of it before the writer is answered. */
export async function writeDocuments<Result>(
  { engine, wake, notifier }: CozyContext,
  instance: InstanceRow,
  work: (transaction: WriteTransaction) => Promise<Result>,
): Promise<Result> {
  const result = await withDocuments(engine, instance, work);
  wake();
  await notifier.announce(instance.id);
  return result;
}

/** A route's options, in one line. */
export function route<Schema extends FastifySchema>(
  tag: string,
  summary: string,
  access: Access,
  schema?: Schema,
): { config: { access: Access }; schema: Schema } {
  return { config: { access }, schema: { tags: [tag], summary, ...schema } as Schema };
}

export function wholeDoctype(verb: Verb, doctype?: string): Access {
  return { verb, doctype };
}

export function perDocument(verb: Verb | Verb[], doctype?: string): Access {
  return { verb, doctype, isPerDocument: true };
}
