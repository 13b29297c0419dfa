// Finds out how a file's text is stored, and turns bytes into text and back.
import { isUtf8 } from 'node:buffer';
import { iconv } from '../formats/parsers.js';
import { Refusal } from '../settings-error.js';

/** How a file's text is stored. */
export interface Encoding {
  readonly name: string;
  readonly bom: boolean;
}

export const UTF_8: Encoding = { name: 'utf-8', bom: false };

// UTF-32LE comes first because its mark begins with that of UTF-16LE.
const MARKS = Object.entries({
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-8': 'efbbbf',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
});

/** The UTF-8 bytes of accented letters and punctuation, which no Western text holds by chance. */
const COMMON_UTF_8 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}/;

/** Cyrillic, Greek or East Asian text has long runs of high bytes. Western text has only rules: ————. */
const OTHER_SCRIPT = /([\x80-\x9f\xa1-\xff])(?!\1{3})[\x80-\x9f\xa1-\xff]{3}/;

/** Decodes a file, or refuses if its text would not give the same bytes back. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const encoding = detect(bytes);
  const text =
    encoding.name === UTF_8.name
      ? bytes.toString('utf8', encoding.bom ? 3 : 0)
      : iconv().decode(bytes, encoding.name);
  const guessed = encoding.name === 'windows-1252';
  if (
    text.includes('\0') ||
    (guessed && text.includes('\ufffd')) ||
    !encode(text, encoding).equals(bytes)
  ) {
    throw new Refusal(
      'INVALID_FILE',
      'is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.',
    );
  }
  if (guessed) requireWestern(bytes.toString('latin1'));
  return { text, encoding };
}

/** Any bytes decode as Windows-1252, so look for signs that the guess is wrong. */
function requireWestern(bytes: string): void {
  const run = OTHER_SCRIPT.exec(bytes);
  if (run) {
    const line = bytes.slice(0, run.index).split(/\r\n?|\n/).length;
    const reason = `is not UTF-8, and line ${line} does not look like Windows-1252. Save it as UTF-8.`;
    throw new Refusal('AMBIGUOUS', reason);
  }
  if (COMMON_UTF_8.test(bytes)) {
    throw new Refusal('AMBIGUOUS', 'mixes UTF-8 with another encoding. Save it as UTF-8.');
  }
}

export function encode(text: string, { name, bom }: Encoding): Buffer {
  if (name === UTF_8.name) return Buffer.from(bom ? `\ufeff${text}` : text);
  return iconv().encode(text, name, { addBOM: bom });
}

function detect(bytes: Buffer): Encoding {
  const head = bytes.toString('hex', 0, 4);
  const marked = MARKS.find(([, mark]) => head.startsWith(mark));
  if (marked) return { name: marked[0], bom: true };
  // Every format begins with an ASCII character, which in UTF-16 has a zero byte.
  if (bytes[0] === 0) return { name: 'utf-16be', bom: false };
  if (bytes[1] === 0) return { name: 'utf-16le', bom: false };
  return isUtf8(bytes) ? UTF_8 : { name: 'windows-1252', bom: false };
}
