import type { VNode } from 'preact';
import { counterpartId } from '../../../src/core/collections/records.ts';
import { referencedFileId } from '../../../src/core/model/ids.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatDate, say } from '../../components/format.ts';
import { FileView } from '../record-parts/file-view.tsx';
import { titleOf } from '../record-parts/presentation.ts';
import { Readings } from '../record-parts/readings.tsx';
import { useFile } from '../record-parts/use-file.ts';
import { loadedValue } from '../state/live.tsx';
import type { RecordProps, TypeView } from './type-view.ts';

export const view: TypeView<'photo'> = {
  grid: { width: 180, height: 190, Tile: Photo },
  Details: ({ record, body: { file } }) => {
    const id = referencedFileId(file);
    return (
      <>
        {!record.deleted && id && <Readings id={counterpartId(id)} fileId={id} />}
        <FileView reference={file} />
      </>
    );
  },
};

function Photo({ record, body: { file, date } }: RecordProps<'photo'>): VNode {
  const found = loadedValue(useFile(file));
  return (
    <>
      {found?.kind === 'image' ? (
        <img alt="" src={found.url} decoding="async" />
      ) : (
        <span class="blank">
          <Icon name="photo" />
        </span>
      )}
      <span class="lines">
        <strong>{titleOf(record) || say('untitled')}</strong>
        <span class="muted">{formatDate(date) || '\u00a0'}</span>
      </span>
    </>
  );
}
