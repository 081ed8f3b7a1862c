import type { VNode } from 'preact';
import { isManual, originOf } from '../../../src/core/collections/readings.ts';
import { counterpartId, type Member } from '../../../src/core/collections/records.ts';
import { IMPORT_SOURCE } from '../../../src/core/model/ids.ts';
import { say } from '../../components/format.ts';
import { hrefOf } from '../state/route.ts';
import { useSourceName } from '../state/use-source-name.ts';

/** Where a member came from, in plain words: a site, a mail, a file or the person's own hand. */
export function SourceName({ member }: { member: Member }): VNode {
  const nameOf = useSourceName();
  const origin = originOf(member);
  if (!origin) return <>{isManual(member) ? say('source_manual') : nameOf(member.source)}</>;
  const kind = origin.message ? 'mail' : 'file';
  if (origin.source === IMPORT_SOURCE) return <>{say(`source_imported_${kind}`)}</>;
  return <>{say(`source_read_${kind}`, { source: nameOf(origin.source) })}</>;
}

/** Leads to the mail or the file that a member was read from. */
export function OriginLink({ member }: { member: Member }): VNode | null {
  const origin = originOf(member);
  if (!origin) return null;
  const { message, file } = origin;
  return (
    <a
      class="origin"
      href={hrefOf({ list: message ? 'message' : 'file' }, counterpartId(message ?? file))}
    >
      {say(message ? 'source_open_mail' : 'source_open_file')}
    </a>
  );
}
