// The field :86: of MT940, which each country structures in its own way.

/** A line of the field has at most 65 characters, and a full one may end inside a word. */
const FULL_LINE = 65;
/** The parts of a German purpose have 27. */
const FULL_PART = 27;
const CODES =
  /\/(NAME|REMI|CNTP|EREF|MARF|CSID|IBAN|BIC|TRTP|ORDP|BENM|ADDR|PREF|RTRN|PURP|ULTC|ULTD|ULTB|ISDT|OCMT|CHGS|EXCH|SVCL|ID)\//;
const SEPA_CODES = /(EREF|KREF|MREF|CRED|DEBT|SVWZ|ABWA|ABWE|IBAN|BIC|COAM|OAMT)\+/;

/** The other party's name, then the purpose. */
export function describeMt940(lines: string[]): (string | undefined)[] {
  const text = lines.join('');
  const separator = /^\d{0,4}([?~<^>])\d\d/.exec(text)?.[1];
  if (separator) return fromNumberedParts(text, separator);
  if (text.search(CODES) === 0) return fromCodes(text);
  return [runOn(lines, FULL_LINE)];
}

function runOn(parts: string[], full: number): string {
  return parts.map((part) => (part.length === full ? part : `${part} `)).join('');
}

/** What follows each code in a text that was split at them. */
function pairsOf([, ...parts]: string[]): [string, string][] {
  return parts.flatMap((code, at) => (at % 2 === 0 ? [[code, parts[at + 1] ?? '']] : []));
}

/** As in Germany and Poland: `166?00GUTSCHRIFT?20purpose?32name`. */
function fromNumberedParts(text: string, separator: string): (string | undefined)[] {
  const parts = pairsOf(text.split(new RegExp(`\\${separator}(\\d\\d)`)));
  const joined = (numbers: RegExp): string =>
    runOn(
      parts.filter(([number]) => numbers.test(number)).map(([, part]) => part),
      FULL_PART,
    ).trim();
  const purpose = joined(/^(?:2\d|6[0-3])$/);
  const sepa = new Map(pairsOf(purpose.split(SEPA_CODES)));
  const texts = [
    sepa.get('ABWA') ?? sepa.get('ABWE'),
    joined(/^3[23]$/),
    sepa.get('SVWZ') ?? purpose,
  ];
  return texts.some(Boolean) ? texts : [joined(/^00$/)];
}

/** As in the Netherlands: `/NAME/name/REMI/purpose/`, or `/CNTP/account/bank/name/town/`. */
function fromCodes(text: string): (string | undefined)[] {
  const parts = new Map(pairsOf(text.split(CODES)));
  const name = parts.get('NAME') ?? parts.get('CNTP')?.split('/')[2];
  const purpose = parts.get('REMI')?.replace(/^(?:USTD|STRD\/\w*)\/+/, '');
  const texts = [name, purpose].map((part) => part?.replace(/\/{1,9}$/, ''));
  return texts.some(Boolean) ? texts : [text];
}
