import { bytesOfString } from '../encoding/byte-strings.ts';
import { decodeValue } from '../encoding/text-decoder.ts';

/** Names, groups and types are in lower case. */
export interface Property {
  group?: string;
  name: string;
  types: string[];
  parameters: Map<string, string>;
  /** As written: still in its transfer encoding, and escaped. */
  raw: string;
}

const NAME = /^(?:([\w.-]+)\.)?([\w-]+) ?(?=[;:])/;
const ENCODINGS = ['quoted-printable', 'base64', 'b', '8bit', '7bit'];
/** How Android writes a label that the person typed. */
const ANDROID_LABEL = /^x-custom\((?:charset=[\w-]+,)?(?:encoding=[\w-]+,)?(.*)\)$/i;

/** Undefined for a line that is no property. */
export function parseProperty(text: string): Property | undefined {
  const [head, group, name] = NAME.exec(text.slice(0, 500)) ?? [];
  if (!head || !name) return undefined;
  const property: Property = {
    group: group?.toLowerCase(),
    name: name.toLowerCase(),
    types: [],
    parameters: new Map(),
    raw: '',
  };
  let from = head.length;
  for (let at = from; at < text.length; at++) {
    if (text[at] === '"') at = Math.max(at, text.indexOf('"', at + 1));
    if (text[at] !== ';' && text[at] !== ':') continue;
    addParameter(property, text.slice(from, at).trim());
    from = at + 1;
    if (text[at] === ':') return { ...property, raw: text.slice(from) };
  }
  return undefined;
}

function addParameter({ types, parameters }: Property, text: string): void {
  const custom = ANDROID_LABEL.exec(text)?.[1];
  if (custom) {
    parameters.set('x-custom', decodeQuotedPrintable(custom, undefined));
    return;
  }
  const equals = text.indexOf('=');
  const value = text
    .slice(equals + 1)
    .replaceAll('"', '')
    .trim();
  // vCard 2.1 gives values without their names, as in `TEL;WORK;VOICE`.
  const implied = ENCODINGS.includes(value.toLowerCase()) ? 'encoding' : 'type';
  const name = equals < 0 ? implied : text.slice(0, equals).trim().toLowerCase();
  if (name !== 'type') parameters.set(name, value);
  else for (const type of value.toLowerCase().match(/[^,\s][^,]*/g) ?? []) types.push(type.trim());
}

export function isBase64({ parameters }: Property): boolean {
  return /^b(?:ase64)?$/i.test(parameters.get('encoding') ?? '');
}

/** The value out of its transfer encoding, with its escapes still in it. */
export function decodedValue(property: Property): string {
  const { raw, parameters } = property;
  const charset = parameters.get('charset');
  if (/^quoted-printable$/i.test(parameters.get('encoding') ?? '')) {
    return decodeQuotedPrintable(raw, charset);
  }
  if (!isBase64(property)) return raw;
  try {
    return decodeValue(bytesOfString(atob(raw)), charset);
  } catch {
    return raw;
  }
}

/** Letters that were left unencoded have been decoded with the file, and stay as they are. */
function decodeQuotedPrintable(text: string, charset: string | undefined): string {
  return text.replace(/=$/, '').replace(/[ -~]+/g, (run) => {
    const bytes = run.replace(/=([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    return decodeValue(bytesOfString(bytes), charset);
  });
}

/** Splits at each separator that is not escaped. */
export function splitValue(value: string, separator: ';' | ','): string[] {
  const parts: string[] = [];
  let from = 0;
  for (let at = 0; at < value.length; at++) {
    if (value[at] === '\\') at++;
    else if (value[at] === separator) {
      parts.push(value.slice(from, at));
      from = at + 1;
    }
  }
  return [...parts, value.slice(from)];
}

/** vCard 2.1 has no escape for a line break or a backslash, so `C:\new` is what it seems. */
export function unescaped(value: string, version: string | undefined): string {
  const escapes = version === '2.1' ? /\\([;,:])/g : /\\([\\;,:"nN])/g;
  return value
    .replace(escapes, (_, character: string) => (/n/i.test(character) ? '\n' : character))
    .replace(/\r\n?/g, '\n');
}
