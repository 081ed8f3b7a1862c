import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { say } from '../../components/format.ts';
import { loadedValue } from '../state/live.tsx';
import { FileView } from './file-view.tsx';
import { useFile } from './use-file.ts';

export function MailView({ message }: { message: Body<'message'> }): VNode {
  const { text, attachments = [], original } = message;
  const source = loadedValue(useFile(original));
  const [rich, setRich] = useState<{ html: string; hadRemote: boolean }>();
  useEffect(() => {
    if (!source) return setRich(undefined);
    // A mail whose HTML cannot be shown is shown as its text.
    import('./mail-html.ts')
      .then(({ safeMailHtml }) => safeMailHtml(source.bytes))
      .then(setRich, () => {});
  }, [source?.file.sha256]);

  return (
    <>
      {rich?.hadRemote && <p class="muted">{say('mail_remote')}</p>}
      {rich ? (
        <Frame html={rich.html} />
      ) : (
        text && (
          <p class="mail-text" dir="auto">
            {text}
          </p>
        )
      )}
      {attachments.length > 0 && (
        <section>
          <h3>{say('attachments')}</h3>
          {attachments.map(({ file }) => (
            <FileView key={file} reference={file} />
          ))}
        </section>
      )}
      {original && (
        <section>
          <h3>{say('original_message')}</h3>
          <FileView reference={original} />
        </section>
      )}
    </>
  );
}

/** Without `allow-scripts` nothing in it runs; the shared origin only lets this page measure it. */
function Frame({ html }: { html: string }): VNode {
  const fit = ({ currentTarget: frame }: { currentTarget: HTMLIFrameElement }): void => {
    frame.style.height = `${(frame.contentDocument?.documentElement.scrollHeight ?? 0) + 20}px`;
  };
  return (
    <iframe
      class="mail-frame"
      title={say('mail_content')}
      sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox"
      srcdoc={html}
      onLoad={fit}
    />
  );
}
