import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { say } from '../../components/format.ts';

/** What a mail says: the HTML of its source where that can be shown, and else its text. */
export function MailContent({
  text,
  source,
  sourceKey,
}: {
  text: string;
  source: Blob | undefined;
  sourceKey?: string;
}): VNode {
  const [rich, setRich] = useState<{ html: string; hadRemote: boolean }>();
  useEffect(() => {
    if (!source) return setRich(undefined);
    import('./mail-html.ts')
      .then(({ safeMailHtml }) => safeMailHtml(source))
      .then(setRich, () => {});
  }, [sourceKey]);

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
