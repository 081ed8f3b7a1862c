import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { PLACEHOLDERS } from '../../../src/core/formats/files/name-pattern.ts';
import type { View } from '../../../src/core/search/view.ts';
import { Dialog } from '../../components/dialog.tsx';
import { datedName, download } from '../../components/download.ts';
import { formatSize, say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import type { Format } from './export-stream.ts';

/** The likeliest first. */
const FORMATS: Partial<Record<View['list'], Format[]>> = {
  transaction: ['csv', 'jsonl'],
  link: ['csv', 'jsonl'],
  identity: ['csv', 'jsonl'],
  contact: ['vcf', 'csv', 'jsonl'],
  message: ['mbox', 'zip', 'csv', 'jsonl'],
};

const PATTERNS: Partial<Record<View['list'], string>> = {
  bill: '{vendor}/{date} {amount}.pdf',
  message: '{date} {title}/{name}',
  photo: '{year}/{name}',
};

interface Props {
  view: View;
  ids: string[];
  onClose(): void;
}

export function ExportDialog({ view: { list }, ids, onClose }: Props): VNode {
  const { archive } = useHost();
  const formats = FORMATS[list] ?? ['zip', 'csv', 'jsonl'];
  const [format, setFormat] = useState(formats[0] as Format);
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
            defaultValue={PATTERNS[list] ?? '{name}'}
            aria-describedby="placeholders"
          />
          <small id="placeholders">{PLACEHOLDERS.map((name) => `{${name}}`).join(' ')}</small>
        </div>
      )}
      {written && <p class="muted">{written}</p>}
    </Dialog>
  );
}
