import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { fileReferencesOf } from '../../../src/core/collections/file-references.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { listOf } from '../../../src/core/collections/stored-record.ts';
import type { JsonObject } from '../../../src/core/model/json.ts';
import { type PrimaryType, recordType } from '../../../src/core/record-types/registry.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import type { View } from '../../../src/core/search/view.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { FileView } from '../record-parts/file-view.tsx';
import { factsOf, titleOf } from '../record-parts/presentation.ts';
import { Loaded, loadedValue, useArchive } from '../state/live.tsx';
import { go, hrefOf } from '../state/route.ts';
import { type RecordProps, typeView } from '../types/type-view.ts';
import { ConflictingEdits, History } from './history.tsx';
import { RecordActions } from './record-actions.tsx';
import { Sources } from './record-sources.tsx';
import { Tags } from './tags.tsx';

export function RecordView({ id, view }: { id: string; view: View }): VNode {
  const live = useArchive((archive) => archive.get(id), [id]);
  const found = loadedValue(live);
  const record = found && listOf(found) ? found : undefined;
  const closeHref = hrefOf(view);

  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  useEffect(() => {
    const closeOnEscape = ({ key, target }: KeyboardEvent): void => {
      if (key === 'Escape' && !(target as Element).closest('dialog, input')) go(closeHref);
    };
    addEventListener('keydown', closeOnEscape);
    return () => removeEventListener('keydown', closeOnEscape);
  }, [closeHref]);

  const absence = say(found ? 'record_erased' : 'record_missing');
  return (
    <article class="record" aria-labelledby="record-title">
      <header>
        <h2 id="record-title" ref={heading} tabIndex={-1}>
          {record ? titleOf(record) || say('untitled') : live ? absence : say('loading')}
        </h2>
        <a class="button quiet" href={closeHref} aria-label={say('record_close')}>
          <Icon name="close" />
        </a>
      </header>
      <Loaded live={live}>{() => record && <OpenRecord record={record} />}</Loaded>
    </article>
  );
}

function OpenRecord({ record }: { record: CollectionRecord }): VNode {
  const { type, deleted } = record;
  const { Notice, Facts, Details = Files } = typeView(type);
  const body = bodyOf(record);
  return (
    <>
      {Notice && !deleted && <Notice record={record} body={body} />}
      <RecordActions record={record} />
      <dl class="facts">
        {factsOf(record).map(([label, value]) => (
          <div key={label}>
            <dt>{say(label)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
        {Facts && <Facts record={record} body={body} />}
        {!deleted && <Tags record={record} />}
      </dl>
      <Details record={record} body={body} />
      <Sources record={record} />
      <section>
        <h3>{say('history')}</h3>
        <ConflictingEdits record={record} />
        <History of="record" id={record.id} />
      </section>
      <details>
        <summary>{say('record_data')}</summary>
        <pre>{JSON.stringify(body, null, 2)}</pre>
      </details>
    </>
  );
}

function Files({ record, body }: RecordProps<PrimaryType>): VNode {
  const references = fileReferencesOf(body as JsonObject, recordType(record.type).fileFields);
  return (
    <>
      {references.map((reference) => (
        <FileView key={reference} reference={reference} />
      ))}
    </>
  );
}
