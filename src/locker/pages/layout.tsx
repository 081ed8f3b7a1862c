import type { FastifyReply } from 'fastify';
import type { ComponentChildren, InputHTMLAttributes, VNode } from 'preact';
import { render } from 'preact-render-to-string';
import type { PageRequest } from '../http/page-request.ts';

/** The pages run no script. `form-action` is left open, since consent ends at the app's address. */
const HEADERS = {
  'content-security-policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-frame-options': 'DENY',
  'referrer-policy': 'same-origin',
};

export function sendPage(
  pageRequest: PageRequest,
  title: string,
  content: ComponentChildren,
  isWide = false,
): FastifyReply {
  const page = (
    <html lang={pageRequest.locale}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>{`${title} · Garner`}</title>
        <link rel="icon" href="/assets/garner.svg" />
        <link rel="stylesheet" href="/assets/locker.css" />
      </head>
      <body class={isWide ? 'wide' : undefined}>
        <header>
          <img src="/assets/garner.svg" alt="" width="32" height="32" />
          Garner
          <span class="muted">
            {pageRequest.request.instance && pageRequest.request.headers.host}
          </span>
        </header>
        <main>{content}</main>
      </body>
    </html>
  );
  return pageRequest.reply
    .headers(HEADERS)
    .type('text/html; charset=utf-8')
    .send(`<!doctype html>${render(page)}`);
}

/** A page that has one thing to ask or to say. */
export function sendCard(
  pageRequest: PageRequest,
  title: string,
  content: ComponentChildren,
): FastifyReply {
  return sendPage(
    pageRequest,
    title,
    <section>
      <h1>{title}</h1>
      {content}
    </section>,
  );
}

interface FormProps {
  pageRequest: PageRequest;
  action: string;
  /** Sent along unseen. */
  values?: Record<string, string | undefined>;
  class?: string;
  children: ComponentChildren;
}

export function Form({ pageRequest, action, values, children, ...rest }: FormProps): VNode {
  const hidden = Object.entries({ csrf_token: pageRequest.csrfToken(), ...values });
  return (
    <form method="post" action={action} {...rest}>
      {hidden.map(
        ([name, value]) => value && <input key={name} type="hidden" name={name} value={value} />,
      )}
      {children}
    </form>
  );
}

type FieldProps = {
  label: string;
  name: string;
  hint?: string;
} & InputHTMLAttributes<HTMLInputElement>;

export function Field({ label, hint, ...input }: FieldProps): VNode {
  const hintId = hint && `${input.name}-hint`;
  return (
    <div class="field">
      <label for={input.name}>{label}</label>
      <input id={input.name} required aria-describedby={hintId} {...input} />
      {hint && <small id={hintId}>{hint}</small>}
    </div>
  );
}

export function Alert({ text }: { text?: string }): VNode | null {
  return text ? (
    <p class="alert" role="alert">
      {text}
    </p>
  ) : null;
}
