import { ApiError } from '../errors/api-error.ts';
import type { App } from './context.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Parsed, a small value takes 20 times its text. The largest batch of records stays within both. */
const JSON_LIMITS = { levels: 128, marks: 4_200_000 };
const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] =
  Buffer.from('"\\,[]{}');

/** Refuses JSON that would take too much stack or memory, without parsing it. */
function assertJsonWithinLimits(json: Buffer): void {
  let [levels, marks] = [0, 0];
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) {
      for (at++; at < json.length && json[at] !== QUOTE; at++) if (json[at] === BACKSLASH) at++;
    } else if (byte === CLOSE_LIST || byte === CLOSE_MAP) {
      levels--;
    } else if (byte === COMMA || byte === OPEN_LIST || byte === OPEN_MAP) {
      if (byte !== COMMA && ++levels > JSON_LIMITS.levels)
        throw new ApiError(400, `The body is nested more than ${JSON_LIMITS.levels} levels deep.`);
      if (++marks > JSON_LIMITS.marks)
        throw new ApiError(413, 'The body has too many values. Send it in parts.');
    }
  }
}

/** Takes a body as JSON whatever its declared type: `curl -d` calls everything a form. */
export function readBodiesAsJson(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (_: unknown, body: Buffer) => {
    assertJsonWithinLimits(body);
    try {
      return body.length > 0 ? JSON.parse(utf8.decode(body)) : undefined;
    } catch (error) {
      throw new ApiError(400, `The body is not JSON in UTF-8: ${(error as Error).message}`);
    }
  });
}

/** Leaves the body in `request.raw`. */
export function streamBodies(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
}
