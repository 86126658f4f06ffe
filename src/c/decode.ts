import { InputError } from "../base/place.js";

/** A byte that is not UTF-8 is kept as this code unit plus the byte, as Python's `surrogateescape` does. */
export const STRAY_BYTE = 0xdc00;
const STRAY_BYTES = /[\udc80-\udcff]/gu;
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const UTF8_SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;
const SAMPLE = 4096;

interface WideEncoding {
  readonly width: 2 | 4;
  readonly littleEndian: boolean;
}

/** Any text file as a string with `\n` line ends. Bytes that are not UTF-8 are read as Windows-1252. */
export function decodeText(content: Uint8Array | string, path: string): string {
  return displayable(decodeLosslessly(content, path));
}

/** Like `decodeText`, but with stray bytes kept apart from the characters that they probably stand for. */
export function decodeLosslessly(content: Uint8Array | string, path: string): string {
  let text = typeof content === "string" ? content : decodeBytes(content);
  if (isBinary(text)) throw new InputError({ message: `${path} is a binary file, not text` });
  if (text.charCodeAt(0) === 0xfeff) text = text.slice(1);
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.includes("\r") ? text.replace(/\r\r\n|\r\n?/g, "\n") : text;
}

export function displayable(text: string): string {
  return text.replace(STRAY_BYTES, (stray) => {
    const byte = stray.charCodeAt(0) - STRAY_BYTE;
    return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
  });
}

function isBinary(text: string): boolean {
  if (text.includes("\0")) return true;
  const length = Math.min(text.length, SAMPLE);
  let controls = 0;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code < 8 || (code > 13 && code < 26)) controls++;
  }
  return controls > 2 && controls * 32 > length;
}

function decodeBytes(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return decodeWide(bytes, wide);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return fromCodePoints(bytes).replace(UTF8_SEQUENCE_OR_BYTE, (sequence) =>
      sequence.length === 1
        ? String.fromCharCode(STRAY_BYTE + sequence.charCodeAt(0))
        : decodeURIComponent(sequence.replace(/./gs, (byte) => `%${byte.charCodeAt(0).toString(16)}`)),
    );
  }
}

/** By the byte-order mark, or else by the zero bytes that mostly-ASCII text has in UTF-16. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return { width: c === 0 && d === 0 ? 4 : 2, littleEndian: true };
  if (a === 0xfe && b === 0xff) return { width: 2, littleEndian: false };
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return { width: 4, littleEndian: false };
  const length = Math.min(bytes.length, SAMPLE);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i & 1]++;
  if (Math.abs(zeros[0] - zeros[1]) * 4 <= length) return undefined;
  return { width: 2, littleEndian: zeros[1] > zeros[0] };
}

/** Text that is cut short or out of range gets a NUL, and so counts as binary. */
function decodeWide(bytes: Uint8Array, { width, littleEndian }: WideEncoding): string {
  if (bytes.length % width !== 0) return "\0";
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint32Array(bytes.length / width);
  for (let i = 0; i < units.length; i++) {
    const unit = width === 2 ? view.getUint16(2 * i, littleEndian) : view.getUint32(4 * i, littleEndian);
    units[i] = unit > 0x10ffff ? 0 : unit;
  }
  return fromCodePoints(units);
}

function fromCodePoints(points: Uint8Array | Uint32Array): string {
  const chunks: string[] = [];
  for (let i = 0; i < points.length; i += SAMPLE) {
    chunks.push(Reflect.apply(String.fromCodePoint, undefined, points.subarray(i, i + SAMPLE)));
  }
  return chunks.join("");
}
