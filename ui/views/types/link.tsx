import type { VNode } from 'preact';
import { say } from '../../components/format.ts';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'link'> = {
  Facts: ({ body }) => <Address url={body.url} />,
};

/** A bookmarklet stays text. */
function Address({ url }: { url: string }): VNode {
  return (
    <div>
      <dt>{say('field_url')}</dt>
      <dd>
        {/^https?:\/\//i.test(url) ? (
          <a href={url} target="_blank" rel="noreferrer">
            {url}
          </a>
        ) : (
          url
        )}
      </dd>
    </div>
  );
}
