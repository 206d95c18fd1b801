// Bytes as text. A lenient decoder would replace the letters that it cannot read, and tell no one.

/** Gives the text of some bytes, with any byte-order mark, or undefined if they are not text in its charset. */
export type Decoder = (bytes: Uint8Array) => string | undefined;

/** Older charsets have no letter for some bytes, and decoders give a C1 control or U+F8F5 for those. */
const NO_LETTER = /[\x80-\x9f\uf8f5]/;
const MULTI_BYTE = /^(?:gbk|gb18030|big5|euc-jp|euc-kr|shift_jis)$/;

function decode(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  try {
    // As a stream, since Node 20 otherwise reads Windows-1252 as ISO-8859-1, which has no euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function encodingOf(charset: string): string | undefined {
  try {
    return new TextDecoder(charset).encoding;
  } catch {
    return undefined;
  }
}

/** Nearly any bytes pass for an older charset, but a whole body in one hardly ever passes for UTF-8. */
export function isUtf8Instead(charset: string, body: Uint8Array): boolean {
  const encoding = encodingOf(charset);
  if (!encoding || encoding.startsWith("utf-")) return false;
  // One Chinese or Japanese letter can pass for two bytes of UTF-8, so there it takes a longer sequence.
  const least = MULTI_BYTE.test(encoding) ? 0xe0 : 0x80;
  return body.some((byte) => byte >= least) && decode("utf-8", body) !== undefined;
}

/** Whether each character takes two bytes or more, an `&` too. */
export function isWide(charset: string): boolean {
  return encodingOf(charset)?.startsWith("utf-16") === true;
}

/** Undefined for a charset that is not known. */
export function decoderFor(charset: string): Decoder | undefined {
  // Decoders take these two for Windows-1252 and UTF-16LE.
  if (/^(?:us-)?ascii$/i.test(charset))
    return (bytes) => (bytes.every((byte) => byte < 0x80) ? decode("utf-8", bytes) : undefined);
  if (/^utf-16$/i.test(charset))
    return (bytes) => decode(bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-16le", bytes);

  const encoding = encodingOf(charset);
  if (!encoding) return undefined;
  if (encoding.startsWith("utf-")) return (bytes) => decode(encoding, bytes);
  return (bytes) => {
    const text = decode(encoding, bytes);
    return text === undefined || NO_LETTER.test(text) ? undefined : text;
  };
}
