// A record type is shown from its declaration alone. To draw part of it differently, put a file
// `<type>.tsx` in this folder that exports a `view`.

import type { ComponentChildren, FunctionComponent } from 'preact';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';

export interface RecordProps<Type extends PrimaryType> {
  record: CollectionRecord;
  /** What the record says, even in the trash. */
  body: Body<Type>;
}

export interface TypeView<Type extends PrimaryType> {
  /** By column label: cells that take the place of what the declaration shows. */
  cells?: Partial<Record<MessageName, (body: Body<Type>) => ComponentChildren>>;
  /** With this, the list is a grid of tiles and not a table. Sizes are in pixels. */
  grid?: { width: number; height: number; Tile: FunctionComponent<RecordProps<Type>> };
  /** What the person should know first, above all else. Not shown in the trash. */
  Notice?: FunctionComponent<RecordProps<Type>>;
  /** Further rows among the open record's facts. */
  Facts?: FunctionComponent<RecordProps<Type>>;
  /** What follows the facts. Without it, the record's files do. */
  Details?: FunctionComponent<RecordProps<Type>>;
}

const VIEWS = import.meta.glob<TypeView<PrimaryType>>('./*.tsx', { eager: true, import: 'view' });

/** Empty for a type with no view file, and for a list of several types. */
export function typeView(name: string): TypeView<PrimaryType> {
  return VIEWS[`./${name}.tsx`] ?? {};
}
