import { readFile } from '../../src/core/formats/read-file.ts';
import { sumAmounts } from '../../src/core/model/money.ts';

/** All that `readFile` gives for some text or bytes. A skipped row is `[line, cause]`. */
export async function read(content, options = {}) {
  const [records, skipped, notices, formerKeys] = [[], [], [], []];
  for await (const item of readFile(new File([content], 'download'), options)) {
    notices.push(...(item.checks ?? []));
    formerKeys.push(...(item.formerKeys ?? []));
    if (item.records) records.push(...item.records);
    else if (item.skipped.cause) skipped.push([item.skipped.params.line, item.skipped.cause.code]);
    else skipped.push(item.skipped.code);
  }
  const bodies = records.map(({ body }) => body);
  const amounts = bodies.map(({ amount }) => amount);
  const keys = records.map(({ key }) => key);
  const checks = notices.map(({ code }) => code);
  return {
    records,
    bodies,
    amounts,
    keys,
    formerKeys,
    skipped,
    notices,
    checks,
    sum: sumAmounts(amounts),
  };
}

/** The code with which a file is refused. */
export function refusal(content, options = {}) {
  return read(content, options).then(
    () => 'not refused',
    (error) => error.notice?.code ?? error,
  );
}

/** Encodes with the inverse of a single-byte code page that `TextDecoder` knows. */
export function encodeAs(encoding, text) {
  const all = new TextDecoder(encoding).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Uint8Array.from(text, (character) => all.indexOf(character));
}
