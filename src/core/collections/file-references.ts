import { referencedFileId } from '../model/ids.ts';
import { isPlainObject, type JsonObject } from '../model/json.ts';
import { FILE_FIELDS } from '../record-types/registry.ts';

/** The values of some file fields, such as `invoice` or `attachments.file`. */
export function fileReferencesOf(body: JsonObject, fields: readonly string[] = []): string[] {
  return fields
    .flatMap((field) => {
      const [name = '', inner] = field.split('.');
      const value = body[name];
      if (!inner) return [value];
      return Array.isArray(value) ? value.map((item) => isPlainObject(item) && item[inner]) : [];
    })
    .filter((value) => typeof value === 'string');
}

/**
 * The ids of the files that belong to a record. Only the declared file fields count, so that
 * a site's text cannot name another record's file and have it erased along with this one.
 */
export function fileIdsOf(body: JsonObject): string[] {
  return fileReferencesOf(body, FILE_FIELDS).flatMap(
    (reference) => referencedFileId(reference) ?? [],
  );
}
