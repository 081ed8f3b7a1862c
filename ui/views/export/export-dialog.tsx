import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { PLACEHOLDERS } from '../../../src/core/formats/files/name-pattern.ts';
import { isPrimaryType } from '../../../src/core/model/service-types.ts';
import type { ExportFormat, ExportOptions } from '../../../src/core/record-types/record-type.ts';
import { recordType } from '../../../src/core/record-types/registry.ts';
import type { View } from '../../../src/core/search/view.ts';
import { Dialog } from '../../components/dialog.tsx';
import { datedName, download } from '../../components/download.ts';
import { formatSize, say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';

/** For a list of several types. */
const MIXED: ExportOptions<unknown> = { formats: ['zip', 'csv', 'jsonl'] };

interface Props {
  view: View;
  ids: string[];
  onClose(): void;
}

export function ExportDialog({ view: { list }, ids, onClose }: Props): VNode {
  const { archive } = useHost();
  const { formats, filePattern = '{name}' } = isPrimaryType(list) ? recordType(list).export : MIXED;
  const [format, setFormat] = useState(formats[0] as ExportFormat);
  const [written, setWritten] = useState('');

  async function work(form: FormData): Promise<void> {
    const { exportStream } = await import('./export-stream.ts');
    const stream = exportStream(format, {
      archive,
      list,
      ids,
      pattern: `${form.get('pattern') ?? ''}`,
    });
    await download(datedName(say(`type_${list}`), format), stream, (bytes) =>
      setWritten(formatSize(bytes)),
    );
  }

  return (
    <Dialog
      title={say('export_title', { count: ids.length })}
      confirm={{ label: say('file_download'), work }}
      onClose={onClose}
    >
      <div class="choices" role="radiogroup" aria-label={say('export_format')}>
        {formats.map((option) => (
          <label key={option}>
            <input
              type="radio"
              name="format"
              checked={option === format}
              onChange={() => setFormat(option)}
            />
            <span>
              <strong>{say(`export_${option}`)}</strong>{' '}
              <span class="muted">{say(`export_${option}_hint`)}</span>
            </span>
          </label>
        ))}
      </div>
      {format === 'zip' && (
        <div class="field">
          <label for="pattern">{say('export_pattern')}</label>
          <input
            id="pattern"
            name="pattern"
            required
            defaultValue={filePattern}
            aria-describedby="placeholders"
          />
          <small id="placeholders">{PLACEHOLDERS.map((name) => `{${name}}`).join(' ')}</small>
        </div>
      )}
      {written && <p class="muted">{written}</p>}
    </Dialog>
  );
}
