import type { VNode } from 'preact';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { squeeze } from '../../../src/core/model/text.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { hrefOf } from '../state/route.ts';

/** One of a record's facts. A mail's folders and a link's are among its tags. */
export function Tags({ record: { id, body } }: { record: CollectionRecord }): VNode {
  const { archive } = useHost();
  const task = useTask();
  const tags = [body.tag ?? []].flat().map(String);

  async function add(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const tag = squeeze(`${new FormData(form).get('tag')}`);
    form.reset();
    if (tag) await task.run(() => archive.edit([id], { do: 'tag', tag }));
  }

  return (
    <div>
      <dt>{say('field_tags')}</dt>
      <dd class="tags">
        {tags.map((tag) => (
          <span key={tag} class="pill">
            <a href={hrefOf({ list: 'all', q: `tag:"${tag.replace(/["\\]/g, '\\$&')}"` })}>{tag}</a>
            <button
              type="button"
              aria-label={say('tag_remove', { tag })}
              onClick={() => task.run(() => archive.edit([id], { do: 'untag', tag }))}
            >
              <Icon name="close" />
            </button>
          </span>
        ))}
        <form onSubmit={add}>
          <input
            name="tag"
            maxLength={100}
            aria-label={say('tag_add')}
            placeholder={say('tag_add')}
          />
        </form>
        {task.failure}
      </dd>
    </div>
  );
}
