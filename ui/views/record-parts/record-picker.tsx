import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { problem } from '../../../src/core/model/notices.ts';
import type { View } from '../../../src/core/search/view.ts';
import { Dialog } from '../../components/dialog.tsx';
import { formatDate, say } from '../../components/format.ts';
import { Loaded, loadedValue, useArchive } from '../state/live.tsx';
import { useSearch } from '../state/use-search.ts';
import { amountOf, detailOf, titleOf } from './presentation.ts';

const OFFERED = 30;

interface Props {
  title: string;
  confirm: string;
  /** What is offered before the person searches. A search looks through its whole list. */
  view: View;
  except: string[];
  onChoose(record: CollectionRecord): Promise<unknown>;
  onClose(): void;
}

/** Lets the person find one other record. */
export function RecordPicker({ title, confirm, view, except, onChoose, onClose }: Props): VNode {
  const [q, setQuery] = useState('');
  const { live } = useSearch(q ? { list: view.list, q } : view);
  const ids =
    loadedValue(live)
      ?.ids.filter((id) => !except.includes(id))
      .slice(0, OFFERED) ?? [];
  const read = useArchive((archive) => archive.getMany(ids), [ids]);
  const records = loadedValue(read);

  async function work(form: FormData): Promise<void> {
    const chosen = records?.find(({ id }) => id === form.get('record'));
    if (!chosen) throw problem('nothing_chosen', {});
    await onChoose(chosen);
  }

  return (
    <Dialog title={title} confirm={{ label: confirm, work }} onClose={onClose}>
      <input
        type="search"
        aria-label={say('search')}
        placeholder={say('search')}
        onInput={({ currentTarget }) => setQuery(currentTarget.value)}
      />
      <div class="choices" role="radiogroup" aria-label={title}>
        <Loaded live={live}>
          {() =>
            records?.length === 0 ? (
              <p class="muted">{say('empty_match_title')}</p>
            ) : (
              records?.map((record) => (
                <label key={record.id}>
                  <input type="radio" name="record" value={record.id} required />
                  <span class="lines">
                    <strong>{titleOf(record) || say('untitled')}</strong>
                    <span class="muted">
                      {[formatDate(record.body.date as string), detailOf(record)]
                        .filter(Boolean)
                        .join(' · ')}
                    </span>
                  </span>
                  <span class="number">{amountOf(record)}</span>
                </label>
              ))
            )
          }
        </Loaded>
      </div>
    </Dialog>
  );
}
