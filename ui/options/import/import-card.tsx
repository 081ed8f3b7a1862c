import pLimit from 'p-limit';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ReadOptions } from '../../../src/core/formats/reader/reader.ts';
import { describeResult } from '../../../src/core/model/run-result.ts';
import { translator } from '../../../src/extension/platform/locale.ts';
import { useTask } from '../../components/dialog.tsx';
import { explainError, formatDate, formatSize, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { extension } from '../../shared/clients.ts';
import { type Live, loadedValue } from '../../views/state/live.tsx';
import { hrefOf } from '../../views/state/route.ts';
import type { Preview } from './import-file.ts';
import { RecordsSummary, StatementOptions } from './import-preview.tsx';
import { ColumnMapper, DateOrderQuestion } from './import-questions.tsx';

export type Saver = () => Promise<unknown>;

/** Files are read one at a time, however many are dropped. */
const readQueue = pLimit(1);

/** One file, from its preview to what was saved. */
export function ImportCard({
  file,
  onReady,
}: {
  file: File;
  onReady(saver: Saver | undefined): void;
}): VNode {
  const [options, setOptions] = useState<ReadOptions>({});
  const [read, setRead] = useState<{ options: ReadOptions; live: Live<Preview> }>();
  const [done, setDone] = useState<number>();
  const [result, setResult] = useState<string>();
  const task = useTask();
  const answer = (more: ReadOptions): void => setOptions((before) => ({ ...before, ...more }));

  useEffect(() => {
    void readQueue(async () =>
      (await import('./import-file.ts')).previewFile(extension, file, options),
    ).then(
      (value) => setRead({ options, live: { value } }),
      (error: unknown) => setRead({ options, live: { error } }),
    );
  }, [options]);

  const preview = loadedValue(read?.live);
  const canSave =
    !result &&
    !task.isBusy &&
    (preview?.kind === 'backup' || (preview?.kind === 'records' && preview.total > 0));
  const save = (): Promise<unknown> =>
    task.run(async () => {
      if (preview?.kind === 'backup') {
        await preview.backup.restore();
        return setResult(say('restore_done'));
      }
      const { saveFile } = await import('./import-file.ts');
      setResult(describeResult(translator, await saveFile(background, file, options, setDone)));
    });
  useEffect(() => {
    onReady(canSave ? save : undefined);
    return () => onReady(undefined);
  }, [canSave, options, preview]);

  const records = preview?.kind === 'records' ? preview : undefined;
  const list = records?.samples[0]?.type;
  return (
    <section class="card panel" aria-label={file.name}>
      <h2>
        {file.name} <small class="muted">{formatSize(file.size)}</small>
      </h2>
      {!read && <p class="muted">{say('import_reading')}</p>}
      {read?.live && 'error' in read.live && (
        <p class="alert" role="alert">
          {explainError(read.live.error)}
        </p>
      )}
      {preview?.kind === 'date order' && (
        <DateOrderQuestion example={preview.example} onAnswer={answer} />
      )}
      {preview?.kind === 'columns' && <ColumnMapper sample={preview.sample} onAnswer={answer} />}
      {preview?.kind === 'backup' && !result && (
        <p>
          {say('restore_preview', {
            when: formatDate(preview.backup.createdAt),
            entries: preview.backup.entries,
            files: preview.backup.files,
          })}
        </p>
      )}
      {records && <RecordsSummary preview={records} isSaved={Boolean(result)} />}
      {records && list === 'transaction' && !result && (
        <StatementOptions preview={records} options={options} onAnswer={answer} />
      )}
      {task.failure}
      <p role="status" class="result">
        {result} {result && <a href={list ? hrefOf({ list }) : '#/'}>{say('import_show')}</a>}
      </p>
      {task.isBusy && (
        <progress
          aria-label={say('progress_label')}
          {...(done && { value: done, max: records?.total })}
        />
      )}
      {!result && !task.isBusy && (canSave || options.columns || options.dateOrder) && (
        <div class="actions">
          {canSave && (
            <button type="button" class="primary" onClick={save}>
              {say(preview?.kind === 'backup' ? 'restore' : 'import_save')}
            </button>
          )}
          {(options.columns || options.dateOrder) && (
            <button type="button" onClick={() => setOptions({})}>
              {say('import_ask_again')}
            </button>
          )}
        </div>
      )}
    </section>
  );
}
