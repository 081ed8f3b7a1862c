import { canonicalJson, isPlainObject, type JsonObject } from '../../core/model/json.ts';
import { ApiError } from '../errors/api-error.ts';

/** What CouchDB adds to a document, and ignores when it comes back. */
const ECHOED =
  /^_(?:id|rev|type|deleted|revisions|conflicts|deleted_conflicts|revs_info|local_seq)$/;
/** A revision's own fields share a record's length with its ancestry. */
const MAX_FIELDS_LENGTH = 3_900_000;

export function couchError(status: number, error: string, reason: string): ApiError {
  return new ApiError(status, reason, { error });
}

/** A document as it was sent, without what says which it is. */
export function parseDocumentFields(given: unknown): JsonObject {
  if (!isPlainObject(given)) throw couchError(400, 'bad_request', 'Document must be a JSON object');
  const kept = Object.entries(given).filter(([name]) => !ECHOED.test(name));
  const special = kept.find(([name]) => name.startsWith('_'));
  if (special)
    throw couchError(400, 'doc_validation', `Bad special document member: ${special[0]}`);
  const fields = Object.fromEntries(kept) as JsonObject;
  let length: number;
  try {
    length = canonicalJson({ fields }).length;
  } catch (error) {
    throw couchError(400, 'doc_validation', `The document is ${(error as Error).message}.`);
  }
  if (length <= MAX_FIELDS_LENGTH) return fields;
  throw couchError(
    413,
    'document_too_large',
    `A document has ${MAX_FIELDS_LENGTH} characters at most.`,
  );
}
